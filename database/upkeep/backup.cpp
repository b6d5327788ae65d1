#include <filesystem>
#include <map>

#include <fcntl.h>
#include <fmt/core.h>

#include "core/system/descriptor.hpp"
#include "database/lock_file.hpp"
#include "database/open_database.hpp"
#include "database/run_reader.hpp"
#include "database/upkeep/upkeep.hpp"
#include "database/utc.hpp"

namespace runnel {
namespace {

// A copy on its way to its name. It is removed unless it gets there.
class DraftDatabase {
 public:
  explicit DraftDatabase(const std::string& beside)
      : path_(std::filesystem::absolute(fmt::format("{}.draft{}", beside, getpid()))) {
    remove();
  }
  DraftDatabase(const DraftDatabase&) = delete;
  DraftDatabase& operator=(const DraftDatabase&) = delete;
  ~DraftDatabase() { remove(); }

  [[nodiscard]] const std::string& path() const { return path_; }

  // Errors name the original, since the draft means nothing to the user.
  Result<DatabaseCheck> copy(Connection& original, const Progress& progress) {
    RUNNEL_CHECK(original.run("VACUUM INTO ?", {path_}));
    Result<DatabaseCheck> check = check_database(path_, progress);
    if (!check) {
      check.error().file = original.path();
    }
    return check;
  }

  Result<void> become(const std::string& target) {
    const std::string folder = std::filesystem::absolute(target).parent_path();
    const auto flush = [](const std::string& name) {
      const Descriptor file(::open(name.c_str(), O_RDONLY | O_CLOEXEC));
      return file && fsync(file.number()) == 0;
    };
    if (!flush(path_) || std::rename(path_.c_str(), target.c_str()) != 0 || !flush(folder)) {
      return Error{.code = ErrorCode::cannot_write,
                   .file = target,
                   .cause = "cannot be written: " + std::generic_category().message(errno),
                   .remedy = "Check the free space and the permissions."};
    }
    return {};
  }

 private:
  void remove() const {
    for (const char* ending : {"", "-wal", "-shm", "-journal", "-locks"}) {
      std::error_code absent;
      std::filesystem::remove(path_ + ending, absent);
    }
  }

