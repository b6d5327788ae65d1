#pragma once

#include "production/batch/batch.hpp"
#include "production/batch/batch_plan.hpp"
#include "production/machine/start_order.hpp"

// What single steps do. None touches the database.
namespace runnel {

struct StepOutcome {
  std::string detail;
  std::string operator_name;
  std::string output_sha256;
  std::vector<Warning> warnings;
};

// The words of an operator's or a command's step, with the runs that it follows filled in.
[[nodiscard]] std::vector<std::string> task_words(const BatchPlan& plan, const BatchStep& step,
                                                  const BatchStatus& status);

// The runs whose parts a task or a command is about. In a sweep those are the runs of its own
// point, and otherwise the nearest that it waits for.
[[nodiscard]] std::vector<std::int64_t> runs_behind(const BatchPlan& plan, const BatchStep& step,
                                                    const BatchStatus& status);
// What the log of those runs says once the step is done.
[[nodiscard]] std::string step_note(const BatchPlan& plan, const BatchStep& step,
                                    const BatchStatus& status);

[[nodiscard]] Result<StepOutcome> make_step_file(const BatchPlan& plan, const BatchStep& step,
                                                 const Toolbox& toolbox, const Progress& progress);
[[nodiscard]] Result<StepOutcome> call_step_command(const BatchPlan& plan, const BatchStep& step,
                                                    const std::vector<std::string>& words,
                                                    const Progress& progress);
// Refuses a job that one of the step's machines cannot run.
[[nodiscard]] Result<std::shared_ptr<const LoadedJob>> load_step_job(const BatchPlan& plan,
                                                                     const BatchStep& step,
                                                                     const std::string& path,
                                                                     const Progress& progress);

// Those in a command's JSON.
[[nodiscard]] std::vector<Warning> warnings_in_answer(const Json& answer);

}  // namespace runnel
