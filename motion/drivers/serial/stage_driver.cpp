#include "motion/drivers/serial/stage_driver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {
namespace {

Error stage_cannot_now(std::string cause) {
  return {.code = ErrorCode::wrong_state,
          .cause = std::move(cause),
          .remedy = "Wait until the machine is idle."};
}

Error stage_lacks(std::string cause) {
  return {.code = ErrorCode::unsupported,
          .cause = std::move(cause),
          .remedy = "Make the job again for this machine."};
}

Result<void> check_stage_exposure(const Action& action, const Capabilities& capabilities,
                                  const ControllerInfo& controller) {
  const auto* exposure = std::get_if<Exposure>(&action);
  const std::optional<LightEngine>& light = capabilities.light;
  if (!exposure || !light) {
    return stage_lacks("the board has no output for this step");
  }
  const double step_s = light->timer_step_s;
  if (!(exposure->time_s <= light->longest_s) ||
      (step_s > 0 && std::abs(std::remainder(exposure->time_s, step_s)) > 2e-6)) {
    return stage_lacks(fmt::format("the board cannot time {} s", rounded(exposure->time_s, 6)));
  }
  if (exposure->power < 1 && !light->dims) {
    return stage_lacks("the board cannot dim the light");
  }
  for (const SettingDifference& difference : controller.differences) {
    if (difference.forbids_running) {
      return Error{.code = ErrorCode::wrong_state,
                   .cause = fmt::format("{} is {}, but must be {}", difference.setting,
                                        difference.controller, difference.profile),
                   .remedy = "Change it on the board, and connect again."};
    }
  }
  return {};
}

}  // namespace

bool board_switches_light(const Printer& printer) {
  const std::optional<ProjectorSettings>& projector = printer.mechanics.driver_settings->projector;
  return projector && projector->light_switch != LightSwitch::dlp4710;
}

Capabilities stage_capabilities(const Printer& printer, double longest_exposure_s) {
  Capabilities capabilities = capabilities_of(printer);
  capabilities.outputs = 0;
  capabilities.light->timer_step_s = printer.exposure_step_s;
  capabilities.light->longest_s = longest_exposure_s;
  capabilities.light->dims = printer.adjustable_power;
  if (!board_switches_light(printer)) {
    capabilities.light.reset();
  }
  return capabilities;
}

StageDriver::StageDriver(EventLoop& loop, const Printer& printer, Capabilities capabilities)
    : BlockDriver(std::move(capabilities)),
      inbox_(loop),
      settings_(printer.mechanics.driver_settings),
      position_(printer.mechanics.home()) {}

void StageDriver::connect(Done done) {
  abandon();
  end_stop(stage_cannot_now("the link was opened afresh before the machine had stopped"));
  link_ = Link::connecting;
  fault_.reset();
  homing_ = may_move_ = homed_ = false;
  speed_share_ = 1;
  light_ = LightState::unknown;
  call_ = on_loop(std::move(done));
  begin_connecting();
}

void StageDriver::home(Done done) {
  if (accept(std::move(done))) {
    homed_ = false;
    homing_ = may_move_ = true;
    begin_homing();
  }
}

void StageDriver::clear(Done done) {
  if (stopping_) {
    awaiting_stop_.push_back(
        on_loop([this, done = std::move(done)](const Result<void>&) { clear(done); }));
  } else if (link_ == Link::up && !fault_) {
    done({});
  } else {
    if (link_ == Link::up) {
      fault_.reset();
    }
    if (accept(std::move(done))) {
      begin_unlocking();
    }
  }
}

void StageDriver::make_safe() noexcept {
  if (link_ == Link::up && (exposure_asked_ || may_be_lit() || homing_)) {
    stop();
  }
}

void StageDriver::halt(Done done) {
  if (link_ != Link::up) {
    done(readiness());
    return;
  }
  awaiting_stop_.push_back(on_loop(std::move(done)));
  stop();
}

void StageDriver::send(const Block& block, Done done) {
  if (!accept(std::move(done))) {
    return;
  }
  if (const auto* segment = std::get_if<Segment>(&block)) {
    move(*segment);
  } else {
    begin_dwell(std::get<Dwell>(block).time_s);
  }
}

void StageDriver::drain(Done done) {
  if (accept(std::move(done))) {
    begin_draining();
  }
}

void StageDriver::act(const Action& action, Done done) {
  if (!accept(std::move(done))) {
    return;
  }
  if (Result<void> fit = check_stage_exposure(action, capabilities(), controller()); !fit) {
    finish(std::move(fit));
  } else if (may_move_) {
    finish(stage_cannot_now("the light cannot come on while the stage may be moving"));
  } else {
    const auto& exposure = std::get<Exposure>(action);
    exposure_asked_ = true;
    begin_exposure(exposure.time_s, exposure.power);
  }
}

Result<void> StageDriver::readiness() const {
  if (fault_) {
    return *fault_;
  }
  if (link_ != Link::up) {
    return Error{.code = ErrorCode::link_lost,
                 .file = board().port,
                 .cause = "the board is not connected",
                 .remedy = "Connect it."};
  }
  return stopping_ ? stage_cannot_now("the machine is still stopping") : Result<void>();
}

