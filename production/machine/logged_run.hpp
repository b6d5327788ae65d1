#pragma once

#include <thread>

#include "motion/trace.hpp"
#include "production/machine/machine_status.hpp"
#include "production/machine/run_plan.hpp"
#include "production/running/run_recorder.hpp"

namespace runnel {

// Joins one job's executor to the log, the operator and the trace.
class LoggedRun {
 public:
  // `speed` is that of the machine's clock. A run that is found again has logged some checkpoints.
  LoggedRun(StartOrder order, std::shared_ptr<const RunPlan> plan, RunWriter writer, double speed,
            std::size_t logged_checkpoints = 0);

  [[nodiscard]] const std::shared_ptr<const LoadedJob>& job() const { return plan_->loaded; }
  [[nodiscard]] const RunPlan& plan() const { return *plan_; }
  [[nodiscard]] const StartOrder& order() const { return order_; }
  [[nodiscard]] RunHooks hooks();
  void warn(Warning warning) { report_.warnings.push_back(std::move(warning)); }

  // On the loop, in this order. `stop` may be called from any thread.
  void set_up(SimulatedMachine& machine, std::function<void(const Error&)> stop);
  [[nodiscard]] RunStatus status(const Executor* executor) const;
  Result<void> answer(int prompt_number);
  void note_end(const Executor& executor);

  // Then, on a thread that may wait: keeps the trace if it is whole, and logs the ending.
  [[nodiscard]] RunReport conclude();

 private:
  void record(const RunEvent& event);
  void ask(const std::string& message, Done done);
  void note_failure(const Error& error);
  void keep_trace();

  StartOrder order_;
  std::shared_ptr<const RunPlan> plan_;
  double speed_;
  std::size_t checkpoints_to_skip_;
  RunReport report_;
  RunStatus last_status_;
  double earlier_s_;  // The machine time that was logged before this process followed the run.
  RunRecorder recorder_;
  SimulatedMachine* simulated_ = nullptr;
  std::optional<Workpiece> workpiece_;
  std::optional<StreamTiming> timing_;
  std::optional<TraceRecorder> trace_;
  std::shared_ptr<struct PendingPrompt> prompt_;
  std::jthread asker_;
};

// What the log keeps so that the run can be repeated, or found again.
[[nodiscard]] RunRecipe recipe_of(const StartOrder& order, const RunPlan& plan,
                                  const Machine& machine, std::optional<double> simulated_speed);

}  // namespace runnel
