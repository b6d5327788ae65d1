#include "hmi/api/lanes.hpp"

#include "core/log.hpp"

namespace runnel {

LaneThreads::LaneThreads(int threads) {
  for (int thread = 0; thread < threads; ++thread) {
    threads_.emplace_back([this](const std::stop_token& closing) { work(closing); });
  }
}

void LaneThreads::post(std::function<void()> work) {
  {
    const std::scoped_lock lock(mutex_);
    waiting_.push_back(std::move(work));
  }
  has_work_.notify_one();
}

std::size_t LaneThreads::backlog() {
  const std::scoped_lock lock(mutex_);
  return waiting_.size();
}

void LaneThreads::close(bool finish_all) {
  {
    const std::scoped_lock lock(mutex_);
    finish_all_ = finish_all;
  }
  for (std::jthread& thread : threads_) {
    thread.request_stop();
  }
  threads_.clear();
}

void LaneThreads::work(const std::stop_token& closing) {
  while (true) {
    std::unique_lock lock(mutex_);
    has_work_.wait(lock, closing, [this] { return !waiting_.empty(); });
    if (closing.stop_requested() && (!finish_all_ || waiting_.empty())) {
      return;
    }
    const std::function<void()> next = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    try {
      next();
    } catch (const std::exception& failure) {
      log_error(failure.what());
    }
  }
}

}  // namespace runnel