bool StageDriver::accept(Done done) {
  const Result<void> ready = readiness();
  if (!ready || call_) {
    done(ready ? stage_cannot_now("the board is busy with another step") : ready.error());
    return false;
  }
  call_ = on_loop(std::move(done));
  return true;
}

void StageDriver::move(const Segment& segment) {
  if (segment.arc) {
    finish(stage_lacks("a printer's stage follows no arcs"));
    return;
  }
  const double length_mm = segment.linear_length_mm();
  if (length_mm == 0) {
    finish();
    return;
  }
  std::string words;
  for (const Axis axis : all_axes) {
    if (segment.to[axis] != segment.from[axis]) {
      words += fmt::format("{}{} ", letter_of(axis), rounded(segment.to[axis] + offset_[axis], 4));
      target_[axis] = segment.to[axis];
    }
  }
  // A rapid move has a feed too, since the board's own limits may be above the profile's.
  Segment hurried = segment;
  hurried.duration_s /= speed_share_;
  const double time_s = duration_within_speeds_s(hurried, capabilities().mechanics);
  may_move_ = true;
  begin_move(words + "F" + rounded(std::max(0.001, 60 * length_mm / time_s), 3), time_s);
}

void StageDriver::finish(Result<void> result) {
  exposure_asked_ = false;
  if (const Done done = std::exchange(call_, {})) {
    done(std::move(result));
  }
}

void StageDriver::place(const Pose& on_board, const Pose& in_profile) {
  for (const Axis axis : all_axes) {
    offset_[axis] = on_board[axis] - in_profile[axis];
  }
  position_ = target_ = in_profile;
}

void StageDriver::track(const Pose& on_board) {
  for (const Axis axis : all_axes) {
    position_[axis] = capabilities().mechanics.axes[axis] ? on_board[axis] - offset_[axis] : 0;
  }
}

void StageDriver::connected(ControllerInfo controller, const Pose& on_board) {
  set_controller(std::move(controller));
  place(on_board, capabilities().mechanics.home());
  link_ = Link::up;
  light_ = LightState::off;
  finish();
}

void StageDriver::reached_home(const Pose& on_board) {
  place(on_board, capabilities().mechanics.home());
  homing_ = may_move_ = false;
  homed_ = true;
  finish();
}

void StageDriver::came_to_rest(const Pose& on_board, double tolerance_mm) {
  track(on_board);
  may_move_ = false;
  for (const Axis axis : all_axes) {
    if (std::abs(position_[axis] - target_[axis]) > tolerance_mm) {
      homed_ = false;
      fault(fmt::format("{} was sent to {} mm, but the board has it at {} mm", letter_of(axis),
                        rounded(target_[axis], 4), rounded(position_[axis], 4)),
            "Check the board's own travel limits and the cable, and home the machine.");
      return;
    }
  }
  position_ = target_;  // The board's figure is rounded, and the next move starts from here.
  finish();
}

void StageDriver::exposure_ended() {
  light_ = LightState::off;
  finish();
}

void StageDriver::stop() {
  call_ = {};
  exposure_asked_ = false;
  speed_share_ = 1;
  if (!std::exchange(stopping_, true)) {
    begin_stopping();
  }
}

void StageDriver::stopped(const Pose& on_board) {
  if (may_move_ || !homed_) {
    track(on_board);
  }
  target_ = position_;
  homing_ = may_move_ = false;
  light_ = LightState::off;
  end_stop({});
}

void StageDriver::end_stop(const Result<void>& result) {
  stopping_ = false;
  for (const Done& done : std::exchange(awaiting_stop_, {})) {
    done(result);
  }
}

void StageDriver::latch(DriverEvent::Kind kind, Error error) {
  error.file = board().port;
  const bool is_news = !fault_ || kind != DriverEvent::Kind::fault;
  if (!fault_) {
    fault_ = error;
  }
  if (is_news && !connecting()) {
    report({kind, error});
  }
  finish(std::move(error));
}

void StageDriver::fault(std::string cause, std::string remedy) {
  Error error{
      .code = ErrorCode::machine_fault, .cause = std::move(cause), .remedy = std::move(remedy)};
  if (connecting()) {
    link_lost(std::move(error));
    return;
  }
  latch(DriverEvent::Kind::fault, std::move(error));
  stop();
}

void StageDriver::restarted() {
  homed_ = false;
  latch(DriverEvent::Kind::restarted,
        {.code = ErrorCode::machine_fault,
         .cause = "the board has restarted, so its position is unknown",
         .remedy = "Check its power supply and cable, clear the fault and home the machine."});
  stop();
}

void StageDriver::link_lost(Error error) {
  abandon();
  homed_ = false;
  light_ = LightState::unknown;
  error.file = board().port;
  latch(DriverEvent::Kind::link_lost, error);
  link_ = Link::down;
  end_stop(error);
}

}  // namespace runnel
