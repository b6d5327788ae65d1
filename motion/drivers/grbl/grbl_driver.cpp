#include "motion/drivers/grbl/grbl_driver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "core/text.hpp"
#include "motion/drivers/grbl/grbl_link.hpp"
#include "motion/drivers/grbl/grbl_settings.hpp"
#include "motion/drivers/serial/stage_driver.hpp"

namespace runnel {
namespace {

constexpr double grbl_braking_s = 5;

// Grbl counts a dwell's steps in 16 bits.
double grbl_longest_dwell_s(const Printer& printer) {
  return 60'000 * (printer.exposure_step_s > 0 ? std::min(printer.exposure_step_s, 0.05) : 0.05);
}

Capabilities grbl_capabilities(const Printer& printer) {
  Capabilities capabilities = stage_capabilities(printer, grbl_longest_dwell_s(printer));
  capabilities.holds = true;
  capabilities.overrides = true;
  capabilities.halt_within_s =
      grbl_braking_s + 4 * printer.mechanics.driver_settings->board.silence_s;
  return capabilities;
}

bool any_grbl_status(const GrblStatus& /*status*/) {
  return true;
}

GrblByte grbl_feed_step(int percent, int wanted) {
  if (wanted == 100) {
    return GrblByte::feed_as_programmed;
  }
  if (std::abs(wanted - percent) >= 10) {
    return wanted > percent ? GrblByte::feed_up_10 : GrblByte::feed_down_10;
  }
  return wanted > percent ? GrblByte::feed_up_1 : GrblByte::feed_down_1;
}

class GrblDriver final : public StageDriver {
 public:
  GrblDriver(EventLoop& loop, const Printer& printer)
      : StageDriver(loop, printer, grbl_capabilities(printer)),
        printer_(printer),
        link_(loop, board(),
              {.status = [this](const GrblStatus& status) { hear_status(status); },
               .alarm = [this](int code) { hear_alarm(code); },
               .restarted = [this] { hear_restart(); },
               .fault = [this](std::string cause,
                               std::string remedy) { fault(std::move(cause), std::move(remedy)); },
               .lost = [this](Error error) { link_lost(std::move(error)); }}) {}
  ~GrblDriver() override { abandon(); }

  void hold(Done done) override {
    if (Result<void> ready = readiness_between_exposures(); !ready) {
      done(std::move(ready));
      return;
    }
    pause_ = Pause::asked;
    link_.send_now(GrblByte::hold);
    link_.await_status(
        [this](const GrblStatus& status) {
          return pause_ != Pause::asked || status.paused_at_rest() || status.state == "Alarm";
        },
        [done = on_loop(std::move(done))] { done({}); });
  }

  void resume(Done done) override {
    if (Result<void> ready = readiness_between_exposures(); !ready) {
      done(std::move(ready));
      return;
    }
    pause_ = Pause::ending;
    link_.await_status(
        [this](const GrblStatus& status) {
          if (pause_ == Pause::ending && status.paused_at_rest() && !status.door_open()) {
            link_.send_now(GrblByte::resume);  // It would be ignored any earlier.
          }
          return pause_ != Pause::ending || !status.paused() || status.door_open();
        },
        [this, done = on_loop(std::move(done))] {
          if (pause_ == Pause::ending) {
            pause_ = link_.status().paused() ? Pause::by_panel : Pause::none;
          }
          done(door_open() ? Error{.code = ErrorCode::wrong_state,
                                   .cause = "the door is open",
                                   .remedy = "Close it, and resume."}
                           : Result<void>());
        });
  }

  void set_override(double share, Done done) override {
    if (Result<void> ready = readiness(); !ready) {
      done(std::move(ready));
      return;
    }
    // Above 100%, the board's own override would pass the profile's speeds.
    speed_up(std::max(1.0, share));
    wanted_percent_ = static_cast<int>(std::clamp(std::round(100 * share), 10.0, 100.0));
    step_override(on_loop(std::move(done)), 40);
  }

 private:
  enum class Pause { none, asked, by_panel, ending };

  [[nodiscard]] Result<void> readiness_between_exposures() const {
    if (may_be_lit() || homing()) {  // A hold would freeze the dwell with the light on.
      return Error{.code = ErrorCode::wrong_state,
                   .cause = "Grbl cannot hold or resume while it exposes or homes",
                   .remedy = "Wait for that to end, or stop the machine."};
    }
    return readiness();
  }

