#pragma once

#include "production/batch/placeholders.hpp"
#include "production/batch/toolbox.hpp"
#include "production/queue/queue_machines.hpp"

namespace runnel {

constexpr std::size_t max_batch_steps = 10'000;
constexpr std::size_t max_batch_jobs = 10'000;
constexpr std::size_t max_batch_waits = 2'000'000;  // Each point for each point in its `after`.

// A file that a step reads or writes.
struct StepFile {
  std::string written;  // From the batch's folder.
  std::string path;     // Absolute.
  std::size_t line = 0;
  std::string profile_kind;          // For a profile that is read.
  std::optional<std::size_t> maker;  // The step that writes a file that this one reads.
};

// One step at one point of its sweep. Steps are referred to by their place in the plan.
struct BatchStep {
  std::string name;
  std::string written_name;
  std::string kind;
  std::size_t line = 0;
  std::vector<std::size_t> after;
  std::optional<std::size_t> follows;  // It is repeated for each point of that step.
  std::vector<std::pair<std::string, std::string>> point;
  Placeholders placeholders;

  std::vector<StepFile> subjects;  // The models, the drawing, the job, or a command's inputs.
  std::vector<StepFile> profiles;
  std::optional<StepFile> output;
  std::vector<StepFile> side_outputs;

  // `slice`, `cam` and `convert`: the command, its flags, and those that name side outputs.
  Toolbox::Words command;
  Toolbox::Words flags;
  Toolbox::Words side_flags;
  // The operator's task or the user's command, with placeholders still in it.
  std::vector<std::string> words;
  double expected_s = 0;
  double time_limit_s = 0;
  // `run`
  std::vector<std::string> machines;
  int copies = 1;
  int priority = 0;

  std::string fingerprint;  // Of all that decides what it does.

  [[nodiscard]] bool makes_a_file() const { return !command.empty(); }
  // What follows "runnel", without the side outputs.
  [[nodiscard]] Toolbox::Words command_line(const std::vector<std::string>& inputs,
                                            const std::string& output_path) const;
  [[nodiscard]] Toolbox::Words command_line() const;
};

struct BatchPlan {
  std::string name;
  std::string path;  // Absolute, with links followed.
  std::string folder;
  std::string toml;
  std::vector<BatchStep> steps;
  std::vector<std::size_t> order;  // Each comes after all that it waits for.
  std::map<std::string, QueueMachine> machines;

  [[nodiscard]] std::vector<QueueMachine> machines_of(const BatchStep& step) const;
  // The error of a step, with its line and name in front.
  [[nodiscard]] Error failure_of(const BatchStep& step, const Error& error) const;
};

[[nodiscard]] Result<std::string> file_sha256(const std::string& path);

// Reads and checks the whole file, and changes nothing.
[[nodiscard]] Result<BatchPlan> plan_batch(const std::string& path,
                                           const std::string& database_path, const Toolbox& toolbox,
                                           const Progress& progress = {});

}  // namespace runnel
