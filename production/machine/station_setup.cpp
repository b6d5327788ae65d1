#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/text.hpp"
#include "database/utc.hpp"
#include "production/machine/station_core.hpp"
#include "production/machine/test_patterns.hpp"

// What an operator does between runs: jogs, work offsets and test patterns.
namespace runnel {
namespace {

constexpr double largest_offset_mm = 1e4;

Error wrong_setup_value(std::string cause, std::string remedy) {
  return {.code = ErrorCode::usage, .cause = std::move(cause), .remedy = std::move(remedy)};
}

Result<void> check_takes_any_program(const StationCore& core, const char* what) {
  if (core.driver->capabilities().takes_any_program) {
    return {};
  }
  return Error{.code = ErrorCode::unsupported,
               .file = core.owner.machine(),
               .cause = fmt::format("this machine runs only whole prints, and has no {}", what),
               .remedy = "Use its own panel."};
}

Result<AxisLimits> limits_of_axis(const StationCore& core, Axis axis, const char* what) {
  RUNNEL_CHECK(check_takes_any_program(core, what));
  if (const auto& limits = core.driver->capabilities().mechanics.axes[axis]) {
    return *limits;
  }
  return Error{.code = ErrorCode::unsupported,
               .file = core.owner.machine(),
               .cause = fmt::format("the machine has no {} axis", letter_of(axis)),
               .remedy = "Choose an axis that its profile lists."};
}

Result<void> check_jog_speed(Axis axis, double speed, const AxisLimits& limits) {
  constexpr double slowest = 1e-4;
  if (speed >= slowest && speed <= limits.speed) {
    return {};
  }
  return wrong_setup_value(fmt::format("{} jogs at {} to {} {}/s", letter_of(axis), slowest,
                                       limits.speed, unit_of(axis)),
                           "Choose a speed in that range.");
}

Result<Pose> position_when_ready(StationCore& core, Needs needs) {
  return core.on_loop([&]() -> Result<Pose> {
    if (core.unknown_run_id != 0) {
      return blocked_by_unknown_run({.unknown_run_id = core.unknown_run_id});
    }
    RUNNEL_CHECK(core.supervisor->check_ready(needs));
    RUNNEL_CHECK(check_controller(core.driver->controller()));
    return core.driver->position();
  });
}

// Runs a short program that is no job, and so is not in the run log.
Result<void> run_errand(StationCore& core, Activity activity, Program program, const Pose& start,
                        bool is_held_jog = false) {
  const auto job = std::make_shared<Job>(Job{.name = name_of(activity)});
  if (const auto* lathe = std::get_if<Lathe>(&core.machine)) {
    job->process = Shaping{.lathe = *lathe};
  } else {
    job->process = Print{.printer = std::get<Printer>(core.machine)};
  }
  job->program = std::move(program);
  job->program.frame = core.driver->capabilities().frame;
  Result<CheckedProgram> checked = CheckedProgram::check_motion(job->program, *core.driver, start);
  if (!checked) {
    checked.error().file = core.owner.machine();
    checked.error().place.clear();
    checked.error().remedy = "Jog less far.";
    return checked.error();
  }
  const auto reserve = [&]() -> Result<std::stop_token> {
    if (!Standing{start}.is_same_as({core.driver->position()})) {
      return Error{.code = ErrorCode::wrong_state,
                   .cause = "the machine has moved meanwhile",
                   .remedy = "Try again."};
    }
    RUNNEL_TRY(
        std::stop_token cancel,
        core.reserve(activity, activity == Activity::jogging ? Needs::position : Needs::no_fault));
    core.jog_is_held = is_held_jog;
    core.jog_refreshed = Inbox::Clock::now();
    return cancel;
  };
  RUNNEL_TRY(const std::stop_token cancel, core.on_loop(reserve));
  std::string stamp = utc_now();
  std::erase_if(stamp, [](char letter) { return letter < '0' || letter > '9'; });
  core.launch({.job = job.get(),
               .checked = *checked,
               .file_name = "runnel-jog-" + stamp,
               .ended =
                   [&core, job](const Executor& executor) {
                     const std::optional<Error>& cause = executor.cause();
                     core.supervisor->release(cause ? Result<void>(*cause) : Result<void>());
                   }},
              cancel);
  return {};
}

Result<void> store_offset(StationCore& core, Axis axis, const std::string& who,
                          const std::function<Result<double>()>& offset_on_loop) {
  RUNNEL_CHECK(limits_of_axis(core, axis, "work offset"));
  if (is_rotary(axis)) {
    return wrong_setup_value(fmt::format("{} has no work offset", letter_of(axis)),
                             "Choose X, Y or Z. To turn the work, give `runnel cam` its turn.");
  }
  const std::scoped_lock lock(core.offset_mutex);
  RUNNEL_TRY(const double offset_mm, core.on_loop(offset_on_loop));
  if (!(std::abs(offset_mm) <= largest_offset_mm)) {
    return wrong_setup_value(
        fmt::format("a work offset must be a number within ±{} mm", largest_offset_mm),
        "Give it in millimetres.");
  }
  RUNNEL_CHECK(core.store(offset_value(axis, offset_mm)));
  core.log(who, fmt::format("work offset {} {} mm", letter_of(axis), rounded(offset_mm, 7)));
  return core.on_loop([&] {
    core.memory.work_offset[axis] = offset_mm;
    return Result<void>();
  });
}

}  // namespace

Result<void> Station::jog(Axis axis, double distance, double speed, const std::string& who) {
  RUNNEL_TRY(const AxisLimits limits, limits_of_axis(*core_, axis, "jog"));
  speed = speed == 0 ? limits.speed / 10 : speed;
  RUNNEL_CHECK(check_jog_speed(axis, speed, limits));
  if (!(std::abs(distance) <= 1e6)) {
    return wrong_setup_value("a jog's distance must be a number within ±1000000",
                             fmt::format("Give it in {}.", unit_of(axis)));
  }
  RUNNEL_TRY(const Pose start, position_when_ready(*core_, Needs::position));
  RUNNEL_CHECK(run_errand(*core_, Activity::jogging,
                          {.steps = {Feed{only(axis, start[axis] + distance), speed}}}, start));
  core_->log(who, fmt::format("jog {} by {} {}", letter_of(axis), distance, unit_of(axis)));
  return {};
}

Result<void> Station::begin_jog(Axis axis, double speed, const std::string& who) {
  RUNNEL_TRY(const AxisLimits limits, limits_of_axis(*core_, axis, "jog"));
  RUNNEL_CHECK(check_jog_speed(axis, std::abs(speed), limits));
  RUNNEL_TRY(const Pose start, position_when_ready(*core_, Needs::position));
  // A controller that plans would finish the move even if this process died.
  const double longest_s = dynamic_cast<SetPointDriver*>(core_->driver.get()) ? 600 : 5;
  const double end = std::clamp(start[axis] + speed * longest_s, limits.min, limits.max);
  if (end == start[axis]) {
    return Error{.code = ErrorCode::outside_travel,
                 .file = core_->owner.machine(),
                 .cause = fmt::format("{} is at the end of its travel", letter_of(axis)),
                 .remedy = "Jog the other way."};
  }
  RUNNEL_CHECK(run_errand(*core_, Activity::jogging,
                          {.steps = {Feed{only(axis, end), std::abs(speed)}}}, start, true));
  core_->log(who, fmt::format("jog {} at {} {}/s", letter_of(axis), speed, unit_of(axis)));
  return {};
}

void Station::refresh_jog() {
  core_->jog_refreshed = Inbox::Clock::now();
}

void Station::end_jog() {
  core_->backend.post([core = core_.get()] { core->supervisor->end_jog(); });
}

Result<void> Station::touch_off(Axis axis, double work_mm, const std::string& who) {
  return store_offset(*core_, axis, who, [&]() -> Result<double> {
    if (core_->unknown_run_id != 0) {
      return blocked_by_unknown_run({.unknown_run_id = core_->unknown_run_id});
    }
    // The door may well be open, since the operator is looking at the tool.
    RUNNEL_CHECK(core_->supervisor->check_ready(Needs::link));
    if (!core_->supervisor->homed()) {
      RUNNEL_CHECK(core_->supervisor->check_ready(Needs::position));
    }
    return core_->driver->position()[axis] - work_mm;
  });
}

Result<void> Station::set_work_offset(Axis axis, double offset_mm, const std::string& who) {
  return store_offset(*core_, axis, who, [&]() -> Result<double> {
    if (core_->supervisor->activity() != Activity::none) {
      RUNNEL_CHECK(core_->supervisor->check_ready(Needs::link));
    }
    return offset_mm;
  });
}

Result<void> Station::show_test_pattern(const std::string& name, double time_s,
                                        const std::string& who) {
  RUNNEL_CHECK(check_takes_any_program(*core_, "test pattern"));
  const std::optional<LightEngine>& light = capabilities().light;
  if (!light) {
    return Error{.code = ErrorCode::unsupported,
                 .file = core_->owner.machine(),
                 .cause = "the machine has no light",
                 .remedy = "Choose a printer."};
  }
  RUNNEL_TRY(Mask mask, test_pattern(name, light->screen));
  if (const double longest_s = std::min(max_exposure_s, light->longest_s);
      !(time_s > 0) || time_s > longest_s) {
    return wrong_setup_value(
        fmt::format("a pattern is shown for above 0 and up to {} s", longest_s),
        "Choose a time in that range.");
  }
  const Expose expose{.time_s = time_s};
  if (Result<void> possible = check_light(expose, *light); !possible) {
    return wrong_setup_value(possible.error().cause, "Choose such a time.");
  }
  RUNNEL_TRY(const Pose start, position_when_ready(*core_, Needs::no_fault));
  RUNNEL_CHECK(run_errand(*core_, Activity::test_pattern,
                          {.steps = {expose},
                           .screen = light->screen,
                           .masks = std::make_shared<MaskList>(std::vector{std::move(mask)})},
                          start));
  core_->log(who, fmt::format("test pattern {} for {} s", name, time_s));
  return {};
}

}  // namespace runnel
