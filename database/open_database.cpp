#include "database/open_database.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <filesystem>
#include <mutex>
#include <thread>

#include <fmt/core.h>

#include "core/log.hpp"
#include "core/system/paths.hpp"

namespace runnel {
namespace {

namespace fs = std::filesystem;

constexpr const char* locks_ending = "-locks";
// A larger file would make every start slow. Its damage shows when the page is read.
constexpr std::int64_t most_bytes_checked = 16'000'000;

// With links followed, as SQLite names the files that it keeps beside a database.
std::string resolved(const std::string& path) {
  std::error_code failure;
  const fs::path whole = fs::weakly_canonical(fs::absolute(path, failure), failure);
  return failure ? path : whole.string();
}

Result<void> prepare_place(const std::string& path) {
  std::error_code failure;
  if (const fs::file_status status = fs::status(path, failure); fs::exists(status)) {
    if (!fs::is_regular_file(status)) {
      return Error{.file = path,
                   .cause = "a database must be an ordinary file",
                   .remedy = "Name a file with --db."};
    }
    // SQLite would take this for an empty file, and write over it.
    return fs::file_size(path, failure) == 1 ? damaged_database(path, "it has one byte")
                                             : Result<void>();
  }
  fs::create_directories(fs::path(resolved(path)).parent_path(), failure);
  if (failure) {
    return Error{.code = ErrorCode::cannot_write,
                 .file = path,
                 .cause = "its folder cannot be created: " + failure.message(),
                 .remedy = "Check the path and the permissions, or name another file with --db."};
  }
  return {};
}

// Call it inside a transaction: another process may be creating the schema.
Result<std::size_t> schema_version(Connection& database, std::size_t newest) {
  RUNNEL_TRY(const std::int64_t tables, database.whole("SELECT count(*) FROM sqlite_schema"));
  RUNNEL_TRY(const std::int64_t application, database.whole("PRAGMA application_id"));
  RUNNEL_TRY(const std::int64_t version, database.whole("PRAGMA user_version"));
  const bool is_new = tables == 0 && application == 0 && version == 0;
  if (!is_new && (application != runnel_application_id || version < 1)) {
    return Error{.file = database.path(),
                 .cause = "this is another program's database",
                 .remedy = "Name another file with --db."};
  }
  if (static_cast<std::size_t>(version) > newest) {
    return Error{
        .code = ErrorCode::unsupported,
        .file = database.path(),
        .cause = fmt::format("the database has schema version {}, but this Runnel knows {}",
                             version, newest),
        .remedy = "Use a newer Runnel, or name another file with --db."};
  }
  return static_cast<std::size_t>(version);
}

Result<void> check_pages(Connection& database) {
  RUNNEL_TRY(const std::int64_t pages, database.whole("PRAGMA page_count"));
  RUNNEL_TRY(const std::int64_t page_bytes, database.whole("PRAGMA page_size"));
  std::string verdict = "ok";
  if (pages * page_bytes <= most_bytes_checked) {
    RUNNEL_CHECK(database.query("PRAGMA quick_check(1)", {},
                                [&](const SqlRow& row) { verdict = row.text(0); }));
  }
  if (verdict != "ok") {
    return damaged_database(database.path(), verdict.substr(verdict.rfind('\n') + 1));
  }
  return {};
}

// A server opens the database for each request, and need not check a file that has not changed.
Result<void> check_changed_pages(Connection& database) {
  using Stamp = std::tuple<std::string, std::uintmax_t, fs::file_time_type>;
  static std::mutex mutex;
  static Stamp last_checked;
  std::error_code failure;
  const Stamp stamp{database.path(), fs::file_size(database.path(), failure),
                    fs::last_write_time(database.path(), failure)};
  if (const std::scoped_lock lock(mutex); stamp == last_checked) {
    return {};
  }
  RUNNEL_CHECK(check_pages(database));
  const std::scoped_lock lock(mutex);
  last_checked = stamp;
  return {};
}

// When two processes switch a new file at once, SQLite fails one of them without waiting.
Result<void> use_write_ahead_log(Connection& database) {
  const auto patience_ends = std::chrono::steady_clock::now() + std::chrono::seconds(10);
  while (true) {
    Result<void> switched = database.run("PRAGMA journal_mode = WAL");
    if (switched || switched.error().code != ErrorCode::busy ||
        std::chrono::steady_clock::now() > patience_ends) {
      return switched;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

Result<void> migrate(Connection& database, std::span<const char* const> schema) {
  RUNNEL_TRY(const std::size_t version, schema_version(database, schema.size()));
  for (std::size_t next = version; next < schema.size(); ++next) {
    log_info(fmt::format("{}: migrating to schema version {}", database.path(), next + 1));
    RUNNEL_CHECK(database.run_script(schema[next]));
  }
  return database.run_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                         runnel_application_id, schema.size()));
}

Result<Connection> open_and_migrate(const std::string& path, std::span<const char* const> schema,
                                    bool checks_pages) {
  RUNNEL_CHECK(prepare_place(path));
  std::error_code no_log;
  const bool had_log = fs::exists(resolved(path) + "-wal", no_log);
  RUNNEL_TRY(Connection database, Connection::open(path));
  database.checkpoint_on_close(!had_log);  // That would change a file that is then refused.
  std::size_t version = 0;
  RUNNEL_CHECK(database.read_transaction([&]() -> Result<void> {
    RUNNEL_TRY(version, schema_version(database, schema.size()));
    return checks_pages ? check_changed_pages(database) : Result<void>();
  }));
  database.checkpoint_on_close(true);

  RUNNEL_CHECK(database.run_script("PRAGMA synchronous = FULL"));
  RUNNEL_CHECK(use_write_ahead_log(database));
  if (version < schema.size()) {
    RUNNEL_CHECK(database.write_transaction([&] { return migrate(database, schema); }));
  }
  // Only now, so that a migration can rebuild a table that others refer to.
  RUNNEL_CHECK(database.run("PRAGMA foreign_keys = ON"));
  return database;
}

}  // namespace

Result<Connection> open_database(const std::string& path, std::span<const char* const> schema) {
  return open_and_migrate(path, schema, true);
}

Result<Connection> open_database_to_read(const std::string& path) {
  Result<Connection> usual = open_database(path);
  if (usual || usual.error().code != ErrorCode::cannot_write) {
    return usual;
  }
  RUNNEL_TRY(Connection database, Connection::open(path));
  // SQLite then keeps the index of its log in memory, and needs no room for a file.
  RUNNEL_CHECK(database.run("PRAGMA locking_mode = EXCLUSIVE"));
  RUNNEL_TRY(const std::size_t version, schema_version(database, migrations().size()));
  if (version < migrations().size()) {
    return usual;
  }
  RUNNEL_CHECK(check_changed_pages(database));
  return database;
}

Result<Connection> reopen_database(const std::string& path) {
  return open_and_migrate(path, migrations(), false);
}

bool database_exists(const std::string& path) {
  std::error_code failure;
  const bool empty = fs::file_size(path, failure) == 0;
  return !empty && failure != std::errc::no_such_file_or_directory;
}

bool belongs_to_database(const std::string& path, const std::string& database_path) {
  const std::string database = resolved(database_path);
  constexpr std::array endings{"", "-wal", "-shm", "-journal", locks_ending};
  return std::ranges::any_of(endings, [&](const char* ending) {
    return resolved(path) == database + ending || same_file(path, database + ending);
  });
}

std::string lock_file_of(const std::string& database_path) {
  return resolved(database_path) + locks_ending;
}

}  // namespace runnel
