#include <algorithm>
#include <future>
#include <thread>

#include <fmt/core.h>

#include "core/log.hpp"
#include "core/text.hpp"
#include "database/history/notes.hpp"
#include "database/machine_owner.hpp"
#include "database/run_reader.hpp"
#include "database/run_writer.hpp"
#include "database/utc.hpp"
#include "production/batch/resumption.hpp"
#include "production/batch/step_work.hpp"
#include "production/queue/crew.hpp"
#include "production/queue/queue.hpp"

namespace runnel {
namespace {

using StepWork = std::function<Result<StepOutcome>(const Progress&)>;

// Does one step at a time beside the batch's own thread.
struct StepLane {
  std::size_t step = 0;
  std::shared_future<Result<StepOutcome>> outcome;  // Valid until the database has it.
  std::jthread thread;
};

// Jobs that are left to other workers would otherwise wait for ever, with nothing to say why.
Result<std::vector<Warning>> warnings_of_no_owner(const std::string& database_path,
                                                  const std::vector<std::string>& machines) {
  std::vector<Warning> warnings;
  for (const std::string& machine : machines) {
    RUNNEL_TRY(const bool owned, machine_has_owner(database_path, machine));
    if (!owned) {
      warnings.push_back({.code = "machine_not_driven",
                          .place = machine,
                          .cause = "no process drives it, so it takes none of the batch's jobs",
                          .remedy = "Give it to `runnel serve --machine` or `runnel queue work`."});
    }
  }
  return warnings;
}

class BatchRun {
 public:
  BatchRun(const BatchRequest& request, const BatchPlan& plan, Connection& database,
           ResumedBatch resumed, const Progress& progress)
      : request_(request),
        plan_(plan),
        database_(database),
        progress_(progress),
        status_(std::move(resumed.status)),
        retries_(std::move(resumed.retries)),
        can_ask_(static_cast<bool>(request.ask)) {
    all_simulated_ = std::ranges::all_of(
        plan.machines, [](const auto& one) { return is_simulated(one.second.profile); });
  }

  BatchStatus run() {
    announce();
    Result<void> outcome = prepare();
    if (outcome && !status_.failure) {
      outcome = produce();
    }
    for (StepLane* lane : {&host_, &operator_}) {
      lane->thread = {};
      std::ignore = collect(*lane);  // What has just been finished is not to be done twice.
    }
    conclude(outcome);
    return status_;
  }

 private:
  void announce() {
    ++changes_;
    if (request_.on_change) {
      request_.on_change(status_);
    }
  }

  void set_state(std::size_t index, const char* state, const std::string& detail) {
    status_.steps[index].state = state;
    status_.steps[index].detail = detail;
    announce();
  }

  Result<void> record(std::size_t index, const char* state, const StepOutcome& outcome) {
    const BatchStep& step = plan_.steps[index];
    const std::string& who =
        outcome.operator_name.empty() ? request_.operator_name : outcome.operator_name;
    return database_.write_transaction([&]() -> Result<void> {
      if (!step.words.empty() && std::string_view(state) == "done") {
        const RunNote note{utc_now(), who, step_note(plan_, step, status_)};
        for (const std::int64_t run : runs_behind(plan_, step, status_)) {
          RUNNEL_CHECK(insert_note(database_, run, note));
        }
      }
      return store_step(database_, status_.id,
                        {step.name, step.fingerprint, state, utc_now(), who, outcome.detail,
                         outcome.output_sha256});
    });
  }

  Result<void> allow_retry(std::size_t index, const std::string& who) {
    const BatchStep& step = plan_.steps[index];
    RUNNEL_CHECK(retry_step_jobs(database_, retries_.at(index)));
    RUNNEL_TRY(JobsByStep jobs, select_jobs_by_step(database_, status_.id));
    note_step_jobs(jobs[step.name], status_.steps[index]);
    log_info(fmt::format("batch {}: step {} is done again, on the word of {}", plan_.name,
                         step.name, who));
    retries_.erase(index);
    set_state(index, "waiting", "");
    return {};
  }

  Result<void> settle(std::size_t index, const Result<StepOutcome>& outcome) {
    if (outcome && retries_.contains(index)) {
      return allow_retry(index, outcome->operator_name);
    }
    if (outcome) {
      RUNNEL_CHECK(record(index, "done", *outcome));
      add_new_warnings(outcome->warnings, status_.warnings);
      set_state(index, "done", outcome->detail);
      return {};
    }
    if (outcome.error().code == ErrorCode::cancelled) {
      can_ask_ = can_ask_ && !needs_operator(index);
      set_state(index, "waiting", "");
      return {};
    }
    if (!status_.failure) {
      status_.failure = plan_.failure_of(plan_.steps[index], outcome.error());
    }
    set_state(index, "failed", describe(outcome.error()));
    return record(index, "failed", {.detail = describe(outcome.error())});
  }

