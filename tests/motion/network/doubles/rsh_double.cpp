#include "tests/motion/network/doubles/rsh_double.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <sstream>

#include <fmt/core.h>

namespace runnel::net {
namespace {

constexpr double rsh_beat_s = 0.002;
constexpr double rsh_speed_up = 20;

std::string rsh_capitals(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::toupper(c); });
  return text;
}

std::string rsh_pose_text(const Pose& pose, double x_offset_mm) {
  const auto& at = pose.values;
  return fmt::format("{:f} {:f} {:f} 0.000000 {:f} {:f}", at[0] - x_offset_mm, at[1], at[2], at[3],
                     at[4]);
}

}  // namespace

RshDouble::RshDouble(EventLoop& loop)
    : server_(line_server(
          loop,
          [this] {
            greeted_ = verbose_ = enabled_ = false;
            echoes_ = true;
          },
          [this](const std::string& line) { hear(line); })),
      metronome_(loop, rsh_beat_s, [this] { beat(); }) {}

void RshDouble::press(const std::string& command) {
  const std::size_t space = command.find(' ');
  set(command.substr(0, space), space == std::string::npos ? "" : command.substr(space + 1));
}

void RshDouble::hit_limit() {
  errors.emplace_back("joint 0 on limit switch error");
  switch_off();
}

void RshDouble::restart() {
  switch_off();
  emergency_stop_ = true;
  homed_ = teleop_ = false;
  program_ = "NONE";
  message_ = "OK";
  mode_ = "MANUAL";
  errors.clear();
  greeted_ = false;
  server_->unplug(true);
  server_->unplug(false);
}

void RshDouble::hear(const std::string& line) {
  const bool was_greeted = greeted_;
  count_step();
  if (stalled_ || was_greeted != greeted_) {
    return;
  }
  if (!line.ends_with("\r\n")) {
    violation("a command does not end in CR LF");
    return;
  }
  if (echoes_ && greeted_) {
    server_->send(line);
  }
  if (const auto reply = answer(line.substr(0, line.size() - 2))) {
    if (const auto arriving = transmit(*reply)) {
      server_->send(*arriving);
    }
  }
}

std::optional<std::string> RshDouble::answer(const std::string& line) {
  std::istringstream words(line);
  std::string verb;
  std::string subject;
  std::string value;
  std::string more;
  words >> verb >> subject >> value >> more;
  if (verb == "hello") {
    greeted_ = subject == connect_password && !more.empty();
    return greeted_ ? "HELLO ACK EMCNETSVR 1.1\r\n" : "HELLO NAK\r\n";
  }
  if (!greeted_ || !more.empty() || (verb != "get" && verb != "set")) {
    violation("it does not take: " + line);
    return std::nullopt;
  }
  if (verb == "get") {
    const std::optional<std::string> found = get(subject);
    if (!found) {
      violation("it does not know: " + line);
    }
    return found ? rsh_capitals(subject) + ' ' + *found + "\r\n" : "GET NAK\r\n";
  }
  position_was_read_ = false;
  const bool accepted = set_session(subject, value) || (enabled_ && set(subject, value));
  if (accepted && !verbose_) {
    return std::nullopt;
  }
  return "SET " + rsh_capitals(subject) + (accepted ? " ACK\n\r" : " NAK\n\r");
}

std::optional<std::string> RshDouble::get(const std::string& subject) {
  if (subject == "error") {
    std::string error = errors.empty() ? "OK" : errors.front();
    if (!errors.empty()) {
      errors.pop_front();
    }
    return error;
  }
  if (subject == "operator_display") {
    return std::exchange(message_, "OK");
  }
  if (subject == "abs_cmd_pos" && std::exchange(position_was_read_, true)) {
    ++stale_readings_;
  }
  const std::map<std::string, std::string> facts{
      {"estop", emergency_stop_ ? "ON" : "OFF"},
      {"machine", on_ ? "ON" : "OFF"},
      {"mode", mode_},
      {"user_linear_units", units},
      {"joint_homed", homed_ ? "YES YES YES YES YES NO" : "NO NO NO NO NO NO"},
      {"program", program_},
      {"program_status", state_},
      {"program_line", std::to_string(line_number_)},
      {"program_codes", "G80 G17 G40 G21 G90 G94 " + coordinate_system + " G49 G99 G64 F0 S0"},
      {"feed_override", std::to_string(feed_percent_)},
      {"abs_cmd_pos", rsh_pose_text(truth_.position, 0)},
      {"rel_cmd_pos", rsh_pose_text(truth_.position, x_offset_mm)}};
  const auto found = facts.find(subject);
  return found == facts.end() ? std::nullopt : std::optional(found->second);
}

bool RshDouble::set_session(const std::string& subject, const std::string& value) {
  if (subject == "echo") {
    echoes_ = value == "on";
  } else if (subject == "verbose") {
    verbose_ = value == "on";
  } else if (subject == "enable") {
    enabled_ = value == enable_password;
    return enabled_;
  } else {
    return subject == "set_wait" && value == "received";
  }
  return true;
}