  // The board merges equal bytes that come close together, so each step is read back.
  void step_override(const Done& done, int steps_left) {
    link_.await_status(any_grbl_status, [this, done, steps_left] {
      const int percent = link_.status().feed_percent.value_or(100);
      if (percent == wanted_percent_) {
        done({});
      } else if (steps_left == 0) {
        done(Error{.code = ErrorCode::unsupported,
                   .cause = "the board does not report the feed override that it was given",
                   .remedy = "Let the run go on as it is, or stop it."});
      } else {
        link_.send_now(grbl_feed_step(percent, wanted_percent_));
        step_override(done, steps_left - 1);
      }
    });
  }

  [[nodiscard]] Pose on_board() const {
    const double unit_mm = link_.facts().setting(13).value_or(0) != 0 ? 25.4 : 1;
    Pose pose;
    for (const Axis axis : {Axis::x, Axis::z}) {
      const std::vector<double>& axes = link_.status().axes_mm;
      pose[axis] = axes.empty() ? 0 : unit_mm * axes[static_cast<std::size_t>(axis)];
    }
    return pose;
  }

  // One motor step, and the rounding of two reports.
  [[nodiscard]] double tolerance_mm() const {
    const GrblFacts& facts = link_.facts();
    const double steps_per_mm =
        std::min(facts.setting(102).value_or(100),
                 printer_.mechanics.axes[Axis::x] ? facts.setting(100).value_or(100) : 1e9);
    return 1 / std::max(1.0, steps_per_mm) + (facts.setting(13).value_or(0) != 0 ? 0.003 : 0.001);
  }

  void ask(const std::string& line, GrblLink::Then answered) {
    link_.send({{line}}, {}, std::move(answered));
  }

  void begin_connecting() override {
    pause_ = Pause::none;
    const Result<void> opened = link_.open([this](bool greeted) {
      if (greeted) {
        read_settings();
      } else {
        link_.await_status(any_grbl_status, [this] { take_over(); }, board().silence_s / 2);
      }
    });
    if (!opened) {
      link_lost(opened.error());
    }
  }

  // The board did not restart when its port was opened. After a limit it answers only a reset.
  void take_over() {
    const std::string& state = link_.status().state;
    if (state == "Run" || state == "Jog" || state == "Home") {
      link_lost({.code = ErrorCode::busy,
                 .cause = "the board is moving by itself",
                 .remedy = "Wait until it rests, and connect again."});
    } else {
      link_.reset([this] { read_settings(); });
    }
  }

  void read_settings() {
    ask("$I", [this] {
      ask("$$", [this] {
        link_.await_status(any_grbl_status, [this] {
          connected(compare_grbl(link_.facts(), printer_), on_board());
          hear_status(link_.status());
        });
      });
    });
  }

  void begin_homing() override {
    if (door_open()) {
      fault("the board does not home while the door is open", "Close it, and clear the fault.");
    } else if (std::exchange(pause_, Pause::none) != Pause::none) {  // It would read no line.
      link_.reset([this] { link_.await_status(any_grbl_status, [this] { send_homing(); }); });
    } else {
      send_homing();
    }
  }

  void send_homing() {
    ask(board().homing_switches ? "$H" : "$X",
        [this] { link_.await_status(any_grbl_status, [this] { reached_home(on_board()); }); });
  }

  void begin_unlocking() override {
    ask("$X", [this] { link_.await_status(any_grbl_status, [this] { finish(); }); });
  }

  // Every line names its modes, and G53 passes over the offsets that a board may have stored.
  void begin_move(const std::string& words, double /*time_s*/) override {
    remind_of_pause();
    link_.send({{"G21 G90 G94 G53 G1 " + words}}, [this] { finish(); }, {});
  }

  void begin_dwell(double time_s) override {
    const double part_s = std::min(time_s, grbl_longest_dwell_s(printer_));
    link_.send({{"G4 P" + rounded(part_s, 3), part_s}},
               [this, rest_s = time_s - part_s] { rest_s > 0 ? begin_dwell(rest_s) : finish(); },
               {});
  }

  void begin_draining() override {
    remind_of_pause();
    ask("G4 P0", [this] {
      link_.await_status(any_grbl_status, [this] { came_to_rest(on_board(), tolerance_mm()); });
    });
  }

  // On, dwell and off are one write, so the board ends the exposure whatever becomes of the host.
  void begin_exposure(double time_s, double power) override {
    const bool by_coolant = projector()->light_switch == LightSwitch::coolant;
    const double full_speed = link_.facts().setting(30).value_or(1000);
    const std::vector<GrblCommand> lines{
        {by_coolant ? "M8" : "M3 S" + rounded(power * full_speed, 3)},
        {"G4 P" + grbl_dwell_number(time_s, printer_.exposure_step_s), time_s},
        {by_coolant ? "M9" : "M5"}};
    remind_of_pause();
    link_.await_status(
        [this](const GrblStatus& status) {
          return status.state == "Alarm" || (status.state == "Idle" && pause_ == Pause::none);
        },
        [this, lines] {
          exposure_began();
          link_.send(lines, {}, [this] { exposure_ended(); });
        });
  }

