#include "database/run_writer.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/version.hpp"
#include "database/open_database.hpp"
#include "database/run_reader.hpp"
#include "database/stored_files.hpp"

namespace runnel {
namespace {

Result<std::optional<RunSummary>> select_unknown_run(Connection& database,
                                                     const std::string& machine) {
  // The plus keeps SQLite from walking through all of the machine's runs.
  RUNNEL_TRY(const std::vector<RunSummary> runs,
             select_runs(database, "WHERE state = 'unknown' AND +machine = ?", SqlValues{machine}));
  return runs.empty() ? std::optional<RunSummary>() : runs.front();
}

// Disk space that nobody else can fill. It is free again once the file is closed, by a kill too.
// A file system that cannot reserve any gives no file, and that is no error.
Result<Descriptor> reserve_log_room(const std::string& database_path, std::size_t checkpoints) {
  constexpr std::size_t bytes_for_the_end = 256'000;
  constexpr std::size_t bytes_for_a_checkpoint = 250;
  const std::string folder = std::filesystem::path(lock_file_of(database_path)).parent_path();
  const auto bytes = static_cast<off_t>(bytes_for_the_end + checkpoints * bytes_for_a_checkpoint);
  Descriptor room(::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600));
  if (room && fallocate(room.number(), 0, 0, bytes) == 0) {
    return room;
  }
  if (errno != ENOSPC && errno != EDQUOT) {
    return Descriptor();
  }
  return Error{.code = ErrorCode::cannot_write,
               .file = database_path,
               .cause = "its disk is too full to log a run",
               .remedy = "Free some space, or name another file with --db."};
}

bool goes_on_with_a_part(const RunRecipe& recipe) {
  const auto has = [&](const char* name) {
    return std::ranges::any_of(recipe.settings, [&](const LoggedSetting& setting) {
      return setting.scope == "run" && setting.name == name;
    });
  };
  return has("resume") && !has("dry-run");
}

// Ties a resumed run to the one that left its part on the machine. If that one had a queued job,
// the job is made ready to be claimed again, so that those who wait for the part see it finished.
Result<void> take_up_unfinished_part(Connection& database, RunSummary& run) {
  RUNNEL_TRY(
      const std::int64_t earlier,
      database.whole("SELECT id FROM (SELECT id, state, job_sha256 FROM runs r"
                     " WHERE machine = ? AND id < ? AND NOT EXISTS (SELECT 1 FROM run_settings"
                     " WHERE run_id = r.id AND scope = 'run' AND name = 'dry-run')"
                     " ORDER BY id DESC LIMIT 1) WHERE state <> 'done' AND job_sha256 = ?",
                     {run.subject.machine, run.id, run.subject.job_sha256}));
  if (earlier == 0) {
    return {};
  }
  RUNNEL_CHECK(database.run("INSERT INTO run_settings VALUES (?, 'run', 'resumes-run', ?)",
                            {run.id, std::to_string(earlier)}));
  RUNNEL_TRY(run.subject.queue_id,
             database.whole("UPDATE queue SET state = 'queued' WHERE run_id = ?1"
                            " AND id = (SELECT queue_id FROM runs WHERE id = ?1)"
                            " AND state <> 'cancelled' RETURNING id",
                            {earlier}));
  return {};
}

}  // namespace

RunWriter::RunWriter(Connection database, LockFile locks, const std::vector<WearStep>& wear)
    : database_(std::move(database)), locks_(std::move(locks)), wear_(wear) {
  for (const WearStep& step : wear) {
    if (!step.tool.empty()) {
      tools_.insert(step.tool);
    }
  }
}

Result<RunWriter> RunWriter::open(const MachineOwner& owner, const std::vector<WearStep>& wear) {
  RUNNEL_TRY(Connection database, reopen_database(owner.database_path()));
  RUNNEL_TRY(LockFile locks, LockFile::open(lock_file_of(owner.database_path())));
  RUNNEL_CHECK(mark_interrupted_runs(database));
  return RunWriter(std::move(database), std::move(locks), wear);
}

Result<RunWriter> RunWriter::begin(const MachineOwner& owner, const RunSubject& subject,
                                   const RunRecipe& recipe, std::string_view job_bytes,
                                   const std::vector<WearStep>& wear) {
  RUNNEL_TRY(RunWriter writer, open(owner, wear));
  RUNNEL_TRY(writer.log_room_, reserve_log_room(owner.database_path(), wear.size()));
  writer.run_ = {.subject = subject,
                 .runnel_version = runnel_version(),
                 .started_utc = utc_now(),
                 .ending = {.state = "running"}};
  writer.run_.subject.machine = owner.machine();
  RUNNEL_CHECK(writer.database_.write_transaction([&]() -> Result<void> {
    RUNNEL_CHECK(writer.check_machine_is_free());
    if (!job_bytes.empty()) {
      RUNNEL_CHECK(store_file(writer.database_, subject.job_sha256, job_bytes));
    }
    RUNNEL_CHECK(writer.insert_run());
    if (subject.queue_id == 0 && goes_on_with_a_part(recipe)) {
      RUNNEL_CHECK(take_up_unfinished_part(writer.database_, writer.run_));
    }
    RUNNEL_CHECK(writer.claim_queued_job());
    writer.wear_counted_ = writer.wear_reached_at("", 0);
    RUNNEL_CHECK(writer.count_wear(0, writer.wear_counted_));
    RUNNEL_CHECK(writer.insert_recipe(recipe));
    // Last, since a start that fails leaves its number to the next one, in any process.
    return writer.lock_run();
  }));
  return writer;
}

