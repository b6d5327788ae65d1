#include "database/history/notes.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "database/run_reader.hpp"

namespace runnel {
namespace {

Result<void> check_run_exists(Connection& database, std::int64_t run_id) {
  RUNNEL_TRY(const std::int64_t found, database.whole("SELECT 1 FROM runs WHERE id = ?", {run_id}));
  return found != 0 ? Result<void>() : no_such_run(database.path(), run_id);
}

}  // namespace

Result<void> insert_note(Connection& database, std::int64_t run_id, const RunNote& note) {
  RUNNEL_CHECK(check_run_exists(database, run_id));
  return database.run("INSERT INTO notes (run_id, utc, author, text) VALUES (?, ?, ?, ?)",
                      {run_id, note.utc, note.author, note.text});
}

Result<void> insert_reading(Connection& database, std::int64_t run_id, const RunReading& reading) {
  RUNNEL_CHECK(check_run_exists(database, run_id));
  RUNNEL_TRY(const std::int64_t last,
             database.whole("SELECT max(reading) FROM measurements WHERE run_id = ?", {run_id}));
  std::int64_t number = 0;
  for (const auto& [name, value] : reading.values) {
    RUNNEL_CHECK(
        database.run("INSERT INTO measurements VALUES (?, ?, ?, ?, ?, ?, ?)",
                     {run_id, last + 1, ++number, reading.utc, reading.author, name, value}));
  }
  return {};
}

Result<bool> delete_reading(Connection& database, std::int64_t run_id,
                            const MeasuredValues& values) {
  RUNNEL_CHECK(check_run_exists(database, run_id));
  std::map<std::int64_t, MeasuredValues, std::greater<>> latest_first;
  RUNNEL_CHECK(database.query("SELECT reading, name, value FROM measurements WHERE run_id = ?",
                              {run_id}, [&](const SqlRow& row) {
                                latest_first[row.whole(0)].emplace_back(row.text(1), row.number(2));
                              }));
  for (const auto& [reading, stored] : latest_first) {
    if (std::ranges::is_permutation(stored, values)) {
      RUNNEL_CHECK(database.run("DELETE FROM measurements WHERE run_id = ? AND reading = ?",
                                {run_id, reading}));
      return true;
    }
  }
  return false;
}

Result<std::vector<RunNote>> select_notes(Connection& database, std::int64_t run_id) {
  std::vector<RunNote> notes;
  RUNNEL_CHECK(database.query(
      "SELECT utc, author, text FROM notes WHERE run_id = ? ORDER BY id", {run_id},
      [&](const SqlRow& row) { notes.push_back({row.text(0), row.text(1), row.text(2)}); }));
  return notes;
}

Result<std::vector<RunReading>> select_readings(Connection& database, std::int64_t run_id) {
  std::vector<RunReading> readings;
  std::int64_t current = 0;
  RUNNEL_CHECK(database.query(
      "SELECT reading, utc, author, name, value FROM measurements WHERE run_id = ?"
      " ORDER BY reading, number",
      {run_id}, [&](const SqlRow& row) {
        if (std::exchange(current, row.whole(0)) != row.whole(0) || readings.empty()) {
          readings.push_back({row.text(1), row.text(2)});
        }
        readings.back().values.emplace_back(row.text(3), row.number(4));
      }));
  return readings;
}

}  // namespace runnel
