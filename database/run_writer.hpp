#pragma once

#include <optional>
#include <set>
#include <span>

#include "database/connection.hpp"
#include "database/lock_file.hpp"
#include "database/machine_owner.hpp"
#include "database/run_record.hpp"
#include "database/utc.hpp"

namespace runnel {

// Writes one run into the log. If it goes, or its process dies, before end() has succeeded, the
// run counts as interrupted, or as unknown if it goes on alone. Each call is on disk when it
// returns.
class RunWriter {
 public:
  // One transaction logs the run, keeps the job's file (so that the run can be repeated) and claims
  // the subject's queued job. Move nothing before it has succeeded. It fails with `wrong_state` if
  // that job is no longer queued, and with `busy` if the machine has a running or unknown run.
  // `wear` is in the program's order, from where the run begins.
  [[nodiscard]] static Result<RunWriter> begin(const MachineOwner& owner, const RunSubject& subject,
                                               const RunRecipe& recipe,
                                               std::string_view job_bytes = {},
                                               const std::vector<WearStep>& wear = {});
  // Makes the machine's unknown run a running one again, to be followed or ended.
  [[nodiscard]] static Result<RunWriter> take_over(const MachineOwner& owner,
                                                   const std::vector<WearStep>& wear = {});

  // The run as it was when this writer began.
  [[nodiscard]] const RunSummary& beginning() const { return run_; }
  // The run's machine time, checkpoint and wear follow from its events.
  Result<void> add(std::span<const LoggedEvent> events);
  // A queued job takes its run's state. For a lost link, end with "unknown" and no time.
  Result<void> end(std::span<const LoggedEvent> last_events, const RunEnding& ending);

 private:
  RunWriter(Connection database, LockFile locks, const std::vector<WearStep>& wear);
  static Result<RunWriter> open(const MachineOwner& owner, const std::vector<WearStep>& wear);
  Result<void> check_machine_is_free();
  Result<void> insert_run();
  Result<void> lock_run();
  Result<void> claim_queued_job();
  [[nodiscard]] std::size_t wear_reached_at(std::string_view checkpoint, std::size_t from) const;
  Result<void> count_wear(std::size_t from, std::size_t to);
  Result<void> insert_recipe(const RunRecipe& recipe);
  // Gives the count of wear steps that are then behind the run.
  Result<std::size_t> insert_events(std::span<const LoggedEvent> events);

  Connection database_;
  LockFile locks_;
  Descriptor log_room_;  // Given up at the end, so that a disk that has filled still takes that.
  RunSummary run_;
  std::vector<WearStep> wear_;
  std::size_t wear_counted_ = 0;
  std::set<std::string> tools_;
};

// The run that blocks the owner's machine until it is taken over, if there is one.
[[nodiscard]] Result<std::optional<RunSummary>> unknown_run_of(const MachineOwner& owner);

// Marks as interrupted, or unknown, each run that says that it is running but has no writer.
Result<void> mark_interrupted_runs(Connection& database);

}  // namespace runnel
