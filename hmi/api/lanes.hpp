#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace runnel {

// Threads that take work in turn.
class LaneThreads {
 public:
  explicit LaneThreads(int threads);

  void post(std::function<void()> work);
  [[nodiscard]] std::size_t backlog();
  // Waits for the work in hand. That which has not begun is done too, or dropped.
  void close(bool finish_all);

 private:
  void work(const std::stop_token& closing);

  std::mutex mutex_;
  std::condition_variable_any has_work_;
  std::deque<std::function<void()>> waiting_;
  bool finish_all_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace runnel
