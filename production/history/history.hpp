#pragma once

#include "database/history/run_filter.hpp"
#include "production/history/runs.hpp"
#include "production/queue/queue.hpp"

// What users do with past runs. read_run() gives one whole, and json_of() its JSON.
namespace runnel {

constexpr std::size_t max_note_bytes = 10'000;
constexpr std::size_t max_reading_values = 32;

// The latest that match, oldest first. A state or a date that cannot be is a `usage` error.
[[nodiscard]] Result<std::vector<RunSummary>> find_runs(const std::string& database_path,
                                                        const RunFilter& filter);
// The same runs, whole. Their events are many, so they come only if asked for.
[[nodiscard]] Result<std::vector<RunRecord>> find_run_records(const std::string& database_path,
                                                              const RunFilter& filter,
                                                              bool with_events = false);

Result<void> add_note(const std::string& database_path, std::int64_t run_id,
                      const std::string& author, const std::string& text);
// Each reading is like a row of a sheet: {{"time_s", 4}, {"thickness_um", 61.5}}.
Result<void> add_readings(const std::string& database_path, std::int64_t run_id,
                          const std::string& author, const std::vector<MeasuredValues>& readings);
// Takes a mistaken reading out of exports and means. A note keeps its values.
Result<void> withdraw_reading(const std::string& database_path, std::int64_t run_id,
                              const std::string& author, const MeasuredValues& values);
// "time_s=4 thickness_um=61.5"
[[nodiscard]] std::string reading_text(const MeasuredValues& values);

// Queues the run's job with the bytes that it had. An order without machines means the same one.
[[nodiscard]] Result<Enqueued> repeat_run(const std::string& database_path, std::int64_t run_id,
                                          QueueOrder order);

}  // namespace runnel
