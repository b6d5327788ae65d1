#include "database/stored_files.hpp"

#include "core/codec/sha256.hpp"
#include "database/open_database.hpp"
#include "database/utc.hpp"

namespace runnel {
namespace {

// SQLite holds a whole value in memory, and takes none above 1 GB.
constexpr std::size_t piece_bytes = 1 << 20;

Result<std::string> joined_pieces(Connection& database, const std::string& sha256) {
  std::string bytes;
  RUNNEL_CHECK(database.query("SELECT bytes FROM file_pieces WHERE sha256 = ? ORDER BY number",
                              {sha256}, [&](const SqlRow& row) { bytes += row.blob(0); }));
  return bytes;
}

}  // namespace

Result<void> store_file(Connection& database, const std::string& sha256, std::string_view bytes) {
  RUNNEL_TRY(const std::string kept, joined_pieces(database, sha256));
  if (kept == bytes) {
    return {};
  }
  RUNNEL_CHECK(database.run("DELETE FROM files WHERE sha256 = ?", {sha256}));
  RUNNEL_CHECK(database.run("INSERT INTO files VALUES (?, ?, ?)",
                            {sha256, static_cast<std::int64_t>(bytes.size()), utc_now()}));
  for (std::size_t at = 0; at < bytes.size(); at += piece_bytes) {
    RUNNEL_CHECK(database.run("INSERT INTO file_pieces VALUES (?, ?, ?)",
                              {sha256, static_cast<std::int64_t>(at / piece_bytes),
                               SqlBlob{bytes.substr(at, piece_bytes)}}));
  }
  return {};
}

Result<std::string> select_file(Connection& database, const std::string& sha256) {
  RUNNEL_TRY(std::string bytes, joined_pieces(database, sha256));
  if (bytes.empty()) {
    return Error{
        .code = ErrorCode::not_found,
        .file = database.path(),
        .cause = "it holds no job file with the SHA-256 " + sha256,
        .remedy = "It may have been pruned. Queue the original file, or look in a backup."};
  }
  if (sha256_hex(bytes) != sha256) {
    return Error{.file = database.path(),
                 .cause = "its copy of the job file with the SHA-256 " + sha256 + " is damaged",
                 .remedy = "Queue the original file again, or restore a backup."};
  }
  return bytes;
}

Result<std::string> read_stored_file(const std::string& database_path, const std::string& sha256) {
  RUNNEL_TRY(Connection database, open_database_to_read(database_path));
  return select_file(database, sha256);
}

}  // namespace runnel
