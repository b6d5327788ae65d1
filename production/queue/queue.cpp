#include "production/queue/queue.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "database/open_database.hpp"
#include "database/queue/queue_reader.hpp"
#include "database/stored_files.hpp"
#include "job/stream_layers.hpp"
#include "production/cutting/cut_summary.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

Result<void> check_priority(int priority) {
  if (priority < -max_priority || priority > max_priority) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("a priority is from -{0} to {0}", max_priority),
                 .remedy = "Higher goes first, and the default is 0."};
  }
  return {};
}

Result<void> check_queue_order(const LoadedJob& loaded, const QueueOrder& order) {
  RUNNEL_CHECK(check_priority(order.priority));
  if (order.copies < 1 || order.copies > max_queued_copies) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("a job has 1 to {} copies", max_queued_copies),
                 .remedy = "For more, add it again."};
  }
  for (const QueueMachine& machine : order.machines) {
    RUNNEL_CHECK(check_has_driver(machine));
    RUNNEL_CHECK(in_file(loaded.path, check_job_fits(loaded.job, machine.profile)));
  }
  return {};
}

// Whether the job can start as things are.
Result<std::vector<Warning>> warnings_for_waiting(Connection& database, const Job& job,
                                                  const QueueEntry& entry) {
  RUNNEL_TRY(const std::vector<KnownMachine> known, select_known_machines(database));
  Warning warning = no_machine_fits(entry.job);
  for (const KnownMachine& one : known) {
    if (entry.machines.empty()) {
      const Result<QueueMachine> machine = machine_from(one);
      if (!machine || !may_take_unassigned(machine->profile, job) ||
          !check_job_fits(job, machine->profile)) {
        continue;
      }
    } else if (std::ranges::count(entry.machines, one.name) == 0) {
      continue;
    }
    RUNNEL_TRY(const MachineValues values, select_machine_values(database, one.name));
    const std::string mismatch = load_mismatch(load_in(values), entry.job);
    if (mismatch.empty()) {
      return std::vector<Warning>();
    }
    warning = other_load(one.name, mismatch);
  }
  return std::vector{warning};
}

Result<std::vector<QueuedJob>> alter_jobs(
    const std::string& database_path, const std::vector<std::int64_t>& ids,
    const std::function<Result<void>(Connection&, std::int64_t id)>& alter) {
  std::vector<QueuedJob> jobs;
  if (ids.empty()) {
    return jobs;
  }
  if (!database_exists(database_path)) {
    return no_such_job(database_path, ids.front());
  }
  RUNNEL_TRY(Connection database, open_run_log(database_path));
  RUNNEL_CHECK(database.write_transaction([&]() -> Result<void> {
    for (const std::int64_t id : ids) {
      if (std::ranges::count(jobs, id, &QueuedJob::id) == 0) {
        RUNNEL_CHECK(alter(database, id));
        RUNNEL_TRY(jobs.emplace_back(), select_job(database, id));
      }
    }
    return {};
  }));
  return jobs;
}

}  // namespace

Result<JobFacts> queue_facts_of(const LoadedJob& loaded) {
  const Job& job = loaded.job;
  JobFacts facts{.name = job.name,
                 .path = loaded.path.empty()
                             ? ""
                             : std::filesystem::absolute(loaded.path).lexically_normal().string(),
                 .sha256 = loaded.sha256,
                 .process = process_name(job)};
  if (const auto* print = std::get_if<Print>(&job.process)) {
    RUNNEL_TRY(const StackFacts masks, in_file(loaded.path, measure(print->stack)));
    facts.materials = {print->resin.info.name};
    facts.time_s = print_time_s(print->stack);
    facts.volume_mm3 = masks.volume_mm3;
    return facts;
  }
  RUNNEL_TRY(const CutSummary cut, in_file(loaded.path, summarise_cut(job)));
  for (const MountedTool& mounted : cut.tools) {
    facts.materials.push_back(mounted.tool.info.name);
  }
  facts.time_s = cut.total_time_s;
  return facts;
}

Machine own_machine_of(const Job& job) {
  const auto* print = std::get_if<Print>(&job.process);
  return print ? Machine(print->printer) : Machine(std::get<Shaping>(job.process).lathe);
}

bool may_take_unassigned(const Machine& machine, const Job& job) {
  return is_simulated(machine) == is_simulated(own_machine_of(job));
}

Warning no_machine_fits(const JobFacts& job) {
  return {.code = "no_machine_fits",
          .place = job.name,
          .cause = "no machine that the queue knows can run it, so it waits",
          .remedy = "Name one with `runnel queue work --machine M`."};
}

Warning other_load(const std::string& machine, const std::string& mismatch) {
  return {.code = "other_load",
          .place = machine,
          .cause = mismatch,
          .remedy = "The job waits until `runnel queue load` says that this has changed."};
}

