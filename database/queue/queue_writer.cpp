#include "database/queue/queue_writer.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/text.hpp"
#include "database/queue/queue_reader.hpp"
#include "database/stored_files.hpp"
#include "database/utc.hpp"

namespace runnel {
namespace {

struct ChangeRule {
  const char* name;
  const char* done;
  std::vector<std::string> from;
  const char* to;
};

ChangeRule rule_of(JobChange change) {
  switch (change) {
    case JobChange::hold:
      return {"hold", "held", {"queued", "held"}, "held"};
    case JobChange::release:
      return {"release", "released", {"held", "queued"}, "queued"};
    case JobChange::cancel:
      return {"cancel",
              "cancelled",
              {"queued", "held", "failed", "aborted", "interrupted", "cancelled"},
              "cancelled"};
    case JobChange::retry:
      break;
  }
  return {"retry", "retried", {"failed", "aborted", "interrupted", "cancelled"}, "queued"};
}

Result<QueuedJob> job_in_state(Connection& database, std::int64_t id,
                               const std::vector<std::string>& states, const char* done) {
  RUNNEL_TRY(QueuedJob job, select_job(database, id));
  if (std::ranges::count(states, job.state) > 0) {
    return job;
  }
  std::string remedy = "`runnel queue list` shows each job's state.";
  if (job.state == "running") {
    remedy = "Let its run end, or stop it with `runnel machine stop`.";
  } else if (job.state == "unknown") {
    remedy =
        "Follow its run with `runnel queue work`, or give it up with `runnel machine abandon`.";
  } else if (job.state == "done") {
    remedy = fmt::format("To make it again, use `runnel runs repeat {}`.", job.run_id);
  }
  return Error{.code = ErrorCode::wrong_state,
               .cause = fmt::format("job {} is {}, so it cannot be {}", id, job.state, done),
               .remedy = remedy};
}

Result<std::int64_t> place_after_all(Connection& database) {
  return database.whole(
      "SELECT coalesce(max(place), 0) + 1 FROM queue WHERE state IN ('queued', 'held')");
}

Result<void> insert_job_details(Connection& database, std::int64_t id, const QueueEntry& entry) {
  for (const std::string& machine : entry.machines) {
    RUNNEL_CHECK(database.run("INSERT OR IGNORE INTO queue_machines VALUES (?, ?)", {id, machine}));
  }
  for (const std::int64_t earlier : entry.waits_for) {
    RUNNEL_CHECK(database.run("INSERT OR IGNORE INTO queue_waits VALUES (?, ?)", {id, earlier}));
  }
  for (const LoggedSetting& setting : entry.settings) {
    RUNNEL_CHECK(database.run("INSERT INTO queue_settings VALUES (?, ?, ?, ?)",
                              {id, setting.scope, setting.name, setting.value}));
  }
  return {};
}

}  // namespace

Result<std::vector<std::int64_t>> insert_jobs(Connection& database, const QueueEntry& entry,
                                              std::string_view bytes) {
  for (const std::int64_t earlier : entry.waits_for) {
    RUNNEL_CHECK(select_job(database, earlier));
  }
  const JobFacts& job = entry.job;
  RUNNEL_CHECK(store_file(database, job.sha256, bytes));
  RUNNEL_TRY(const std::int64_t place, place_after_all(database));
  const std::string materials = joined(job.materials, "\n");
  const std::string now = utc_now();
  std::vector<std::int64_t> ids;
  for (std::int64_t copy = 1; copy <= entry.copies; ++copy) {
    RUNNEL_TRY(
        const std::int64_t id,
        database.whole("INSERT INTO queue (state, priority, place, job_name, job_path, job_sha256,"
                       " process, materials, time_s, volume_mm3, copy, copies, added_by, added_utc,"
                       " batch_id, batch_step) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?,"
                       " nullif(?, 0), nullif(?, '')) RETURNING id",
                       {entry.held ? "held" : "queued", std::int64_t{entry.priority},
                        place + copy - 1, job.name, job.path, job.sha256, job.process, materials,
                        job.time_s, job.volume_mm3, copy, std::int64_t{entry.copies},
                        entry.added_by, now, entry.batch_id, entry.batch_step}));
    RUNNEL_CHECK(insert_job_details(database, id, entry));
    ids.push_back(id);
  }
  return ids;
}

const char* name_of(JobChange change) {
  return rule_of(change).name;
}

Result<void> change_job(Connection& database, std::int64_t id, JobChange change) {
  const ChangeRule rule = rule_of(change);
  RUNNEL_TRY(const QueuedJob job, job_in_state(database, id, rule.from, rule.done));
  if (change == JobChange::retry) {
    RUNNEL_CHECK(select_file(database, job.job.sha256));
    RUNNEL_CHECK(database.run("UPDATE queue SET run_id = NULL, cause = NULL WHERE id = ?", {id}));
  }
  return database.run("UPDATE queue SET state = ? WHERE id = ?", {rule.to, id});
}

Result<void> place_job(Connection& database, std::int64_t id, std::int64_t before_id) {
  RUNNEL_CHECK(job_in_state(database, id, {"queued", "held"}, "moved"));
  if (before_id == 0) {
    RUNNEL_TRY(const std::int64_t place, place_after_all(database));
    return database.run(
        "UPDATE queue SET place = ?, priority = (SELECT min(priority) FROM queue"
        " WHERE state IN ('queued', 'held')) WHERE id = ?",
        {place, id});
  }
  RUNNEL_TRY(const QueuedJob next,
             job_in_state(database, before_id, {"queued", "held"}, "overtaken"));
  RUNNEL_TRY(const std::int64_t place,
             database.whole("SELECT place FROM queue WHERE id = ?", {before_id}));
  // A retried job can share its place with a later one. Their numbers then decide.
  RUNNEL_CHECK(
      database.run("UPDATE queue SET place = place + 2 WHERE state IN ('queued', 'held')"
                   " AND (place, id) >= (?, ?)",
                   {place, before_id}));
  return database.run("UPDATE queue SET place = ?, priority = ? WHERE id = ?",
                      {place + 1, std::int64_t{next.priority}, id});
}

Result<void> set_job_priority(Connection& database, std::int64_t id, int priority) {
  RUNNEL_CHECK(job_in_state(database, id, {"queued", "held"}, "moved"));
  return database.run("UPDATE queue SET priority = ? WHERE id = ?", {std::int64_t{priority}, id});
}

Result<void> fail_job(Connection& database, std::int64_t id, const std::string& cause) {
  return database.run(
      "UPDATE queue SET state = 'failed', cause = ? WHERE id = ? AND state = 'queued'",
      {cause, id});
}

Result<void> store_known_machine(Connection& database, const KnownMachine& machine) {
  return database.run(
      "INSERT INTO machines VALUES (?, ?, ?) ON CONFLICT DO UPDATE"
      " SET source = excluded.source, toml = excluded.toml WHERE excluded.source <> ''",
      {machine.name, machine.source, machine.toml});
}

}  // namespace runnel
