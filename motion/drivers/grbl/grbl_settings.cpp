#include "motion/drivers/grbl/grbl_settings.hpp"

#include <cmath>

#include <fmt/core.h>

#include "core/text.hpp"
#include "machines/driver_settings.hpp"
#include "motion/drivers/serial/axis_differences.hpp"

namespace runnel {
namespace {

BoardAxis grbl_axis(const GrblFacts& facts, Axis axis) {
  const auto value = [&](int first, double scale = 1) {
    const int number = first + static_cast<int>(axis);
    const std::optional<double> found = facts.setting(number);
    return BoardValue{fmt::format("${}", number), found ? std::optional(*found * scale) : found};
  };
  return {.steps_per_mm = value(100),
          .speed_mm_s = value(110, 1.0 / 60),
          .acceleration_mm_s2 = value(120),
          .travel_mm = value(130)};
}

// Moves count from the switch. If that is at the other end, the first one runs into it.
void add_homing_direction(const GrblFacts& facts, Axis axis, const AxisLimits& limits,
                          std::vector<SettingDifference>& differences) {
  const std::optional<double> mask = facts.setting(23);
  if (!mask) {
    return;
  }
  const bool board_homes_low = std::fmod(std::ldexp(*mask, -static_cast<int>(axis)), 2) >= 1;
  const bool home_is_low = limits.home - limits.min < limits.max - limits.home;
  if (board_homes_low != home_is_low) {
    const auto end = [](bool low) { return low ? "the low end" : "the high end"; };
    differences.push_back({fmt::format("$23, where {} homes", letter_of(axis)),
                           end(board_homes_low),
                           fmt::format("{} (home_mm = {})", end(home_is_low), limits.home), true});
  }
}

}  // namespace

ControllerInfo compare_grbl(const GrblFacts& facts, const Printer& printer) {
  ControllerInfo info{.identity = (facts.is_hal ? "grblHAL " : "Grbl ") + printable(facts.version)};
  const auto expect = [&](int number, const char* meaning, double wanted, bool forbids_running) {
    if (const std::optional<double> value = facts.setting(number); value && *value != wanted) {
      info.differences.push_back({fmt::format("${}, {}", number, meaning), rounded(*value, 3),
                                  rounded(wanted, 3), forbids_running});
    }
  };
  const DriverSettings& settings = *printer.mechanics.driver_settings;
  expect(1, "the delay before idle motors let go", 255, false);
  expect(13, "reports in inches", 0, true);
  // grblHAL keeps further options in the higher bits.
  if (const std::optional<double> homing = facts.setting(22);
      homing && (std::fmod(*homing, 2) != 0) != settings.board.homing_switches) {
    expect(22, "homing", settings.board.homing_switches ? 1 : 0, settings.board.homing_switches);
  }
  if (settings.projector && settings.projector->light_switch == LightSwitch::coolant) {
    expect(673, "the wait after the coolant output comes on", 0, true);
  }
  if (settings.projector && settings.projector->light_switch == LightSwitch::spindle) {
    expect(31, "the lowest spindle speed", 0, printer.adjustable_power);
    expect(32, "laser mode", 0, true);
    expect(394, "the wait after the spindle output comes on", 0, true);
  }
  for (const Axis axis : {Axis::x, Axis::z}) {
    const std::optional<AxisLimits>& limits = printer.mechanics.axes[axis];
    if (limits) {
      add_axis_differences(axis, grbl_axis(facts, axis), printer, info.differences);
    }
    if (limits && settings.board.homing_switches) {
      add_homing_direction(facts, axis, *limits, info.differences);
    }
  }
  return info;
}

}  // namespace runnel