  [[nodiscard]] bool needs_operator(std::size_t index) const {
    return plan_.steps[index].kind == "operator" || retries_.contains(index);
  }

  [[nodiscard]] bool is_ready(std::size_t index) const {
    return status_.steps[index].state == "waiting" &&
           std::ranges::all_of(plan_.steps[index].after, [&](std::size_t earlier) {
             return status_.steps[earlier].state == "done";
           });
  }

  // A job that names no machine is meant for a real one, until its file says otherwise.
  Result<void> check_job(std::size_t index, const Progress& progress) {
    const BatchStep& step = plan_.steps[index];
    const StepFile& file = step.subjects.front();
    bool simulated = !step.machines.empty();
    if (!file.maker || status_.steps[*file.maker].state == "done") {
      const auto loaded = load_step_job(plan_, step, file.path, progress);
      if (!loaded) {
        return settle(index, loaded.error());
      }
      simulated = simulated || is_simulated(own_machine_of((*loaded)->job));
    }
    all_simulated_ = all_simulated_ && simulated;
    return {};
  }

  // Makes every file that it can, and checks every job that there is, before anything moves.
  Result<void> prepare() {
    for (std::size_t turn = 0; turn < plan_.order.size() && !status_.failure; ++turn) {
      const std::size_t index = plan_.order[turn];
      const BatchStep& step = plan_.steps[index];
      RUNNEL_CHECK(progress_.reach(
          step.name, static_cast<double>(turn) / static_cast<double>(plan_.order.size())));
      const Progress quiet{.cancel = progress_.cancel};
      if (step.makes_a_file() && is_ready(index)) {
        set_state(index, "working", "");
        RUNNEL_CHECK(settle(index, make_step_file(plan_, step, request_.toolbox, quiet)));
      } else if (step.kind == "run" && !status_.steps[index].done_earlier) {
        RUNNEL_CHECK(check_job(index, quiet));
      }
    }
    return progress_.check();
  }

  void launch(StepLane& lane, std::size_t index, StepWork work) {
    std::packaged_task<Result<StepOutcome>(const Progress&)> task(std::move(work));
    lane.step = index;
    lane.outcome = task.get_future();
    lane.thread =
        std::jthread([this, task = std::move(task)](const std::stop_token& cancel) mutable {
          task({.cancel = cancel});
          wake_up_.ring();
        });
  }

  Result<void> collect(StepLane& lane) {
    if (!lane.outcome.valid() ||
        lane.outcome.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
      return {};
    }
    RUNNEL_CHECK(settle(lane.step, lane.outcome.get()));
    lane.outcome = {};
    return {};
  }

  Result<void> begin_on_host(std::size_t index) {
    const BatchStep& step = plan_.steps[index];
    RUNNEL_CHECK(record(index, "started", {}));
    set_state(index, "working", "");
    launch(host_, index,
           [this, &step, words = task_words(plan_, step, status_)](const Progress& progress) {
             return step.makes_a_file() ? make_step_file(plan_, step, request_.toolbox, progress)
                                        : call_step_command(plan_, step, words, progress);
           });
    return {};
  }

  Result<void> ask_operator(std::size_t index) {
    const BatchStep& step = plan_.steps[index];
    const auto retry = retries_.find(index);
    if (retry != retries_.end() && request_.retry) {
      return allow_retry(index, request_.operator_name);
    }
    const std::string task =
        retry == retries_.end()
            ? task_words(plan_, step, status_).front()
            : fmt::format("Step {}: {}. Confirm to do it again, from its beginning.", step.name,
                          retry->second.cause);
    if (request_.yes && all_simulated_) {
      return settle(index, StepOutcome{.detail = task, .operator_name = "--yes"});
    }
    if (can_ask_ && !operator_.outcome.valid()) {
      set_state(index, "asking", task);
      launch(operator_, index, [this, task](const Progress& progress) -> Result<StepOutcome> {
        RUNNEL_TRY(const std::string who, request_.ask(task, progress.cancel));
        return StepOutcome{.detail = task, .operator_name = who};
      });
    }
    return {};
  }

  Result<Enqueued> queue_copies(const BatchStep& step, int copies) {
    QueueOrder order{.machines = plan_.machines_of(step),
                     .priority = step.priority,
                     .copies = copies,
                     .added_by = request_.operator_name,
                     .settings = {{"queue", "batch", plan_.name}, {"queue", "step", step.name}},
                     .batch_id = status_.id,
                     .batch_step = step.name};
    for (const auto& [name, value] : step.point) {
      order.settings.push_back({"sweep", name, value});
    }
    RUNNEL_TRY(const auto loaded,
               load_job(step.subjects.front().path, {.cancel = progress_.cancel}));
    return enqueue(request_.database_path, *loaded, order);
  }

