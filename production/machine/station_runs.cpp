#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "database/run_reader.hpp"
#include "database/stored_files.hpp"
#include "production/history/operator_name.hpp"
#include "production/machine/logged_run.hpp"
#include "production/machine/station_core.hpp"

// Previewing, starting, finding again and ending a job's run.
namespace runnel {
namespace {

// On the loop.
Result<Standing> standing_for_start(const StationCore& core) {
  if (core.unknown_run_id != 0) {
    return blocked_by_unknown_run({.unknown_run_id = core.unknown_run_id});
  }
  // A printer that takes only whole prints homes in each of them.
  const bool homes_itself = !core.driver->capabilities().takes_any_program;
  RUNNEL_CHECK(core.supervisor->check_ready(homes_itself ? Needs::no_fault : Needs::position));
  RUNNEL_CHECK(check_controller(core.driver->controller()));
  return Standing{
      homes_itself ? core.driver->capabilities().mechanics.home() : core.driver->position(),
      core.memory, core.driver->controller()};
}

Result<std::shared_ptr<const RunPlan>> plan_for(StationCore& core, const StartOrder& order,
                                                const Progress& progress) {
  RUNNEL_CHECK(check_start_order(order));
  if (!order.job) {
    return Error{.code = ErrorCode::usage, .cause = "no job was given"};
  }
  RUNNEL_TRY(const Standing standing, core.on_loop([&] { return standing_for_start(core); }));
  std::unique_lock lock(core.mutex);
  std::shared_ptr<const RunPlan> last = std::exchange(core.last_plan, {});
  lock.unlock();
  if (last && last->loaded == order.job && last->dry_run == order.dry_run &&
      last->resume_from == order.resume_from && last->standing.is_same_as(standing)) {
    return last;
  }
  last.reset();
  return plan_run(order, core.machine, *core.driver, standing, progress);
}

// Frees the machine again unless a run is launched.
class RunReservation {
 public:
  explicit RunReservation(StationCore& core) : core_(core) {}
  RunReservation(const RunReservation&) = delete;
  RunReservation& operator=(const RunReservation&) = delete;
  ~RunReservation() {
    if (!kept_) {
      core_.backend.call([this] { core_.supervisor->release({}); });
    }
  }

  void keep() { kept_ = true; }

