#include "motion/drivers/marlin/marlin_driver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "core/text.hpp"
#include "motion/drivers/marlin/marlin_link.hpp"
#include "motion/drivers/marlin/marlin_replies.hpp"
#include "motion/drivers/serial/stage_driver.hpp"

namespace runnel {
namespace {

// Nothing cuts a dwell short, so a stop may have to wait for this long.
constexpr double marlin_longest_exposure_s = 120;
// M114 has two decimals, at home and now.
constexpr double marlin_tolerance_mm = 0.011;

// A fan's output follows its command up to 0.1 s late.
constexpr double marlin_fan_lag_s = 0.12;

std::string marlin_dwell(double time_s) {
  return fmt::format("G4 P{}", std::lround(1000 * time_s));
}

// With Z_SAFE_HOMING it says "Home XY first" or "Z Probe Past Bed", moves nothing, and answers
// `ok`.
bool is_marlin_homing_refusal(std::string_view line) {
  const std::string text = lower_case(line);
  return text.starts_with("echo:home ") || text.starts_with("echo:z probe ");
}

Capabilities marlin_capabilities(const Printer& printer) {
  Capabilities capabilities = stage_capabilities(printer, marlin_longest_exposure_s);
  capabilities.halt_within_s = (capabilities.light ? marlin_longest_exposure_s : 0) + 5 +
                               3 * printer.mechanics.driver_settings->board.silence_s;
  return capabilities;
}

class MarlinDriver final : public StageDriver {
 public:
  MarlinDriver(EventLoop& loop, const Printer& printer)
      : StageDriver(loop, printer, marlin_capabilities(printer)),
        printer_(printer),
        delay_(loop),
        link_(loop, board(),
              {.restarted = [this] { hear_restart(); },
               .notice = [this](std::string_view line) { hear_notice(line); },
               .lost = [this](Error error) { link_lost(std::move(error)); }}) {}
  ~MarlinDriver() override { abandon(); }

 private:
  using Then = std::function<void()>;
  using Located = std::function<void(const Pose&)>;

  void run(std::string command, double takes_s, Then then) {
    link_.ask({{std::move(command)}, takes_s},
              [this, then = std::move(then)](const MarlinReply& reply) {
                if (reply.unknown_command.empty() || stopping()) {
                  then();
                } else {
                  lacks(reply.unknown_command);
                }
              });
  }

  void lacks(const std::string& command) {
    fault(fmt::format("the firmware does not know `{}`", command), "Build it with that command.");
  }

  // Waits for the axes to rest, and asks where they are.
  void locate(Located then) {
    run("M400", planned_s_, [this, then = std::move(then)] {
      planned_s_ = 0;
      ask_position(then, 3);
    });
  }

  void ask_position(const Located& then, int tries) {
    link_.ask({{"M114"}}, [this, then, tries](const MarlinReply& reply) {
      if (const std::optional<Pose> pose = marlin_position(reply.lines)) {
        then(*pose);
      } else if (tries > 1) {
        ask_position(then, tries - 1);
      } else {
        link_lost({.code = ErrorCode::link_lost,
                   .cause = "the board's answers to M114 hold no position",
                   .remedy = "Check the cable, and that the firmware is Marlin 2."});
      }
    });
  }

  [[nodiscard]] std::string light_command(double power) const {
    const long level = power > 0 ? std::max(1L, std::lround(255 * power)) : 0;
    if (projector()->light_switch == LightSwitch::pin) {
      return fmt::format("M42 P{} S{}", projector()->pin, level);
    }
    return level > 0 ? fmt::format("M106 S{}", level) : "M107";
  }

  // The light is out once the last of these is answered.
  void add_light_off(std::vector<std::string>& commands) const {
    commands.push_back(light_command(0));
    if (projector()->light_switch == LightSwitch::fan && light() != LightState::off) {
      commands.push_back(marlin_dwell(marlin_fan_lag_s));
    }
  }

  // A restart undoes all of this. M84 S0 keeps idle motors from letting the plate drop.
  void set_up(Located then) {
    std::vector<std::string> commands;
    if (capabilities().light) {
      add_light_off(commands);
    }
    commands.insert(commands.end(), {"G21", "G90", "M84 S0", "M113 S2"});
    unknown_.clear();
    try_each(std::move(commands), [this, then = std::move(then)] {
      if (std::ranges::count(unknown_, "M113 S2") == 0) {
        link_.expect_keepalive();
      }
      locate(then);
    });
  }

  void try_each(std::vector<std::string> commands, Then then) {
    if (commands.empty()) {
      then();
      return;
    }
    MarlinRequest request{{commands.front()}};
    commands.erase(commands.begin());
    link_.ask(std::move(request), [this, commands = std::move(commands),
                                   then = std::move(then)](const MarlinReply& reply) {
      unknown_.push_back(reply.unknown_command);
      try_each(commands, then);
    });
  }

  void begin_connecting() override {
    const Result<void> opened = link_.open([this](const MarlinReply& name) { introduce(name); });
    if (!opened) {
      link_lost(opened.error());
    }
  }

