#include "production/machine/logged_run.hpp"

#include <atomic>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/log.hpp"
#include "core/system/output_file.hpp"
#include "motion/planner/plan.hpp"
#include "production/machine/backend.hpp"
#include "production/running/run_outcome.hpp"

namespace runnel {

// The terminal and the screen may both answer, and only the first counts.
struct PendingPrompt {
  std::string message;
  Done done;
  std::atomic<bool> answered = false;

  bool answer(Result<void> result) {
    const bool first = !answered.exchange(true);
    if (first) {
      done(std::move(result));
    }
    return first;
  }
};

namespace {

// The first exposure since the last checkpoint, whether it has begun or not.
std::optional<std::size_t> mask_of_layer_at(const Program& program, std::size_t step) {
  if (!program.screen || program.steps.empty()) {
    return std::nullopt;
  }
  step = std::min(step, program.steps.size() - 1);
  while (step > 0 && !std::holds_alternative<Checkpoint>(program.steps[step])) {
    --step;
  }
  for (; step < program.steps.size(); ++step) {
    if (const auto* expose = std::get_if<Expose>(&program.steps[step])) {
      return expose->mask;
    }
  }
  return std::nullopt;
}

std::string remedy_after_abort(const Program& program) {
  return program.frame ? "The axes are at rest. The tool may still be in the work: lift it before "
                         "you move across."
                       : "The light is off and the axes are at rest.";
}

}  // namespace

LoggedRun::LoggedRun(StartOrder order, std::shared_ptr<const RunPlan> plan, RunWriter writer,
                     double speed, std::size_t logged_checkpoints)
    : order_(std::move(order)),
      plan_(std::move(plan)),
      speed_(speed),
      checkpoints_to_skip_(logged_checkpoints),
      report_{.summary = writer.beginning(), .warnings = plan_->preview.warnings},
      last_status_{.id = report_.summary.id,
                   .queue_id = report_.summary.subject.queue_id,
                   .job_name = report_.summary.subject.job_name,
                   .operator_name = report_.summary.subject.operator_name,
                   .dry_run = plan_->dry_run,
                   .time_left_s = plan_->preview.time_s / speed},
      earlier_s_(report_.summary.machine_time_s),
      recorder_(std::move(writer)) {}

RunHooks LoggedRun::hooks() {
  return {.on_event = [this](const RunEvent& event) { record(event); },
          .ask_operator = [this](const std::string& message,
                                 Done done) { ask(message, std::move(done)); }};
}

void LoggedRun::set_up(SimulatedMachine& machine, std::function<void(const Error&)> stop) {
  simulated_ = &machine;
  const Capabilities& capabilities = machine.capabilities();
  machine.set_up({.speed = speed_,
                  .work_offset = plan_->standing.memory.work_offset,
                  .built_mm = plan_->placed.built_mm,
                  .lag_s = capabilities.frame ? order_.servo_lag_s : 0,
                  .keeps_masks = order_.keep_exposures});
  if (order_.trace) {
    trace_.emplace(*order_.trace, std::move(stop));
    machine.observe([this](const Sample& sample) { trace_->add(sample); },
                    [this] { return trace_->has_room(); });
  }
  if (order_.trace && !leaves_room_for_rounding(capabilities.mechanics)) {
    warn({.code = "trace_too_coarse",
          .place = "--trace",
          .cause = "at this servo period, rounding alone can look like a passed limit in the trace",
          .remedy = "Take differences over several rows."});
  }
  if (order_.mishap) {
    const double periods = order_.mishap->at_s / capabilities.mechanics.servo_period_s;
    machine.arm(order_.mishap->kind, std::max<std::uint64_t>(1, std::llround(periods)));
  }
}

void LoggedRun::record(const RunEvent& event) {
  if (event.kind == EventKind::checkpoint && checkpoints_to_skip_ > 0) {
    --checkpoints_to_skip_;
    return;
  }
  recorder_.add({utc_now(), earlier_s_ + event.machine_time_s, name_of(event.kind), event.text});
}

void LoggedRun::ask(const std::string& message, Done done) {
  ++last_status_.prompt_number;
  if (order_.yes && simulated_) {
    done({});
    return;
  }
  prompt_ = std::make_shared<PendingPrompt>();
  prompt_->message = message;
  prompt_->done = std::move(done);
  if (!order_.ask) {
    return;
  }
  // The new thread waits for the old one, so that the loop need not.
  asker_.request_stop();
  asker_ = std::jthread(
      [this, prompt = prompt_, before = std::move(asker_)](const std::stop_token& cancel) mutable {
        before = {};
        try {
          prompt->answer(order_.ask(prompt->message, cancel));
        } catch (const std::exception& failure) {
          prompt->answer(failed_inside(failure));
        }
      });
}

Result<void> LoggedRun::answer(int prompt_number) {
  if (!prompt_ || prompt_number != last_status_.prompt_number || !prompt_->answer({})) {
    return Error{.code = ErrorCode::wrong_state,
                 .cause = fmt::format("prompt {} is not waiting for an answer", prompt_number),
                 .remedy = "Look at the run's state, and try again."};
  }
  asker_.request_stop();
  return {};
}

RunStatus LoggedRun::status(const Executor* executor) const {
  RunStatus status = last_status_;
  if (!executor) {
    return status;
  }
  status.checkpoint = executor->checkpoint();
  status.share = executor->share();
  status.feed_override = executor->feed_override();
  status.time_left_s = (1 - status.share) * plan_->checked->time_s() / speed_;
  if (plan_->job.program.frame) {  // A print's time is mostly exposures and rests.
    status.time_left_s /= status.feed_override;
  }
  status.pausing = executor->pausing();
  status.held = executor->held();
  if (prompt_ && !prompt_->answered && executor->state() == RunState::waiting) {
    status.prompt = prompt_->message;
  }
  status.mask =
      mask_of_layer_at(job()->job.program, plan_->placed.job_step(executor->place().under_way));
  return status;
}

void LoggedRun::note_end(const Executor& executor) {
  RunSummary& summary = report_.summary;
  summary.machine_time_s = earlier_s_ + executor.machine_time_s();
  summary.ending.state = name_of(executor.state());
  if (!executor.checkpoint().empty()) {
    summary.checkpoint = executor.checkpoint();
  }
  report_.failure = executor.cause();
  if (executor.state() == RunState::aborted && !executor.later_fault()) {
    report_.failure->remedy = remedy_after_abort(plan_->job.program);
  }
  const bool ended_early =
      executor.state() == RunState::aborted || executor.state() == RunState::failed;
  if (ended_early && !plan_->dry_run) {
    report_.resume_from =
        point_to_resume(plan_->points, plan_->placed.job_step(executor.place().ended));
  }
  timing_ = executor.timing();
  if (simulated_) {
    simulated_->observe();
    simulated_->mend();
    workpiece_ = simulated_->workpiece();
  }
}

void LoggedRun::note_failure(const Error& error) {
  if (!report_.failure) {
    report_.failure = error;
  } else if (report_.failure->cause != error.cause) {
    warn({name_of(error.code), error.file, error.cause, error.remedy});
  }
}

void LoggedRun::keep_trace() {
  const Result<void> written = trace_->finish();
  if (const Result<void> kept = written ? order_.trace->commit() : written) {
    report_.trace_path = order_.trace_path;
  } else {
    note_failure(kept.error());
    if (report_.summary.ending.state == name_of(RunState::done)) {
      report_.summary.ending.state = name_of(RunState::failed);
    }
  }
  trace_.reset();
  order_.trace.reset();
}

RunReport LoggedRun::conclude() {
  asker_ = {};
  if (trace_) {
    keep_trace();
  }
  RunEnding& ending = report_.summary.ending;
  if (report_.failure) {
    report_.failure = in_file(job()->path, Result<void>(*report_.failure)).error();
    ending.cause = describe(*report_.failure);
  }
  if (ending.state != name_of(RunState::unknown) &&
      ending.state != name_of(RunState::interrupted)) {
    ending.utc = utc_now();
    ending.outcome = run_outcome(job()->job, plan_->dry_run, workpiece_, timing_);
  }
  if (timing_) {
    warn_of_timing(*timing_, simulated_ != nullptr, report_.warnings);
  }
  if (const auto* part = workpiece_ ? std::get_if<PrintedPart>(&*workpiece_) : nullptr;
      part && order_.keep_exposures) {
    report_.exposed = print_as_exposed(std::get<Print>(job()->job.process), *part);
  }
  log_info(fmt::format("run {}: {}", report_.summary.id, ending.state));
  if (const Result<void> logged = recorder_.end(ending); !logged) {
    note_failure(logged.error());
  }
  return report_;
}

RunRecipe recipe_of(const StartOrder& order, const RunPlan& plan, const Machine& machine,
                    std::optional<double> simulated_speed) {
  const Job& job = plan.loaded->job;
  RunRecipe recipe{.profiles = {{"machine", info_of(machine).name, info_of(machine).toml}}};
  const auto note = [&](const char* name, std::string value) {
    recipe.settings.push_back({"run", name, std::move(value)});
  };
  if (simulated_speed) {
    note("speed", *simulated_speed == max_speed ? "max" : fmt::format("{}", *simulated_speed));
    note("yes", order.yes ? "true" : "false");
  }
  if (simulated_speed && order.mishap) {
    note("fault", fmt::format("{}@{}", name_of(order.mishap->kind), order.mishap->at_s));
  }
  if (simulated_speed && order.servo_lag_s > 0) {
    note("following-error", fmt::format("{}", 1000 * order.servo_lag_s));
  }
  if (plan.dry_run) {
    note("dry-run", "true");
  }
  if (!plan.resume_from.empty()) {
    note("resume", plan.resume_from);
  }
  if (plan.standing.position != mechanics_of(machine).home()) {
    note("start", json_text(json_of(plan.standing.position)));
  }
  if (plan.standing.memory.work_offset != Pose{}) {
    note("work-offset", json_text(json_of(plan.standing.memory.work_offset)));
  }
  recipe.settings.insert(recipe.settings.end(), order.settings.begin(), order.settings.end());
  for (const JobInput& input : job.inputs) {
    recipe.inputs.push_back({input.name, input.sha256});
  }
  for (const auto& [name, value] : job.settings) {
    recipe.settings.push_back({"job", name, value});
  }
  int tools = 0;
  for (const ProfileInfo& profile : profiles_of(job)) {
    const bool further_tool = profile.kind == ProfileKind::tool && ++tools > 1;
    recipe.profiles.push_back({further_tool ? fmt::format("tool {}", tools) : name_of(profile.kind),
                               profile.name, profile.toml});
  }
  return recipe;
}

}  // namespace runnel
