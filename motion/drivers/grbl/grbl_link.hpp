#pragma once

#include <deque>
#include <limits>
#include <list>

#include "machines/serial_settings.hpp"
#include "motion/drivers/grbl/grbl_replies.hpp"
#include "motion/drivers/serial/serial_line.hpp"
#include "motion/drivers/serial/timers.hpp"

namespace runnel {

// These act at once, and take no room in the board's buffer.
enum class GrblByte : unsigned char {
  status = '?',
  hold = '!',
  resume = '~',
  reset = 0x18,
  feed_as_programmed = 0x90,
  feed_up_10 = 0x91,
  feed_down_10 = 0x92,
  feed_up_1 = 0x93,
  feed_down_1 = 0x94,
};

struct GrblCommand {
  std::string text;
  double dwell_s = 0;  // For this long the board may be idle and yet not answer.
};

// Grbl's protocol: it counts the bytes in the board's buffer, matches answers to lines, polls the
// status, and notices silence. It decides nothing about the machine.
class GrblLink {
 public:
  using Then = std::function<void()>;
  using Wanted = std::function<bool(const GrblStatus&)>;

  struct Hooks {
    std::function<void(const GrblStatus&)> status;  // Always in machine coordinates.
    std::function<void(int code)> alarm;
    Then restarted;
    std::function<void(std::string cause, std::string remedy)> fault;
    std::function<void(Error)> lost;
  };

  GrblLink(EventLoop& loop, BoardSettings settings, Hooks hooks);

  // `booted` hears whether the board greeted within its time to boot.
  [[nodiscard]] Result<void> open(std::function<void(bool greeted)> booted);
  // Stops listening. The port stays open, so that the last bytes can leave.
  void leave();

  // The lines go out in one write, once the board has room for them all. Only one group can wait.
  void send(std::vector<GrblCommand> group, Then written, Then answered);
  void send_now(GrblByte byte) noexcept;
  // `then` follows the first wanted status that the board made after this call, or the time limit.
  void await_status(Wanted wanted, Then then,
                    double limit_s = std::numeric_limits<double>::infinity());
  // Drops all that waits. Answers are ignored until the board has been reset.
  void forget();
  void reset(Then greeted);

  [[nodiscard]] const GrblFacts& facts() const { return facts_; }
  [[nodiscard]] const GrblStatus& status() const { return status_; }

 private:
  struct Unanswered {
    GrblCommand command;
    Then answered;
  };
  struct Group {
    std::vector<GrblCommand> commands;
    Then written;
    Then answered;
  };
  struct StatusWait {
    Wanted wanted;
    Then then;
    double until_s = 0;
    bool skips_one = false;  // A report was already on its way.
  };

  void hear(std::string_view line);
  void hear_banner();
  void hear_answer(std::optional<int> error);
  void hear_status(GrblStatus status);
  void send_reset(int tries, Then greeted);
  void write_if_room();
  void ask_status();
  void tick();
  void watch_answers();
  [[nodiscard]] bool homing() const;

  BoardSettings settings_;
  Hooks hooks_;
  SerialLine line_;
  Ticker ticker_;
  bool counting_ = false;  // Whether answers can be matched to lines.
  GrblFacts facts_;
  GrblStatus status_;
  std::vector<double> work_offset_mm_;

  std::optional<Group> unsent_;
  std::deque<Unanswered> unanswered_;
  std::list<StatusWait> status_waits_;
  std::function<void(bool)> banner_wait_;
  double banner_until_s_ = 0;
  bool status_asked_ = false;
  double heard_at_s_ = 0;
  double oldest_since_s_ = 0;
  double idle_for_s_ = 0;  // While the oldest line has waited.
};

}  // namespace runnel
