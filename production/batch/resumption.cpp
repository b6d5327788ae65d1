#include "production/batch/resumption.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "database/queue/queue_reader.hpp"
#include "database/queue/queue_writer.hpp"

namespace runnel {
namespace {

bool has_made_a_part(const QueuedJob& job) {
  return job.state == "done" || job.state == "running" || job.state == "unknown";
}

bool is_waiting(const QueuedJob& job) {
  return job.state == "queued" || job.state == "held";
}

// Reading files takes long, so it is not done inside the transaction.
std::vector<bool> outputs_still_there(const BatchPlan& plan,
                                      const std::map<std::string, StepRecord>& records) {
  std::vector<bool> there(plan.steps.size(), true);
  for (std::size_t index = 0; index < there.size(); ++index) {
    const BatchStep& step = plan.steps[index];
    if (const auto record = records.find(step.name);
        record != records.end() && step.makes_a_file()) {
      const Result<std::string> hash = file_sha256(step.output->path);
      there[index] = hash && *hash == record->second.output_sha256;
    }
  }
  return there;
}

class BatchResumer {
 public:
  BatchResumer(Connection& database, const BatchPlan& plan, ResumedBatch& resumed)
      : database_(database), plan_(plan), resumed_(resumed), brings_news_(plan.steps.size()) {}

  // Takes the steps in the plan's order. `jobs` are the step's own.
  Result<void> resume(std::size_t index, const StepRecord& record, bool output_is_there,
                      std::vector<QueuedJob> jobs) {
    const BatchStep& step = plan_.steps[index];
    StepStatus& now = resumed_.status.steps[index];
    now = {.name = step.name, .kind = step.kind};
    const bool unchanged = record.fingerprint == step.fingerprint;
    const bool has_news =
        std::ranges::any_of(step.after, [&](std::size_t earlier) { return brings_news_[earlier]; });
    if (step.kind == "run") {
      RUNNEL_CHECK(check_made_parts(jobs, unchanged));
      RUNNEL_TRY(jobs, keep_wanted_jobs(step, std::move(jobs), unchanged, has_news));
      note_step_jobs(jobs, now);
      note_ended_jobs(index, jobs);
      now.done_earlier = std::ranges::count(jobs, "done", &QueuedJob::state) >= step.copies;
    } else {
      now.done_earlier = unchanged && record.state == "done" && output_is_there && !has_news;
      now.detail = now.done_earlier ? record.detail : "";
      if (has_news && record.state == "done") {  // Or the next attempt would trust the record.
        RUNNEL_CHECK(forget_step(database_, resumed_.status.id, step.name));
      }
      if (step.kind == "command" && (record.state == "started" || record.state == "failed")) {
        resumed_.retries[index].cause =
            record.state == "failed" ? "its command failed" : "its command was cut off";
      }
    }
    brings_news_[index] = step.makes_a_file() ? has_news : !now.done_earlier;
    now.state = now.done_earlier ? "done" : "waiting";
    return {};
  }

 private:
  static Result<void> check_made_parts(const std::vector<QueuedJob>& jobs, bool unchanged) {
    const auto made = std::ranges::find_if(jobs, has_made_a_part);
    if (made == jobs.end() || unchanged) {
      return {};
    }
    return Error{
        .cause = fmt::format("run {} made it from other files or settings than the batch now has",
                             made->run_id),
        .remedy =
            "Put those back, rename the step to make it anew, or begin the whole batch again with "
            "--restart."};
  }

  Result<std::vector<QueuedJob>> keep_wanted_jobs(const BatchStep& step,
                                                  std::vector<QueuedJob> jobs, bool unchanged,
                                                  bool has_news) {
    auto room = step.copies - std::ranges::count_if(jobs, has_made_a_part);
    std::ranges::stable_partition(jobs, is_waiting);  // With fewer copies, these are kept first.
    std::vector<QueuedJob> kept;
    for (QueuedJob& job : jobs) {
      const bool same_machines = std::set(job.machines.begin(), job.machines.end()) ==
                                 std::set(step.machines.begin(), step.machines.end());
      // A worker would start it before the step that it now waits for.
      const bool is_early = has_news && job.state == "queued";
      const bool never_began = job.state == "failed" && job.run_id == 0;
      if (has_made_a_part(job) ||
          (unchanged && same_machines && !is_early && !never_began && room-- > 0)) {
        kept.push_back(std::move(job));
      } else {
        RUNNEL_CHECK(drop_batch_job(database_, job.id));
      }
    }
    std::ranges::sort(kept, {}, &QueuedJob::id);
    return kept;
  }

