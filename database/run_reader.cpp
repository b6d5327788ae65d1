#include "database/run_reader.hpp"

#include <fmt/core.h>

#include "database/history/notes.hpp"
#include "database/open_database.hpp"

namespace runnel {
namespace {

Result<RunRecipe> select_recipe(Connection& database, std::int64_t id) {
  RunRecipe recipe;
  RUNNEL_CHECK(database.query(
      "SELECT name, sha256 FROM run_inputs WHERE run_id = ? ORDER BY number", {id},
      [&](const SqlRow& row) { recipe.inputs.push_back({row.text(0), row.text(1)}); }));
  RUNNEL_CHECK(database.query(
      "SELECT scope, name, value FROM run_settings WHERE run_id = ? ORDER BY scope, name", {id},
      [&](const SqlRow& row) {
        recipe.settings.push_back({row.text(0), row.text(1), row.text(2)});
      }));
  RUNNEL_CHECK(database.query(
      "SELECT role, name, toml FROM run_profiles JOIN profiles USING (sha256) WHERE run_id = ?"
      " ORDER BY role <> 'machine', role",
      {id}, [&](const SqlRow& row) {
        recipe.profiles.push_back({row.text(0), row.text(1), row.text(2)});
      }));
  return recipe;
}

}  // namespace

Error no_such_run(const std::string& path, std::int64_t id) {
  return {.code = ErrorCode::not_found,
          .file = path,
          .cause = fmt::format("there is no run {}", id),
          .remedy = "`runnel runs` lists them."};
}

Result<std::vector<RunSummary>> select_runs(Connection& database, const std::string& clause,
                                            std::span<const SqlValue> values) {
  std::vector<RunSummary> runs;
  RUNNEL_CHECK(database.query_with(
      "SELECT id, machine, simulated, process, job_name, job_path, job_sha256, runnel_version,"
      " started_utc, ended_utc, machine_time_s, checkpoint, state, cause, outcome, operator,"
      " resin_lot, tool_id, queue_id, goes_on_alone FROM runs " +
          clause,
      values, [&](const SqlRow& row) {
        runs.push_back({.id = row.whole(0),
                        .subject = {row.text(1), row.whole(2) != 0, row.text(3), row.text(4),
                                    row.text(5), row.text(6), row.text(15), row.text(16),
                                    row.text(17), row.whole(18), row.whole(19) != 0},
                        .runnel_version = row.text(7),
                        .started_utc = row.text(8),
                        .machine_time_s = row.number(10),
                        .checkpoint = row.text(11),
                        .ending = {row.text(12), row.text(9), row.text(13), row.text(14)}});
      }));
  return runs;
}

Result<RunRecord> select_record(Connection& database, const RunSummary& run, bool with_events) {
  RunRecord record{.summary = run};
  RUNNEL_TRY(record.recipe, select_recipe(database, run.id));
  RUNNEL_TRY(record.notes, select_notes(database, run.id));
  RUNNEL_TRY(record.readings, select_readings(database, run.id));
  if (with_events) {
    RUNNEL_CHECK(database.query(
        "SELECT utc, machine_time_s, kind, text FROM events WHERE run_id = ? ORDER BY number",
        {run.id}, [&](const SqlRow& row) {
          record.events.push_back({row.text(0), row.number(1), row.text(2), row.text(3)});
        }));
  }
  return record;
}

Result<RunRecord> read_run(const std::string& database_path, std::int64_t id) {
  if (!database_exists(database_path)) {
    return no_such_run(database_path, id);
  }
  RUNNEL_TRY(Connection database, open_run_log_to_read(database_path));
  RunRecord record;
  RUNNEL_CHECK(database.read_transaction([&]() -> Result<void> {
    RUNNEL_TRY(const std::vector<RunSummary> found,
               select_runs(database, "WHERE id = ?", SqlValues{id}));
    if (found.empty()) {
      return no_such_run(database_path, id);
    }
    RUNNEL_TRY(record, select_record(database, found.front(), true));
    return {};
  }));
  return record;
}

}  // namespace runnel
