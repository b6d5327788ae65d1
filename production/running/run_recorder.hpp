#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "database/run_writer.hpp"

namespace runnel {

// Writes a run's events from a thread of its own, a few times a second at most, so that motion
// never waits for the disk. Events that cannot be written are kept, and tried again.
class RunRecorder {
 public:
  explicit RunRecorder(RunWriter writer);

  void add(LoggedEvent event);
  // Writes what is left, together with the ending.
  Result<void> end(const RunEnding& ending);

 private:
  void write_until(const std::stop_token& stop);
  void take_waiting();

  RunWriter writer_;
  std::vector<LoggedEvent> unwritten_;  // Only the thread touches these two, while it runs.
  std::mutex mutex_;
  std::condition_variable_any stopped_;
  std::vector<LoggedEvent> waiting_;
  std::jthread thread_;
};

}  // namespace runnel
