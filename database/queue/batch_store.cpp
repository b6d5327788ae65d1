#include "database/queue/batch_store.hpp"

#include "core/codec/sha256.hpp"
#include "database/open_database.hpp"

namespace runnel {
namespace {

// Between the locks of runs and those of machines.
std::int64_t batch_lock(const std::string& batch_path) {
  return (std::int64_t{1} << 61) + std::stoll(sha256_hex(batch_path).substr(0, 15), nullptr, 16);
}

}  // namespace

Result<LockFile> lock_batch(const std::string& database_path, const std::string& batch_path) {
  RUNNEL_TRY(LockFile lock, LockFile::open(lock_file_of(database_path)));
  RUNNEL_TRY(const bool locked, lock.try_lock(batch_lock(batch_path)));
  if (!locked) {
    return Error{.code = ErrorCode::busy,
                 .file = batch_path,
                 .cause = "this batch is running already",
                 .remedy = "Wait for it to end, or stop it."};
  }
  return lock;
}

Result<std::int64_t> select_latest_batch(Connection& database, const std::string& batch_path) {
  return database.whole("SELECT max(id) FROM batches WHERE path = ?", {batch_path});
}

Result<std::int64_t> store_batch(Connection& database, std::int64_t batch_id,
                                 const std::string& batch_path, const std::string& toml) {
  return database.whole(
      "INSERT INTO batches VALUES (nullif(?, 0), ?, ?, strftime('%Y-%m-%dT%H:%M:%fZ'))"
      " ON CONFLICT DO UPDATE SET toml = excluded.toml RETURNING id",
      {batch_id, batch_path, toml});
}

Result<std::map<std::string, StepRecord>> select_steps(Connection& database,
                                                       std::int64_t batch_id) {
  std::map<std::string, StepRecord> steps;
  RUNNEL_CHECK(database.query(
      "SELECT name, fingerprint, state, utc, operator, detail, output_sha256 FROM batch_steps"
      " WHERE batch_id = ?",
      {batch_id}, [&](const SqlRow& row) {
        steps[row.text(0)] = {row.text(0), row.text(1), row.text(2), row.text(3),
                              row.text(4), row.text(5), row.text(6)};
      }));
  return steps;
}

Result<void> store_step(Connection& database, std::int64_t batch_id, const StepRecord& step) {
  return database.run("REPLACE INTO batch_steps VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                      {batch_id, step.name, step.fingerprint, step.state, step.utc,
                       step.operator_name, step.detail, step.output_sha256});
}

Result<void> forget_step(Connection& database, std::int64_t batch_id, const std::string& name) {
  return database.run("DELETE FROM batch_steps WHERE batch_id = ? AND name = ?", {batch_id, name});
}

Result<void> drop_batch_job(Connection& database, std::int64_t job_id) {
  return database.run(
      "UPDATE queue SET state = 'cancelled', batch_id = NULL, batch_step = NULL"
      " WHERE id = ? AND state NOT IN ('done', 'running', 'unknown')",
      {job_id});
}

Result<std::vector<RegisteredBatch>> select_registered_batches(Connection& database) {
  std::vector<RegisteredBatch> batches;
  RUNNEL_CHECK(
      database.query("SELECT name, path FROM registered_batches ORDER BY name", {},
                     [&](const SqlRow& row) { batches.push_back({row.text(0), row.text(1)}); }));
  return batches;
}

Result<void> store_registered_batch(Connection& database, const RegisteredBatch& batch) {
  if (batch.path.empty()) {
    return database.run("DELETE FROM registered_batches WHERE name = ?", {batch.name});
  }
  return database.run("REPLACE INTO registered_batches VALUES (?, ?)", {batch.name, batch.path});
}

}  // namespace runnel
