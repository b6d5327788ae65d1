#pragma once

#include "database/connection.hpp"
#include "database/run_record.hpp"

namespace runnel {

// Opens the database, and marks the runs whose process has gone.
[[nodiscard]] Result<Connection> open_run_log(const std::string& path);
// Like open_database_to_read(). If the marks cannot be stored, this connection still sees them.
[[nodiscard]] Result<Connection> open_run_log_to_read(const std::string& path);
[[nodiscard]] Error no_such_run(const std::string& path, std::int64_t id);

// It creates no database.
[[nodiscard]] Result<RunRecord> read_run(const std::string& database_path, std::int64_t id);

// The runs that a clause such as "WHERE machine = ?" picks.
[[nodiscard]] Result<std::vector<RunSummary>> select_runs(Connection& database,
                                                          const std::string& clause,
                                                          std::span<const SqlValue> values);
[[nodiscard]] Result<RunRecord> select_record(Connection& database, const RunSummary& run,
                                              bool with_events);

}  // namespace runnel
