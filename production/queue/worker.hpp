#pragma once

#include <memory>
#include <optional>

#include "database/queue/queued_job.hpp"
#include "production/machine/station.hpp"

namespace runnel {

// A job that is next on a machine, and waits for the operator's word.
struct JobOffer {
  std::int64_t ticket = 0;  // Good for one start, and only while this offer stands.
  QueuedJob job;
  std::string question;  // "Is the plate of sim-dlp clear, and the vat filled with ...?"
};

struct WorkerStatus {
  std::optional<JobOffer> offer;
  bool busy = false;      // It is looking at the queue for the first time, or a job is under way.
  std::string hindrance;  // Why it can start nothing, such as a fault. Empty if nothing hinders it.
  std::optional<Error> trouble;  // If that is an attempt which failed, and will be made again.
};

struct WorkerOptions {
  std::string operator_name;  // For starts that nobody confirms.
  bool yes = false;           // Confirms each job and answers its prompts, if simulated.
  std::int64_t batch_id = 0;  // It takes only this batch's jobs. 0 for all.
  AskOperator ask;            // For prompts within a job. They also show in the station's status.
  bool can_ask = true;        // If false, it leaves the jobs that have prompts.
  std::stop_token cancel;     // Once it fires, nothing more starts.
  // Both are called on other threads, and must not call the worker.
  std::function<void()> on_change;
  RunEnded on_end;
  // For a job that is marked as failed because it cannot start. Like the two above.
  std::function<void(const QueuedJob&, const Error&)> on_refusal;
};

// Feeds one station from the queue, on a thread of its own. It offers a job whenever the machine is
// free, and starts it once that is confirmed, or at once if the machine is set to `unattended`.
// It follows a run that went on alone. It never clears a fault, and homes a real machine only after
// a question that says so. Others may use the station meanwhile. Any thread but the backend's may
// call it.
class Worker {
 public:
  // The station must outlive the worker.
  [[nodiscard]] static Result<std::unique_ptr<Worker>> start(Station& station,
                                                             WorkerOptions options);
  // Starts nothing more. A run that is under way goes on, and belongs to the station.
  ~Worker();

  // Returns once it can start nothing more. A run that is under way goes on.
  void retire();
  // It never waits. Another process's change to the queue shows within a quarter of a second.
  [[nodiscard]] WorkerStatus status() const;
  // Returns once the status is up to date with the queue and the station.
  void refresh();
  // Gives the run's id once it has started, which may take as long as homing does. Fails with
  // `wrong_state` if the ticket is used or out of date.
  Result<std::int64_t> confirm(std::int64_t ticket, const std::string& who);

 private:
  class Core;
  explicit Worker(std::unique_ptr<Core> core);

  std::unique_ptr<Core> core_;
};

// {"ticket": 7, "question": "...", "job": {...}}
[[nodiscard]] Json json_of(const JobOffer& offer);

}  // namespace runnel