  // A hold that began before this run would otherwise keep it waiting without a word.
  void remind_of_pause() {
    if (pause_ == Pause::by_panel) {
      report({DriverEvent::Kind::held});
    }
  }

  // A reset in motion loses steps, so the axes are held first, unless that cannot wait or work.
  void begin_stopping() override {
    link_.forget();
    if (may_be_lit() || homing() || !may_move() || std::exchange(alarmed_, false)) {
      reset_to_stop();
      return;
    }
    link_.send_now(GrblByte::hold);
    link_.await_status(
        [](const GrblStatus& status) { return status.paused_at_rest() || status.state == "Alarm"; },
        [this] { reset_to_stop(); }, grbl_braking_s);
  }

  void reset_to_stop() {
    alarmed_ = false;
    link_.reset([this, before = on_board()] {
      link_.await_status(any_grbl_status, [this, before] {
        // The greeting may have been that of a restart, which puts the position at 0.
        if (link_.status().state == "Alarm" || on_board() != before) {
          lose_position();
        }
        pause_ = Pause::none;
        stopped(on_board());
      });
    });
  }

  void abandon() noexcept override {
    if (may_be_lit() || homing()) {
      link_.send_now(GrblByte::reset);
    } else if (may_move()) {
      link_.send_now(GrblByte::hold);
    }
    link_.leave();
  }

  void hear_restart() {
    if (connecting()) {  // Some boards greet twice.
      read_settings();
      return;
    }
    const bool was_stopping = stopping();
    restarted();
    if (was_stopping) {
      reset_to_stop();
    }
  }

  void hear_alarm(int code) {
    lose_position();
    const bool by_our_reset = stopping() && (code == 3 || code == 6);
    // grblHAL announces at its start that it needs homing.
    if (connecting() || by_our_reset || (code == 11 && link_.facts().is_hal && !may_move())) {
      return;
    }
    const bool was_stopping = stopping();
    alarmed_ = true;
    fault("the board raised " + grbl_alarm_text(code, link_.facts().is_hal),
          "Remove the cause, clear the fault and home the machine.");
    if (was_stopping && code <= 2) {  // It now answers nothing but a reset.
      reset_to_stop();
    }
  }

  void hear_status(const GrblStatus& status) {
    if (connecting()) {
      return;
    }
    if (may_move() && !homing()) {
      track(on_board());
    }
    if (status.door_open() != door_open()) {
      report(
          {status.door_open() ? DriverEvent::Kind::door_opened : DriverEvent::Kind::door_closed});
    }
    if (stopping()) {
      return;
    }
    if (status.paused() && may_be_lit()) {
      // A hold keeps the light on, and a resume after the door would light it for too long.
      fault(status.state == "Door" ? "the door was opened during an exposure"
                                   : "the board was held during an exposure",
            "Clear the fault, and resume from this layer.");
    } else if (status.state == "Alarm" && homed()) {
      lose_position();
      fault("the board is locked by an alarm", "Clear the fault and home the machine.");
    } else {
      follow_pause(status.paused());
    }
  }

  void follow_pause(bool paused) {
    const bool was_paused = std::exchange(paused_, paused);
    if (paused && pause_ == Pause::none && !homing()) {
      pause_ = Pause::by_panel;
      report({DriverEvent::Kind::held});
    } else if (!paused && was_paused && (pause_ == Pause::by_panel || pause_ == Pause::asked)) {
      pause_ = Pause::none;
      report({DriverEvent::Kind::resumed});
    }
  }

  Printer printer_;
  GrblLink link_;
  Pause pause_ = Pause::none;
  bool paused_ = false;   // As last reported.
  bool alarmed_ = false;  // Since the last reset.
  int wanted_percent_ = 100;
};

}  // namespace

std::string grbl_dwell_number(double time_s, double step_s) {
  // With two decimals, Grbl's arithmetic is exact in this range. Elsewhere it could add a step.
  const bool exact = std::abs(step_s - 0.05) < 1e-9 && time_s <= 60;
  return exact ? fixed(time_s, 2) : rounded(std::max(0.0, time_s - step_s / 5), 4);
}

std::unique_ptr<BlockDriver> make_grbl_driver(EventLoop& loop, const Printer& printer) {
  return std::make_unique<GrblDriver>(loop, printer);
}

}  // namespace runnel