  Result<void> begin_run(std::size_t index) {
    const BatchStep& step = plan_.steps[index];
    // First, so that no job is in the queue without the fingerprint of what it was made from.
    RUNNEL_CHECK(record(index, "started", {}));
    if (const auto missing = step.copies - std::ssize(status_.steps[index].job_ids); missing > 0) {
      const Result<Enqueued> added = queue_copies(step, static_cast<int>(missing));
      if (!added) {
        return settle(index, added.error());
      }
      add_new_warnings(added->warnings, status_.warnings);
    }
    if (!request_.drives_machines) {
      RUNNEL_TRY(const auto warnings, warnings_of_no_owner(request_.database_path, step.machines));
      add_new_warnings(warnings, status_.warnings);
    }
    set_state(index, "working", "");
    return {};
  }

  // A job that ended badly may be retried by hand meanwhile, so a failed step is watched too.
  Result<void> follow_run_step(std::size_t index, const std::vector<QueuedJob>& jobs) {
    StepStatus& step = status_.steps[index];
    const std::size_t known = step.job_ids.size() + step.run_ids.size();
    note_step_jobs(jobs, step);
    const QueuedJob* spoilt = nullptr;
    bool open = false;
    for (const QueuedJob& job : jobs) {
      const bool waits = job.state == "queued" || job.state == "held" || job.state == "unknown";
      open = open || waits || job.state == "running";
      has_waiting_jobs_ = has_waiting_jobs_ || waits;
      has_running_jobs_ = has_running_jobs_ || job.state == "running";
      spoilt = job.state == "done" ? spoilt : &job;
    }
    if (open && (step.state != "working" || known != step.job_ids.size() + step.run_ids.size())) {
      set_state(index, "working", "");
    }
    if (open || std::ssize(jobs) < plan_.steps[index].copies ||
        (spoilt != nullptr && step.state == "failed")) {
      return {};
    }
    if (spoilt == nullptr) {
      return settle(index, StepOutcome());
    }
    return settle(index, Error{.code = ErrorCode::machine_fault,
                               .cause = fmt::format("job {} is {}", spoilt->id, spoilt->state),
                               .remedy = (spoilt->cause.empty() ? "" : spoilt->cause + " ") +
                                         "Run the batch again to retry it."});
  }

  // Its jobs may be retried or resumed while the question stands.
  void withdraw_needless_retry(std::size_t index, const std::vector<QueuedJob>& jobs) {
    const auto retry = retries_.find(index);
    if (retry == retries_.end() || !retry->second.was_given(jobs)) {
      return;
    }
    if (operator_.outcome.valid() && operator_.step == index) {
      operator_ = {};
    }
    retries_.erase(retry);
    set_state(index, "waiting", "");
  }

  Result<void> follow_jobs() {
    RUNNEL_CHECK(mark_interrupted_runs(database_));
    RUNNEL_TRY(JobsByStep jobs, select_jobs_by_step(database_, status_.id));
    has_waiting_jobs_ = has_running_jobs_ = false;
    for (const std::size_t index : plan_.order) {
      const std::vector<QueuedJob>& own = jobs[plan_.steps[index].name];
      all_simulated_ = all_simulated_ && std::ranges::none_of(own, [](const QueuedJob& job) {
                         return job.run_id != 0 && !job.run_simulated;
                       });
      withdraw_needless_retry(index, own);
      const std::string& state = status_.steps[index].state;
      if (plan_.steps[index].kind == "run" && (state == "working" || state == "failed")) {
        RUNNEL_CHECK(follow_run_step(index, own));
      }
    }
    return {};
  }

  Result<void> advance() {
    RUNNEL_CHECK(collect(host_));
    RUNNEL_CHECK(collect(operator_));
    RUNNEL_CHECK(follow_jobs());
    for (const std::size_t index : plan_.order) {
      const std::string& kind = plan_.steps[index].kind;
      if (progress_.cancel.stop_requested() || !is_ready(index)) {
        continue;
      }
      if (needs_operator(index)) {
        RUNNEL_CHECK(ask_operator(index));
      } else if (kind == "run") {
        RUNNEL_CHECK(begin_run(index));
      } else if (!host_.outcome.valid()) {
        RUNNEL_CHECK(begin_on_host(index));
      }
    }
    return {};
  }

