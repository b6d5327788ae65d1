#pragma once

#include <optional>
#include <string>

#include "core/json.hpp"
#include "motion/drivers/driver.hpp"
#include "motion/safety/machine_state.hpp"

namespace runnel {

struct RunStatus {
  std::int64_t id = 0;
  std::int64_t queue_id = 0;
  std::string job_name;
  std::string operator_name;
  bool dry_run = false;
  std::string checkpoint;  // "layer 12"; while a file is on its way, what is being done.
  double share = 0;
  double time_left_s = 0;  // On the wall's clock.
  double feed_override = 1;
  bool pausing = false;  // It will hold at the next layer or pass.
  bool held = false;     // It has come to rest, and can resume.
  std::optional<std::string> prompt;
  int prompt_number = 0;            // Counts the run's prompts from 1.
  std::optional<std::size_t> mask;  // Of this layer, in the job's masks.
};

// One moment of an owned machine.
struct MachineStatus {
  std::string name;
  bool simulated = false;
  bool is_lathe = false;
  MachineState state = MachineState::disconnected;
  Activity activity = Activity::none;
  std::optional<Error> fault;       // The latched first cause.
  std::optional<Error> last_error;  // Of the last activity, such as a connection that failed.
  bool connected = false;
  bool homed = false;
  ControllerInfo controller;
  Pose position;       // In the machine's axes.
  Pose work_position;  // The same, less the work offset: where a job's coordinates count.
  Pose work_offset;
  LightState light = LightState::unknown;
  bool door_open = false;
  std::optional<RunStatus> run;
  std::int64_t unknown_run_id = 0;  // It blocks the machine until attach() or abandon_run().
  std::string resume_from;          // Where the last run could go on, if it ended early.
  std::string resume_job_sha256;    // Of that run's job.
};

// Refuses a controller whose settings make a run or an exposure unsafe.
[[nodiscard]] Result<void> check_controller(const ControllerInfo& controller);

// "off", "lit" or "unknown"
[[nodiscard]] const char* name_of(LightState light);
// {"x_mm": 0, ... "c_deg": 0}
[[nodiscard]] Json json_of(const Pose& pose);
[[nodiscard]] Json json_of(const MachineStatus& status);
// The reverse of json_of(). They throw as the JSON library does: see reading_json().
[[nodiscard]] Pose pose_from_json(const Json& json);
[[nodiscard]] Error error_from_json(const Json& json);

}  // namespace runnel
