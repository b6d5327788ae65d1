#pragma once

#include "database/connection.hpp"
#include "database/run_record.hpp"

// What users add to a run afterwards.
namespace runnel {

// Call these three inside a write transaction.
Result<void> insert_note(Connection& database, std::int64_t run_id, const RunNote& note);
Result<void> insert_reading(Connection& database, std::int64_t run_id, const RunReading& reading);
// Removes the latest that has just these values, in any order. False if there is none.
[[nodiscard]] Result<bool> delete_reading(Connection& database, std::int64_t run_id,
                                          const MeasuredValues& values);

[[nodiscard]] Result<std::vector<RunNote>> select_notes(Connection& database, std::int64_t run_id);
[[nodiscard]] Result<std::vector<RunReading>> select_readings(Connection& database,
                                                              std::int64_t run_id);

}  // namespace runnel