  // Whether anything more can come of waiting.
  Result<bool> take_turn(Crew* crew) {
    RUNNEL_TRY(const bool at_work, crew != nullptr ? crew->tend() : false);
    const std::size_t changes_before = changes_;
    RUNNEL_CHECK(advance());
    if (changes_ != changes_before) {
      wake_up_.ring();
      return true;
    }
    const bool others_work = crew == nullptr || !crew->owned_elsewhere().empty();
    if (crew != nullptr && others_work && !at_work) {
      RUNNEL_CHECK(crew->make_way());
    }
    return at_work || host_.outcome.valid() || operator_.outcome.valid() || has_running_jobs_ ||
           (has_waiting_jobs_ && others_work);
  }

  CrewOptions crew_options() {
    CrewOptions options{.database_path = request_.database_path,
                        .operator_name = request_.operator_name,
                        .speed = request_.speed,
                        .yes = request_.yes,
                        .batch_id = status_.id};
    if (request_.ask) {
      options.ask = [this](const std::string& question,
                           const std::stop_token& cancel) -> Result<void> {
        RUNNEL_CHECK(request_.ask(question, cancel));
        return {};
      };
    }
    return options;
  }

  Result<void> produce() {
    std::optional<Crew> crew;
    if (request_.drives_machines) {
      crew.emplace(crew_options(), database_, wake_up_, progress_.cancel);
    }
    Result<bool> goes_on = take_turn(crew ? &*crew : nullptr);
    // Trouble with the database is no reason to ruin a part that is under way.
    while (!progress_.cancel.stop_requested() && (goes_on ? *goes_on : crew && crew->has_runs())) {
      if (const auto [stage, share] = crew ? crew->progress() : std::pair<std::string, double>();
          !stage.empty() && !operator_.outcome.valid()) {
        std::ignore = progress_.reach(stage, share);
      }
      wake_up_.wait(progress_.cancel);
      goes_on = take_turn(crew ? &*crew : nullptr);
    }
    if (crew) {
      const CrewReport report = crew->finish();
      add_new_warnings(report.warnings, status_.warnings);
      crew_failure_ = report.failure;
    }
    RUNNEL_CHECK(goes_on);
    return follow_jobs();
  }

  [[nodiscard]] Error why_it_waits(std::size_t index) const {
    if (const auto retry = retries_.find(index); retry != retries_.end()) {
      return {
          .code = ErrorCode::wrong_state,
          .cause = retry->second.cause + ", and nothing is done again without the operator's word",
          .remedy = "Run the batch from a terminal, or with --retry."};
    }
    if (plan_.steps[index].kind == "operator") {
      return {.code = ErrorCode::wrong_state,
              .cause = "it waits for the operator, and there is nobody to ask",
              .remedy =
                  "Run the batch again from a terminal. --yes answers if every machine is "
                  "simulated."};
    }
    return crew_failure_.value_or(
        Error{.code = ErrorCode::wrong_state,
              .cause = "its job cannot start as things are",
              .remedy = "See the warnings and `runnel queue list`, then run the batch again."});
  }

  void conclude(const Result<void>& outcome) {
    const auto is_open = [](const StepStatus& step) { return step.state != "done"; };
    const auto open = std::ranges::find_if(
        plan_.order, [&](std::size_t index) { return is_open(status_.steps[index]); });
    if (open == plan_.order.end()) {
      status_.failure.reset();
    } else if (progress_.cancel.stop_requested()) {
      status_.failure = {.code = ErrorCode::cancelled,
                         .cause = "the batch was stopped",
                         .remedy = "Run it again to go on from here."};
    } else if (!outcome) {
      status_.failure = outcome.error();
    } else if (!status_.failure) {
      status_.failure = plan_.failure_of(plan_.steps[*open], why_it_waits(*open));
    }
    announce();
  }

  const BatchRequest& request_;
  const BatchPlan& plan_;
  Connection& database_;
  const Progress& progress_;
  BatchStatus status_;
  std::map<std::size_t, StepRetry> retries_;  // Those that still lack the operator's word.
  std::optional<Error> crew_failure_;
  std::size_t changes_ = 0;
  bool can_ask_;
  bool all_simulated_ = false;
  bool has_waiting_jobs_ = false;
  bool has_running_jobs_ = false;
  WakeUp wake_up_;
  StepLane host_;
  StepLane operator_;
};

}  // namespace

Result<BatchStatus> run_batch(const BatchRequest& request, const Progress& progress) {
  RUNNEL_CHECK(check_clock_speed(request.speed));
  RUNNEL_TRY(const BatchPlan plan,
             plan_batch(request.path, request.database_path, request.toolbox, progress));
  RUNNEL_TRY(Connection database, open_run_log(request.database_path));
  RUNNEL_TRY(const LockFile lock, lock_batch(request.database_path, plan.path));
  RUNNEL_TRY(ResumedBatch resumed, resume_batch(database, plan, request.restart));
  return BatchRun(request, plan, database, std::move(resumed), progress).run();
}

}  // namespace runnel
