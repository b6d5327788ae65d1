#include "production/batch/step_work.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "production/batch/user_command.hpp"

namespace runnel {
namespace {

// If that fails, so does the write, with a better message.
void make_folder_for(const StepFile& file) {
  std::error_code failure;
  std::filesystem::create_directories(std::filesystem::path(file.path).parent_path(), failure);
}

}  // namespace

std::vector<std::string> task_words(const BatchPlan& plan, const BatchStep& step,
                                    const BatchStatus& status) {
  Placeholders values = step.placeholders;
  for (auto earlier = step.follows; earlier && !values.contains("run");
       earlier = plan.steps[*earlier].follows) {
    if (const std::vector<std::int64_t>& runs = status.steps[*earlier].run_ids; !runs.empty()) {
      values["run"] = std::to_string(runs.front());
      values["runs"] = fmt::format("{}", fmt::join(runs, ","));
    }
  }
  std::vector<std::string> words = step.words;
  for (std::string& word : words) {
    word = *filled(word, values, step.line);  // The plan has tried it.
  }
  return words;
}

std::vector<std::int64_t> runs_behind(const BatchPlan& plan, const BatchStep& step,
                                      const BatchStatus& status) {
  std::set<std::int64_t> runs;
  std::set<std::size_t> seen;
  std::vector<const BatchStep*> open{&step};
  while (!open.empty()) {
    const BatchStep& later = *open.back();
    open.pop_back();
    for (const std::size_t index : later.after) {
      if ((!step.point.empty() && index != later.follows) || !seen.insert(index).second) {
        continue;
      }
      runs.insert(status.steps[index].run_ids.begin(), status.steps[index].run_ids.end());
      if (!plan.steps[index].words.empty()) {
        open.push_back(&plan.steps[index]);
      }
    }
  }
  return {runs.begin(), runs.end()};
}

std::string step_note(const BatchPlan& plan, const BatchStep& step, const BatchStatus& status) {
  constexpr std::size_t most_runs_named = 10;
  const std::vector<std::int64_t> runs = runs_behind(plan, step, status);
  return fmt::format("Step {} is done{}: {}", step.name,
                     runs.size() > 1 && runs.size() <= most_runs_named
                         ? fmt::format(", for runs {}", fmt::join(runs, ", "))
                         : "",
                     joined(task_words(plan, step, status), " "));
}

Result<StepOutcome> make_step_file(const BatchPlan& plan, const BatchStep& step,
                                   const Toolbox& toolbox, const Progress& progress) {
  make_folder_for(*step.output);
  std::ranges::for_each(step.side_outputs, make_folder_for);
  RUNNEL_TRY(const Json answer, toolbox.run(step.command_line(), plan.folder, progress));
  StepOutcome outcome{.detail = step.output->written, .warnings = warnings_in_answer(answer)};
  RUNNEL_TRY(outcome.output_sha256, file_sha256(step.output->path));
  return outcome;
}

Result<StepOutcome> call_step_command(const BatchPlan& plan, const BatchStep& step,
                                      const std::vector<std::string>& words,
                                      const Progress& progress) {
  if (step.output) {
    make_folder_for(*step.output);
  }
  StepOutcome outcome;
  RUNNEL_TRY(outcome.detail, run_user_command(words, plan.folder, step.time_limit_s, progress));
  if (step.output) {
    RUNNEL_TRY(outcome.output_sha256, file_sha256(step.output->path));
  }
  return outcome;
}

Result<std::shared_ptr<const LoadedJob>> load_step_job(const BatchPlan& plan, const BatchStep& step,
                                                       const std::string& path,
                                                       const Progress& progress) {
  RUNNEL_TRY(std::shared_ptr<const LoadedJob> loaded, load_job(path, progress));
  for (const std::string& name : step.machines) {
    if (Result<void> fits = check_job_fits(loaded->job, plan.machines.at(name).profile); !fits) {
      fits.error().file = step.subjects.front().written + " on " + name;
      return fits.error();
    }
  }
  return loaded;
}

std::vector<Warning> warnings_in_answer(const Json& answer) {
  std::vector<Warning> warnings;
  for (const Json& warning : answer.value("warnings", Json::array())) {
    const auto text = [&](const char* key) {
      return warning.contains(key) && warning[key].is_string() ? warning[key].get<std::string>()
                                                               : "";
    };
    warnings.push_back({text("code"), text("place"), text("cause"), text("remedy")});
  }
  return warnings;
}

}  // namespace runnel
