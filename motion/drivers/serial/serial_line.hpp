#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "motion/event_loop.hpp"

namespace runnel {

// Lines of text over a serial port. The handlers run on the loop, and never inside a call.
class SerialLine {
 public:
  // `heard` gets each line that is not empty, without its end. `lost` follows the port's closing.
  SerialLine(EventLoop& loop, std::function<void(std::string_view)> heard,
             std::function<void(Error)> lost);
  SerialLine(const SerialLine&) = delete;
  SerialLine& operator=(const SerialLine&) = delete;
  ~SerialLine();

  // Closes the port first, if it is open.
  [[nodiscard]] Result<void> open(const std::string& path, int baud);
  void close();
  // No handler runs until the next open(). The port stays open, so that the last bytes can leave.
  void stop_listening() { listening_ = false; }
  // The bytes reach the system before this returns, unless its buffer is full. So a stop gets out
  // even if the loop never runs again. Without a port they are dropped.
  void write(std::string_view bytes) noexcept;

 private:
  class Connection;

  EventLoop& loop_;
  std::function<void(std::string_view)> heard_;
  std::function<void(Error)> lost_;
  std::shared_ptr<Connection> connection_;
  bool listening_ = false;
};

}  // namespace runnel