Result<RunWriter> RunWriter::take_over(const MachineOwner& owner,
                                       const std::vector<WearStep>& wear) {
  RUNNEL_TRY(RunWriter writer, open(owner, wear));
  if (Result<Descriptor> room = reserve_log_room(owner.database_path(), wear.size())) {
    writer.log_room_ = std::move(*room);  // Without it, the part is still worth following.
  }
  RUNNEL_CHECK(writer.database_.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(const auto run, select_unknown_run(writer.database_, owner.machine()));
    if (!run) {
      return Error{.code = ErrorCode::not_found,
                   .file = owner.machine(),
                   .cause = "the machine has no run in an unknown state",
                   .remedy = "`runnel runs` lists its runs."};
    }
    writer.run_ = *run;
    writer.run_.ending = {.state = "running"};
    writer.wear_counted_ = writer.wear_reached_at(run->checkpoint, 0);
    RUNNEL_CHECK(writer.lock_run());
    return writer.database_.run(
        "UPDATE runs SET state = 'running', ended_utc = NULL, cause = NULL, outcome = NULL"
        " WHERE id = ?",
        {run->id});
  }));
  return writer;
}

Result<void> RunWriter::check_machine_is_free() {
  const std::string& machine = run_.subject.machine;
  RUNNEL_TRY(const std::vector<RunSummary> open_runs,
             select_runs(database_, "WHERE state IN ('running', 'unknown') AND +machine = ?",
                         SqlValues{machine}));
  if (open_runs.empty()) {
    return {};
  }
  if (open_runs.front().ending.state == "running") {
    return machine_is_busy(machine);
  }
  return Error{.code = ErrorCode::busy,
               .file = machine,
               .cause = fmt::format("the machine may still be busy with run {}, whose state is "
                                    "unknown",
                                    open_runs.front().id),
               .remedy = "Reach the machine again, so that the run can be followed to its end."};
}

Result<void> RunWriter::insert_run() {
  RunSubject& subject = run_.subject;
  RUNNEL_TRY(MachineValues values, select_machine_values(database_, subject.machine));
  if (subject.resin_lot.empty()) {
    subject.resin_lot = values[loaded_resin_lot];
  }
  if (subject.tool_id.empty()) {
    subject.tool_id = values[loaded_tool_id];
  }
  RUNNEL_TRY(
      run_.id,
      database_.whole("INSERT INTO runs (state, machine, simulated, process, job_name, job_path,"
                      " job_sha256, runnel_version, started_utc, operator, resin_lot, tool_id,"
                      " goes_on_alone) VALUES ('running', ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''),"
                      " nullif(?, ''), nullif(?, ''), ?) RETURNING id",
                      {subject.machine, std::int64_t{subject.simulated ? 1 : 0}, subject.process,
                       subject.job_name, subject.job_path, subject.job_sha256, run_.runnel_version,
                       run_.started_utc, subject.operator_name, subject.resin_lot, subject.tool_id,
                       std::int64_t{subject.goes_on_alone ? 1 : 0}}));
  return {};
}

// Before the commit, so that nobody sees the run without its lock.
Result<void> RunWriter::lock_run() {
  RUNNEL_TRY(const bool locked, locks_.try_lock(run_.id));
  if (!locked) {
    return Error{.code = ErrorCode::busy,
                 .file = database_.path(),
                 .cause = "a run is still writing to a database that this one has replaced",
                 .remedy = "Wait for that run to end, or stop it."};
  }
  return {};
}

Result<void> RunWriter::claim_queued_job() {
  const std::int64_t job = run_.subject.queue_id;
  if (job == 0) {
    return {};
  }
  RUNNEL_TRY(const std::int64_t claimed,
             database_.whole("UPDATE queue SET state = 'running', run_id = ?"
                             " WHERE id = ? AND state = 'queued' RETURNING id",
                             {run_.id, job}));
  if (claimed == 0) {
    return Error{.code = ErrorCode::wrong_state,
                 .cause = fmt::format("job {} is no longer waiting in the queue", job),
                 .remedy = "`runnel queue list` shows what became of it."};
  }
  RUNNEL_CHECK(
      database_.run("INSERT INTO run_settings SELECT ?, scope, name, value FROM queue_settings "
                    "WHERE queue_id = ?",
                    {run_.id, job}));
  return database_.run("UPDATE runs SET queue_id = ? WHERE id = ?", {job, run_.id});
}

