#include "production/batch/step_reader.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "production/batch/user_command.hpp"
#include "production/queue/queue.hpp"

namespace runnel {
namespace {

constexpr double most_step_minutes = 100'000;

Result<double> step_number(const std::map<std::string, WrittenValue>& settings,
                           const std::string& key, double otherwise, double least, double most,
                           bool whole) {
  const auto found = settings.find(key);
  if (found == settings.end()) {
    return otherwise;
  }
  const WrittenValue& value = found->second;
  const double number =
      value.is_list ? std::nan("") : parse_number(value.items.front()).value_or(std::nan(""));
  const bool in_range = number >= least && number <= most;
  if (!in_range || (whole && number != std::floor(number))) {
    return batch_error(
        value.line,
        fmt::format("{} is a {}number from {} to {}", key, whole ? "whole " : "", least, most),
        "Correct it.");
  }
  return number;
}

std::string profile_kind_of(const std::string& setting) {
  if (setting == "tool" || setting == "face-tool") {
    return "tool";
  }
  return setting == "printer" || setting == "resin" || setting == "lathe" || setting == "post"
             ? setting
             : "";
}

// A step's name may hold anything, and a file's may not.
std::string file_stem_for(std::string name) {
  std::ranges::replace_if(
      name,
      [](char letter) {
        return std::string_view("/\\:*?\"<>|").find(letter) != std::string_view::npos;
      },
      '-');
  return name;
}

bool has_decimal_comma(const std::string& text) {
  return text.find(',') != std::string::npos && parse_number(text);
}

bool mentions_placeholder(const WrittenValue& value, const std::string& name) {
  return std::ranges::any_of(value.items, [&](const std::string& item) {
    return batch_key(item).find("{" + name + "}") != std::string::npos;
  });
}

}  // namespace

std::string followed_name(const WrittenStep& step,
                          const std::map<std::string, std::size_t>& step_names) {
  if (!step.each.items.empty()) {
    return step.each.items.front();
  }
  const std::vector<std::string>& subject = step.subject.items;
  const bool takes_a_job = step.kind == "run" || step.kind == "convert";
  return takes_a_job && subject.size() == 1 && step_names.contains(subject.front())
             ? subject.front()
             : "";
}

const ToolSetting* BatchStepReader::known(const std::string& key) const {
  const auto found = std::ranges::find(known_, key, &ToolSetting::name);
  return found == known_.end() ? nullptr : &*found;
}

Error BatchStepReader::unknown_key(const std::string& key, std::size_t line) const {
  std::vector<std::string> names{"after", "each", "sweep"};
  std::ranges::transform(known_, std::back_inserter(names), &ToolSetting::name);
  return batch_error(line,
                     fmt::format("`{}` has no setting {}",
                                 command_.empty() ? written_.kind : joined(command_, " "), key),
                     fmt::format("The nearest is {}.", nearest_word(key, names)));
}

Result<void> BatchStepReader::learn_settings() {
  const WrittenValue& subject = written_.subject;
  const bool takes_several = written_.kind == "slice" || written_.kind == "command";
  if (subject.items.empty() || subject.items.front().empty() ||
      (subject.items.size() > 1 && !takes_several)) {
    return batch_error(
        subject.line,
        fmt::format("{} takes {}", written_.kind, takes_several ? "text, or a list" : "one text"),
        "Give it in quotes.");
  }
  if (written_.kind == "run") {
    known_ = {{"machine"}, {"copies"}, {"priority"}};
  } else if (written_.kind == "operator") {
    known_ = {{"minutes"}};
  } else if (written_.kind == "command") {
    known_ = {{"minutes"}, {"timeout-s"}, {"inputs"}, {"output"}};
  } else {
    const std::string& first = subject.items.front();
    command_ = {written_.kind, lower_case(first)};  // It may be a pattern.
    if (known_ = toolbox_.settings_of(command_); known_.empty()) {
      if (written_.kind == "cam" && suffix_of(first).size() < 2 &&
          first.find('{') == std::string::npos) {
        return batch_error(subject.line,
                           fmt::format("\"{}\" is neither a pattern nor a drawing's file", first),
                           "`runnel cam --help` lists the patterns.");
      }
      command_.pop_back();
      known_ = toolbox_.settings_of(command_);
    }
  }
  for (const auto& [key, value] : written_.settings) {
    if (known(key) == nullptr) {
      return unknown_key(key, value.line);
    }
  }
  return {};
}

Result<void> BatchStepReader::check_sweep(const WrittenSweep& sweep,
                                          const BatchStep* followed) const {
  const std::set<std::string> reserved{"n", "file", "run", "runs", "db"};
  if (written_.settings.contains(sweep.name) || reserved.contains(sweep.name) ||
      (followed != nullptr && followed->placeholders.contains(sweep.name))) {
    return batch_error(sweep.line,
                       fmt::format("{} is swept, but it already has a value here", sweep.name),
                       "Keep one of the two, or give it another name.");
  }
  // The output's name does not count: a misspelt setting would then vary nothing but that.
  const bool is_used = mentions_placeholder(written_.subject, sweep.name) ||
                       std::ranges::any_of(written_.settings, [&](const auto& one) {
                         return one.first != "output" && one.first != "report" &&
                                mentions_placeholder(one.second, sweep.name);
                       });
  if (known(sweep.name) == nullptr && !is_used) {
    return unknown_key(sweep.name, sweep.line);
  }
  std::set<std::string> seen;
  for (const WrittenValue& value : sweep.values) {
    if (const std::string text = joined(value.items, ","); !seen.insert(text).second) {
      return batch_error(value.line, fmt::format("the sweep of {} has {} twice", sweep.name, text),
                         "For replicates, give the run step copies.");
    }
  }
  return {};
}

StepFile BatchStepReader::file(const std::string& written, std::size_t line) const {
  return {.written = written.starts_with('-') ? "./" + written : written,
          .path = (std::filesystem::path(plan_.folder) / written).lexically_normal(),
          .line = line};
}

Result<void> BatchStepReader::read_subjects(BatchStep& step) const {
  const WrittenValue& subject = written_.subject;
  const BatchStep* followed = step.follows ? &plan_.steps[*step.follows] : nullptr;
  if (followed != nullptr && subject.items.front() == followed->written_name) {
    if (!followed->output) {
      return batch_error(subject.line,
                         fmt::format("step \"{}\" writes no file", followed->written_name),
                         "Name a step that has an output, or a file.");
    }
    step.subjects.push_back(file(followed->output->written, subject.line));
    return {};
  }
  for (const std::string& item : subject.items) {
    RUNNEL_TRY(const std::string name, filled(item, step.placeholders, subject.line));
    RUNNEL_TRY(const std::string path, portable_path(name, subject.line));
    step.subjects.push_back(file(path, subject.line));
  }
  return {};
}

Result<void> BatchStepReader::add_flag(const ToolSetting& setting, const WrittenValue& value,
                                       BatchStep& step) const {
  const std::string flag = "--" + setting.name;
  if (!setting.takes_value) {
    if (!value.truth) {
      return batch_error(value.line, fmt::format("{} is true or false", setting.name),
                         "Write it without quotes.");
    }
    step.flags.insert(step.flags.end(), *value.truth ? 1 : 0, flag);
    return {};
  }
  const std::string text = joined(value.items, ",");
  if (text.empty()) {
    return batch_error(value.line, fmt::format("{} is empty", setting.name),
                       "Give it a value, or leave it out.");
  }
  if (setting.value_form.starts_with("FILE")) {
    step.side_outputs.push_back(file(text, value.line));
    step.side_flags.push_back(flag + "=" + text);
    return {};
  }
  if (value.is_list && !setting.repeats &&
      std::ranges::any_of(value.items, has_decimal_comma)) {  // It would pass for two values.
    return decimal_commas_in_list(setting.name, value.line);
  }
  if (value.truth) {
    step.flags.push_back(flag + (*value.truth ? "=on" : "=off"));
    return {};
  }
  for (const std::string& item : setting.repeats ? value.items : std::vector{text}) {
    step.flags.push_back(fmt::format("{}={}", flag, item));
  }
  if (const std::string kind = profile_kind_of(setting.name); !kind.empty()) {
    for (const std::string& item : value.items) {
      step.profiles.push_back(file(item, value.line));
      step.profiles.back().profile_kind = kind;
    }
  }
  return {};
}

Result<void> BatchStepReader::read_tool_step(const Settings& settings, BatchStep& step) const {
  step.command = command_;
  if (command_.size() == 1) {
    RUNNEL_CHECK(read_subjects(step));
  }
  step.output =
      file(fmt::format("{}-out/{}{}.rjob", stem_of(plan_.path), file_stem_for(written_.name),
                       count_ > 1 ? "-" + step.placeholders.at("n") : ""),
           step.line);
  for (const auto& [key, value] : settings) {
    if (key == "output") {
      step.output = file(joined(value.items, ","), value.line);
    } else {
      RUNNEL_CHECK(add_flag(*known(key), value, step));
    }
  }
  const Result<void> parsed = toolbox_.check(step.command_line());
  if (parsed) {
    return {};
  }
  std::size_t line = step.line;
  for (const auto& [key, value] : settings) {
    const std::string& cause = parsed.error().cause;
    if (cause.starts_with("--" + key + ":") || cause.starts_with("--" + key + " ") ||
        cause.find("--" + key + " =") != std::string::npos) {
      line = value.line;
    }
  }
  return batch_error(line, parsed.error().cause,
                     fmt::format("See `runnel {} --help`.", joined(command_, " ")));
}

Result<void> BatchStepReader::read_run_step(const Settings& settings, BatchStep& step) {
  RUNNEL_CHECK(read_subjects(step));
  RUNNEL_TRY(const double copies, step_number(settings, "copies", 1, 1, max_queued_copies, true));
  RUNNEL_TRY(const double priority,
             step_number(settings, "priority", 0, -max_priority, max_priority, true));
  step.copies = static_cast<int>(copies);
  step.priority = static_cast<int>(priority);
  const WrittenValue named = settings.contains("machine") ? settings.at("machine") : WrittenValue();
  for (const std::string& item : named.items) {
    if (lower_case(item) == "any") {
      step.machines.clear();
      return {};
    }
    if (!machine_names_.contains(item)) {
      const auto machine =
          find_machine(database_path_, names_a_profile_file(item) ? file(item, 0).path : item);
      if (const Result<void> usable = machine ? check_has_driver(*machine) : machine.error();
          !usable) {
        return error_on_line(named.line, usable.error());
      }
      const QueueMachine& first = plan_.machines.emplace(machine->name(), *machine).first->second;
      if (info_of(first.profile).toml != info_of(machine->profile).toml) {
        return batch_error(named.line,
                           fmt::format("two different profiles have the name {}", first.name()),
                           "A name stands for one machine: change it in one of them.");
      }
      machine_names_[item] = machine->name();
    }
    step.machines.push_back(machine_names_[item]);
  }
  return {};
}

Result<void> BatchStepReader::read_task_step(const Settings& settings, BatchStep& step) const {
  RUNNEL_TRY(const double minutes,
             step_number(settings, "minutes", 0, 0, most_step_minutes, false));
  step.expected_s = 60 * minutes;
  RUNNEL_TRY(step.time_limit_s,
             step_number(settings, "timeout-s", 3600, 0.1, 60 * most_step_minutes, false));
  step.words = written_.subject.items;
  if (const auto inputs = settings.find("inputs"); inputs != settings.end()) {
    for (const std::string& item : inputs->second.items) {
      step.subjects.push_back(file(item, inputs->second.line));
    }
  }
  if (const auto output = settings.find("output"); output != settings.end()) {
    step.output = file(joined(output->second.items, ","), output->second.line);
  }
  // Runs have no numbers yet, so this is only a trial.
  Placeholders trial = step.placeholders;
  for (auto earlier = step.follows; earlier; earlier = plan_.steps[*earlier].follows) {
    if (plan_.steps[*earlier].kind == "run") {
      trial["run"] = trial["runs"] = "0";
    }
  }
  for (const std::string& word : step.words) {
    RUNNEL_CHECK(filled(word, trial, written_.subject.line));
  }
  if (step.kind == "command") {
    RUNNEL_TRY(const std::string program, filled(step.words.front(), trial, written_.subject.line));
    if (find_program(program, plan_.folder).empty()) {
      return batch_error(
          written_.subject.line, fmt::format("there is no program \"{}\" that can be run", program),
          "No shell reads the command: give it as a list, such as [\"python3\", \"measure.py\"].",
          ErrorCode::cannot_read);
    }
  }
  return {};
}

Result<void> BatchStepReader::make_paths_portable(Settings& settings) const {
  for (auto& [key, value] : settings) {
    if (key == "output" || key == "inputs" || key == "machine" || !profile_kind_of(key).empty() ||
        known(key)->value_form.starts_with("FILE")) {
      for (std::string& item : value.items) {
        RUNNEL_TRY(item, portable_path(item, value.line));
      }
    }
  }
  return {};
}

Result<BatchStep> BatchStepReader::step_at(std::optional<std::size_t> followed, std::size_t point,
                                           std::size_t number) {
  BatchStep step{.name = written_.name,
                 .written_name = written_.name,
                 .kind = written_.kind,
                 .line = written_.line,
                 .follows = followed};
  if (followed) {
    const BatchStep& earlier = plan_.steps[*followed];
    step.after = {*followed};
    step.point = earlier.point;
    step.placeholders = earlier.placeholders;
    if (earlier.output) {
      step.placeholders["file"] = earlier.output->written;
    }
  }
  step.placeholders["n"] = std::to_string(number);
  step.placeholders["db"] = std::filesystem::absolute(database_path_);
  Settings settings;
  std::size_t stride = 1;
  for (const WrittenSweep& sweep : written_.sweeps) {
    stride *= sweep.values.size();
  }
  for (const WrittenSweep& sweep : written_.sweeps) {  // The last varies fastest.
    stride /= sweep.values.size();
    const WrittenValue& value = sweep.values[point / stride % sweep.values.size()];
    step.point.emplace_back(sweep.name, joined(value.items, ","));
    step.placeholders[sweep.name] = step.point.back().second;
    if (known(sweep.name) != nullptr) {
      settings[sweep.name] = value;
    }
  }
  for (auto [key, value] : written_.settings) {
    for (std::string& item : value.items) {
      RUNNEL_TRY(item, filled(item, step.placeholders, value.line));
    }
    settings[key] = std::move(value);
  }
  RUNNEL_CHECK(make_paths_portable(settings));
  std::vector<std::string> values;
  std::ranges::transform(step.point, std::back_inserter(values),
                         [](const auto& one) { return one.first + "=" + one.second; });
  std::ranges::sort(values);  // The name is its identity, which the order of lines must not change.
  step.name += values.empty() ? "" : "[" + joined(values, " ") + "]";
  if (!command_.empty()) {
    RUNNEL_CHECK(read_tool_step(settings, step));
  } else {
    RUNNEL_CHECK(step.kind == "run" ? read_run_step(settings, step)
                                    : read_task_step(settings, step));
  }
  return step;
}

Result<void> BatchStepReader::spread(const std::vector<std::size_t>& followed) {
  RUNNEL_CHECK(learn_settings());
  const std::size_t rounds = std::max<std::size_t>(followed.size(), 1);
  std::size_t points = 1;
  for (const WrittenSweep& sweep : written_.sweeps) {
    RUNNEL_CHECK(check_sweep(sweep, followed.empty() ? nullptr : &plan_.steps[followed.front()]));
    points *= sweep.values.size();
  }
  count_ = rounds * points;
  for (std::size_t index = 0; index < count_; ++index) {
    RUNNEL_TRY(BatchStep step,
               step_at(followed.empty() ? std::nullopt : std::optional(followed[index / points]),
                       index % points, index + 1));
    plan_.steps.push_back(std::move(step));
  }
  return {};
}

}  // namespace runnel
