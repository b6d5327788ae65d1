#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <mutex>

#include "production/queue/queue_machines.hpp"
#include "production/queue/wake_up.hpp"
#include "production/queue/worker.hpp"

namespace runnel {

struct CrewOptions {
  std::string database_path;
  std::vector<QueueMachine> machines;  // Empty for all that the queued jobs want.
  std::string operator_name;
  double speed = 1;  // Of simulated machines.
  bool yes = false;
  std::int64_t batch_id = 0;
  AskOperator ask;  // Empty if nobody can be asked. Several threads may call it at once.
  RunEnded on_end;  // For one run at a time.
};

// What a crew has done, and what is in its way.
struct CrewReport {
  std::vector<RunSummary> runs;
  std::vector<Warning> warnings;
  std::optional<Error>
      failure;  // The first run that did not end well, or job that could not start.
};

// This process's machines, each with its worker, on one backend. For one thread.
class Crew {
 public:
  // `database` and `wake_up` must outlive it. It rings when tend() has something to do.
  Crew(CrewOptions options, Connection& database, WakeUp& wake_up, const std::stop_token& cancel);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  // Takes the wanted machines that have no owner, and puts their questions to the operator.
  // False if nothing is under way here and nothing more can start.
  [[nodiscard]] Result<bool> tend();
  [[nodiscard]] bool has_runs() const;
  // Those that it wants, but another process has.
  [[nodiscard]] const std::vector<std::string>& owned_elsewhere() const { return owned_elsewhere_; }
  // Lets its idle machines go for a while. Two crews that each wait for one of the other's would
  // otherwise wait for ever.
  Result<void> make_way();
  // "sim-dlp: layer 12", for each machine at work, and their mean share.
  [[nodiscard]] std::pair<std::string, double> progress() const;
  // Stops what moves, and lets the machines go.
  [[nodiscard]] CrewReport finish();

 private:
  struct Member;

  Result<void> take_machines();
  Result<void> take(const QueueMachine& machine);
  Result<void> start_worker(Member& member);
  void note_obstacle(const std::string& name, const WorkerStatus& status);
  bool tend(Member& member);
  bool tend_all();
  void note_end(const RunReport& report);
  void note_failure(const Error& error);
  void note_warning(const Warning& warning);
  void dismiss();

  CrewOptions options_;
  Connection& database_;
  WakeUp& wake_up_;
  std::stop_source ending_;
  std::stop_callback<std::function<void()>> on_cancel_;
  std::atomic<bool> can_ask_;
  std::atomic<std::size_t> runs_ended_ = 0;
  std::mutex report_mutex_;
  CrewReport report_;
  std::vector<std::string> owned_elsewhere_;
  std::vector<std::string> unusable_;
  std::map<std::string, std::chrono::steady_clock::time_point> left_to_others_until_;
  bool takes_one_back_ = false;
  Backend backend_;
  std::map<std::string, std::unique_ptr<Member>> members_;
};

// Works until nothing more can start, or with `keeps_waiting` until it is cancelled.
[[nodiscard]] Result<CrewReport> work_queue(const CrewOptions& options, bool keeps_waiting,
                                            const Progress& progress = {});

Result<void> check_clock_speed(double speed);

// Leaves out those that are there already, as a sweep or copies would bring them.
void add_new_warnings(const std::vector<Warning>& added, std::vector<Warning>& warnings);

// Lets one question through at a time, for an operator with one terminal.
[[nodiscard]] AskOperator one_at_a_time(AskOperator ask);

}  // namespace runnel
