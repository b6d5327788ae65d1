#pragma once

#include "database/connection.hpp"
#include "database/run_record.hpp"

namespace runnel {

constexpr std::int64_t default_list_limit = 1000;
constexpr std::int64_t no_list_limit = -1;

// Empty fields and zeros pick every run.
struct RunFilter {
  std::string machine;
  std::string state;
  std::string job;  // A part of its name in any letter case, or the start of its SHA-256.
  std::string operator_name;
  std::string resin_lot;
  std::string tool_id;
  std::string batch;  // Its name.
  // The start of a UTC time, such as 2025-03 or 2025-03-14. Both ends are included.
  std::string since;
  std::string until;
  std::int64_t before_id = 0;  // For the next page.
  std::int64_t limit = default_list_limit;

  friend bool operator==(const RunFilter&, const RunFilter&) = default;
};

// The latest that match, oldest first.
[[nodiscard]] Result<std::vector<RunSummary>> select_matching_runs(Connection& database,
                                                                   const RunFilter& filter);

}  // namespace runnel
