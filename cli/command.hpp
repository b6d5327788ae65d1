#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>

#include "core/json_fields.hpp"
#include "core/progress.hpp"
#include "core/text.hpp"

namespace runnel {

// What the flags that all commands share come to.
struct Context {
  Progress progress;
  std::string database_path;
};

// A command prints nothing itself: it returns both forms of its answer.
struct Reply {
  std::string text;
  Json json;  // An object also gets the warnings.
  std::vector<Warning> warnings;
  std::optional<Error> failure;  // For work that has something to report although it failed.
};

struct Command {
  CLI::App* parser = nullptr;
  std::function<Result<Reply>(const Context&)> run;
};

// CLI11 would read 011 as octal.
inline std::string without_leading_zeros(std::string number) {
  while (number.size() > 1 && number[0] == '0' && number[1] >= '0' && number[1] <= '9') {
    number.erase(0, 1);
  }
  return number;
}

// Makes an option take one of these words, which its help lists.
inline CLI::Option* one_of(const std::vector<std::string>& words, CLI::Option* option) {
  return option->type_name(joined(words, "|"))->check(CLI::IsMember(words).description(""));
}

// Each adds its flags to the parser. One file in commands/ or production/ holds each.
[[nodiscard]] Command add_slice_command(CLI::App& app);
[[nodiscard]] Command add_cam_command(CLI::App& app);
[[nodiscard]] Command add_run_command(CLI::App& app);
[[nodiscard]] Command add_machine_command(CLI::App& app);
[[nodiscard]] Command add_runs_command(CLI::App& app);
[[nodiscard]] Command add_queue_command(CLI::App& app);
[[nodiscard]] Command add_batch_command(CLI::App& app);
[[nodiscard]] Command add_database_command(CLI::App& app);
[[nodiscard]] Command add_inspect_command(CLI::App& app);
[[nodiscard]] Command add_simulate_command(CLI::App& app);
[[nodiscard]] Command add_calibrate_command(CLI::App& app);
[[nodiscard]] Command add_convert_command(CLI::App& app);
[[nodiscard]] Command add_profiles_command(CLI::App& app);
[[nodiscard]] Command add_reference_command(CLI::App& app);
[[nodiscard]] Command add_serve_command(CLI::App& app);
[[nodiscard]] Command add_users_command(CLI::App& app);
// These two belong under `calibrate`.
[[nodiscard]] Command add_tool_cut_command(CLI::App& calibrate);
[[nodiscard]] Command add_tool_fit_command(CLI::App& calibrate);

}  // namespace runnel
