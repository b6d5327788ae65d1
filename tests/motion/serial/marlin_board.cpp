#include "tests/motion/serial/marlin_board.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>

#include <fmt/core.h>

namespace runnel::doubles {
namespace {

std::optional<double> marlin_parameter(const std::string& command, char letter) {
  const std::size_t at = command.find(std::string{' ', letter});
  return at == std::string::npos ? std::nullopt
                                 : std::optional(std::strtod(command.c_str() + at + 2, nullptr));
}

}  // namespace

MarlinBoard::MarlinBoard(std::string path, RigPhysics& physics, bool is_new)
    : PtyDevice(std::move(path), physics), is_new_(is_new), origin_(physics.position) {
  if (!is_new) {
    left_out = {"M113"};
  }
}

void MarlinBoard::port_opened() {
  if (!is_new_) {
    restart();
  }
}

void MarlinBoard::restart() {
  physics_.stop_dead();
  switch_output(false);
  origin_ = physics_.position;
  buffer_.clear();
  queue_.clear();
  front_has_begun_ = dead_ = stopped_ = holds_motors = false;
  last_number_ = 0;
  boot_s_ = 0.004;
  fan_stops_in_s_.reset();
}

void MarlinBoard::quick_stop() {
  origin_[Axis::z] += physics_.stop_dead();
}

void MarlinBoard::hit_limit() {
  quick_stop();
  tell(fmt::format("echo:endstops hit:  Z:{:.2f}", physics_.position[Axis::z] - origin_[Axis::z]));
}

void MarlinBoard::kill() {
  quick_stop();
  dead_ = true;  // The light stays as it is.
  tell("Error:Printer halted. kill() called!");
}

void MarlinBoard::stop_on_errors() {
  stopped_ = true;
  tell("Error:Printer stopped due to errors. Fix the error and use M999 to restart.");
}

void MarlinBoard::receive(char byte) {
  if (dead_ || boot_s_ >= 0) {
    return;
  }
  buffer_ += byte;
  if (buffer_.size() > 128) {
    complain("the receive buffer overflowed");
    buffer_.pop_back();
  }
  if (byte != '\n') {
    arriving_ += byte;
  } else if (std::exchange(arriving_, {}) == "M410" && is_new_) {
    quick_stop();
  }
}

void MarlinBoard::read_lines() {
  for (std::size_t end = buffer_.find('\n'); end != std::string::npos && queue_.size() < 4;
       end = buffer_.find('\n')) {
    std::string line = buffer_.substr(0, std::min({end, buffer_.find(';'), std::size_t{95}}));
    buffer_.erase(0, end + 1);
    if (!line.empty()) {
      check_line(std::move(line));
    }
  }
}

void MarlinBoard::check_line(std::string line) {
  if (line[0] == 'N') {
    const bool renumbers = line.find("M110") != std::string::npos;
    const long number = renumbers ? std::lround(marlin_parameter(line, 'N').value_or(0))
                                  : std::strtol(line.c_str() + 1, nullptr, 10);
    if (number != last_number_ + 1 && !renumbers) {
      if (!is_new_ || number < last_number_ - 1 || number > last_number_) {
        ask_again("Line Number is not Last Line Number+1");
      }
      return;
    }
    const std::size_t star = line.rfind('*');
    if (star == std::string::npos) {
      ask_again("No Checksum with line number");
      return;
    }
    const int sum =
        std::accumulate(line.begin(), line.begin() + static_cast<long>(star), 0, std::bit_xor());
    if (sum != std::strtol(line.c_str() + star + 1, nullptr, 10)) {
      ask_again("checksum mismatch");
      return;
    }
    last_number_ = number;
    line = line.substr(0, star).substr(line.find(' ') + 1);
  } else if (line.starts_with("M410") && !is_new_) {
    quick_stop();
  }
  if (line.starts_with("M112")) {
    physics_.violations.emplace_back("M112 drops the plate and leaves the light as it is");
  }
  queue_.push_back(line);
}

void MarlinBoard::ask_again(const char* why) {
  complain(why);
  ++resends;
  // On real wire, only some of the lines that follow have arrived and are thrown away.
  buffer_.erase(0, resends % 2 == 0 ? buffer_.size() : 0);
  tell(fmt::format("Error:{}, Last Line: {}", why, last_number_));
  tell(fmt::format("Resend: {}", last_number_ + 1));
  tell("ok");
}

void MarlinBoard::advance(double wall_s) {
  const bool was_booting = boot_s_ >= 0;
  boot_s_ -= was_booting ? wall_s : 0;
  if (was_booting && boot_s_ < 0) {
    tell("start");
    tell("echo:Marlin 2");
  }
  if (dead_ || boot_s_ >= 0) {
    return;
  }
  physics_.advance(wall_s * clock_speed);
  dwell_s_ -= wall_s * clock_speed;
  if (fan_stops_in_s_) {
    *fan_stops_in_s_ -= wall_s * clock_speed;
  }
  if (fan_stops_in_s_ && *fan_stops_in_s_ <= 0) {
    fan_stops_in_s_.reset();
    switch_output(false);
  }
  read_lines();
  if (queue_.empty()) {
    return;
  }
  const std::string command = queue_.front();
  const bool first_time = !std::exchange(front_has_begun_, true);
  if (first_time) {
    busy_s_ = 0;
    step(command);
  }
  if (queue_.empty()) {  // It has restarted.
    return;
  }
  if (run(command, first_time)) {
    queue_.pop_front();
    front_has_begun_ = false;
    const std::string ok = is_new_ ? fmt::format("ok N{} P15 B3", last_number_) : "ok";
    tell(command == "M105" ? "ok T:0" : ok);
    return;
  }
  busy_s_ += wall_s;
  if (busy_s_ > 0.02 && !left_out.contains("M113")) {
    busy_s_ = 0;
    tell("echo:busy: processing");
  }
}

bool MarlinBoard::run(const std::string& command, bool first_time) {
  const std::string code = command.substr(0, command.find(' '));
  const std::set<std::string> harmless{"G21", "G90", "M105", "M110", "M113"};
  const double level = marlin_parameter(command, 'S').value_or(0) / 255;
  if (left_out.contains(code)) {
    tell(fmt::format("echo:Unknown command: \"{}\"", command));
  } else if (code == "G1" || code == "G4" || code == "G28" || code == "M400") {
    return run_motion(code, command, first_time);
  } else if (code == "M107") {
    fan_stops_in_s_ = 0.1;  // At the latest.
  } else if (code == "M106" ||
             (code == "M42" && marlin_parameter(command, 'P') == marlin_light_pin)) {
    switch_output(level > 0, level);
  } else if (code == "M410") {
    quick_stop();
  } else if (code == "M84") {
    holds_motors = marlin_parameter(command, 'S') == 0;
  } else if (code == "M999") {
    stopped_ = false;
  } else if (!harmless.contains(code) && !answer_query(code)) {
    complain("an unknown command: " + command);
    tell(fmt::format("echo:Unknown command: \"{}\"", command));
  }
  return true;
}

bool MarlinBoard::run_motion(const std::string& code, const std::string& command, bool first_time) {
  Pose to = physics_.planned_end();
  if (code == "G1") {
    if (physics_.planned() >= 15) {
      return false;
    }
    feed_mm_s_ = marlin_parameter(command, 'F').value_or(60 * feed_mm_s_) / 60;
    for (const Axis axis : {Axis::x, Axis::z}) {
      if (const auto mm = marlin_parameter(command, letter_of(axis)); mm && !stopped_) {
        to[axis] = origin_[axis] + std::min(*mm, soft_limit_mm);
      }
    }
    physics_.plan(to, feed_mm_s_);
    return true;
  }
  if (command == "G28 Z" && homes_z_safely) {
    tell("echo:Home XY First");
  } else if (code == "G28") {
    const Axis axis = command == "G28 Z" ? Axis::z : Axis::x;
    if (first_time) {
      to[axis] = physics_.switches[axis];
      physics_.plan(to, homing_mm_s);
    }
    origin_[axis] = physics_.position[axis] - 2;  // Its own home is not the profile's.
  } else if (code == "G4" && first_time) {
    dwell_s_ = marlin_parameter(command, 'P').value_or(0) / 1000;
    physics_.time_light(fan_stops_in_s_ ? 0 : dwell_s_);
  }
  return physics_.planned() == 0 && (code != "G4" || dwell_s_ <= 0);
}

bool MarlinBoard::answer_query(const std::string& code) {
  if (code == "M114") {
    const Pose planned = physics_.planned_end();
    tell(fmt::format("X:{:.2f} Y:0.00 Z:{:.2f} E:0.00 Count X:0 Y:0 Z:{:.0f}",
                     planned[Axis::x] - origin_[Axis::x], planned[Axis::z] - origin_[Axis::z],
                     1000 * (physics_.position[Axis::z] - origin_[Axis::z])));
  } else if (code == "M115") {
    tell(fmt::format("FIRMWARE_NAME:Marlin {} (Jan  1 2024 12:00:00) PROTOCOL_VERSION:1.0",
                     is_new_ ? "2.1.2" : "2.0.7"));
    tell(fmt::format("Cap:EMERGENCY_PARSER:{:d}", is_new_));
  } else if (code == "M503") {
    tell("echo:; Steps per unit:");
    tell("echo:  M92 X80.00 Y80.00 Z1000.00 E93.00");
    tell(fmt::format("echo:  M203 X300.00 Y300.00 Z{:.2f} E25.00", top_speed_mm_s));
    tell("echo:  M201 X100.00 Y100.00 Z100.00 E5000.00");
  } else {
    return false;
  }
  return true;
}

}  // namespace runnel::doubles
