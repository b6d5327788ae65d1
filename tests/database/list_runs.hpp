#pragma once

#include "database/open_database.hpp"
#include "database/run_reader.hpp"

namespace runnel {

// All of them, oldest first.
inline Result<std::vector<RunSummary>> list_runs(const std::string& database_path) {
  if (!database_exists(database_path)) {
    return std::vector<RunSummary>();
  }
  RUNNEL_TRY(Connection database, open_run_log_to_read(database_path));
  return select_runs(database, "ORDER BY id", {});
}

}  // namespace runnel