Result<Enqueued> enqueue(const std::string& database_path, const LoadedJob& loaded,
                         const QueueOrder& order) {
  RUNNEL_CHECK(check_queue_order(loaded, order));
  QueueEntry entry{.priority = order.priority,
                   .copies = order.copies,
                   .held = order.held,
                   .waits_for = order.waits_for,
                   .settings = order.settings,
                   .added_by = order.added_by,
                   .batch_id = order.batch_id,
                   .batch_step = order.batch_step};
  RUNNEL_TRY(entry.job, queue_facts_of(loaded));
  std::ranges::transform(order.machines, std::back_inserter(entry.machines), &QueueMachine::name);
  std::vector<QueueMachine> machines = order.machines;
  // A real one is never taken from a job, which could name any port or address.
  if (Machine own = own_machine_of(loaded.job); machines.empty() && is_simulated(own)) {
    machines.push_back({std::move(own)});
  }

  RUNNEL_TRY(Connection database, open_run_log(database_path));
  Enqueued added;
  RUNNEL_CHECK(database.write_transaction([&]() -> Result<void> {
    for (const QueueMachine& machine : machines) {
      RUNNEL_CHECK(make_machine_known(database, machine, false));
    }
    RUNNEL_TRY(const std::vector<std::int64_t> ids, insert_jobs(database, entry, loaded.bytes));
    for (const std::int64_t id : ids) {
      RUNNEL_TRY(added.jobs.emplace_back(), select_job(database, id));
    }
    return {};
  }));
  // The job is accepted, so nothing after this may look like a refusal.
  if (auto warnings = warnings_for_waiting(database, loaded.job, entry)) {
    added.warnings = *warnings;
  }
  return added;
}

Result<std::vector<QueuedJob>> list_queue(const std::string& database_path,
                                          std::int64_t most_ended) {
  if (!database_exists(database_path)) {
    return std::vector<QueuedJob>();
  }
  RUNNEL_TRY(Connection database, open_run_log_to_read(database_path));
  return select_queue(database, most_ended);
}

Result<std::vector<QueuedJob>> change_jobs(const std::string& database_path,
                                           const std::vector<std::int64_t>& ids, JobChange change) {
  return alter_jobs(database_path, ids, [&](Connection& database, std::int64_t id) {
    return change_job(database, id, change);
  });
}

Result<QueuedJob> move_job(const std::string& database_path, std::int64_t id,
                           std::int64_t before_id) {
  RUNNEL_TRY(const auto jobs,
             alter_jobs(database_path, {id}, [&](Connection& database, std::int64_t) {
               return place_job(database, id, before_id);
             }));
  return jobs.front();
}

Result<QueuedJob> prioritise_job(const std::string& database_path, std::int64_t id, int priority) {
  RUNNEL_CHECK(check_priority(priority));
  RUNNEL_TRY(const auto jobs,
             alter_jobs(database_path, {id}, [&](Connection& database, std::int64_t) {
               return set_job_priority(database, id, priority);
             }));
  return jobs.front();
}

Result<std::shared_ptr<const LoadedJob>> load_stored_job(const std::string& database_path,
                                                         const std::string& sha256,
                                                         const std::string& name) {
  RUNNEL_TRY(std::string bytes, read_stored_file(database_path, sha256));
  return load_job_bytes(std::move(bytes), name);
}

Json json_of(const QueuedJob& job) {
  const std::string named = job.machines.size() == 1 ? job.machines.front() : "any";
  return {{"id", job.id},
          {"machine", job.run_id != 0 ? job.run_machine : named},
          {"state", job.state},
          {"job_name", job.job.name},
          {"job_path", job.job.path},
          {"job_sha256", job.job.sha256},
          {"process", job.job.process},
          {"materials", job.job.materials},
          {"time_s", job.job.time_s},
          {"volume_mm3", job.job.volume_mm3},
          {"priority", job.priority},
          {"copy", job.copy},
          {"copies", job.copies},
          {"machines", job.machines},
          {"waits_for", job.waits_for},
          {"still_waits_for", job.still_waits_for},
          {"added_by", job.added_by},
          {"added_utc", job.added_utc},
          {"run_id", id_or_null(job.run_id)},
          {"simulated", job.run_id != 0 ? Json(job.run_simulated) : Json()},
          {"cause", text_or_null(job.cause)},
          {"batch_id", id_or_null(job.batch_id)},
          {"batch_step", text_or_null(job.batch_step)}};
}

Json json_of(const std::vector<QueuedJob>& jobs) {
  Json list = Json::array();
  for (const QueuedJob& job : jobs) {
    list.push_back(json_of(job));
  }
  return list;
}

}  // namespace runnel
