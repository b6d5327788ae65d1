#include "database/queue/queue_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace runnel {
namespace {

constexpr const char* for_this_machine =
    "(NOT EXISTS (SELECT 1 FROM queue_machines WHERE queue_id = q.id)"
    " OR EXISTS (SELECT 1 FROM queue_machines WHERE queue_id = q.id AND machine = ?1))";
constexpr const char* its_earlier_jobs =
    "FROM queue_waits w JOIN queue earlier ON earlier.id = w.waits_for WHERE w.queue_id = q.id";

std::vector<std::string> lines_in(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

std::vector<std::int64_t> job_numbers_in(std::string_view text) {
  std::vector<std::int64_t> numbers;
  for (const std::string& line : lines_in(text)) {
    numbers.push_back(std::stoll(line));
  }
  return numbers;
}

QueuedJob queued_job_in(const SqlRow& row) {
  return {.id = row.whole(0),
          .state = row.text(1),
          .job = {row.text(2), row.text(3), row.text(4), row.text(5), lines_in(row.text(6)),
                  row.number(7), row.number(8)},
          .priority = static_cast<int>(row.whole(9)),
          .copy = static_cast<int>(row.whole(10)),
          .copies = static_cast<int>(row.whole(11)),
          .machines = lines_in(row.text(20)),
          .waits_for = job_numbers_in(row.text(21)),
          .still_waits_for = job_numbers_in(row.text(22)),
          .added_by = row.text(12),
          .added_utc = row.text(13),
          .run_id = row.whole(14),
          .run_machine = row.text(15),
          .run_simulated = row.whole(16) != 0,
          .cause = row.text(17),
          .batch_id = row.whole(18),
          .batch_step = row.text(19)};
}

Result<std::vector<QueuedJob>> select_jobs(Connection& database, const std::string& clause,
                                           SqlValues values) {
  std::vector<QueuedJob> jobs;
  RUNNEL_CHECK(database.query(
      fmt::format(
          "SELECT q.id, q.state, q.job_name, q.job_path, q.job_sha256, q.process, materials, "
          "time_s,"
          " volume_mm3, priority, copy, copies, added_by, added_utc, run_id, r.machine,"
          " r.simulated, coalesce(q.cause, r.cause), batch_id, batch_step,"
          " (SELECT group_concat(machine, char(10)) FROM queue_machines WHERE queue_id = q.id),"
          " (SELECT group_concat(earlier.id, char(10)) {0}),"
          " (SELECT group_concat(earlier.id, char(10)) {0} AND +earlier.state <> 'done')"
          " FROM queue q LEFT JOIN runs r ON r.id = q.run_id {1}",
          its_earlier_jobs, clause),
      values, [&](const SqlRow& row) { jobs.push_back(queued_job_in(row)); }));
  return jobs;
}

Result<std::vector<KnownMachine>> select_machines(Connection& database, const std::string& clause,
                                                  SqlValues values) {
  std::vector<KnownMachine> machines;
  RUNNEL_CHECK(database.query(
      "SELECT name, source, toml FROM machines " + clause + " ORDER BY name", values,
      [&](const SqlRow& row) { machines.push_back({row.text(0), row.text(1), row.text(2)}); }));
  return machines;
}

}  // namespace

Error no_such_job(const std::string& database_path, std::int64_t id) {
  return {.code = ErrorCode::not_found,
          .file = database_path,
          .cause = fmt::format("there is no job {}", id),
          .remedy = "`runnel queue list` lists them."};
}

Result<QueuedJob> select_job(Connection& database, std::int64_t id) {
  RUNNEL_TRY(const std::vector<QueuedJob> jobs, select_jobs(database, "WHERE q.id = ?", {id}));
  if (jobs.empty()) {
    return no_such_job(database.path(), id);
  }
  return jobs.front();
}

Result<std::vector<QueuedJob>> select_queue(Connection& database, std::int64_t most_ended) {
  std::vector<QueuedJob> jobs;
  RUNNEL_CHECK(database.read_transaction([&]() -> Result<void> {
    RUNNEL_TRY(jobs, select_jobs(database,
                                 "WHERE +q.state NOT IN ('queued', 'held', 'running', 'unknown')"
                                 " ORDER BY q.id DESC LIMIT ?",
                                 {most_ended}));
    std::ranges::reverse(jobs);
    RUNNEL_TRY(const std::vector<QueuedJob> open,
               select_jobs(database,
                           "WHERE q.state IN ('queued', 'held', 'running', 'unknown') ORDER BY"
                           " q.state IN ('queued', 'held'), priority DESC, place, q.id",
                           {}));
    jobs.insert(jobs.end(), open.begin(), open.end());
    return {};
  }));
  return jobs;
}

Result<std::vector<QueuedJob>> select_batch_jobs(Connection& database, std::int64_t batch_id) {
  return select_jobs(database, "WHERE batch_id = ? ORDER BY q.id", {batch_id});
}

Result<std::optional<QueuedJob>> select_next_job(
    Connection& database, const std::string& machine, std::int64_t batch_id,
    const std::function<bool(const QueuedJob&)>& suits) {
  const std::string clause = fmt::format(
      "WHERE q.state = 'queued' AND (?2 = 0 OR batch_id = ?2) AND {} AND NOT EXISTS"
      " (SELECT 1 {} AND +earlier.state <> 'done')"
      " ORDER BY priority DESC, place, q.id LIMIT ?3",
      for_this_machine, its_earlier_jobs);
  // The first one suits as a rule, so the others are read only if it does not.
  for (const std::int64_t most : {1, -1}) {
    RUNNEL_TRY(const std::vector<QueuedJob> jobs,
               select_jobs(database, clause, {machine, batch_id, most}));
    if (const auto found = std::ranges::find_if(jobs, suits); found != jobs.end()) {
      return std::optional(*found);
    }
    if (jobs.empty()) {
      break;
    }
  }
  return std::optional<QueuedJob>();
}

Result<bool> waits_for_a_running_job(Connection& database, const std::string& machine) {
  RUNNEL_TRY(const std::int64_t found,
             database.whole(fmt::format("SELECT 1 FROM queue q WHERE q.state = 'queued' AND {} AND"
                                        " EXISTS (SELECT 1 {} AND +earlier.state = 'running')"
                                        " LIMIT 1",
                                        for_this_machine, its_earlier_jobs),
                            {machine}));
  return found != 0;
}

Result<std::int64_t> first_job_waiting_on(Connection& database, const std::string& machine) {
  return database.whole(
      "SELECT min(id) FROM queue CROSS JOIN queue_machines ON queue_id = id"
      " WHERE state IN ('queued', 'held') AND machine = ?",
      {machine});
}

Result<bool> last_run_went_well(Connection& database, const std::string& machine) {
  // A dry run leaves a spoilt part where it is.
  RUNNEL_TRY(const std::int64_t went_badly,
             database.whole("SELECT state <> 'done' FROM runs r WHERE machine = ?"
                            " AND (state <> 'done' OR NOT EXISTS (SELECT 1 FROM run_settings"
                            " WHERE run_id = r.id AND scope = 'run' AND name = 'dry-run'))"
                            " ORDER BY id DESC LIMIT 1",
                            {machine}));
  return went_badly == 0;
}

Result<std::vector<KnownMachine>> select_known_machines(Connection& database) {
  return select_machines(database, "", {});
}

Result<std::vector<KnownMachine>> select_wanted_machines(Connection& database,
                                                         std::int64_t batch_id) {
  RUNNEL_TRY(
      std::vector<KnownMachine> machines,
      select_machines(
          database,
          "WHERE EXISTS (SELECT 1 FROM queue q LEFT JOIN queue_machines m ON m.queue_id = q.id"
          " WHERE q.state = 'queued' AND (?1 = 0 OR batch_id = ?1)"
          " AND coalesce(m.machine, machines.name) = machines.name)",
          {batch_id}));
  // A run that was started directly may be on a machine that only its log describes.
  RUNNEL_CHECK(
      database.query("SELECT r.machine, m.source, coalesce(m.toml, p.toml) FROM runs r"
                     " JOIN run_profiles used ON used.run_id = r.id AND role = 'machine'"
                     " JOIN profiles p USING (sha256) LEFT JOIN machines m ON m.name = r.machine"
                     " WHERE r.state = 'unknown'",
                     {}, [&](const SqlRow& row) {
                       if (std::ranges::count(machines, row.text(0), &KnownMachine::name) == 0) {
                         machines.push_back({row.text(0), row.text(1), row.text(2)});
                       }
                     }));
  return machines;
}

}  // namespace runnel
