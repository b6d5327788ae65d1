#include "production/history/history.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "core/text.hpp"
#include "database/history/notes.hpp"
#include "database/open_database.hpp"
#include "database/queue/queue_reader.hpp"
#include "database/utc.hpp"

namespace runnel {
namespace {

// "2025", "2025-03", "2025-03-14", and so on to the second.
bool is_start_of_utc(std::string_view text) {
  constexpr std::string_view least = "0000-01-01T00:00:00";
  constexpr std::string_view most = "9999-12-31T23:59:59";
  if (text.size() > most.size() || text.size() < 4 || text.size() % 3 != 1) {
    return false;
  }
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_mark = at >= 4 && at % 3 == 1;
    if (is_mark ? text[at] != most[at] : text[at] < '0' || text[at] > '9') {
      return false;
    }
    if (const std::string_view field = text.substr(at + 1, 2);
        is_mark && (field < least.substr(at + 1, 2) || field > most.substr(at + 1, 2))) {
      return false;
    }
  }
  return true;
}

// Also as `runs` prints a time, with a space, and as its JSON does, with a fraction and a Z.
std::string plain_utc(std::string time) {
  std::ranges::replace(time, ' ', 'T');
  return time.ends_with('Z') ? time.substr(0, time.find_first_of(".Z")) : time;
}

Result<RunFilter> checked_run_filter(RunFilter filter) {
  const std::vector<std::string> states{"running", "done",        "failed",
                                        "aborted", "interrupted", "unknown"};
  if (!filter.state.empty() && std::ranges::count(states, filter.state) == 0) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("\"{}\" is not a run's state", filter.state),
                 .remedy = fmt::format("Use one of {}.", joined(states, ", "))};
  }
  for (std::string* time : {&filter.since, &filter.until}) {
    if (!time->empty() && !is_start_of_utc(plain_utc(*time))) {
      return Error{.code = ErrorCode::usage,
                   .cause = fmt::format("\"{}\" is not a date", *time),
                   .remedy = "Write it in UTC, as 2025-03, 2025-03-14 or 2025-03-14T09:30."};
    }
    *time = plain_utc(*time);
  }
  return filter;
}

Result<void> check_reading(const MeasuredValues& values) {
  if (values.empty() || values.size() > max_reading_values) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("a reading has 1 to {} values", max_reading_values),
                 .remedy = "Give them as width_um=21.5."};
  }
  std::set<std::string> names;
  for (const auto& [name, value] : values) {
    if (name.empty() || name.size() > 100 || name != printable(name) ||
        !names.insert(name).second || !std::isfinite(value)) {
      return Error{
          .code = ErrorCode::usage,
          .place = name.substr(0, 100),
          .cause = "a measurement needs a finite number, and a name of its own of up to 100 bytes",
          .remedy = "Give it as width_um=21.5."};
    }
  }
  return {};
}

Result<void> add_to_run(const std::string& database_path, std::int64_t run_id,
                        const std::function<Result<void>(Connection&)>& add) {
  if (!database_exists(database_path)) {
    return no_such_run(database_path, run_id);
  }
  RUNNEL_TRY(Connection database, open_run_log(database_path));
  return database.write_transaction([&] { return add(database); });
}

// As it is known today, or else as the run logged it.
Result<QueueMachine> machine_of_run(const std::string& database_path, const RunRecord& run) {
  RUNNEL_TRY(Connection database, open_database(database_path));
  RUNNEL_TRY(const std::vector<KnownMachine> known, select_known_machines(database));
  const std::string& name = run.summary.subject.machine;
  if (const auto found = std::ranges::find(known, name, &KnownMachine::name);
      found != known.end()) {
    return machine_from(*found);
  }
  const auto logged = std::ranges::find(run.recipe.profiles, "machine", &LoggedProfile::role);
  return machine_from(
      {.name = name, .toml = logged != run.recipe.profiles.end() ? logged->toml : ""});
}

}  // namespace

Result<std::vector<RunSummary>> find_runs(const std::string& database_path,
                                          const RunFilter& filter) {
  RUNNEL_TRY(const RunFilter checked, checked_run_filter(filter));
  if (!database_exists(database_path)) {
    return std::vector<RunSummary>();
  }
  RUNNEL_TRY(Connection database, open_run_log_to_read(database_path));
  return select_matching_runs(database, checked);
}