std::size_t RunWriter::wear_reached_at(std::string_view checkpoint, std::size_t from) const {
  const auto is_here = [&](const WearStep& step) { return step.checkpoint == checkpoint; };
  const auto first = std::ranges::find_if(std::span(wear_).subspan(from), is_here);
  const auto end = std::span(wear_).end();
  return first == end ? from : std::find_if_not(first, end, is_here) - std::span(wear_).begin();
}

Result<void> RunWriter::count_wear(std::size_t from, std::size_t to) {
  const RunSubject& subject = run_.subject;
  for (const WearStep& step : std::span(wear_).subspan(from, to - from)) {
    std::string name = step.tool.empty() ? subject.machine : subject.machine + "/" + step.tool;
    if (!step.tool.empty() && tools_.size() == 1 && !subject.tool_id.empty()) {
      name = subject.tool_id;
    }
    RUNNEL_CHECK(
        database_.run("INSERT INTO wear (kind, name, used, since_utc) VALUES (?, ?, ?, ?)"
                      " ON CONFLICT DO UPDATE SET used = used + excluded.used",
                      {step.tool.empty() ? "film" : "tool", name, step.amount, run_.started_utc}));
  }
  return {};
}

Result<void> RunWriter::insert_recipe(const RunRecipe& recipe) {
  std::int64_t number = 0;
  for (const LoggedInput& input : recipe.inputs) {
    RUNNEL_CHECK(database_.run("INSERT INTO run_inputs VALUES (?, ?, ?, ?)",
                               {run_.id, ++number, input.name, input.sha256}));
  }
  for (const LoggedSetting& setting : recipe.settings) {
    RUNNEL_CHECK(database_.run("INSERT INTO run_settings VALUES (?, ?, ?, ?)",
                               {run_.id, setting.scope, setting.name, setting.value}));
  }
  for (const LoggedProfile& profile : recipe.profiles) {
    const std::string sha256 = sha256_hex(profile.toml);
    RUNNEL_CHECK(
        database_.run("INSERT OR IGNORE INTO profiles VALUES (?, ?)", {sha256, profile.toml}));
    RUNNEL_CHECK(database_.run("INSERT INTO run_profiles VALUES (?, ?, ?, ?)",
                               {run_.id, profile.role, profile.name, sha256}));
  }
  return {};
}

Result<std::size_t> RunWriter::insert_events(std::span<const LoggedEvent> events) {
  RUNNEL_TRY(std::int64_t number,
             database_.whole("SELECT max(number) FROM events WHERE run_id = ?", {run_.id}));
  std::string_view checkpoint;
  std::size_t reached = wear_counted_;
  for (const LoggedEvent& event : events) {
    RUNNEL_CHECK(database_.run(
        "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?)",
        {run_.id, ++number, event.utc, event.machine_time_s, event.kind, event.text}));
    if (event.kind == "checkpoint") {
      checkpoint = event.text;
      reached = wear_reached_at(checkpoint, reached);
    }
  }
  if (events.empty()) {
    return reached;
  }
  // A controller that is only asked now and then passes checkpoints unseen.
  RUNNEL_CHECK(count_wear(wear_counted_, reached));
  RUNNEL_CHECK(database_.run(
      "UPDATE runs SET machine_time_s = ?, checkpoint = coalesce(nullif(?, ''), checkpoint)"
      " WHERE id = ?",
      {events.back().machine_time_s, checkpoint, run_.id}));
  return reached;
}

Result<void> RunWriter::add(std::span<const LoggedEvent> events) {
  std::size_t reached = 0;
  RUNNEL_CHECK(database_.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(reached, insert_events(events));
    return {};
  }));
  wear_counted_ = reached;
  return {};
}

Result<void> RunWriter::end(std::span<const LoggedEvent> last_events, const RunEnding& ending) {
  const auto write = [&]() -> Result<void> {
    RUNNEL_TRY(const std::size_t reached, insert_events(last_events));
    RUNNEL_CHECK(count_wear(reached, ending.state == "done" ? wear_.size() : reached));
    return database_.run(
        "UPDATE runs SET state = ?, ended_utc = nullif(?, ''), cause = nullif(?, ''),"
        " outcome = nullif(?, '') WHERE id = ?",
        {ending.state, ending.utc, ending.cause, ending.outcome, run_.id});
  };
  const Result<void> written = database_.write_transaction(write);
  log_room_ = Descriptor();
  RUNNEL_CHECK(written ? written : database_.write_transaction(write));
  locks_.unlock(run_.id);
  return {};
}

Result<std::optional<RunSummary>> unknown_run_of(const MachineOwner& owner) {
  RUNNEL_TRY(Connection database, reopen_database(owner.database_path()));
  RUNNEL_CHECK(mark_interrupted_runs(database));
  return select_unknown_run(database, owner.machine());
}

}  // namespace runnel
