#include "database/history/run_filter.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "database/run_reader.hpp"

namespace runnel {

Result<std::vector<RunSummary>> select_matching_runs(Connection& database,
                                                     const RunFilter& filter) {
  std::string clause = "WHERE 1";
  std::vector<SqlValue> values;
  const auto narrow = [&](const char* condition, const std::string& value) {
    if (!value.empty()) {
      values.emplace_back(value);
      clause += " AND " + fmt::format(fmt::runtime(condition), values.size());
    }
  };
  narrow("machine = ?{}", filter.machine);
  narrow("state = ?{}", filter.state);
  narrow(
      "(instr(lower(job_name), lower(?{0})) OR (length(?{0}) >= 8 AND "
      "instr(job_sha256, lower(?{0})) = 1))",
      filter.job);
  narrow("operator = ?{}", filter.operator_name);
  narrow("resin_lot = ?{}", filter.resin_lot);
  narrow("tool_id = ?{}", filter.tool_id);
  narrow(
      "EXISTS (SELECT 1 FROM run_settings WHERE run_id = runs.id AND scope = 'queue'"
      " AND name = 'batch' AND value = ?{})",
      filter.batch);
  narrow("started_utc >= ?{}", filter.since);
  narrow("substr(started_utc, 1, length(?{0})) <= ?{0}", filter.until);
  if (filter.before_id > 0) {
    values.emplace_back(filter.before_id);
    clause += " AND id < ?";
  }
  values.emplace_back(filter.limit);
  RUNNEL_TRY(std::vector<RunSummary> runs,
             select_runs(database, clause + " ORDER BY id DESC LIMIT ?", values));
  std::ranges::reverse(runs);
  return runs;
}

}  // namespace runnel
