#include "database/connection.hpp"

#include <filesystem>
#include <system_error>

#include <sqlite3.h>

#include "core/overloaded.hpp"

namespace runnel {
namespace {

constexpr int busy_timeout_ms = 10'000;
constexpr const char* damage_remedy = "Restore it from a backup, or name another file with --db.";

int bind_value(sqlite3_stmt* statement, int index, const SqlValue& value) {
  return std::visit(
      Overloaded{
          [&](std::int64_t whole) { return sqlite3_bind_int64(statement, index, whole); },
          [&](double number) { return sqlite3_bind_double(statement, index, number); },
          [&](std::string_view text) {  // A null pointer would bind NULL.
            return sqlite3_bind_text64(statement, index, text.empty() ? "" : text.data(),
                                       text.size(), SQLITE_STATIC, SQLITE_UTF8);
          },
          [&](const SqlBlob& blob) {
            return sqlite3_bind_blob64(statement, index,
                                       blob.bytes.empty() ? "" : blob.bytes.data(),
                                       blob.bytes.size(), SQLITE_STATIC);
          },
      },
      value);
}

}  // namespace

std::int64_t SqlRow::whole(int column) const {
  return sqlite3_column_int64(statement_, column);
}

double SqlRow::number(int column) const {
  return sqlite3_column_double(statement_, column);
}

std::string SqlRow::text(int column) const {
  const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(statement_, column));
  return bytes ? std::string(bytes, sqlite3_column_bytes(statement_, column)) : std::string();
}

std::string_view SqlRow::blob(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return bytes ? std::string_view(bytes, sqlite3_column_bytes(statement_, column))
               : std::string_view();
}

Error damaged_database(const std::string& path, const std::string& detail) {
  return {.file = path,
          .cause = "it is damaged, or is no database (" + detail + ")",
          .remedy = damage_remedy};
}

bool is_damage(const Error& error) {
  return error.remedy == damage_remedy;
}

void Connection::Close::operator()(sqlite3* handle) const {
  sqlite3_close(handle);
}

Result<Connection> Connection::open(const std::string& path) {
  return open_as(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
}

Result<Connection> Connection::open_to_read(const std::string& path) {
  return open_as(path, SQLITE_OPEN_READONLY);
}

Result<Connection> Connection::open_as(const std::string& path, int flags) {
  // To SQLite, names such as ":memory:" and "file:x" are not files.
  const std::string plain_path = std::filesystem::path(".") / path;
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(plain_path.c_str(), &handle, flags, nullptr);
  Connection connection(path, handle);
  if (status != SQLITE_OK) {
    return connection.last_error();
  }
  sqlite3_busy_timeout(handle, busy_timeout_ms);
  return connection;
}

Error Connection::last_error() const {
  std::string detail = sqlite3_errmsg(handle_.get());
  if (const int number = sqlite3_system_errno(handle_.get());
      sqlite3_errcode(handle_.get()) == SQLITE_IOERR && number != 0) {
    detail = std::generic_category().message(number);
  }
  switch (sqlite3_errcode(handle_.get())) {
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
      return {.code = ErrorCode::busy,
              .file = path_,
              .cause = "another program keeps the database locked",
              .remedy = "Let that program finish, and try again."};
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
    case SQLITE_ERROR:  // Our statements are sound, so a table or a column has gone.
      return damaged_database(path_, detail);
    default:
      return {
          .code = ErrorCode::cannot_write,
          .file = path_,
          .cause = "the database cannot be written: " + detail,
          .remedy = "Check the free space and the permissions, or name another file with --db."};
  }
}

Result<void> Connection::run_script(const std::string& sql) {
  if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
    return last_error();
  }
  return {};
}

Result<void> Connection::run(std::string_view sql, SqlValues values) {
  return query(sql, values, [](const SqlRow&) {});
}

Result<void> Connection::query(std::string_view sql, SqlValues values,
                               const std::function<void(const SqlRow&)>& visit) {
  return query_with(sql, values, visit);
}

Result<void> Connection::query_with(std::string_view sql, std::span<const SqlValue> values,
                                    const std::function<void(const SqlRow&)>& visit) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), sql.data(), static_cast<int>(sql.size()), &statement,
                         nullptr) != SQLITE_OK) {
    return last_error();
  }
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner(statement, sqlite3_finalize);
  int index = 0;
  for (const SqlValue& value : values) {
    if (bind_value(statement, ++index, value) != SQLITE_OK) {
      return last_error();
    }
  }
  int status = sqlite3_step(statement);
  for (; status == SQLITE_ROW; status = sqlite3_step(statement)) {
    visit(SqlRow(statement));
  }
  return status == SQLITE_DONE ? Result<void>() : last_error();
}

Result<std::int64_t> Connection::whole(std::string_view sql, SqlValues values) {
  std::int64_t answer = 0;
  RUNNEL_CHECK(query(sql, values, [&](const SqlRow& row) { answer = row.whole(0); }));
  return answer;
}

Result<void> Connection::write_transaction(const std::function<Result<void>()>& work) {
  // A reader that later wants to write would fail at once, without waiting.
  return transaction("BEGIN IMMEDIATE", work);
}

Result<void> Connection::read_transaction(const std::function<Result<void>()>& work) {
  return transaction("BEGIN", work);
}

Result<void> Connection::transaction(const char* begin, const std::function<Result<void>()>& work) {
  RUNNEL_CHECK(run(begin));
  const std::unique_ptr<sqlite3, void (*)(sqlite3*)> unless_committed(
      handle_.get(), [](sqlite3* handle) {
        if (sqlite3_get_autocommit(handle) == 0) {
          sqlite3_exec(handle, "ROLLBACK", nullptr, nullptr, nullptr);
        }
      });
  RUNNEL_CHECK(work());
  return run("COMMIT");
}

Result<void> Connection::replace_with(Connection& other) {
  sqlite3_backup* copy = sqlite3_backup_init(handle_.get(), "main", other.handle_.get(), "main");
  if (copy == nullptr) {
    return last_error();
  }
  const int stepped = sqlite3_backup_step(copy, -1);
  sqlite3_backup_finish(copy);
  return stepped == SQLITE_DONE ? Result<void>() : last_error();
}

void Connection::checkpoint_on_close(bool wanted) {
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, wanted ? 0 : 1, nullptr);
}

}  // namespace runnel