  void introduce(const MarlinReply& name) {
    planned_s_ = 0;
    link_.ask({{"M503"}}, [this, lines = name.lines](const MarlinReply& settings) mutable {
      lines.insert(lines.end(), settings.lines.begin(), settings.lines.end());
      set_up([this, lines](const Pose& pose) {
        ControllerInfo info = compare_marlin(lines, printer_);
        if (capabilities().light && std::ranges::count(unknown_, light_command(0)) > 0) {
          info.differences.push_back(
              {fmt::format("`{}`, which switches the light", light_command(0)), "left out",
               "built in", true});
        }
        connected(std::move(info), pose);
      });
    });
  }

  // The plate goes first, so that the vat does not slide against it.
  void begin_homing() override {
    const Then arrive = [this] {
      locate([this](const Pose& pose) {
        delay_.cancel();
        reached_home(pose);
      });
    };
    if (!board().homing_switches) {
      arrive();
      return;
    }
    delay_.start(board().homing_s, [this] {
      fault(fmt::format("homing has not ended after {} s", rounded(board().homing_s, 3)),
            "Check the switches, or raise driver.homing_s.");
    });
    run("G28 Z", board().homing_s, [this, arrive] {
      printer_.mechanics.axes[Axis::x] ? run("G28 X", board().homing_s, arrive) : arrive();
    });
  }

  void begin_unlocking() override {
    // Without S1 it would ask for the last line again.
    run("M999 S1", 0, [this] { finish(); });
  }

  void begin_move(const std::string& words, double time_s) override {
    const double ahead_s = planned_s_;
    planned_s_ += 2 * time_s + 1;  // With room for its acceleration.
    run("G1 " + words, ahead_s, [this] { finish(); });
  }

  // The host waits, since a stop could not end the board's own dwell.
  void begin_dwell(double time_s) override {
    run("M400", planned_s_, [this, time_s] { delay_.start(time_s, [this] { finish(); }); });
  }

  void begin_draining() override {
    locate([this](const Pose& pose) { came_to_rest(pose, marlin_tolerance_mm); });
  }

  // On, dwell and off are one write, so the board ends the exposure whatever becomes of the host.
  void begin_exposure(double time_s, double power) override {
    exposure_began();
    exposing_ = true;
    MarlinRequest request{.commands = {light_command(power), marlin_dwell(time_s)},
                          .takes_s = time_s,
                          .urgent = true};
    add_light_off(request.commands);
    link_.ask(std::move(request), [this](const MarlinReply& reply) { end_exposure(reply); });
  }

  void end_exposure(const MarlinReply& reply) {
    exposing_ = false;
    if (stopping()) {
      begin_stopping();
    } else if (!reply.unknown_command.empty()) {
      lacks(reply.unknown_command);
    } else if (reply.resent_late) {
      fault("a line of the exposure was lost, so the light may have been on for too long",
            "Check the cable, and look at the layer before you resume.");
    } else {
      exposure_ended();
    }
  }

  // Never M112, which would halt the firmware before the line that puts the light out.
  void begin_stopping() override {
    delay_.cancel();
    if (exposing_) {
      return;  // The stop goes on when the exposure has ended.
    }
    const Then settle = [this] { set_up([this](const Pose& pose) { stopped(pose); }); };
    if (!may_move()) {
      link_.greet([settle](const MarlinReply&) { settle(); });
      return;
    }
    lose_position();
    link_.send_now("M410");
    // A move that was still in the queue has begun after the first M410.
    link_.greet([this, settle](const MarlinReply&) { run("M410", 1, settle); });
  }

  void abandon() noexcept override {
    if (may_be_lit()) {
      link_.send_now(light_command(0));
    } else if (may_move()) {
      link_.send_now("M410");
    }
    exposing_ = false;
    delay_.cancel();
    link_.leave();
  }

  void hear_restart() {
    exposing_ = false;
    if (connecting()) {
      fault("the board restarted while it was being greeted", "Raise driver.boot_s.");
      return;
    }
    const bool was_stopping = stopping();
    restarted();
    if (was_stopping) {
      begin_stopping();
    }
  }

  void hear_notice(std::string_view line) {
    if (line.starts_with("Error:Printer halted")) {
      link_lost({.code = ErrorCode::machine_fault,
                 .cause = may_be_lit() ? "the firmware has halted, and has left the light on"
                                       : "the firmware has halted",
                 .remedy = "Cut the light's power, reset the board and connect again."});
    } else if (homing() && is_marlin_homing_refusal(line)) {
      fault(fmt::format("the board did not home, and says \"{}\"", printable(line.substr(5))),
            "Build the firmware without Z_SAFE_HOMING.");
    } else if (line.starts_with("Error:") || (line.starts_with("echo:endstops hit") && !homing())) {
      lose_position();
      fault(fmt::format("the board reports \"{}\"", printable(line.substr(line.find(':') + 1))),
            "Remove the cause, clear the fault and home the machine.");
    }
  }

  Printer printer_;
  Delay delay_;
  MarlinLink link_;
  std::vector<std::string> unknown_;  // Of the commands that set the board up.
  double planned_s_ = 0;              // The longest that the moves so far can take.
  bool exposing_ = false;
};

}  // namespace

std::unique_ptr<BlockDriver> make_marlin_driver(EventLoop& loop, const Printer& printer) {
  return std::make_unique<MarlinDriver>(loop, printer);
}

}  // namespace runnel