  std::string path_;
};

// Machines have moved and jobs have run since the backup, so nothing may start on its word.
// Gives the count of jobs that it holds.
Result<std::int64_t> distrust_the_past(const std::string& path) {
  RUNNEL_TRY(Connection database, open_run_log(path));
  RUNNEL_CHECK(
      database.run("DELETE FROM machine_values"
                   " WHERE name IN ('position', 'resume_from', 'resume_job', 'unattended')"));
  std::int64_t held = 0;
  RUNNEL_CHECK(database.query("UPDATE queue SET state = 'held' WHERE state = 'queued' RETURNING id",
                              {}, [&](const SqlRow&) { ++held; }));
  return held;
}

// Parts carry the numbers of runs that the backup has never seen, so those are not given again.
Result<void> carry_numbers_over(Connection& replaced, const DraftDatabase& draft) {
  std::map<std::string, std::int64_t> last_numbers;
  RUNNEL_CHECK(replaced.query("SELECT name, seq FROM sqlite_sequence", {}, [&](const SqlRow& row) {
    last_numbers[row.text(0)] = row.whole(1);
  }));
  RUNNEL_TRY(Connection content, Connection::open(draft.path()));
  for (const auto& [table, last] : last_numbers) {
    RUNNEL_CHECK(
        content.run("DELETE FROM sqlite_sequence WHERE name = ? AND seq < ?", {table, last}));
    RUNNEL_CHECK(
        content.run("INSERT INTO sqlite_sequence SELECT ?1, ?2"
                    " WHERE ?1 NOT IN (SELECT name FROM sqlite_sequence)",
                    {table, last}));
  }
  return {};
}

// Others may have it open to read, so it is filled in place.
Result<void> replace_sound_database(Connection& database, const DraftDatabase& draft,
                                    const std::string& aside_path) {
  RUNNEL_CHECK(carry_numbers_over(database, draft));
  DraftDatabase aside(aside_path);
  RUNNEL_CHECK(database.run("VACUUM INTO ?", {aside.path()}));
  RUNNEL_CHECK(aside.become(aside_path));
  RUNNEL_TRY(Connection content, Connection::open(draft.path()));
  return database.replace_with(content);
}

Result<void> move_database_aside(const std::string& path, const std::string& aside_path) {
  for (const char* ending : {"-wal", "-shm", "-journal", ""}) {
    std::error_code failure;
    std::filesystem::rename(path + ending, aside_path + ending, failure);
    if (failure && failure != std::errc::no_such_file_or_directory) {
      return Error{.code = ErrorCode::cannot_write,
                   .file = path + ending,
                   .cause = "cannot be moved aside: " + failure.message(),
                   .remedy = "Check the permissions."};
    }
  }
  return {};
}

// Returns where the old one now lies.
Result<std::string> put_in_place(DraftDatabase& draft, const std::string& path) {
  if (!database_exists(path)) {
    for (const char* ending : {"-wal", "-shm"}) {  // SQLite would apply them to the new file.
      std::error_code absent;
      std::filesystem::remove(path + ending, absent);
    }
    RUNNEL_CHECK(draft.become(path));
    return std::string();
  }
  std::string now = utc_now();
  std::erase(now, ':');  // Not every file system takes one.
  std::string aside_path = path + ".before-" + now;
  Result<void> replaced;
  if (Result<Connection> database = open_database(path)) {
    replaced = replace_sound_database(*database, draft, aside_path);
  } else {
    replaced = database.error();
  }
  if (!replaced && is_damage(replaced.error())) {
    if (Result<Connection> damaged = Connection::open_to_read(path)) {
      std::ignore = carry_numbers_over(*damaged, draft);  // As far as it can still be read.
    }
    RUNNEL_CHECK(move_database_aside(path, aside_path));
    replaced = draft.become(path);
  }
  RUNNEL_CHECK(replaced);
  return aside_path;
}

}  // namespace

Result<DatabaseCheck> back_up_database(const std::string& database_path,
                                       const std::string& backup_path, const Progress& progress) {
  if (!database_exists(database_path)) {
    return no_database(database_path);
  }
  std::error_code failure;
  if (std::filesystem::exists(backup_path, failure) ||
      belongs_to_database(backup_path, database_path)) {
    return Error{.code = ErrorCode::cannot_write,
                 .file = backup_path,
                 .cause = "a backup never replaces a file",
                 .remedy = "Give a new name, perhaps with the date in it."};
  }
  if (!std::filesystem::is_directory(std::filesystem::absolute(backup_path).parent_path(),
                                     failure)) {
    return Error{.code = ErrorCode::cannot_write,
                 .file = backup_path,
                 .cause = "its folder does not exist",
                 .remedy = "Create it, or check the path."};
  }
  RUNNEL_TRY(Connection database, open_database_to_read(database_path));
  DraftDatabase draft(backup_path);
  Result<DatabaseCheck> check = draft.copy(database, progress);
  if (!check) {
    check.error().file =
        check.error().code == ErrorCode::cannot_write ? backup_path : database_path;
    return check;
  }
  // One file that can be read anywhere, on a read-only disk too.
  {
    RUNNEL_TRY(Connection copy, open_run_log(draft.path()));
    RUNNEL_CHECK(copy.run("PRAGMA journal_mode = DELETE"));
  }
  RUNNEL_CHECK(draft.become(backup_path));
  return check;
}

Result<Restored> restore_database(const std::string& database_path, const std::string& backup_path,
                                  const Progress& progress) {
  std::error_code failure;
  if (!database_exists(backup_path) || !std::filesystem::is_regular_file(backup_path, failure) ||
      belongs_to_database(backup_path, database_path)) {
    return Error{.code = ErrorCode::cannot_read,
                 .file = backup_path,
                 .cause = "there is no backup here",
                 .remedy = "Name a file that `runnel db backup` wrote."};
  }
  const std::string real_path =
      std::filesystem::weakly_canonical(std::filesystem::absolute(database_path), failure);
  std::filesystem::create_directories(std::filesystem::path(real_path).parent_path(), failure);
  RUNNEL_TRY(LockFile locks, LockFile::open(lock_file_of(database_path)));
  RUNNEL_TRY(const bool unused, locks.try_lock_all());
  if (!unused) {
    return Error{.code = ErrorCode::busy,
                 .file = database_path,
                 .cause = "a machine or a batch is at work with this database",
                 .remedy = "End every `runnel run`, `queue work`, `batch` and `serve` first."};
  }
  DraftDatabase draft(real_path);
  Restored restored;
  {
    RUNNEL_TRY(Connection backup, Connection::open_to_read(backup_path));
    RUNNEL_TRY(restored.content, draft.copy(backup, progress));
  }
  if (!restored.content.faults.empty()) {
    return failed_check(backup_path, restored.content);
  }
  RUNNEL_TRY(restored.held_jobs, distrust_the_past(draft.path()));
  RUNNEL_CHECK(progress.check());
  RUNNEL_TRY(restored.replaced_path, put_in_place(draft, real_path));
  return restored;
}

}  // namespace runnel
