#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/result.hpp"

// A batch as its file has it, before sweeps are spread out.
namespace runnel {

constexpr int batch_format_version = 1;
constexpr std::size_t max_batch_bytes = 1'000'000;
constexpr std::size_t max_sweep_points = 1000;
constexpr std::size_t max_batch_value_bytes = 10'000;

// As one would type it.
struct WrittenValue {
  std::vector<std::string> items;  // One, unless it is a list.
  std::optional<bool> truth;       // If it was true or false.
  bool is_list = false;
  std::size_t line = 0;
};

struct WrittenSweep {
  std::string name;
  std::vector<WrittenValue> values;
  std::size_t line = 0;
};

struct WrittenStep {
  std::string name;
  std::size_t line = 0;
  std::string kind;      // Its key, such as "slice",
  WrittenValue subject;  // and that key's value.
  WrittenValue after;
  WrittenValue each;
  std::vector<WrittenSweep> sweeps;
  std::map<std::string, WrittenValue> settings;  // All its other keys.
};

struct WrittenBatch {
  std::string name;  // May be empty.
  std::vector<WrittenStep> steps;
};

// Keys come back in lower case, with - for _.
[[nodiscard]] Result<WrittenBatch> parse_batch(std::string_view toml);
[[nodiscard]] std::string batch_key(std::string_view written);
// With / for the \ of Windows. A path that cannot be meant for this computer is refused.
[[nodiscard]] Result<std::string> portable_path(const std::string& written, std::size_t line);
[[nodiscard]] Error decimal_commas_in_list(const std::string& key, std::size_t line);
[[nodiscard]] Error batch_error(std::size_t line, std::string cause, std::string remedy,
                                ErrorCode code = ErrorCode::bad_input);
// An error about another file, as one about the line that names it.
[[nodiscard]] Error error_on_line(std::size_t line, const Error& error);

}  // namespace runnel
