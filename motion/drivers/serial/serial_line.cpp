#include "motion/drivers/serial/serial_line.hpp"

#include <array>
#include <utility>  // Asio 1.74 needs it, and does not include it.

#include <boost/asio/posix/stream_descriptor.hpp>

#include "motion/asio_context.hpp"
#include "motion/drivers/serial/ports.hpp"

namespace runnel {

// Asio's handlers keep it alive, so it can be closed from inside one of them.
class SerialLine::Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(SerialLine& owner, std::string path, OpenPort port)
      : owner_(&owner),
        path_(std::move(path)),
        port_(std::move(port)),
        stream_(asio_context(owner.loop_), port_.descriptor.number()) {
    stream_.non_blocking(true);
  }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() { close(); }

  void close() {
    if (std::exchange(owner_, nullptr) != nullptr) {
      stream_.release();
      port_ = {nullptr, Descriptor()};
    }
  }

  // NOLINTBEGIN(misc-no-recursion): each call comes from the loop, after the last has returned.
  void read() {
    stream_.async_read_some(boost::asio::buffer(bytes_),
                            [this, self = shared_from_this()](
                                const boost::system::error_code& error, std::size_t count) {
                              if (error) {
                                lose();
                              }
                              for (std::size_t index = 0; index < count && owner_; ++index) {
                                take(bytes_[index]);
                              }
                              if (owner_) {
                                read();
                              }
                            });
  }

  void write(std::string_view bytes) {
    const bool waiting = !unsent_.empty();
    unsent_ += bytes;
    if (!waiting) {
      write_unsent();
    }
  }

 private:
  void write_unsent() {
    boost::system::error_code error;
    unsent_.erase(0, stream_.write_some(boost::asio::buffer(unsent_), error));
    if (error && error != boost::asio::error::would_block) {
      unsent_.clear();  // The read notices that the port is gone.
    }
    if (!unsent_.empty()) {
      stream_.async_wait(boost::asio::posix::stream_descriptor::wait_write,
                         [this, self = shared_from_this()](const boost::system::error_code&) {
                           if (owner_) {
                             write_unsent();
                           }
                         });
    }
  }
  // NOLINTEND(misc-no-recursion)

  void take(char byte) {
    constexpr std::size_t longest_line = 1024;  // At a wrong baud rate, no line need ever end.
    if (byte != '\n' && byte != '\r') {
      if (line_.size() < longest_line) {
        line_ += byte;
      }
    } else if (!line_.empty() && owner_->listening_) {
      owner_->heard_(std::exchange(line_, {}));
    }
  }

  void lose() {
    if (SerialLine* owner = owner_) {
      owner->close();
      if (!owner->listening_) {
        return;
      }
      owner->lost_({.code = ErrorCode::link_lost,
                    .file = path_,
                    .cause = "the port has closed",
                    .remedy = "Check the cable and the power, and connect again."});
    }
  }

  SerialLine* owner_;  // Null once it is closed.
  std::string path_;
  OpenPort port_;
  boost::asio::posix::stream_descriptor stream_;
  std::array<char, 512> bytes_{};
  std::string line_;
  std::string unsent_;
};

SerialLine::SerialLine(EventLoop& loop, std::function<void(std::string_view)> heard,
                       std::function<void(Error)> lost)
    : loop_(loop), heard_(std::move(heard)), lost_(std::move(lost)) {}

SerialLine::~SerialLine() {
  close();
}

Result<void> SerialLine::open(const std::string& path, int baud) {
  close();
  RUNNEL_TRY(OpenPort port, open_serial_port(path, baud));
  connection_ = std::make_shared<Connection>(*this, path, std::move(port));
  listening_ = true;
  connection_->read();
  return {};
}

void SerialLine::close() {
  if (const auto connection = std::exchange(connection_, nullptr)) {
    connection->close();
  }
}

void SerialLine::write(std::string_view bytes) noexcept {
  if (connection_) {
    connection_->write(bytes);
  }
}

}  // namespace runnel
