#include "production/machine/machine_memory.hpp"

#include <cmath>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "database/run_reader.hpp"
#include "database/run_writer.hpp"
#include "production/notices.hpp"

namespace runnel {
namespace {

std::string offset_name(Axis axis) {
  return fmt::format("offset_{}", key_of(axis));
}

Result<MachineMemory> select_machine_memory(Connection& database, const std::string& machine) {
  RUNNEL_TRY(MachineValues values, select_machine_values(database, machine));
  MachineMemory memory{.resume_from = values["resume_from"],
                       .resume_job = values["resume_job"],
                       .position_lost = !values["position_lost"].empty()};
  for (const Axis axis : {Axis::x, Axis::y, Axis::z}) {
    const std::string& text = values[offset_name(axis)];
    const std::optional<double> offset_mm = text.empty() ? 0 : parse_number(text);
    if (!offset_mm || !std::isfinite(*offset_mm)) {
      return Error{.file = database.path(),
                   .place = machine,
                   .cause = fmt::format("its work offset in {} is not a number", letter_of(axis)),
                   .remedy = fmt::format("Delete {} from the table machine_values, and touch off.",
                                         offset_name(axis))};
    }
    memory.work_offset[axis] = *offset_mm;
  }
  if (const std::string& text = values["fault"]; !text.empty()) {
    memory.fault = {.code = ErrorCode::machine_fault, .cause = "its stored cause is damaged"};
    std::ignore =
        reading_json("", [&] { return memory.fault = error_from_json(parse_json(text)); });
  }
  if (const std::string& text = values["position"]; !text.empty()) {
    if (const auto pose = reading_json("", [&] { return pose_from_json(parse_json(text)); })) {
      memory.position = *pose;
    }
  }
  return memory;
}

}  // namespace

Result<MachineMemory> recall_machine(const MachineOwner& owner) {
  RUNNEL_TRY(Connection database, reopen_database(owner.database_path()));
  RUNNEL_TRY(MachineMemory memory, select_machine_memory(database, owner.machine()));
  RUNNEL_TRY(const std::vector<RunSummary> last,
             select_runs(database, "WHERE id = (SELECT max(id) FROM runs WHERE machine = ?)",
                         SqlValues{owner.machine()}));
  memory.last_run_id = last.empty() ? 0 : last.front().id;
  return memory;
}

Result<MachineStatus> status_without_owner(const Machine& machine,
                                           const std::string& database_path) {
  MachineStatus status{.name = info_of(machine).name,
                       .simulated = mechanics_of(machine).driver == DriverKind::simulated,
                       .is_lathe = std::holds_alternative<Lathe>(machine)};
  if (!database_exists(database_path)) {
    return status;
  }
  RUNNEL_TRY(Connection database, open_database(database_path));
  RUNNEL_TRY(const MachineMemory memory, select_machine_memory(database, status.name));
  RUNNEL_CHECK(mark_interrupted_runs(database));
  RUNNEL_TRY(
      const std::vector<RunSummary> unknown,
      select_runs(database, "WHERE state = 'unknown' AND +machine = ?", SqlValues{status.name}));
  status.state = memory.fault ? MachineState::fault : MachineState::disconnected;
  status.fault = memory.fault;
  status.work_offset = memory.work_offset;
  status.unknown_run_id = unknown.empty() ? 0 : unknown.front().id;
  status.resume_from = memory.resume_from;
  status.resume_job_sha256 = memory.resume_job;
  return status;
}

MachineValues offset_value(Axis axis, double offset_mm) {
  return {{offset_name(axis), offset_mm == 0 ? "" : fmt::format("{}", offset_mm)}};
}

MachineValues fault_value(const std::optional<Error>& fault) {
  return {{"fault", fault ? json_text(json_of(*fault)) : ""}};
}

MachineValues position_value(const std::optional<Pose>& position) {
  return {{"position", position ? json_text(json_of(*position)) : ""}};
}

MachineValues position_lost_value(bool lost) {
  return {{"position_lost", lost ? "true" : ""}};
}

MachineValues resume_values(const std::string& point, const std::string& job_sha256) {
  return {{"resume_from", point}, {"resume_job", point.empty() ? "" : job_sha256}};
}

}  // namespace runnel
