#include "production/batch/batch_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "core/text.hpp"
#include "machines/toml_depth.hpp"
#include "machines/toml_lists.hpp"

namespace runnel {
namespace {

using BatchEntries = std::vector<std::pair<std::string, const toml::node*>>;

std::vector<std::string> batch_step_kinds() {
  return {"slice", "cam", "convert", "run", "operator", "command"};
}

std::size_t line_of_node(const toml::node& node) {
  return node.source().begin.line;
}

// In the file's order.
Result<BatchEntries> entries_of(const toml::table& table) {
  BatchEntries entries;
  std::map<std::string, std::size_t> lines;
  for (const auto& [key, node] : table) {
    entries.emplace_back(batch_key(key.str()), &node);
    if (const auto [first, is_new] = lines.emplace(entries.back().first, line_of_node(node));
        !is_new) {
      return batch_error(line_of_node(node),
                         fmt::format("{} is also set on line {}", key.str(), first->second),
                         "Keep one of the two.");
    }
  }
  std::ranges::sort(entries, [](const auto& one, const auto& other) {
    return one.second->source().begin < other.second->source().begin;
  });
  return entries;
}

Result<std::string> written_item(const std::string& key, const toml::node& node) {
  if (const auto* text = node.as_string(); text && text->get().find('\0') == std::string::npos) {
    return text->get();
  }
  if (const auto* whole = node.as_integer()) {
    return std::to_string(whole->get());
  }
  if (const auto* number = node.as_floating_point(); number && std::isfinite(number->get())) {
    return fmt::format("{}", number->get());
  }
  if (const auto* truth = node.as_boolean()) {
    return std::string(truth->get() ? "true" : "false");
  }
  return batch_error(line_of_node(node), fmt::format("{} has a value that no setting takes", key),
                     "Give text in quotes, a finite number, true, false, or a list of those.");
}

Result<void> check_for_decimal_commas(const std::string& key, const toml::array& list) {
  return seems_to_have_decimal_commas(list) ? decimal_commas_in_list(key, line_of_node(list))
                                            : Result<void>();
}

Result<void> check_value_size(const std::string& key, const WrittenValue& value) {
  if (joined(value.items, ",").size() <= max_batch_value_bytes) {
    return {};
  }
  return batch_error(value.line,
                     fmt::format("{} has more than {} bytes", key, max_batch_value_bytes),
                     "Put a long text or script in a file of its own.", ErrorCode::past_limit);
}

Result<WrittenValue> written_value(const std::string& key, const toml::node& node) {
  WrittenValue value{
      .truth = node.value_exact<bool>(), .is_list = node.is_array(), .line = line_of_node(node)};
  if (!value.is_list) {
    RUNNEL_TRY(value.items.emplace_back(), written_item(key, node));
  } else {
    RUNNEL_CHECK(check_for_decimal_commas(key, *node.as_array()));
    for (const toml::node& item : *node.as_array()) {
      RUNNEL_TRY(value.items.emplace_back(), written_item(key, item));
    }
  }
  RUNNEL_CHECK(check_value_size(key, value));
  return value;
}

Error sweep_too_long(const WrittenSweep& sweep) {
  return batch_error(
      sweep.line,
      fmt::format("the sweep of {} has more than {} values", sweep.name, max_sweep_points),
      "Take larger steps, or split it into several batches.", ErrorCode::past_limit);
}

Result<void> spread_range(const toml::table& range, WrittenSweep& sweep) {
  RUNNEL_TRY(const BatchEntries entries, entries_of(range));
  const auto number = [&](const char* key) {
    const auto found = std::ranges::find(entries, key, &BatchEntries::value_type::first);
    return found == entries.end() ? std::nan("") : found->second->value_or(std::nan(""));
  };
  const double from = number("from");
  const double step = number("step");
  // A last value that rounding has pushed just past the end still counts.
  const double steps = std::floor((number("to") - from) / step + 1e-9);
  if (range.size() != 3 || !std::isfinite(steps) || !std::isfinite(step) || steps < 0) {
    return batch_error(
        sweep.line, fmt::format("the range of {} does not lead from a start to an end", sweep.name),
        "Write it as { from = 10, to = 50, step = 10 }.");
  }
  if (steps >= static_cast<double>(max_sweep_points)) {
    return sweep_too_long(sweep);
  }
  for (int count = 0; count <= static_cast<int>(steps); ++count) {
    const double value = from + count * step;
    sweep.values.push_back(
        {.items = {fmt::format("{:.12g}", std::abs(value) < 1e-9 * std::abs(step) ? 0 : value)},
         .line = sweep.line});
  }
  return {};
}

Result<WrittenSweep> written_sweep(const std::string& name, const toml::node& node) {
  WrittenSweep sweep{.name = name, .line = line_of_node(node)};
  if (const toml::table* range = node.as_table()) {
    RUNNEL_CHECK(spread_range(*range, sweep));
    return sweep;
  }
  const toml::array* list = node.as_array();
  if (list == nullptr || list->empty()) {
    return batch_error(sweep.line, fmt::format("the sweep of {} has no list of values", name),
                       "Write it as [10, 20], or as { from = 10, to = 50, step = 10 }.");
  }
  if (list->size() > max_sweep_points) {
    return sweep_too_long(sweep);
  }
  RUNNEL_CHECK(check_for_decimal_commas(name, *list));
  for (const toml::node& item : *list) {
    RUNNEL_TRY(sweep.values.emplace_back(), written_value(name, item));
  }
  return sweep;
}

Result<std::vector<WrittenSweep>> written_sweeps(const toml::node& node) {
  if (!node.is_table()) {
    return batch_error(line_of_node(node), "a sweep needs the name of what it varies",
                       "Write it as sweep.layer = [10, 20].");
  }
  std::vector<WrittenSweep> sweeps;
  RUNNEL_TRY(const BatchEntries entries, entries_of(*node.as_table()));
  for (const auto& [name, values] : entries) {
    RUNNEL_TRY(sweeps.emplace_back(), written_sweep(name, *values));
  }
  return sweeps;
}

Result<std::string> written_name(const toml::node& node) {
  std::string name = node.value_exact<std::string>().value_or("");
  if (name.empty() || name.size() > 100 || name != printable(name)) {
    return batch_error(line_of_node(node), "a name is one line of text, of up to 100 bytes",
                       "Write it as name = \"wash\".");
  }
  return name;
}

Result<void> read_step_key(const std::string& key, const toml::node& node, WrittenStep& step) {
  if (key == "name") {
    RUNNEL_TRY(step.name, written_name(node));
  } else if (key == "sweep") {
    RUNNEL_TRY(step.sweeps, written_sweeps(node));
  } else if (key == "after" || key == "each") {
    RUNNEL_TRY((key == "after" ? step.after : step.each), written_value(key, node));
  } else if (std::ranges::count(batch_step_kinds(), key) == 0) {
    RUNNEL_TRY(step.settings[key], written_value(key, node));
  } else if (step.kind.empty()) {
    step.kind = key;
    RUNNEL_TRY(step.subject, written_value(key, node));
  } else {
    return batch_error(line_of_node(node),
                       fmt::format("this step has both {} and {}", step.kind, key),
                       "Begin another with [[step]].");
  }
  return {};
}

// A key that is needed and missing has most likely been misspelt.
Error lacking_key(const WrittenStep& step, const std::vector<std::string>& needed,
                  const std::string& cause) {
  std::vector<std::string> keys;
  std::ranges::transform(step.settings, std::back_inserter(keys),
                         [](const auto& one) { return one.first; });
  for (const std::string& wanted : needed) {
    const std::string key = nearest_word(wanted, keys);
    const auto shared = std::ranges::count_if(
        key, [&](char letter) { return wanted.find(letter) != std::string::npos; });
    if (nearest_word(key, needed) == wanted && key.size() <= wanted.size() + 1 &&
        key.size() + 1 >= wanted.size() && shared + 1 >= std::ssize(wanted)) {
      return batch_error(step.settings.at(key).line,
                         fmt::format("{}, and {} is not known", cause, key),
                         fmt::format("The nearest is {}.", wanted));
    }
  }
  return batch_error(step.line, cause,
                     fmt::format("Give it {}{}.", needed.size() > 1 ? "one of the keys " : "a ",
                                 joined(needed, ", ")));
}

Result<WrittenStep> written_step(const toml::table& table) {
  WrittenStep step{.line = line_of_node(table)};
  RUNNEL_TRY(const BatchEntries entries, entries_of(table));
  for (const auto& [key, node] : entries) {
    RUNNEL_CHECK(read_step_key(key, *node, step));
  }
  if (step.name.empty()) {
    return lacking_key(step, {"name"}, "this step has no name");
  }
  if (step.kind.empty()) {
    return lacking_key(step, batch_step_kinds(), "this step does not say what it does");
  }
  return step;
}

Result<void> check_batch_format(const toml::node& node) {
  if (node.value_exact<std::int64_t>() == batch_format_version) {
    return {};
  }
  return batch_error(
      line_of_node(node),
      fmt::format("this Runnel reads batches of format {} only", batch_format_version),
      "Write format = 1, without quotes, or use a newer Runnel.", ErrorCode::unsupported);
}

Result<WrittenBatch> written_batch(const toml::table& root) {
  WrittenBatch batch;
  RUNNEL_TRY(const BatchEntries entries, entries_of(root));
  for (const auto& [key, node] : entries) {
    if (key == "format") {
      RUNNEL_CHECK(check_batch_format(*node));
    } else if (key == "name") {
      RUNNEL_TRY(batch.name, written_name(*node));
    } else if (key == "step" && node->is_array_of_tables()) {
      for (const toml::node& table : *node->as_array()) {
        RUNNEL_TRY(batch.steps.emplace_back(), written_step(*table.as_table()));
      }
    } else {
      return batch_error(line_of_node(*node), fmt::format("a batch does not know {} here", key),
                         "It has a format, a name, and steps that each begin with [[step]].");
    }
  }
  if (batch.steps.empty()) {
    return Error{.cause = "the batch has no steps", .remedy = "Begin each with [[step]]."};
  }
  return batch;
}

std::string_view line_in(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != std::string_view::npos; --number) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

// The parser says what it saw. This says how editors and habits bring that about.
const char* syntax_remedy(std::string_view description, std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  const auto says = [&](std::string_view part) {
    return description.find(part) != std::string_view::npos;
  };
  if (says("utf-8")) {
    return "Save the file as UTF-8.";
  }
  if (has("\\") && (says("escape") || says("unicode") || says("hex"))) {
    return "In double quotes a backslash begins an escape. Write a path with /, or put it in "
           "single quotes.";
  }
  if (says("saw ','")) {
    return "Write decimals with a point, not a comma, and a list in square brackets.";
  }
  if (std::ranges::any_of(std::array{"“", "”", "„", "‘", "’", "«"}, has)) {
    return "The line has curly quotes, as a word processor makes them. Use straight ones.";
  }
  if (has("\u00A0")) {
    return "The line has a no-break space, as text from a web page may. Use a plain one.";
  }
  return "Write key = value, with text in straight double quotes, numbers with a decimal point and "
         "no unit, and true or false in lower case.";
}

}  // namespace

std::string batch_key(std::string_view written) {
  std::string key = lower_case(written);
  std::ranges::replace(key, '_', '-');
  return key;
}

Result<std::string> portable_path(const std::string& written, std::size_t line) {
  if (written != printable(written)) {
    return batch_error(line, fmt::format("the path {} has a control code", printable(written)),
                       "In double quotes \\t, \\n and the like are escapes. Write the path with /, "
                       "or put it in single quotes.");
  }
  const bool on_a_share = written.starts_with("\\\\");
  std::string path = written;
  std::ranges::replace(path, '\\', '/');
  if (on_a_share || path.find(":/") == 1) {
    return batch_error(line, fmt::format("{} is a place on a Windows computer", written),
                       "Copy the file here, and give its path from the batch's folder.");
  }
  return path;
}

Error decimal_commas_in_list(const std::string& key, std::size_t line) {
  return batch_error(line, fmt::format("the list of {} seems to have decimal commas", key),
                     "Write decimals with a point, and a comma and a space between the values.");
}

Error batch_error(std::size_t line, std::string cause, std::string remedy, ErrorCode code) {
  return {.code = code,
          .place = fmt::format("line {}", line),
          .cause = std::move(cause),
          .remedy = std::move(remedy)};
}

Error error_on_line(std::size_t line, const Error& error) {
  std::vector<std::string> where{error.file, error.place};
  std::erase(where, "");
  return batch_error(line, (where.empty() ? "" : joined(where, ", ") + ": ") + error.cause,
                     error.remedy,
                     error.code == ErrorCode::usage ? ErrorCode::bad_input : error.code);
}

Result<WrittenBatch> parse_batch(std::string_view toml) {
  std::string text(toml);
  if (text.find('\n') == std::string::npos) {  // Classic Mac OS ends lines so.
    std::ranges::replace(text, '\r', '\n');
  }
  RUNNEL_CHECK(check_key_parts(text));
  try {
    return written_batch(toml::parse(text));
  } catch (const toml::parse_error& failure) {
    const std::size_t line = failure.source().begin.line;
    return batch_error(line, fmt::format("this is not TOML ({})", failure.description()),
                       syntax_remedy(failure.description(), line_in(text, line)));
  }
}

}  // namespace runnel
