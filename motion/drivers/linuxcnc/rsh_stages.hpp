#pragma once

#include <deque>
#include <functional>

#include "motion/drivers/driver.hpp"
#include "motion/drivers/linuxcnc/rsh_status.hpp"

// What to tell linuxcncrsh for each errand, and how to see that it was done.
namespace runnel {

struct RshStage {
  std::vector<std::string> commands;
  std::function<bool(const RshStatus&)> reached;
  std::string failure;  // "LinuxCNC did not pause"
  // It is left out if it is reached already. Each `set` takes LinuxCNC a tenth of a second.
  bool only_if_needed = true;
  bool heeds_errors = true;  // An error or a NAK ends it at once.
  double travel_s = 0;       // The time that the axes may need, beyond the link's own timeout.
};

using RshStages = std::deque<RshStage>;

[[nodiscard]] RshStages rsh_settling();
[[nodiscard]] RshStages rsh_switching_on();
[[nodiscard]] RshStages rsh_homing(std::size_t joints);
[[nodiscard]] RshStages rsh_resting();
[[nodiscard]] RshStages rsh_opening(const std::string& path, int feed_percent);
[[nodiscard]] RshStages rsh_starting();
[[nodiscard]] RshStages rsh_pausing();
[[nodiscard]] RshStages rsh_resuming();
[[nodiscard]] RshStages rsh_overriding(int feed_percent);
[[nodiscard]] RshStages rsh_aborting();

// What would make LinuxCNC read a program's positions otherwise than the profile means them.
[[nodiscard]] std::vector<SettingDifference> rsh_differences(const RshStatus& status);

}  // namespace runnel
