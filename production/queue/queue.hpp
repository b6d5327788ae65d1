#pragma once

#include "database/history/run_filter.hpp"
#include "database/queue/queue_writer.hpp"
#include "production/machine/start_order.hpp"
#include "production/queue/queue_machines.hpp"

// What users do to the queue. Any thread may call these, and each change is on disk when it
// returns. Only adding creates a database.
namespace runnel {

constexpr int max_queued_copies = 1000;
constexpr int max_priority = 1'000'000;

struct QueueOrder {
  std::vector<QueueMachine> machines;  // Empty for any that fits.
  int priority = 0;                    // Higher goes first.
  int copies = 1;                      // Each is a job of its own.
  bool held = false;
  std::vector<std::int64_t> waits_for;
  std::string added_by;
  std::vector<LoggedSetting> settings;  // For its runs' logs.
  std::int64_t batch_id = 0;
  std::string batch_step;
};

struct Enqueued {
  std::vector<QueuedJob> jobs;
  std::vector<Warning> warnings;
};

[[nodiscard]] Result<JobFacts> queue_facts_of(const LoadedJob& loaded);
// The one that it was sliced or planned for.
[[nodiscard]] Machine own_machine_of(const Job& job);
// For a job that names no machine. A simulation must not use up a job that is meant for a real
// machine, nor the other way round, so the machine must be of the same sort as the job's own.
[[nodiscard]] bool may_take_unassigned(const Machine& machine, const Job& job);
[[nodiscard]] Warning no_machine_fits(const JobFacts& job);
[[nodiscard]] Warning other_load(const std::string& machine, const std::string& mismatch);

// Refuses a job that one of the named machines cannot run.
[[nodiscard]] Result<Enqueued> enqueue(const std::string& database_path, const LoadedJob& loaded,
                                       const QueueOrder& order);

// The latest that have ended, then those on a machine, then those that wait, in turn.
[[nodiscard]] Result<std::vector<QueuedJob>> list_queue(
    const std::string& database_path, std::int64_t most_ended = default_list_limit);

// All of them change, or none. These give the jobs as they then are, or fail with `not_found` or
// `wrong_state`.
Result<std::vector<QueuedJob>> change_jobs(const std::string& database_path,
                                           const std::vector<std::int64_t>& ids, JobChange change);
// Before another waiting job, or last if that is 0. It takes that neighbour's priority.
Result<QueuedJob> move_job(const std::string& database_path, std::int64_t id,
                           std::int64_t before_id);
Result<QueuedJob> prioritise_job(const std::string& database_path, std::int64_t id, int priority);

// A job file that the database keeps for a queued job or a run. `name` stands in messages.
[[nodiscard]] Result<std::shared_ptr<const LoadedJob>> load_stored_job(
    const std::string& database_path, const std::string& sha256, const std::string& name);

[[nodiscard]] Json json_of(const QueuedJob& job);
[[nodiscard]] Json json_of(const std::vector<QueuedJob>& jobs);

}  // namespace runnel
