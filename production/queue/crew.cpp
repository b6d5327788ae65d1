#include "production/queue/crew.hpp"

#include <algorithm>
#include <set>
#include <thread>

#include <fmt/core.h>

#include "core/text.hpp"
#include "database/open_database.hpp"
#include "database/queue/queue_reader.hpp"
#include "database/run_reader.hpp"
#include "database/run_writer.hpp"
#include "production/history/wear.hpp"
#include "production/queue/queue.hpp"

namespace runnel {
namespace {

// Whether a job may be left for some other reason than that no machine fits it.
bool explains_waiting(const CrewOptions& options, const CrewReport& report) {
  return report.failure || !options.machines.empty() ||
         std::ranges::any_of(report.warnings, [](const Warning& warning) {
           return warning.code == "needs_operator" || warning.code.starts_with("machine_");
         });
}

// Why queued jobs are left when no machine has anything more to do.
std::vector<Warning> stuck_job_warnings(const std::vector<QueuedJob>& open, bool is_explained) {
  std::set<std::int64_t> open_ids;
  std::ranges::transform(open, std::inserter(open_ids, open_ids.end()), &QueuedJob::id);
  std::vector<Warning> warnings;
  for (const QueuedJob& job : open) {
    if (job.state != "queued") {
      continue;
    }
    for (const std::int64_t earlier : job.still_waits_for) {
      if (!open_ids.contains(earlier)) {
        warnings.push_back(
            {.code = "waits_for_ended_job",
             .place = fmt::format("job {}", earlier),
             .cause = "it has ended without being done, and others wait for it",
             .remedy = fmt::format("Use `runnel queue retry {}`, or cancel those.", earlier)});
      }
    }
    if (job.still_waits_for.empty() && !is_explained) {
      warnings.push_back(no_machine_fits(job.job));
    }
  }
  return warnings;
}

}  // namespace

struct Crew::Member {
  std::unique_ptr<Station> station;
  std::unique_ptr<Worker> worker;
  std::int64_t asked_ticket = 0;
  std::atomic<bool> asking = false;
  std::jthread asker;
};

Crew::Crew(CrewOptions options, Connection& database, WakeUp& wake_up,
           const std::stop_token& cancel)
    : options_(std::move(options)),
      database_(database),
      wake_up_(wake_up),
      on_cancel_(cancel, [this] { ending_.request_stop(); }),
      can_ask_(static_cast<bool>(options_.ask)) {}

Crew::~Crew() {
  dismiss();
}

void Crew::note_warning(const Warning& warning) {
  const std::scoped_lock lock(report_mutex_);
  add_new_warnings({warning}, report_.warnings);
}

void Crew::note_failure(const Error& error) {
  if (const std::scoped_lock lock(report_mutex_); !report_.failure) {
    report_.failure = error;
    return;
  }
  note_warning({name_of(error.code), error.place, error.cause, error.remedy});
}

void Crew::note_end(const RunReport& report) {
  for (const Warning& warning : report.warnings) {
    if (!warning.code.ends_with("_worn")) {  // Those are given once, at the end.
      note_warning(warning);
    }
  }
  if (report.failure) {
    Error failure = *report.failure;
    failure.place =
        fmt::format("run {} on {}{}{}", report.summary.id, report.summary.subject.machine,
                    failure.place.empty() ? "" : ", ", failure.place);
    note_failure(failure);
  }
  const std::scoped_lock lock(report_mutex_);
  report_.runs.push_back(report.summary);
  if (options_.on_end) {
    options_.on_end(report);
  }
  ++runs_ended_;
  wake_up_.ring();
}

Result<void> Crew::take(const QueueMachine& machine) {
  auto member = std::make_unique<Member>();
  RUNNEL_TRY(member->station, Station::open(backend_, machine.profile, options_.database_path,
                                            is_simulated(machine.profile) ? options_.speed : 1));
  RUNNEL_CHECK(start_worker(*member));
  members_[machine.name()] = std::move(member);
  return {};
}

Result<void> Crew::start_worker(Member& member) {
  RUNNEL_TRY(member.worker,
             Worker::start(*member.station,
                           {.operator_name = options_.operator_name,
                            .yes = options_.yes,
                            .batch_id = options_.batch_id,
                            .ask = options_.ask,
                            .can_ask = can_ask_,
                            .cancel = ending_.get_token(),
                            .on_change = [this] { wake_up_.ring(); },
                            .on_end = [this](const RunReport& report) { note_end(report); },
                            .on_refusal =
                                [this](const QueuedJob& job, Error error) {
                                  error.cause =
                                      fmt::format("job {} cannot start: {}", job.id, error.cause);
                                  note_failure(error);
                                }}));
  return {};
}

Result<void> Crew::take_machines() {
  std::vector<KnownMachine> wanted;
  std::ranges::transform(options_.machines, std::back_inserter(wanted), known_as);
  if (wanted.empty()) {
    RUNNEL_TRY(wanted, select_wanted_machines(database_, options_.batch_id));
  }
  owned_elsewhere_.clear();
  takes_one_back_ = false;
  for (const KnownMachine& known : wanted) {
    if (members_.contains(known.name) || std::ranges::count(unusable_, known.name) > 0) {
      continue;
    }
    RUNNEL_TRY(bool owned, machine_has_owner(options_.database_path, known.name));
    if (!owned && std::chrono::steady_clock::now() < left_to_others_until_[known.name]) {
      takes_one_back_ = true;
    } else if (!owned) {
      const Result<QueueMachine> machine = machine_from(known);
      const Result<void> taken = machine ? take(*machine) : machine.error();
      owned = !taken && taken.error().code == ErrorCode::busy;
      if (!taken && !owned) {  // The other machines go on.
        unusable_.push_back(known.name);
        note_failure(taken.error());
      }
    }
    if (owned) {
      owned_elsewhere_.push_back(known.name);
    }
  }
  return {};
}

bool Crew::tend(Member& member) {
  const bool was_asking = member.asking;
  const WorkerStatus status = member.worker->status();
  const std::int64_t ticket = status.offer ? status.offer->ticket : 0;
  if (ticket != member.asked_ticket) {
    member.asker.request_stop();  // Its job has gone elsewhere, or is starting.
  }
  if (was_asking || !status.offer || !can_ask_) {
    return was_asking || status.busy;
  }
  member.asked_ticket = ticket;
  member.asking = true;
  member.asker =
      std::jthread([this, &member, offer = *status.offer](const std::stop_token& withdrawn) {
        if (options_.ask(offer.question, withdrawn)) {
          // A refusal shows in the worker's status.
          std::ignore = member.worker->confirm(offer.ticket, options_.operator_name);
        } else if (!withdrawn.stop_requested()) {
          can_ask_ = false;
        }
        member.asking = false;
        wake_up_.ring();
      });
  return true;
}

bool Crew::tend_all() {
  bool at_work = false;
  for (const auto& [name, member] : members_) {
    at_work = tend(*member) || at_work;
  }
  return at_work;
}

Result<bool> Crew::tend() {
  const std::size_t ended_before = runs_ended_;
  RUNNEL_CHECK(take_machines());
  if (tend_all()) {
    return true;
  }
  // A run that ends, here or elsewhere, may free a job: so ask in this order.
  RUNNEL_CHECK(mark_interrupted_runs(database_));
  bool waits = false;
  for (const auto& [name, member] : members_) {
    RUNNEL_TRY(const bool this_waits, waits_for_a_running_job(database_, name));
    waits = waits || (this_waits && options_.batch_id == 0);  // A batch's jobs wait for none.
  }
  RUNNEL_CHECK(take_machines());
  for (const auto& [name, member] : members_) {
    member->worker->refresh();
  }
  return tend_all() || waits || takes_one_back_ || runs_ended_ != ended_before;
}

Result<void> Crew::make_way() {
  constexpr std::chrono::seconds long_enough_for_others(2);
  std::vector<std::string> idle;
  for (const auto& [name, member] : members_) {
    const WorkerStatus status = member->worker->status();
    if (status.offer && !can_ask_) {
      note_obstacle(name, status);
      unusable_.push_back(name);
    } else if (status.offer || status.busy || !status.hindrance.empty()) {
      continue;
    }
    idle.push_back(name);
  }
  for (const std::string& name : idle) {
    Member& member = *members_.at(name);
    member.asker = {};
    member.worker->retire();
    if (member.station->status().run) {  // It has begun this very moment.
      RUNNEL_CHECK(start_worker(member));
    } else {
      members_.erase(name);
      left_to_others_until_[name] = std::chrono::steady_clock::now() + long_enough_for_others;
    }
  }
  return {};
}

bool Crew::has_runs() const {
  return std::ranges::any_of(members_, [](const auto& member) {
    return member.second->station->status().run.has_value();
  });
}

std::pair<std::string, double> Crew::progress() const {
  std::vector<std::string> parts;
  double shares = 0;
  for (const auto& [name, member] : members_) {
    const MachineStatus status = member->station->status();
    if (member->asking || (status.run && status.run->prompt)) {
      return {};  // It would draw over a question.
    }
    if (status.run) {
      parts.push_back(name + ": " + status.run->checkpoint);
      shares += status.run->share;
    }
  }
  return {parts.size() > 2 ? counted(parts.size(), "machine") + " at work" : joined(parts, ", "),
          parts.empty() ? 0 : shares / static_cast<double>(parts.size())};
}

void Crew::dismiss() {
  ending_.request_stop();
  // All at once, before waiting for any.
  for (const auto& [name, member] : members_) {
    member->asker.request_stop();
    if (member->station->status().run) {
      member->station->stop(options_.operator_name);
    }
  }
  members_.clear();
}

void Crew::note_obstacle(const std::string& name, const WorkerStatus& status) {
  if (status.offer) {
    note_warning(
        {.code = "needs_operator",
         .place = name,
         .cause = fmt::format("job {} waits for the operator's word, and there is nobody to ask",
                              status.offer->job.id),
         .remedy = "Work from a terminal or the screen. --yes answers for simulated machines."});
  } else if (status.trouble) {
    Error failure = *status.trouble;
    failure.remedy += fmt::format(" The jobs for {} stay in the queue.", name);
    note_failure(failure);
  } else if (!status.hindrance.empty()) {
    note_warning({.code = "machine_hindered",
                  .place = name,
                  .cause = status.hindrance.substr(0, status.hindrance.find_last_not_of('.') + 1),
                  .remedy = "Its jobs stay in the queue."});
  }
}

CrewReport Crew::finish() {
  for (const auto& [name, member] : members_) {
    const WorkerStatus status = member->worker->status();
    if (ending_.stop_requested()) {
      break;
    }
    note_obstacle(name, status);
  }
  for (const std::string& name : owned_elsewhere_) {
    note_warning({.code = "machine_busy",
                  .place = name,
                  .cause = "another process owns the machine",
                  .remedy = "Its jobs stay in the queue, for that process or a later one."});
  }
  dismiss();
  if (const Result<std::vector<WearCounter>> counters = select_wear(database_)) {
    std::ranges::copy(wear_warnings(*counters), std::back_inserter(report_.warnings));
  }
  return report_;
}

Result<CrewReport> work_queue(const CrewOptions& options, bool keeps_waiting,
                              const Progress& progress) {
  RUNNEL_CHECK(check_clock_speed(options.speed));
  if (!keeps_waiting && !database_exists(options.database_path)) {
    return CrewReport();
  }
  for (const QueueMachine& machine : options.machines) {
    RUNNEL_CHECK(set_machine_load(options.database_path, machine, {}));
  }
  RUNNEL_TRY(Connection database, open_run_log(options.database_path));
  WakeUp wake_up;
  Crew crew(options, database, wake_up, progress.cancel);
  Result<bool> at_work = crew.tend();
  // Trouble with the database is no reason to ruin a part that is under way.
  while (!progress.cancel.stop_requested() &&
         (at_work ? *at_work || keeps_waiting : crew.has_runs())) {
    if (const auto [stage, share] = crew.progress(); !stage.empty()) {
      std::ignore = progress.reach(stage, share);
    }
    wake_up.wait(progress.cancel);
    at_work = crew.tend();
  }
  const bool cut_short = !at_work || (*at_work && progress.cancel.stop_requested());
  CrewReport report = crew.finish();
  if (const Result<std::vector<QueuedJob>> open = select_queue(database, 0); open && !cut_short) {
    add_new_warnings(stuck_job_warnings(*open, explains_waiting(options, report)), report.warnings);
  }
  if (cut_short && !report.failure) {
    report.failure = !at_work
                         ? at_work.error()
                         : Error{.code = ErrorCode::cancelled,
                                 .cause = "the work was stopped",
                                 .remedy = "Jobs that had not started are still in the queue."};
  }
  return report;
}

Result<void> check_clock_speed(double speed) {
  if (speed >= slowest_run_speed) {
    return {};
  }
  return Error{.code = ErrorCode::usage,
               .place = "--speed",
               .cause = fmt::format("it must be at least {}", slowest_run_speed),
               .remedy = "Give a factor such as 10, or max."};
}

void add_new_warnings(const std::vector<Warning>& added, std::vector<Warning>& warnings) {
  for (const Warning& warning : added) {
    if (std::ranges::none_of(warnings, [&](const Warning& noted) {
          return noted.place == warning.place && noted.cause == warning.cause;
        })) {
      warnings.push_back(warning);
    }
  }
}

AskOperator one_at_a_time(AskOperator ask) {
  struct Turn {
    std::mutex mutex;
    std::condition_variable_any freed;
    bool taken = false;
  };
  return [ask = std::move(ask), turn = std::make_shared<Turn>()](
             const std::string& message, const std::stop_token& cancel) -> Result<void> {
    std::unique_lock lock(turn->mutex);
    turn->freed.wait(lock, cancel, [&] { return !turn->taken; });
    RUNNEL_CHECK(Progress{.cancel = cancel}.check());
    turn->taken = true;
    lock.unlock();
    Result<void> answer = ask(message, cancel);
    lock.lock();
    turn->taken = false;
    turn->freed.notify_all();
    return answer;
  };
}

}  // namespace runnel
