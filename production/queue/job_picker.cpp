#include "production/queue/job_picker.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/text.hpp"
#include "database/history/wear_counters.hpp"
#include "database/queue/queue_reader.hpp"
#include "database/stored_files.hpp"

namespace runnel {

bool JobPicker::suits(const QueuedJob& job, const MachineLoad& load) {
  const std::string& file = job.job.sha256;
  const bool other_process = std::holds_alternative<Lathe>(machine_) != (job.job.process == "cut");
  if ((job.machines.size() != 1 && (other_process || unfit_.contains(file))) ||
      (job.machines.empty() && of_other_sort_.contains(file))) {
    return false;
  }
  std::string reason = load_mismatch(load, job.job);
  if (with_prompts_.contains(file)) {
    reason = "it has prompts, and there is nobody to ask";
  } else if (const auto refusal = refused_.find(file);
             refusal != refused_.end() &&
             refusal->second.lapses > std::chrono::steady_clock::now()) {
    reason = refusal->second.cause;
  }
  if (!reason.empty() && passed_over_.empty()) {
    passed_over_ = fmt::format("job {} waits: {}", job.id, reason);
  }
  return reason.empty();
}

// False if the job is out of the way now: failed, or known not to suit.
Result<bool> JobPicker::load_and_check(const QueuedJob& job) {
  const std::string& file = job.job.sha256;
  if (!loaded_ || loaded_->sha256 != file || loaded_->path != job.job.path) {
    loaded_.reset();
    loaded_fits_ = false;
    Result<std::string> bytes = select_file(database_, file);
    auto loaded = bytes
                      ? load_job_bytes(std::move(*bytes), job.job.path, {.cancel = options_.cancel})
                      : bytes.error();
    if (!loaded) {
      const ErrorCode code = loaded.error().code;
      if (code == ErrorCode::cancelled || code == ErrorCode::busy ||
          code == ErrorCode::cannot_write || is_damage(loaded.error())) {
        return loaded.error();
      }
      RUNNEL_CHECK(fail(job, loaded.error()));
      return false;
    }
    loaded_ = *loaded;
  }
  if (job.machines.empty() && !may_take_unassigned(machine_, loaded_->job)) {
    of_other_sort_.insert(file);
    return false;
  }
  if (const Result<void> fits =
          loaded_fits_ ? Result<void>() : check_job_fits(loaded_->job, machine_);
      !fits) {
    unfit_.insert(file);
    RUNNEL_CHECK(job.machines.size() == 1 ? fail(job, fits.error()) : Result<void>());
    return false;
  }
  loaded_fits_ = true;
  if (!options_.can_ask && !(options_.yes && is_simulated(machine_)) &&
      std::ranges::any_of(loaded_->job.program.steps,
                          [](const Step& step) { return std::holds_alternative<Prompt>(step); })) {
    with_prompts_.insert(file);
    return false;
  }
  return true;
}

Result<void> JobPicker::refuse(const QueuedJob& job, const Error& reason) {
  if (job.machines.size() == 1) {
    return fail(job, reason);
  }
  refused_[job.job.sha256] = {reason.cause,
                              std::chrono::steady_clock::now() + std::chrono::minutes(1)};
  return {};
}

bool JobPicker::still_waits(const QueuedJob& job) {
  const Result<QueuedJob> now = select_job(database_, job.id);
  return !now || now->state == "queued";
}

Result<void> JobPicker::fail(const QueuedJob& job, const Error& reason) {
  RUNNEL_CHECK(fail_job(database_, job.id, describe(reason)));
  if (options_.on_refusal) {
    options_.on_refusal(job, reason);
  }
  return {};
}

Result<PickedJob> JobPicker::describe_pick(const QueuedJob& job, const MachineLoad& load) {
  const std::string& name = info_of(machine_).name;
  const std::string materials = joined(job.job.materials, " and ");
  const bool prints = job.job.process == "print";
  std::string question = fmt::format(
      "{}, job {} ({}{}): {}", name, job.id, job.job.name,
      job.copies > 1 ? fmt::format(", copy {} of {}", job.copy, job.copies) : "",
      prints ? fmt::format("is the plate clear, and is there {} in the vat?", materials)
             : fmt::format("is a fresh slide on the spindle, and {} in place?", materials));
  RUNNEL_TRY(const bool went_well, last_run_went_well(database_, name));
  if (!went_well) {
    question += " The last run here did not end well.";
  }
  RUNNEL_TRY(const std::vector<WearCounter> counters, select_wear(database_));
  for (const WearCounter& counter : counters) {
    const auto is_counted = [&](const std::string& tool) {
      return counter.name == fmt::format("{}/{}", name, tool);
    };
    const bool in_use =
        counter.kind == "film"
            ? counter.name == name
            : counter.name == load.tool_id || std::ranges::any_of(job.job.materials, is_counted);
    if (in_use && counter.worn()) {
      question += fmt::format(" The {} has reached its warning level.", counter.kind);
    }
  }
  return PickedJob{job, loaded_, went_well && load.unattended.value_or(false), question};
}

Result<std::optional<PickedJob>> JobPicker::next() {
  const std::string& name = info_of(machine_).name;
  RUNNEL_TRY(const MachineValues values, select_machine_values(database_, name));
  const MachineLoad load = load_in(values);
  while (true) {
    passed_over_.clear();
    RUNNEL_TRY(const std::optional<QueuedJob> job,
               select_next_job(database_, name, options_.batch_id,
                               [&](const QueuedJob& one) { return suits(one, load); }));
    if (!job) {
      loaded_.reset();
      return std::optional<PickedJob>();
    }
    RUNNEL_TRY(const bool usable, load_and_check(*job));
    if (usable) {
      RUNNEL_TRY(PickedJob picked, describe_pick(*job, load));
      return std::optional(std::move(picked));
    }
  }
}

}  // namespace runnel