bool RshDouble::set(const std::string& subject, const std::string& value) {
  if (subject == "estop") {
    emergency_stop_ = value == "on" || wired_stop_open;
    if (emergency_stop_) {
      switch_off();
    }
  } else if (subject == "machine") {
    on_ = value == "on" && !emergency_stop_;
  } else if (!on_) {
    return false;
  } else if (subject == "mode") {
    mode_ = runs() || homing_beats_ > 0 ? mode_ : rsh_capitals(value);
    teleop_ = homed_;
  } else if (subject == "teleop_enable") {
    teleop_ = value == "on";
  } else if (subject == "home" && value == "-1") {
    home();
  } else if (subject == "feed_override") {
    feed_percent_ = std::stoi(value);
  } else {
    return set_program(subject, value);
  }
  return true;
}

bool RshDouble::set_program(const std::string& subject, const std::string& value) {
  if (subject == "open") {
    if (runs() || mode_ != "AUTO") {
      violation("a file is opened at the wrong time");
    } else if (std::ifstream(value)) {
      program_ = value;
    } else {
      errors.push_back("Unable to open file <" + value + ">");
    }
  } else if (subject == "run") {
    return run();
  } else if (subject == "pause" && state_ == "RUNNING") {
    state_ = "PAUSED";
    coasting_beats_ = 8;
  } else if (subject == "resume" && state_ == "PAUSED") {
    state_ = "RUNNING";
  } else if (subject == "abort") {
    abort();
  } else if (subject != "pause" && subject != "resume") {
    violation("it does not know: set " + subject);
    return false;
  }
  return true;
}

void RshDouble::switch_off() {
  abort();
  on_ = truth_.moving = false;
  coasting_beats_ = 0;
}

void RshDouble::home() {
  if (teleop_ || mode_ != "MANUAL") {
    violation("must be in joint mode to home");
    return;
  }
  homed_ = false;
  homing_beats_ = 10;
}

bool RshDouble::run() {
  if (runs() || mode_ != "AUTO" || !homed_ || coasting_beats_ > 0) {
    violation("a program is started at the wrong time");
    return false;
  }
  ++starts_;
  lines_.clear();
  std::ifstream file(program_);
  Pose at = truth_.position;
  std::string last;
  for (std::string text; std::getline(file, text); last = text) {
    lines_.push_back(interpret(text, at));
    lines_.back().number = line_number_ = lines_.size();
    at = lines_.back().to;
  }
  if (last != "M2") {
    violation("the program does not end in M2");
  }
  lines_.push_front({.to = truth_.position, .time_s = 0.3});  // It reads ahead before it moves.
  state_ = "RUNNING";
  return true;
}

RshDouble::Line RshDouble::interpret(const std::string& text, const Pose& from) {
  Line line{.to = from};
  if (text.starts_with('(')) {
    line.message = text.starts_with("(MSG,") ? text.substr(5, text.size() - 6) : "";
    return line;
  }
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    const double value = std::stod(word.substr(1));
    if (const std::size_t axis = std::string_view("XYZBC").find(word[0]); axis < 5) {
      line.to.values.at(axis) = value;
      line.moves = true;
    } else if (word[0] == 'F' || word[0] == 'P') {
      line.time_s = word[0] == 'F' ? 60 / value : value;
    } else if (word == "M3" || word == "M4" || word == "M5") {
      line.spindle = word != "M5";
    }
  }
  if (text.starts_with("G0 ")) {
    line.time_s = 0.1;
  } else if (line.moves && line.time_s == 0) {
    violation("F word missing with inverse time g1 move");
  }
  return line;
}

void RshDouble::abort() {
  coasting_beats_ = truth_.moving && homing_beats_ == 0 ? 8 : 0;
  state_ = "IDLE";
  spindle_turns_ = false;
  homing_beats_ = 0;
}

void RshDouble::beat() {
  position_was_read_ = false;
  const Pose before = truth_.position;
  if (homing_beats_ > 0) {
    truth_.position[Axis::z] += 0.01;
    if (--homing_beats_ == 0) {
      truth_.position = {{0, 0, 10, 0, 0}};
      homed_ = teleop_ = true;
    }
  } else if (state_ == "RUNNING" || (coasting_beats_ > 0 && !lines_.empty())) {
    advance();
  }
  coasting_beats_ = std::max(0, coasting_beats_ - 1);
  truth_.moving =
      truth_.position != before && (state_ == "RUNNING" || homing_beats_ + coasting_beats_ > 0);
  truth_.has_moved |= truth_.position != before;
}

void RshDouble::advance() {
  Line& line = lines_.front();
  const double step_s = rsh_beat_s * rsh_speed_up * feed_percent_ / 100;
  line_number_ = line.moves ? line.number : line_number_;
  if (line.time_s > step_s) {
    for (const Axis axis : all_axes) {
      truth_.position[axis] = std::lerp(truth_.position[axis], line.to[axis], step_s / line.time_s);
    }
    line.time_s -= step_s;
    return;
  }
  if (state_ != "RUNNING") {
    coasting_beats_ = 0;
    return;
  }
  truth_.position = line.to;
  do {
    spindle_turns_ = lines_.front().spindle.value_or(spindle_turns_);
    if (!lines_.front().message.empty() && !screen_takes_messages) {
      message_ = lines_.front().message;
    }
    lines_.pop_front();
  } while (!lines_.empty() && lines_.front().time_s == 0);
  state_ = lines_.empty() ? "IDLE" : state_;
}

}  // namespace runnel::net
