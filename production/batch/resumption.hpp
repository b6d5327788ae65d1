#pragma once

#include "production/batch/batch.hpp"
#include "production/batch/batch_plan.hpp"

namespace runnel {

// A job or a command that did not end well may have done part of its work, so it is done again
// only on the operator's word.
struct StepRetry {
  std::string cause;  // "job 2 is interrupted"
  std::vector<std::int64_t> job_ids;

  // Whether each of those has been queued again or resumed by hand. `jobs` are the step's own.
  [[nodiscard]] bool was_given(const std::vector<QueuedJob>& jobs) const;
};

struct ResumedBatch {
  BatchStatus status;
  std::map<std::size_t, StepRetry> retries;  // By the step's place in the plan.
};

// Where a batch stands when it is started, perhaps not for the first time. Finished steps are
// marked, and jobs that the file no longer asks for are cancelled. It is refused, with nothing
// changed, if a part was made from other settings than the file now has. The caller holds the
// batch's lock.
[[nodiscard]] Result<ResumedBatch> resume_batch(Connection& database, const BatchPlan& plan,
                                                bool restart);
// Queues those of its jobs again that nobody has retried meanwhile.
Result<void> retry_step_jobs(Connection& database, const StepRetry& retry);

using JobsByStep = std::map<std::string, std::vector<QueuedJob>>;

[[nodiscard]] Result<JobsByStep> select_jobs_by_step(Connection& database, std::int64_t batch_id);
void note_step_jobs(const std::vector<QueuedJob>& jobs, StepStatus& status);

}  // namespace runnel
