#pragma once

#include <deque>

#include "motion/drivers/network/metronome.hpp"
#include "tests/motion/network/doubles/far_end.hpp"
#include "tests/motion/network/wire/servers.hpp"

namespace runnel::net {

// linuxcncrsh 2.9 and the machine behind it, with its traps: an ACK for what it then ignores, idle
// before the axes rest, and a line that runs ahead. A step is a line received. Programs run twenty
// times faster than they say, and arcs run as their chords.
class RshDouble final : public FarEnd {
 public:
  explicit RshDouble(EventLoop& loop);

  [[nodiscard]] int port() const { return server_->port(); }
  [[nodiscard]] bool runs() const { return state_ != "IDLE"; }
  [[nodiscard]] bool spindle_turns() const { return spindle_turns_; }
  [[nodiscard]] int starts() const { return starts_; }
  [[nodiscard]] int feed_percent() const { return feed_percent_; }
  // Readings of the position that no beat and no command parted from the one before.
  [[nodiscard]] int stale_readings() const { return stale_readings_; }
  // As from LinuxCNC's own screen: "pause", "abort", "estop on", "open FILE".
  void press(const std::string& command);
  // Another client is enabled, and this one no longer is.
  void steal_control() { enabled_ = false; }

  std::string connect_password = "EMC";
  std::string enable_password = "EMCTOO";
  std::string units = "MM";
  std::string coordinate_system = "G54";
  double x_offset_mm = 0;
  bool wired_stop_open = false;
  bool screen_takes_messages = false;
  std::deque<std::string> errors;

 private:
  struct Line {
    std::size_t number = 0;
    Pose to;
    double time_s = 0;
    bool moves = false;
    std::optional<bool> spindle;
    std::string message;
  };

  void hit_limit() override;
  void restart() override;
  void unplug(bool unplugged) override { server_->unplug(unplugged); }

  void hear(const std::string& line);
  std::optional<std::string> answer(const std::string& line);
  std::optional<std::string> get(const std::string& subject);
  bool set(const std::string& subject, const std::string& value);
  bool set_session(const std::string& subject, const std::string& value);
  bool set_program(const std::string& subject, const std::string& value);
  void switch_off();
  void home();
  bool run();
  Line interpret(const std::string& text, const Pose& from);
  void abort();
  void beat();
  void advance();

  std::shared_ptr<Server> server_;
  Metronome metronome_;
  bool greeted_ = false;
  bool echoes_ = true;
  bool verbose_ = false;
  bool enabled_ = false;

  bool emergency_stop_ = true;
  bool on_ = false;
  bool homed_ = false;
  bool teleop_ = false;
  int homing_beats_ = 0;
  int coasting_beats_ = 0;
  std::string mode_ = "MANUAL";
  std::string state_ = "IDLE";
  std::string program_ = "NONE";
  std::string message_ = "OK";
  int feed_percent_ = 100;
  bool spindle_turns_ = false;
  int starts_ = 0;
  bool position_was_read_ = false;
  int stale_readings_ = 0;
  std::deque<Line> lines_;
  std::size_t line_number_ = 0;
};

}  // namespace runnel::net
