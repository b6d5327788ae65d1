#include "motion/drivers/linuxcnc/rsh_stages.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {
namespace {

constexpr double rsh_braking_s = 5;
constexpr double rsh_homing_s = 600;

bool rsh_at_once(const RshStatus& /*status*/) {
  return true;
}

}  // namespace

RshStages rsh_settling() {
  // Only a second round can tell rest. Errors from before the link are nobody's concern.
  return {{.reached = [rounds = 0](const RshStatus&) mutable { return ++rounds >= 2; },
           .failure = "LinuxCNC gave no status",
           .only_if_needed = false,
           .heeds_errors = false}};
}

RshStages rsh_switching_on() {
  return {{.commands = {"set estop off"},
           .reached = [](const RshStatus& status) { return !status.emergency_stop; },
           .failure = "LinuxCNC stays in its emergency stop"},
          {.commands = {"set machine on"},
           .reached = [](const RshStatus& status) { return status.machine_on; },
           .failure = "LinuxCNC does not switch the machine on"}};
}

RshStages rsh_homing(std::size_t joints) {
  RshStages stages = rsh_switching_on();
  stages.push_back({.commands = {"set mode manual", "set teleop_enable off", "set home -1"},
                    .reached =
                        [joints](const RshStatus& status) {
                          return status.joints_homed >= joints && status.at_rest;
                        },
                    .failure = "LinuxCNC did not home every joint",
                    .only_if_needed = false,
                    .travel_s = rsh_homing_s});
  return stages;
}

RshStages rsh_resting() {
  return {{.reached = [](const RshStatus& status) { return status.at_rest; },
           .failure = "LinuxCNC's axes do not come to rest"}};
}

RshStages rsh_opening(const std::string& path, int feed_percent) {
  RshStages stages = rsh_overriding(feed_percent);
  stages.push_back({.commands = {"set mode auto"},
                    .reached = [](const RshStatus& status) { return status.in_auto_mode; },
                    .failure = "LinuxCNC does not go into its automatic mode"});
  // A failed `open` gets an ACK and leaves the last file open, which `run` would then start.
  stages.push_back({.commands = {"set open " + path},
                    .reached = [path](const RshStatus& status) { return status.program == path; },
                    .failure = "LinuxCNC did not open " + path,
                    .only_if_needed = false});
  return stages;
}

RshStages rsh_starting() {
  // A short program is over by the next round.
  return {{.commands = {"set run"},
           .reached = rsh_at_once,
           .failure = "LinuxCNC did not run the program",
           .only_if_needed = false}};
}

RshStages rsh_pausing() {
  return {{.commands = {"set pause"},
           .reached =
               [](const RshStatus& status) {
                 return status.idle() || (status.paused() && status.at_rest);
               },
           .failure = "LinuxCNC did not pause",
           .travel_s = rsh_braking_s}};
}

RshStages rsh_resuming() {
  return {{.commands = {"set resume"},
           .reached = [](const RshStatus& status) { return !status.paused(); },
           .failure = "LinuxCNC did not resume"}};
}

RshStages rsh_overriding(int feed_percent) {
  // While the machine is off it refuses, and the next start sets the feed.
  return {{.commands = {fmt::format("set feed_override {}", feed_percent)},
           .reached =
               [feed_percent](const RshStatus& status) {
                 return status.feed_percent == feed_percent || !status.machine_on;
               },
           .failure = fmt::format("LinuxCNC did not set its feed to {}%", feed_percent)}};
}

RshStages rsh_aborting() {
  // It also stops the spindle.
  return {{.commands = {"set abort"},
           .reached = [](const RshStatus& status) { return status.idle() && status.at_rest; },
           .failure = "LinuxCNC did not come to rest",
           .only_if_needed = false,
           .heeds_errors = false,
           .travel_s = rsh_braking_s}};
}

std::vector<SettingDifference> rsh_differences(const RshStatus& status) {
  std::vector<SettingDifference> differences;
  if (!status.in_millimetres) {
    differences.push_back({"[TRAJ] LINEAR_UNITS", "not mm", "mm", true});
  }
  if (!status.idle() || !status.at_rest) {  // The two positions are not read at one moment.
    return differences;
  }
  // Only the offsets in force can be read, and the program selects G54.
  if (status.coordinate_system != "G54") {
    differences.push_back({"the coordinate system", status.coordinate_system, "G54", true});
  }
  for (const Axis axis : all_axes) {
    if (const double offset = status.position[axis] - status.work_position[axis];
        std::abs(offset) > 1.5e-6) {
      differences.push_back({fmt::format("the work, G92 and tool offsets of {}", letter_of(axis)),
                             rounded(offset, 6), "0", true});
    }
  }
  return differences;
}

}  // namespace runnel
