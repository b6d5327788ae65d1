#include "production/machine/machine_status.hpp"

#include <array>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "production/json_values.hpp"
#include "production/notices.hpp"

namespace runnel {
namespace {

std::string pose_key(Axis axis) {
  return fmt::format("{}_{}", key_of(axis), unit_of(axis));
}

Json status_error_json(const std::optional<Error>& error) {
  return error ? json_of(*error) : Json();
}

Json run_status_json(const RunStatus& run) {
  return {{"id", run.id},
          {"queue_id", id_or_null(run.queue_id)},
          {"job_name", run.job_name},
          {"operator", run.operator_name},
          {"dry_run", run.dry_run},
          {"checkpoint", run.checkpoint},
          {"share", run.share},
          {"time_left_s", run.time_left_s},
          {"feed_override", run.feed_override},
          {"pausing", run.pausing},
          {"held", run.held},
          {"prompt", value_or_null(run.prompt)},
          {"prompt_number", run.prompt_number},
          {"mask", value_or_null(run.mask)}};
}

Json controller_json(const ControllerInfo& controller) {
  Json differences = Json::array();
  for (const SettingDifference& difference : controller.differences) {
    differences.push_back({{"setting", difference.setting},
                           {"controller", difference.controller},
                           {"profile", difference.profile},
                           {"forbids_running", difference.forbids_running}});
  }
  return {{"identity", controller.identity}, {"differences", differences}};
}

}  // namespace

Result<void> check_controller(const ControllerInfo& controller) {
  for (const SettingDifference& difference : controller.differences) {
    if (difference.forbids_running) {
      return Error{.code = ErrorCode::wrong_state,
                   .place = difference.setting,
                   .cause = fmt::format("the controller has {}, but it must have {}",
                                        difference.controller, difference.profile),
                   .remedy = "Correct the controller or the profile, and connect again."};
    }
  }
  return {};
}

const char* name_of(LightState light) {
  constexpr std::array names{"off", "lit", "unknown"};
  return names.at(static_cast<std::size_t>(light));
}

Json json_of(const Pose& pose) {
  Json json = Json::object();
  for (const Axis axis : all_axes) {
    json[pose_key(axis)] = pose[axis];
  }
  return json;
}

Pose pose_from_json(const Json& json) {
  Pose pose;
  for (const Axis axis : all_axes) {
    pose[axis] = json.at(pose_key(axis));
  }
  return pose;
}

Error error_from_json(const Json& json) {
  Error error{.code = ErrorCode::machine_fault,
              .file = json.at("file"),
              .place = json.at("place"),
              .cause = json.at("cause"),
              .remedy = json.at("remedy")};
  for (int code = 0; code <= static_cast<int>(ErrorCode::cancelled); ++code) {
    if (json.at("code") == name_of(static_cast<ErrorCode>(code))) {
      error.code = static_cast<ErrorCode>(code);
    }
  }
  return error;
}

Json json_of(const MachineStatus& status) {
  return {{"name", status.name},
          {"kind", status.is_lathe ? "lathe" : "printer"},
          {"simulated", status.simulated},
          {"state", name_of(status.state)},
          {"activity", name_of(status.activity)},
          {"fault", status_error_json(status.fault)},
          {"last_error", status_error_json(status.last_error)},
          {"connected", status.connected},
          {"homed", status.homed},
          {"controller", controller_json(status.controller)},
          {"position", json_of(status.position)},
          {"work_position", json_of(status.work_position)},
          {"work_offset", json_of(status.work_offset)},
          {"light", name_of(status.light)},
          {"door_open", status.door_open},
          {"run", status.run ? run_status_json(*status.run) : Json()},
          {"unknown_run_id", id_or_null(status.unknown_run_id)},
          {"resume_from", text_or_null(status.resume_from)},
          {"resume_job_sha256", text_or_null(status.resume_job_sha256)}};
}

}  // namespace runnel
