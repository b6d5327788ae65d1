#pragma once

#include <optional>
#include <vector>

#include "machines/serial_settings.hpp"
#include "motion/drivers/serial/serial_line.hpp"
#include "motion/drivers/serial/timers.hpp"

namespace runnel {

// "N1 G28 Z*104"
[[nodiscard]] std::string marlin_line(long number, std::string_view command);

struct MarlinRequest {
  std::vector<std::string> commands;  // They go out in one write, and must fit the board's queue.
  double takes_s = 0;
  bool urgent = false;  // A line that goes missing would leave the light on.
};

struct MarlinReply {
  std::vector<std::string> lines;  // All but acknowledgements.
  std::string unknown_command;     // One that the firmware was built without.
  bool resent_late = false;        // A line was missed only when its answer was overdue.
};

// Marlin's protocol: line numbers, checksums, resends and lost answers. One request runs at a time,
// and each of its commands runs once. After any trouble, plain `ok`s can no longer be counted: an
// M105 then follows the request, and its unmistakable answer shows that all before it has run.
class MarlinLink {
 public:
  using Answered = std::function<void(const MarlinReply&)>;

  struct Hooks {
    std::function<void()> restarted;
    std::function<void(std::string_view)> notice;  // Every line that is not about the link.
    std::function<void(Error)> lost;
  };

  MarlinLink(EventLoop& loop, BoardSettings settings, Hooks hooks);

  // It waits for the board to boot, and greets it.
  [[nodiscard]] Result<void> open(Answered greeted);
  // Drops the request, numbers lines afresh, and answers with M115's lines once the board has
  // worked off all that it had.
  void greet(Answered greeted);
  // Stops listening. The port stays open, so that the last bytes can leave.
  void leave();

  void ask(MarlinRequest request, Answered answered);
  // Without a number, and ahead of the queue. Its `ok` is not counted, so greet() must follow.
  void send_now(std::string_view command) noexcept;
  // The board says "busy" in long commands, so silence is a sign at any time.
  void expect_keepalive() { keepalive_ = true; }

 private:
  struct Exchange {
    MarlinRequest request;
    Answered answered;
    long first_number = 0;
    bool is_greeting = false;
    double due_s = 0;
    MarlinReply reply;
    std::size_t oks = 0;
    bool doubtful = false;  // Plain `ok`s do not count.
    bool fenced = false;    // It ends in an M105.
    bool named = false;     // The greeting's M115 has answered.
    int probes = 0;
    int rewinds = 0;
    std::optional<double> rewind_at_s;
    long rewind_to = 0;
    std::optional<double> ends_at_s;
  };

  void hear(std::string_view line);
  void hear_ok(std::string_view line);
  void hear_resend(long number);
  void hear_unknown(std::string_view line);
  void add_fence();
  void write_from(long number);
  void rewind();
  void probe();
  void complete();
  void tick();
  void give_up(std::string cause) const;

  BoardSettings settings_;
  Hooks hooks_;
  SerialLine line_;
  Ticker ticker_;
  bool keepalive_ = false;
  long next_number_ = 0;
  double heard_at_s_ = 0;
  std::optional<Exchange> exchange_;
  Answered after_boot_;
  double booted_at_s_ = 0;
};

}  // namespace runnel
