#pragma once

#include <map>
#include <string>
#include <vector>

#include "database/connection.hpp"
#include "database/lock_file.hpp"

// How far each batch has come. A batch is known by the path of its file.
namespace runnel {

struct StepRecord {
  std::string name;
  std::string fingerprint;  // Of all that decides what the step does.
  std::string state;        // "started", "done" or "failed"
  std::string utc;
  std::string operator_name;
  std::string detail;  // Why it failed, or the end of what its command printed.
  std::string output_sha256;
};

struct RegisteredBatch {
  std::string name;
  std::string path;
};

// Held while the batch runs. Fails with `busy`. The database's folder must exist.
[[nodiscard]] Result<LockFile> lock_batch(const std::string& database_path,
                                          const std::string& batch_path);

// 0 if this file was never run.
[[nodiscard]] Result<std::int64_t> select_latest_batch(Connection& database,
                                                       const std::string& batch_path);
// Notes the file's text. A batch of 0 is a new one. Returns its number.
[[nodiscard]] Result<std::int64_t> store_batch(Connection& database, std::int64_t batch_id,
                                               const std::string& batch_path,
                                               const std::string& toml);
[[nodiscard]] Result<std::map<std::string, StepRecord>> select_steps(Connection& database,
                                                                     std::int64_t batch_id);
Result<void> store_step(Connection& database, std::int64_t batch_id, const StepRecord& step);
Result<void> forget_step(Connection& database, std::int64_t batch_id, const std::string& name);
// Cancels the job and parts it from its batch, unless it is done or on a machine.
Result<void> drop_batch_job(Connection& database, std::int64_t job_id);

[[nodiscard]] Result<std::vector<RegisteredBatch>> select_registered_batches(Connection& database);
// An empty path removes the name.
Result<void> store_registered_batch(Connection& database, const RegisteredBatch& batch);

}  // namespace runnel
