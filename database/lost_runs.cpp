#include <fmt/core.h>

#include "core/log.hpp"
#include "database/open_database.hpp"
#include "database/run_reader.hpp"
#include "database/run_writer.hpp"

// Finds and marks the runs whose process has gone.
namespace runnel {
namespace {

Result<std::vector<std::int64_t>> runs_without_writer(Connection& database) {
  std::vector<std::int64_t> running;
  RUNNEL_CHECK(database.query("SELECT id FROM runs WHERE state = 'running'", {},
                              [&](const SqlRow& row) { running.push_back(row.whole(0)); }));
  std::vector<std::int64_t> orphans;
  if (running.empty()) {
    return orphans;
  }
  RUNNEL_TRY(const LockFile locks, LockFile::open(lock_file_of(database.path())));
  for (const std::int64_t id : running) {
    RUNNEL_TRY(const bool alive, locks.held_by_another(id));
    if (!alive) {
      orphans.push_back(id);
    }
  }
  return orphans;
}

Result<void> mark_lost_runs(Connection& database, const std::vector<std::int64_t>& ids) {
  for (const std::int64_t id : ids) {
    RUNNEL_CHECK(database.query(
        "UPDATE runs SET state = iif(goes_on_alone, 'unknown', 'interrupted'),"
        " cause = 'Its process went away before the end was logged.'"
        " WHERE id = ? AND state = 'running' RETURNING state",
        {id}, [&](const SqlRow& row) {
          log_warning(fmt::format("run {} lost its process, and is {}", id, row.text(0)));
        }));
  }
  return {};
}

// Temporary tables hide those of the same name, for this connection alone.
Result<void> mark_lost_runs_in_memory(Connection& database) {
  RUNNEL_TRY(const std::vector<std::int64_t> orphans, runs_without_writer(database));
  RUNNEL_CHECK(database.run("PRAGMA temp_store = MEMORY"));
  return database.read_transaction([&]() -> Result<void> {
    RUNNEL_CHECK(database.run_script(
        "CREATE TEMP TABLE runs AS SELECT * FROM main.runs;"
        "CREATE TEMP TABLE queue AS SELECT * FROM main.queue;"
        "CREATE INDEX temp.runs_by_id ON runs (id); CREATE INDEX temp.queue_by_id ON queue (id)"));
    RUNNEL_CHECK(mark_lost_runs(database, orphans));
    return database.run(
        "UPDATE queue SET state = (SELECT state FROM runs WHERE id = queue.run_id)"
        " WHERE state = 'running'");
  });
}

}  // namespace

Result<void> mark_interrupted_runs(Connection& database) {
  RUNNEL_TRY(const std::vector<std::int64_t> suspects, runs_without_writer(database));
  if (suspects.empty()) {
    return {};
  }
  // Look again with writers shut out: a run may have ended or been taken over meanwhile.
  return database.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(const std::vector<std::int64_t> orphans, runs_without_writer(database));
    return mark_lost_runs(database, orphans);
  });
}

Result<Connection> open_run_log(const std::string& path) {
  RUNNEL_TRY(Connection database, open_database(path));
  RUNNEL_CHECK(mark_interrupted_runs(database));
  return database;
}

Result<Connection> open_run_log_to_read(const std::string& path) {
  RUNNEL_TRY(Connection database, open_database_to_read(path));
  if (const Result<void> marked = mark_interrupted_runs(database); !marked) {
    RUNNEL_CHECK(is_damage(marked.error()) ? marked : mark_lost_runs_in_memory(database));
  }
  return database;
}

}  // namespace runnel