 private:
  StationCore& core_;
  bool kept_ = false;
};

// On the loop.
void remember_resume_point(StationCore& core, const std::string& point, const std::string& sha256) {
  if (point != core.memory.resume_from) {
    core.memory.resume_from = point;
    core.memory.resume_job = point.empty() ? "" : sha256;
    core.store_later(resume_values(point, sha256));
  }
}

// On the station's own thread.
void end_logged_run(StationCore& core, const std::shared_ptr<LoggedRun>& run) {
  RunReport report;
  try {
    report = run->conclude();
  } catch (const std::exception& failure) {
    report.failure = failed_inside(failure);
  }
  std::ignore = core.on_loop([&] {
    if (!run->plan().dry_run) {
      remember_resume_point(core, report.resume_from, run->job()->sha256);
    }
    const bool unknown = report.summary.ending.state == name_of(RunState::unknown);
    core.unknown_run_id = unknown ? report.summary.id : 0;
    core.run.reset();
    if (core.simulated) {
      core.simulated->set_up({.speed = core.clock_speed, .work_offset = core.memory.work_offset});
    }
    core.supervisor->release(report.failure ? Result<void>(*report.failure) : Result<void>());
    return Result<void>();
  });
  if (run->order().on_end) {
    run->order().on_end(report);
  }
}

void launch_logged_run(StationCore& core, const std::shared_ptr<LoggedRun>& run, std::int64_t id,
                       bool attaches, const std::stop_token& cancel) {
  if (core.socket_warning) {
    run->warn(*core.socket_warning);
  }
  std::ignore = core.on_loop([&] {
    core.run = run;
    core.unknown_run_id = 0;
    core.memory.last_run_id = id;
    if (!run->plan().dry_run) {  // If this process dies, the old place must not be offered.
      remember_resume_point(core, "", "");
    }
    if (core.simulated) {
      run->set_up(*core.simulated, [&core](const Error& error) { core.stop(error); });
    }
    return Result<void>();
  });
  const RunPlan& plan = run->plan();
  core.launch({.job = &plan.job,
               .checked = plan.checked,
               .file_name = fmt::format("runnel-{}-{}", id, run->job()->sha256.substr(0, 8)),
               .options = {plan.options.first_step, attaches},
               .hooks = run->hooks(),
               .ended =
                   [&core, run](const Executor& executor) {
                     run->note_end(executor);
                     core.add_chore([&core, run] { end_logged_run(core, run); });
                   }},
              cancel);
}

// The order and the standing that a logged run began with.
Result<Standing> standing_from_log(const RunRecord& record, const Machine& machine,
                                   StartOrder& order) {
  return reading_json(fmt::format("run {}", record.summary.id), [&] {
    Standing standing{.position = mechanics_of(machine).home()};
    for (const LoggedSetting& setting : record.recipe.settings) {
      const std::string name = setting.scope == "run" ? setting.name : "";
      if (name == "dry-run") {
        order.dry_run = true;
      } else if (name == "resume") {
        order.resume_from = setting.value;
      } else if (name == "start") {
        standing.position = pose_from_json(parse_json(setting.value));
      } else if (name == "work-offset") {
        standing.memory.work_offset = pose_from_json(parse_json(setting.value));
      }
    }
    standing.memory.resume_from = order.resume_from;
    standing.memory.resume_job = record.summary.subject.job_sha256;
    return standing;
  });
}

Error no_unknown_run(const StationCore& core) {
  return {.code = ErrorCode::not_found,
          .file = core.owner.machine(),
          .cause = "the machine has no run in an unknown state",
          .remedy = "`runnel runs` lists its runs."};
}

}  // namespace

Result<StartPreview> Station::preview(const StartOrder& order, const Progress& progress) {
  RUNNEL_TRY(const std::shared_ptr<const RunPlan> plan, plan_for(*core_, order, progress));
  const std::scoped_lock lock(core_->mutex);
  core_->last_plan = plan;
  return plan->preview;
}

Result<std::int64_t> Station::start(StartOrder order, const Progress& progress) {
  StationCore& core = *core_;
  RUNNEL_TRY(const std::shared_ptr<const RunPlan> plan, plan_for(core, order, progress));
  if (!order.resume_from.empty() && order.preview_token.empty()) {
    return Error{.code = ErrorCode::wrong_state,
                 .file = order.job->path,
                 .cause = "a run resumes only after its retract, travel and approach were shown",
                 .remedy = "Look at the preview, and start with its ticket."};
  }
  if (!order.preview_token.empty() && order.preview_token != plan->preview.token) {
    return preview_is_out_of_date(core.owner.machine());
  }
  RUNNEL_CHECK(progress.check());
  const auto reserve = [&]() -> Result<std::stop_token> {
    RUNNEL_TRY(const Standing standing, standing_for_start(core));
    if (!standing.is_same_as(plan->standing)) {
      return preview_is_out_of_date(core.owner.machine());
    }
    return core.reserve(Activity::job, Needs::no_fault);
  };
  RUNNEL_TRY(const std::stop_token cancel, core.on_loop(reserve));
  RunReservation reservation(core);

  const LoadedJob& loaded = *plan->loaded;
  const RunSubject subject{
      .machine = core.owner.machine(),
      .simulated = core.simulated != nullptr,
      .process = process_name(loaded.job),
      .job_name = loaded.job.name,
      .job_path =
          loaded.path.empty() ? "" : std::filesystem::absolute(loaded.path).lexically_normal(),
      .job_sha256 = loaded.sha256,
      .operator_name = order.operator_name.empty() ? login_name() : order.operator_name,
      .resin_lot = order.resin_lot,
      .tool_id = order.tool_id,
      .queue_id = order.queue_id,
      .goes_on_alone = capabilities().runs_alone};
  const auto speed =
      core.simulated ? std::optional(order.speed.value_or(core.clock_speed)) : std::nullopt;
  RUNNEL_TRY(RunWriter writer,
             RunWriter::begin(core.owner, subject, recipe_of(order, *plan, core.machine, speed),
                              loaded.bytes, plan->wear));
  const std::int64_t id = writer.beginning().id;
  core.log(subject.operator_name, fmt::format("run {} of {}, logged in {}", id, subject.job_path,
                                              core.owner.database_path()));
  const auto run =
      std::make_shared<LoggedRun>(std::move(order), plan, std::move(writer), speed.value_or(1));
  reservation.keep();
  launch_logged_run(core, run, id, false, cancel);
  return id;
}

Result<std::int64_t> Station::attach(const std::string& who, RunEnded on_end) {
  StationCore& core = *core_;
  const std::int64_t id = status().unknown_run_id;
  if (id == 0) {
    return no_unknown_run(core);
  }
  if (!capabilities().runs_alone) {
    return Error{.code = ErrorCode::unsupported,
                 .file = core.owner.machine(),
                 .cause = fmt::format("its present driver cannot follow run {}", id),
                 .remedy = "Use the profile that began the run, or `runnel machine abandon`."};
  }
  const std::string& database_path = core.owner.database_path();
  RUNNEL_TRY(const RunRecord record, read_run(database_path, id));
  const RunSubject& subject = record.summary.subject;
  RUNNEL_TRY(std::string bytes, read_stored_file(database_path, subject.job_sha256));
  StartOrder order{.on_end = std::move(on_end)};
  RUNNEL_TRY(order.job, load_job_bytes(std::move(bytes), subject.job_path));
  RUNNEL_TRY(const Standing standing,
             in_file(database_path, standing_from_log(record, core.machine, order)));
  RUNNEL_TRY(const auto plan, plan_run(order, core.machine, *core.driver, standing, {}));

  RUNNEL_TRY(const std::stop_token cancel,
             core.on_loop([&] { return core.reserve(Activity::job, Needs::link); }));
  RunReservation reservation(core);
  RUNNEL_TRY(RunWriter writer, RunWriter::take_over(core.owner, plan->wear));
  core.log(who, fmt::format("follow run {}", id));
  const auto checkpoints = static_cast<std::size_t>(
      std::ranges::count(record.events, name_of(EventKind::checkpoint), &LoggedEvent::kind));
  const auto run =
      std::make_shared<LoggedRun>(std::move(order), plan, std::move(writer), 1, checkpoints);
  reservation.keep();
  launch_logged_run(core, run, id, true, cancel);
  return id;
}

Result<void> Station::abandon_run(const std::string& who) {
  StationCore& core = *core_;
  if (status().unknown_run_id == 0) {
    return no_unknown_run(core);
  }
  RUNNEL_TRY(RunWriter writer, RunWriter::take_over(core.owner));
  const std::string cause =
      fmt::format("Given up as ended, on the word of {}.", who.empty() ? "the operator" : who);
  RUNNEL_CHECK(writer.end({}, {.state = name_of(RunState::interrupted), .cause = cause}));
  core.log(who, fmt::format("abandon run {}", writer.beginning().id));
  return core.on_loop([&] {
    core.unknown_run_id = 0;
    return Result<void>();
  });
}

}  // namespace runnel
