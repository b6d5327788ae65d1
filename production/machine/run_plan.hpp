#pragma once

#include "motion/executor/executor.hpp"
#include "motion/recovery/placed_program.hpp"
#include "production/machine/machine_memory.hpp"
#include "production/machine/machine_status.hpp"
#include "production/machine/start_order.hpp"

namespace runnel {

// All of a machine that a start depends on, at one moment.
struct Standing {
  Pose position;
  MachineMemory memory;
  ControllerInfo controller;

  // As far as a plan can tell.
  [[nodiscard]] bool is_same_as(const Standing& other) const;
};

// One run of a job, worked out and checked. It stays where it was made, since parts point to
// others.
struct RunPlan {
  std::shared_ptr<const LoadedJob> loaded;
  Standing standing;
  std::string resume_from;
  bool dry_run = false;

  Job job;  // With the program that really runs. Only a file driver's has the rest of the job.
  PlacedProgram placed;  // Less its program, which is the job's.
  std::optional<CheckedProgram> checked;
  RunOptions options;
  std::vector<ResumePoint> points;
  std::vector<WearStep> wear;
  StartPreview preview;
};

[[nodiscard]] Error preview_is_out_of_date(const std::string& machine_name);

// Homing moves the machine, so whatever can be refused without its position is refused first.
[[nodiscard]] Result<void> check_before_homing(const StartOrder& order, const Machine& machine,
                                               const Capabilities& capabilities,
                                               const MachineMemory& memory);

// It asks the driver for nothing but its capabilities, so any thread may call it.
[[nodiscard]] Result<std::shared_ptr<const RunPlan>> plan_run(const StartOrder& order,
                                                              const Machine& machine,
                                                              Driver& driver,
                                                              const Standing& standing,
                                                              const Progress& progress);

}  // namespace runnel
