#pragma once

#include <string>
#include <vector>

#include "database/connection.hpp"

namespace runnel {

// A vat's film goes by its printer's name, and counts layers. A tool goes by its id, or else by
// "LATHE/PROFILE", and counts millimetres cut.
struct WearCounter {
  std::string kind;  // "film" or "tool"
  std::string name;
  double used = 0;
  double warn_at = 0;  // 0 for no warning.
  std::string since_utc;

  [[nodiscard]] bool worn() const { return warn_at > 0 && used >= warn_at; }
};

[[nodiscard]] Result<std::vector<WearCounter>> select_wear(Connection& database);
Result<void> store_wear(Connection& database, const WearCounter& counter);

}  // namespace runnel