  void note_ended_jobs(std::size_t index, const std::vector<QueuedJob>& jobs) {
    for (const QueuedJob& job : jobs) {
      if (!has_made_a_part(job) && !is_waiting(job)) {
        StepRetry& retry = resumed_.retries[index];
        retry.cause +=
            fmt::format("{}job {} is {}", retry.job_ids.empty() ? "" : ", ", job.id, job.state);
        retry.job_ids.push_back(job.id);
      }
    }
  }

  Connection& database_;
  const BatchPlan& plan_;
  ResumedBatch& resumed_;
  // A part, task or command that is still to come, or a file that is made after one. The steps
  // that wait for it are then still to be done as well.
  std::vector<bool> brings_news_;
};

}  // namespace

bool StepRetry::was_given(const std::vector<QueuedJob>& jobs) const {
  return !job_ids.empty() && std::ranges::all_of(job_ids, [&](std::int64_t id) {
    const auto job = std::ranges::find(jobs, id, &QueuedJob::id);
    return job != jobs.end() && (has_made_a_part(*job) || is_waiting(*job));
  });
}

Result<JobsByStep> select_jobs_by_step(Connection& database, std::int64_t batch_id) {
  RUNNEL_TRY(std::vector<QueuedJob> all, select_batch_jobs(database, batch_id));
  JobsByStep jobs;
  for (QueuedJob& job : all) {
    jobs[job.batch_step].push_back(std::move(job));
  }
  return jobs;
}

void note_step_jobs(const std::vector<QueuedJob>& jobs, StepStatus& status) {
  status.job_ids.clear();
  status.run_ids.clear();
  status.simulated = std::ranges::any_of(jobs, &QueuedJob::run_simulated);
  for (const QueuedJob& job : jobs) {
    status.job_ids.push_back(job.id);
    if (job.run_id != 0) {
      status.run_ids.push_back(job.run_id);
    }
  }
}

Result<ResumedBatch> resume_batch(Connection& database, const BatchPlan& plan, bool restart) {
  RUNNEL_TRY(const std::int64_t earlier, select_latest_batch(database, plan.path));
  RUNNEL_TRY(auto records, select_steps(database, restart ? 0 : earlier));
  const std::vector<bool> outputs_there = outputs_still_there(plan, records);
  ResumedBatch resumed{{.name = plan.name, .steps = std::vector<StepStatus>(plan.steps.size())}};
  RUNNEL_CHECK(database.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(JobsByStep jobs, select_jobs_by_step(database, earlier));
    RUNNEL_TRY(resumed.status.id,
               store_batch(database, restart ? 0 : earlier, plan.path, plan.toml));
    BatchResumer resumer(database, plan, resumed);
    for (const std::size_t index : plan.order) {
      const BatchStep& step = plan.steps[index];
      std::vector<QueuedJob> own;
      if (!restart && step.kind == "run") {
        own.swap(jobs[step.name]);
      }
      if (const Result<void> done =
              resumer.resume(index, records[step.name], outputs_there[index], std::move(own));
          !done) {
        return plan.failure_of(step, done.error());
      }
    }
    for (const auto& [step, unwanted] : jobs) {
      for (const QueuedJob& job : unwanted) {
        RUNNEL_CHECK(drop_batch_job(database, job.id));
      }
    }
    return {};
  }));
  return resumed;
}

Result<void> retry_step_jobs(Connection& database, const StepRetry& retry) {
  return database.write_transaction([&]() -> Result<void> {
    for (const std::int64_t id : retry.job_ids) {
      const Result<void> retried = change_job(database, id, JobChange::retry);
      if (!retried && retried.error().code != ErrorCode::wrong_state) {
        RUNNEL_CHECK(drop_batch_job(database, id));  // Its file is gone, so a new job is queued.
      }
    }
    return {};
  });
}

}  // namespace runnel
