#pragma once

#include <set>

#include "tests/motion/serial/pty_device.hpp"

namespace runnel::doubles {

constexpr int marlin_light_pin = 4;

// Marlin 2.1 on native USB, with its emergency parser, keepalive and long `ok`s; or Marlin 2.0
// without them, on a board that restarts when its port is opened. Written from its documents.
class MarlinBoard final : public PtyDevice {
 public:
  MarlinBoard(std::string path, RigPhysics& physics, bool is_new);

  void kill();
  void stop_on_errors();

  std::set<std::string> left_out;  // Commands that it was built without.
  double homing_mm_s = 200;
  double soft_limit_mm = 1000;
  double top_speed_mm_s = 20;
  bool homes_z_safely = false;  // As with Z_SAFE_HOMING, and an X and a Y that are not homed.
  bool holds_motors = false;
  int resends = 0;

 private:
  void receive(char byte) override;
  void advance(double wall_s) override;
  void port_opened() override;
  void hit_limit() override;
  void restart() override;
  [[nodiscard]] std::size_t byte_to_damage(const std::string& line) const override {
    return commands.size() / 2 % line.size();
  }

  void tell(std::string line) { say(std::move(line), "\n"); }
  void quick_stop();
  void read_lines();
  void check_line(std::string line);
  void ask_again(const char* why);
  // False while it is not yet done.
  bool run(const std::string& command, bool first_time);
  bool run_motion(const std::string& code, const std::string& command, bool first_time);
  bool answer_query(const std::string& code);

  bool is_new_;
  double boot_s_ = -1;
  bool dead_ = false;
  bool stopped_ = false;
  std::string buffer_;
  std::string arriving_;  // For the emergency parser.
  std::deque<std::string> queue_;
  bool front_has_begun_ = false;
  double busy_s_ = 0;
  std::optional<double> fan_stops_in_s_;
  long last_number_ = 0;
  double feed_mm_s_ = 25;
  Pose origin_;
};

}  // namespace runnel::doubles
