#include "production/running/run_recorder.hpp"

#include <algorithm>

#include "core/log.hpp"

namespace runnel {

RunRecorder::RunRecorder(RunWriter writer)
    : writer_(std::move(writer)),
      thread_([this](const std::stop_token& stop) { write_until(stop); }) {}

void RunRecorder::add(LoggedEvent event) {
  const std::scoped_lock lock(mutex_);
  waiting_.push_back(std::move(event));
}

Result<void> RunRecorder::end(const RunEnding& ending) {
  thread_.request_stop();
  thread_.join();
  take_waiting();
  return writer_.end(unwritten_, ending);
}

void RunRecorder::take_waiting() {
  const std::scoped_lock lock(mutex_);
  std::ranges::move(waiting_, std::back_inserter(unwritten_));
  waiting_.clear();
}

void RunRecorder::write_until(const std::stop_token& stop) {
  constexpr std::chrono::milliseconds interval(250);
  bool complained = false;
  while (true) {
    if (std::unique_lock lock(mutex_);
        stopped_.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); })) {
      return;
    }
    take_waiting();
    if (unwritten_.empty()) {
      continue;
    }
    if (const Result<void> written = writer_.add(unwritten_)) {
      unwritten_.clear();
    } else if (!std::exchange(complained, true)) {
      log_warning(describe(written.error()));
    }
  }
}

}  // namespace runnel
