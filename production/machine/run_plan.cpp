#include "production/machine/run_plan.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/text.hpp"
#include "production/history/wear.hpp"
#include "production/notices.hpp"

namespace runnel {
namespace {

Result<std::optional<ResumePoint>> find_resume_point(const std::vector<ResumePoint>& points,
                                                     const std::string& name) {
  if (name.empty()) {
    return std::optional<ResumePoint>();
  }
  const std::string wanted = lower_case(trimmed(name));
  const auto found = std::ranges::find_if(
      points, [&](const ResumePoint& point) { return lower_case(point.name) == wanted; });
  if (found != points.end()) {
    return std::optional(*found);
  }
  return Error{.code = ErrorCode::not_found,
               .place = "--resume",
               .cause = fmt::format("the job has no \"{}\"", name),
               .remedy = points.empty() ? "It can only be run from its beginning."
                                        : fmt::format("It runs from \"{}\" to \"{}\".",
                                                      points.front().name, points.back().name)};
}

// A printer that takes only a sliced stack finds its own way to a layer.
Result<PlacedProgram> leave_in_place(const Job& job, const Placement& placement) {
  if (placement.dry_run || placement.work_offset != Pose{}) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = fmt::format("this machine runs only whole prints, with no {}",
                                      placement.dry_run ? "dry run" : "work offset"),
                 .remedy = "Start the job as it is."};
  }
  PlacedProgram placed{.program = job.program};
  if (const auto* print = std::get_if<Print>(&job.process); print && !print->stack.layers.empty()) {
    placed.deepest_z_mm = print->stack.layers.front().top_mm;
  }
  return placed;
}

Result<std::vector<WearStep>> wear_of_run(const Job& job, const Mechanics& mechanics,
                                          const Placement& placement) {
  if (placement.dry_run) {
    return std::vector<WearStep>();
  }
  if (!placement.resume_from) {
    return wear_steps(job);
  }
  RUNNEL_TRY(const PlacedProgram on_work,
             place_program(job, mechanics,
                           {.start = mechanics.home(), .resume_from = placement.resume_from}));
  return wear_steps(job, on_work.program);
}

void warn_of_resume(const RunPlan& plan, std::vector<Warning>& warnings) {
  const MachineMemory& memory = plan.standing.memory;
  if (plan.resume_from.empty() ||
      (memory.resume_job == plan.loaded->sha256 && memory.resume_from == plan.resume_from)) {
    return;
  }
  warnings.push_back(
      {.code = "resume_elsewhere",
       .place = plan.resume_from,
       .cause = memory.resume_job == plan.loaded->sha256
                    ? fmt::format("the last run stopped at {}", memory.resume_from)
                    : "this machine has no record of stopping in this job",
       .remedy = plan.job.program.screen
                     ? "Check the part's height: an earlier layer presses it into the film, and a "
                       "later one leaves a gap."
                     : "Check the work: a later place may cut deeper than one pass should."});
}

std::vector<Warning> warnings_before_start(const RunPlan& plan, const Machine& machine,
                                           const Capabilities& capabilities) {
  std::vector<Warning> warnings;
  warn_of_assumed_values({info_of(machine)}, warnings);
  for (const SettingDifference& difference : plan.standing.controller.differences) {
    warnings.push_back({.code = "controller_differs",
                        .place = difference.setting,
                        .cause = fmt::format("the controller has {}, but the profile has {}",
                                             difference.controller, difference.profile),
                        .remedy = "Correct whichever is wrong."});
  }
  if (plan.job.program.screen && !plan.dry_run && !capabilities.light->ends_exposure) {
    warnings.push_back({.code = "host_ends_exposure",
                        .place = info_of(machine).name,
                        .cause = "its light stays on if this computer fails during an exposure",
                        .remedy = "Stay within reach of the light's own switch."});
  }
  warn_of_resume(plan, warnings);
  return warnings;
}

// Whatever would change the preview changes its token, and so does each start. This first half is
// all that homing leaves as it is.
std::string token_opening(const StartOrder& order, const Machine& machine,
                          const MachineMemory& memory) {
  std::string facts = fmt::format("{} {} {} {}", order.job->sha256, order.dry_run,
                                  memory.last_run_id, lower_case(trimmed(order.resume_from)));
  for (const double offset : memory.work_offset.values) {
    facts += fmt::format(" {}", offset);
  }
  return sha256_hex(facts + info_of(machine).toml).substr(0, 6);
}

std::string token_ending(const Pose& position) {
  std::string facts;
  for (const double reading : position.values) {
    facts += fixed(reading, 3) + ' ';
  }
  return sha256_hex(facts).substr(0, 6);
}