Result<std::vector<RunRecord>> find_run_records(const std::string& database_path,
                                                const RunFilter& filter, bool with_events) {
  RUNNEL_TRY(const RunFilter checked, checked_run_filter(filter));
  std::vector<RunRecord> records;
  if (!database_exists(database_path)) {
    return records;
  }
  RUNNEL_TRY(Connection database, open_run_log_to_read(database_path));
  RUNNEL_CHECK(database.read_transaction([&]() -> Result<void> {
    RUNNEL_TRY(const std::vector<RunSummary> runs, select_matching_runs(database, checked));
    for (const RunSummary& run : runs) {
      RUNNEL_TRY(records.emplace_back(), select_record(database, run, with_events));
    }
    return {};
  }));
  return records;
}

Result<void> add_note(const std::string& database_path, std::int64_t run_id,
                      const std::string& author, const std::string& text) {
  if (trimmed(text).empty() || text.size() > max_note_bytes) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("a note has 1 to {} bytes of text", max_note_bytes),
                 .remedy = "Keep a longer one in a file, and note where that is."};
  }
  return add_to_run(database_path, run_id, [&](Connection& database) {
    return insert_note(database, run_id, {utc_now(), author, text});
  });
}

Result<void> add_readings(const std::string& database_path, std::int64_t run_id,
                          const std::string& author, const std::vector<MeasuredValues>& readings) {
  for (const MeasuredValues& values : readings) {
    RUNNEL_CHECK(check_reading(values));
  }
  return add_to_run(database_path, run_id, [&](Connection& database) -> Result<void> {
    for (const MeasuredValues& values : readings) {
      RUNNEL_CHECK(insert_reading(database, run_id, {utc_now(), author, values}));
    }
    return {};
  });
}

Result<void> withdraw_reading(const std::string& database_path, std::int64_t run_id,
                              const std::string& author, const MeasuredValues& values) {
  RUNNEL_CHECK(check_reading(values));
  return add_to_run(database_path, run_id, [&](Connection& database) -> Result<void> {
    RUNNEL_TRY(const bool found, delete_reading(database, run_id, values));
    if (!found) {
      return Error{
          .code = ErrorCode::not_found,
          .cause = fmt::format("run {} has no reading of {}", run_id, reading_text(values)),
          .remedy = fmt::format("Give all of its values, as `runnel runs {}` shows them.", run_id)};
    }
    return insert_note(database, run_id,
                       {utc_now(), author, "Withdrew the reading " + reading_text(values)});
  });
}

std::string reading_text(const MeasuredValues& values) {
  std::vector<std::string> parts;
  parts.reserve(values.size());
  for (const auto& [name, value] : values) {
    parts.push_back(fmt::format("{}={}", name, value));
  }
  return joined(parts, " ");
}

Result<Enqueued> repeat_run(const std::string& database_path, std::int64_t run_id,
                            QueueOrder order) {
  RUNNEL_TRY(const RunRecord run, read_run(database_path, run_id));
  const RunSubject& subject = run.summary.subject;
  RUNNEL_TRY(const auto loaded,
             load_stored_job(database_path, subject.job_sha256, subject.job_path));
  std::vector<Warning> warnings;
  if (order.machines.empty()) {
    RUNNEL_TRY(order.machines.emplace_back(), machine_of_run(database_path, run));
    if (std::ranges::count(run.recipe.profiles, info_of(order.machines.front().profile).toml,
                           &LoggedProfile::toml) == 0) {
      warnings.push_back(
          {.code = "machine_changed",
           .place = subject.machine,
           .cause = fmt::format("its profile has changed since run {}", run_id),
           .remedy = fmt::format("`runnel runs {} --json` has the one of that time.", run_id)});
    }
  }
  order.settings.push_back({"queue", "repeats_run", std::to_string(run_id)});
  for (const LoggedSetting& setting : run.recipe.settings) {
    if (setting.scope == "sweep") {
      order.settings.push_back(setting);
    } else if (setting.scope == "run" && (setting.name == "dry-run" || setting.name == "resume")) {
      warnings.push_back(
          {.code = "repeats_whole_job",
           .place = fmt::format("run {}", run_id),
           .cause =
               fmt::format("it ran with --{}, but the repeat makes the whole part", setting.name),
           .remedy = "If that is not meant, use `runnel queue cancel`."});
    }
  }
  RUNNEL_TRY(Enqueued added, enqueue(database_path, *loaded, order));
  std::ranges::copy(warnings, std::back_inserter(added.warnings));
  return added;
}

}  // namespace runnel
