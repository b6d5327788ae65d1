#include <array>

#include <fmt/core.h>

#include "core/text.hpp"
#include "database/open_database.hpp"
#include "database/run_reader.hpp"
#include "database/stored_files.hpp"
#include "database/upkeep/upkeep.hpp"

namespace runnel {
namespace {

// Each gives one sentence for each fault.
constexpr std::array fault_queries{
    "SELECT integrity_check FROM pragma_integrity_check(20) WHERE integrity_check <> 'ok'",
    "SELECT format('a row of %s refers to one of %s that is missing', \"table\", parent)"
    " FROM pragma_foreign_key_check LIMIT 20",
    "SELECT format('job %d is %s, but its run is %s', q.id, q.state, coalesce(r.state, 'missing'))"
    " FROM queue q LEFT JOIN runs r ON r.id = q.run_id"
    " WHERE q.state IS NOT coalesce(r.state, iif(q.state IN ('queued', 'held', 'failed'), q.state,"
    " NULL)) AND q.state <> 'cancelled' LIMIT 20",
    "SELECT format('the file of job %d is missing', id) FROM queue"
    " WHERE state NOT IN ('done', 'cancelled') AND job_sha256 NOT IN (SELECT sha256 FROM files)"
    " LIMIT 20",
};

Result<void> check_stored_files(Connection& database, DatabaseCheck& check,
                                const Progress& progress) {
  std::vector<std::string> hashes;
  RUNNEL_CHECK(database.query("SELECT sha256, size_bytes FROM files", {}, [&](const SqlRow& row) {
    hashes.push_back(row.text(0));
    check.file_bytes += row.whole(1);
  }));
  for (const std::string& sha256 : hashes) {
    RUNNEL_CHECK(progress.reach("Checking stored files", static_cast<double>(check.files++) /
                                                             static_cast<double>(hashes.size())));
    if (const Result<std::string> bytes = select_file(database, sha256); !bytes) {
      check.faults.push_back(bytes.error().cause);
    }
  }
  return {};
}

}  // namespace

Error no_database(const std::string& path) {
  return {.code = ErrorCode::not_found,
          .file = path,
          .cause = "there is no database here",
          .remedy = "Check the path, which --db sets."};
}

Result<DatabaseCheck> check_database(const std::string& path, const Progress& progress) {
  if (!database_exists(path)) {
    return no_database(path);
  }
  RUNNEL_TRY(Connection database, open_database_to_read(path));
  DatabaseCheck check;
  RUNNEL_CHECK(database.read_transaction([&]() -> Result<void> {
    for (const char* sql : fault_queries) {
      RUNNEL_CHECK(progress.check());
      RUNNEL_CHECK(
          database.query(sql, {}, [&](const SqlRow& row) { check.faults.push_back(row.text(0)); }));
    }
    RUNNEL_TRY(check.schema_version, database.whole("PRAGMA user_version"));
    RUNNEL_TRY(check.runs, database.whole("SELECT count(*) FROM runs"));
    RUNNEL_TRY(check.jobs, database.whole("SELECT count(*) FROM queue"));
    return check_stored_files(database, check, progress);
  }));
  return check;
}

Error failed_check(const std::string& path, const DatabaseCheck& check) {
  return {.file = path,
          .cause = fmt::format("the check found {}; the first is: {}",
                               counted(check.faults.size(), "fault"), check.faults.front()),
          .remedy = "Use a sound backup, with `runnel db restore`."};
}

}  // namespace runnel
