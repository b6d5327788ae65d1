#pragma once

namespace runnel {

// While any of these lives, neither Ctrl-Z nor the use of a terminal from the background suspends
// the process. A suspended owner would feed no axes, end no exposure and hear no stop.
class NoSuspension {
 public:
  NoSuspension();
  NoSuspension(const NoSuspension&) = delete;
  NoSuspension& operator=(const NoSuspension&) = delete;
  ~NoSuspension();
};

}  // namespace runnel
