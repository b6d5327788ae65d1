#pragma once

#include <stop_token>

#include "motion/executor/executor.hpp"
#include "motion/safety/machine_state.hpp"

namespace runnel {

// What a reservation asks of the machine, besides a link and no other activity.
enum class Needs {
  link,      // To follow a run that is under way already.
  no_fault,  // And a closed door: to light a pattern, or to home.
  position,  // And homed axes: to move.
};

// The one state machine of a machine, and its latched stop. A machine does one thing at a time, and
// only through this. All is called on the loop's thread. An error that a call returns is a refusal,
// and changes nothing.
class Supervisor {
 public:
  // `changed` is called after each change of the activity or the latch. The last two arguments are
  // what an earlier owner left: a lost position stays so until home(), whatever the driver says.
  Supervisor(EventLoop& loop, Driver& driver, std::function<void()> changed,
             std::optional<Error> fault = std::nullopt, bool position_lost = false);

  [[nodiscard]] MachineState state() const;
  [[nodiscard]] Activity activity() const { return activity_; }
  [[nodiscard]] bool connected() const { return connected_; }
  [[nodiscard]] bool homed() const { return connected_ && driver_.homed() && !position_lost_; }
  // The first cause since the last clear().
  [[nodiscard]] const std::optional<Error>& fault() const { return fault_; }
  // How the last activity ended.
  [[nodiscard]] const Result<void>& last_result() const { return last_result_; }
  [[nodiscard]] Result<void> check_ready(Needs needs) const;

  // In any state: puts the light out, brings the axes to rest, and latches.
  void stop(const Error& cause);
  // Only this ends the state `fault`. It connects first if it must, and moves nothing.
  Result<void> clear();
  Result<void> connect();
  Result<void> home();

  // A jog, a test pattern or a job takes three calls, since its preparation may be slow: reserve(),
  // run() and release(). One that is refused meanwhile leaves out run(). The token fires on a stop.
  Result<std::stop_token> reserve(Activity activity, Needs needs);
  // A stop that came since the reservation ends the run before its first step.
  void run(const CheckedProgram& program, RunHooks hooks, RunOptions options,
           std::function<void(const Executor&)> ended);
  void release(Result<void> result);
  // From run() to release().
  [[nodiscard]] Executor* executor() { return executor_.get(); }
  // Brings a jog to rest, and latches nothing.
  void end_jog();
  // The owner is going: a job that runs alone is left to, and all else is stopped.
  void leave(const Error& cause);

 private:
  [[nodiscard]] Result<void> check_free() const;
  [[nodiscard]] Done unless_overtaken(Done next);
  void begin(Activity activity);
  void end(Result<void> result);
  void latch(const Error& cause);
  void hear(const DriverEvent& event);
  void interrupt_program(const Error& cause);
  void halt(const Error& cause);
  void connect_then(Done next);
  void watch_executor();

  EventLoop& loop_;
  Driver& driver_;
  std::function<void()> changed_;
  Inbox inbox_;
  std::optional<Inbox> halt_deadline_;
  std::shared_ptr<Driver::Listener> listener_;

  bool connected_ = false;
  std::optional<Error> fault_;
  bool position_lost_;
  Activity activity_ = Activity::none;
  std::uint64_t turn_ = 0;  // Counts changes of activity, so that a late answer is not heeded.
  Result<void> last_result_;

  bool reserved_ = false;
  bool attaching_ = false;
  std::stop_source preparation_;
  std::optional<Error> interruption_;
  bool jog_ended_ = false;
  std::unique_ptr<Executor> executor_;
  std::function<void(const Executor&)> ended_;
};

}  // namespace runnel
