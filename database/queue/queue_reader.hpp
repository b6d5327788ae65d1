#pragma once

#include <functional>
#include <optional>

#include "database/connection.hpp"
#include "database/queue/queued_job.hpp"

namespace runnel {

[[nodiscard]] Error no_such_job(const std::string& database_path, std::int64_t id);
[[nodiscard]] Result<QueuedJob> select_job(Connection& database, std::int64_t id);
// The latest of those that have ended, then those on a machine, then those that wait, in turn.
// A negative count gives all.
[[nodiscard]] Result<std::vector<QueuedJob>> select_queue(Connection& database,
                                                          std::int64_t most_ended);
[[nodiscard]] Result<std::vector<QueuedJob>> select_batch_jobs(Connection& database,
                                                               std::int64_t batch_id);

// The first in turn that this machine may take, that waits for nothing, and that `suits`.
// A batch of 0 stands for the whole queue.
[[nodiscard]] Result<std::optional<QueuedJob>> select_next_job(
    Connection& database, const std::string& machine, std::int64_t batch_id,
    const std::function<bool(const QueuedJob&)>& suits);
// Whether a job for this machine waits for one that is running now.
[[nodiscard]] Result<bool> waits_for_a_running_job(Connection& database,
                                                   const std::string& machine);

// The first job that is queued or held for this machine by name, or 0.
[[nodiscard]] Result<std::int64_t> first_job_waiting_on(Connection& database,
                                                        const std::string& machine);

// Whether the machine has had no run, or its latest is done.
[[nodiscard]] Result<bool> last_run_went_well(Connection& database, const std::string& machine);

[[nodiscard]] Result<std::vector<KnownMachine>> select_known_machines(Connection& database);
// Those that a queued job names, all if one may run anywhere, and those with an unknown run.
[[nodiscard]] Result<std::vector<KnownMachine>> select_wanted_machines(Connection& database,
                                                                       std::int64_t batch_id);

}  // namespace runnel
