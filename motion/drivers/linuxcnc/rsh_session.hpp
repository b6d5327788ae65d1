#pragma once

#include <chrono>
#include <deque>
#include <optional>

#include "machines/network_settings.hpp"
#include "motion/drivers/linuxcnc/rsh_status.hpp"
#include "motion/drivers/network/line_socket.hpp"
#include "motion/drivers/network/metronome.hpp"

namespace runnel {

struct RshPasswords {
  std::string connect = "EMC";
  std::string enable = "EMCTOO";
};

// From the environment variables that the settings name.
[[nodiscard]] Result<RshPasswords> rsh_passwords(const LinuxCncSettings& settings);

// One connection to linuxcncrsh. It logs in and then asks for the status, round after round, with
// one command under way at a time. The handlers must not destroy it.
class RshSession {
 public:
  struct Handlers {
    // The round began after the answer to every command given so far. An ACK does not mean that a
    // command worked, so this is how to know.
    std::function<void(const RshStatus&)> status;
    std::function<void(const Error&)> lost;  // The last call.
  };

  RshSession(EventLoop& loop, NetworkAddress address, RshPasswords passwords, Handlers handlers);

  // They go ahead of any question: {"set mode auto", "set run"}.
  void command(const std::vector<std::string>& commands);
  // Forgets those that have not been sent.
  void drop_commands();

  [[nodiscard]] const std::string& identity() const { return identity_; }
  [[nodiscard]] double now_s() const { return metronome_.now_s(); }

 private:
  struct Request {
    std::string name;  // Without arguments, which may be passwords: "set enable"
    std::string reply_opening;
    const RshQuestion* question = nullptr;
    double sent_s = 0;
  };

  void beat();
  void send_next();
  void hear(const std::string& line);
  void hear_verdict(const Request& request, std::string_view verdict);
  void hear_answer(const Request& request, std::string_view answer);
  void end_round();
  void lose(const Error& error);

  NetworkAddress address_;
  RshPasswords passwords_;
  Handlers handlers_;
  std::optional<LineSocket> socket_;
  Metronome metronome_;
  std::string identity_;
  std::deque<std::string> commands_;
  std::optional<Request> request_;
  std::string stray_line_;
  std::size_t question_ = 0;
  RshStatus status_;
  std::optional<RshStatus> last_status_;               // Unless a command has come since.
  std::chrono::steady_clock::time_point round_ended_;  // now_s() counts whole beats only.
  bool logged_in_ = false;
};

}  // namespace runnel
