#pragma once

#include <optional>
#include <string>

#include "database/machine_owner.hpp"
#include "machines/catalogue.hpp"
#include "production/machine/machine_status.hpp"

namespace runnel {

// What one owner of a machine leaves to the next, in the database.
struct MachineMemory {
  Pose work_offset;
  std::optional<Error> fault;
  std::optional<Pose> position;  // Of a simulated machine that is homed.
  std::string resume_from;       // Where the last run could go on, and the hash of its job.
  std::string resume_job;
  bool position_lost = false;  // In a fault, and it has not been homed since.
  std::int64_t last_run_id = 0;
};

// A damaged offset is refused, and a damaged fault is still a fault.
[[nodiscard]] Result<MachineMemory> recall_machine(const MachineOwner& owner);

// What is remembered of a machine that nobody owns. It takes no lock, and creates no database.
[[nodiscard]] Result<MachineStatus> status_without_owner(const Machine& machine,
                                                         const std::string& database_path);

// For store_machine_values().
[[nodiscard]] MachineValues offset_value(Axis axis, double offset_mm);
[[nodiscard]] MachineValues fault_value(const std::optional<Error>& fault);
[[nodiscard]] MachineValues position_value(const std::optional<Pose>& position);
[[nodiscard]] MachineValues position_lost_value(bool lost);
[[nodiscard]] MachineValues resume_values(const std::string& point, const std::string& job_sha256);

}  // namespace runnel