// A switch at the film would press the part into it. Without switches, the height is not found
// again.
Result<void> check_homing_spares_part(const Job& job, const Mechanics& mechanics,
                                      const ResumePoint& point, const Pose& work_offset) {
  const Pose home = mechanics.home();
  RUNNEL_TRY(const PlacedProgram placed,
             place_program(job, mechanics, {.start = home, .resume_from = point}));
  const double gap_mm = home[Axis::z] - work_offset[Axis::z];
  if (placed.built_mm == 0 || gap_mm > placed.built_mm) {
    return {};
  }
  return Error{
      .code = ErrorCode::wrong_state,
      .place = "--home",
      .cause = fmt::format("home is {} mm above the film, but the part on the plate is {} mm high",
                           rounded(gap_mm, 4), rounded(placed.built_mm, 4)),
      .remedy =
          "A print resumes only on a machine that homes above its part, or that has "
          "kept its position under `runnel serve`."};
}

StartPreview preview_of(const RunPlan& plan, const Machine& machine,
                        const Capabilities& capabilities) {
  StartPreview preview{
      .time_s = plan.checked->time_s() - plan.checked->time_before_s(plan.options.first_step),
      .deepest_z_mm = plan.placed.deepest_z_mm,
      .deepest_work_z_mm = plan.placed.deepest_z_mm - plan.standing.memory.work_offset[Axis::z],
      .warnings = warnings_before_start(plan, machine, capabilities)};
  for (const WayInMove& move : plan.placed.way_in) {
    preview.way_in.push_back({move.name, move.from, move.to});
  }
  return preview;
}

Result<void> fill_plan(RunPlan& plan, const Machine& machine, Driver& driver,
                       const Progress& progress) {
  const Job& job = plan.loaded->job;
  const Capabilities& capabilities = driver.capabilities();
  const Mechanics& mechanics = capabilities.mechanics;
  RUNNEL_CHECK(check_fit(job.program, capabilities, mechanics.home()));
  plan.points = resume_points(job.program);
  Placement placement{
      .start = capabilities.takes_any_program ? plan.standing.position : mechanics.home(),
      .work_offset = plan.standing.memory.work_offset,
      .dry_run = plan.dry_run};
  RUNNEL_TRY(placement.resume_from, find_resume_point(plan.points, plan.resume_from));
  if (placement.resume_from) {
    plan.resume_from = placement.resume_from->name;
    plan.options.first_step =
        capabilities.takes_any_program ? 0 : placement.resume_from->first_step;
  }
  RUNNEL_TRY(plan.placed, capabilities.takes_any_program ? place_program(job, mechanics, placement)
                                                         : leave_in_place(job, placement));
  if (capabilities.runs_alone) {
    plan.job = job;
  }
  plan.job.program = std::exchange(plan.placed.program, {});
  Result<CheckedProgram> checked =
      CheckedProgram::check_motion(plan.job.program, driver, placement.start, progress);
  if (!checked && checked.error().code == ErrorCode::outside_travel) {
    checked.error().remedy = "The job fits, but not from here: check the position and work offset.";
  }
  RUNNEL_TRY(plan.checked, std::move(checked));
  RUNNEL_TRY(plan.wear, wear_of_run(job, mechanics, placement));
  plan.preview = preview_of(plan, machine, capabilities);
  return {};
}

}  // namespace

bool Standing::is_same_as(const Standing& other) const {
  constexpr double reading_noise = 1e-3;
  return memory.last_run_id == other.memory.last_run_id &&
         memory.work_offset == other.memory.work_offset &&
         std::ranges::all_of(all_axes, [&](Axis axis) {
           return std::abs(position[axis] - other.position[axis]) <= reading_noise;
         });
}

Error preview_is_out_of_date(const std::string& machine_name) {
  return {
      .code = ErrorCode::wrong_state,
      .file = machine_name,
      .cause = "the job or the machine has changed since the start was shown, or a run has begun",
      .remedy = "Look at the preview again."};
}

Result<void> check_before_homing(const StartOrder& order, const Machine& machine,
                                 const Capabilities& capabilities, const MachineMemory& memory) {
  const Job& job = order.job->job;
  RUNNEL_TRY(
      const std::optional<ResumePoint> point,
      in_file(order.job->path, find_resume_point(resume_points(job.program), order.resume_from)));
  if (!order.preview_token.empty() &&
      !order.preview_token.starts_with(token_opening(order, machine, memory))) {
    return preview_is_out_of_date(info_of(machine).name);
  }
  const bool homing_moves =
      capabilities.takes_any_program && mechanics_of(machine).driver != DriverKind::simulated;
  if (!point || !job.program.screen || !homing_moves) {
    return {};
  }
  return check_homing_spares_part(job, capabilities.mechanics, *point, memory.work_offset);
}

Result<std::shared_ptr<const RunPlan>> plan_run(const StartOrder& order, const Machine& machine,
                                                Driver& driver, const Standing& standing,
                                                const Progress& progress) {
  auto plan = std::make_shared<RunPlan>();
  plan->loaded = order.job;
  plan->standing = standing;
  plan->resume_from = order.resume_from;
  plan->dry_run = order.dry_run;
  RUNNEL_CHECK(in_file(order.job->path, fill_plan(*plan, machine, driver, progress)));
  plan->preview.token =
      token_opening(order, machine, standing.memory) + token_ending(standing.position);
  return std::shared_ptr<const RunPlan>(std::move(plan));
}

}  // namespace runnel
