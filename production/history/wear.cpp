#include "production/history/wear.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "database/utc.hpp"

namespace runnel {

Result<std::vector<WearCounter>> list_wear(const std::string& database_path) {
  if (!database_exists(database_path)) {
    return std::vector<WearCounter>();
  }
  RUNNEL_TRY(Connection database, open_database_to_read(database_path));
  return select_wear(database);
}

Result<void> change_wear(const std::string& database_path, const WearChange& change) {
  const double level = change.warn_at.value_or(0);
  const bool in_range = level >= 0 && level <= 1e12;
  if ((change.kind != "film" && change.kind != "tool") || change.name.empty() || !in_range) {
    return Error{
        .code = ErrorCode::usage,
        .cause = "wear is that of a film or a tool with a name, and its level is from 0 to 1e12",
        .remedy = "Give layers for a film and millimetres for a tool, or 0 for no warning."};
  }
  RUNNEL_TRY(Connection database, open_database(database_path));
  return database.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(const std::vector<WearCounter> counters, select_wear(database));
    const auto found = std::ranges::find_if(counters, [&](const WearCounter& one) {
      return one.kind == change.kind && one.name == change.name;
    });
    if (found == counters.end() && !change.warn_at) {
      return Error{.code = ErrorCode::not_found,
                   .cause = fmt::format("no {} is counted as \"{}\"", change.kind, change.name),
                   .remedy = "`runnel runs wear` lists them."};
    }
    WearCounter counter = found != counters.end() ? *found : WearCounter{change.kind, change.name};
    counter.warn_at = change.warn_at.value_or(counter.warn_at);
    if (change.renewed || found == counters.end()) {
      counter.used = 0;
      counter.since_utc = utc_now();
    }
    return store_wear(database, counter);
  });
}

std::string wear_text(const WearCounter& counter, double amount) {
  return counter.kind == "film" ? counted(static_cast<std::size_t>(amount), "layer")
                                : rounded(amount, 1) + " mm";
}

std::vector<Warning> wear_warnings(const std::vector<WearCounter>& counters) {
  std::vector<Warning> warnings;
  for (const WearCounter& counter : counters) {
    if (counter.worn()) {
      warnings.push_back(
          {.code = counter.kind + "_worn",
           .place = counter.name,
           .cause =
               fmt::format("the {} has done {}, and its warning level is {}", counter.kind,
                           wear_text(counter, counter.used), wear_text(counter, counter.warn_at)),
           .remedy = fmt::format(
               "Inspect it. Once it is renewed, run `runnel runs wear {} {} --renewed`.",
               counter.kind, counter.name)});
    }
  }
  return warnings;
}

Json json_of(const WearCounter& counter) {
  return {{"kind", counter.kind},
          {"name", counter.name},
          {"unit", counter.kind == "film" ? "layers" : "mm"},
          {"used", counter.used},
          {"warn_at", counter.warn_at > 0 ? Json(counter.warn_at) : Json()},
          {"worn", counter.worn()},
          {"since_utc", counter.since_utc}};
}

}  // namespace runnel
