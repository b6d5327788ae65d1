#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "motion/safety/supervisor.hpp"
#include "production/machine/no_suspension.hpp"
#include "production/machine/run_plan.hpp"
#include "production/machine/station.hpp"

// The inside of a Station. Three kinds of thread meet here: callers, the backend's loop, and the
// station's own, which does the chores that wait for a disk or a network.
namespace runnel {

class LoggedRun;

// A program on its way to the machine, once that is reserved for it.
struct Launch {
  const Job* job = nullptr;  // `ended` must keep it alive.
  std::optional<CheckedProgram> checked;
  std::string file_name;
  RunOptions options;
  RunHooks hooks;
  std::function<void(const Executor&)> ended;  // On the loop. It must lead to a release.
};

[[nodiscard]] Error blocked_by_unknown_run(const MachineStatus& status);

struct StationCore {
  StationCore(Backend& loop_backend, Machine profile, MachineOwner machine_owner, double speed);
  StationCore(const StationCore&) = delete;
  StationCore& operator=(const StationCore&) = delete;
  ~StationCore();

  // Runs a command on the loop and waits for it. The status then shows what it did.
  template <typename Command>
  auto on_loop(const Command& command) -> decltype(command()) {
    std::optional<decltype(command())> result;
    backend.call([&] {
      result = command();
      publish();
    });
    return in_file(owner.machine(), std::move(*result));
  }

  // For any thread.
  void add_chore(std::function<void()> chore);
  void stop(const Error& cause);
  void log(const std::string& who, const std::string& what) const;
  Result<void> store(const MachineValues& values) const;
  // Not for the loop.
  void launch(Launch launch, const std::stop_token& cancel);
  Result<void> wait_until_free();
  // Ends what is under way, and waits for that. Nothing can begin afterwards.
  void close();

  // For the loop.
  Result<void> set_up(const Station::MakeDriver& make_driver);
  Result<std::stop_token> reserve(Activity activity, Needs needs);
  void publish();
  void store_later(MachineValues values);

  // These never change once the station is open.
  Backend& backend;
  const Machine machine;
  const MachineOwner owner;
  const double clock_speed;
  std::unique_ptr<Driver> driver;
  SimulatedMachine* simulated = nullptr;
  std::optional<Warning> socket_warning;

  // The loop's own.
  std::optional<Supervisor> supervisor;
  MachineMemory memory;
  std::int64_t unknown_run_id = 0;
  std::shared_ptr<LoggedRun> run;
  bool jog_is_held = false;
  bool closing = false;

  std::atomic<Inbox::Clock::time_point> jog_refreshed;
  std::mutex offset_mutex;  // Keeps the stored offset and the loop's in step.

  // Guarded by the mutex.
  mutable std::mutex mutex;
  MachineStatus status;
  std::deque<Error> stops_on_their_way;
  std::shared_ptr<const LoadedJob> job;
  std::shared_ptr<const RunPlan> last_plan;  // A preview's, so that its start need not plan again.
  std::string preparing;                     // What is being done to a file for the machine.

 private:
  void tick();
  void remember_fault();
  void remember_lost_position();
  void do_chores(const std::stop_token& stop);

  std::optional<NoSuspension> no_suspension_;
  std::optional<Inbox> inbox_;
  std::shared_ptr<Backend::Alarm> alarm_;
  std::condition_variable_any changed_;
  std::deque<std::function<void()>> chores_;  // The first one is being done.
  std::jthread thread_;
};

}  // namespace runnel
