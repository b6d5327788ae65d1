#pragma once

#include <span>

#include "database/connection.hpp"
#include "database/migrations.hpp"

namespace runnel {

constexpr std::int64_t runnel_application_id = 0x526E6E6C;  // "Rnnl"

// Creates the file and its folder if they are missing, and brings the schema up to date in one
// transaction. A newer, foreign or damaged database is refused, and left as it is.
[[nodiscard]] Result<Connection> open_database(const std::string& path,
                                               std::span<const char* const> schema = migrations());

// For reading only. It also succeeds on a full or read-only disk, and may then shut out every other
// connection for as long as it lives.
[[nodiscard]] Result<Connection> open_database_to_read(const std::string& path);

// A further connection to a database that this process has open, without the check of its pages.
[[nodiscard]] Result<Connection> reopen_database(const std::string& path);

// False if nothing has been stored there yet.
[[nodiscard]] bool database_exists(const std::string& path);

// Whether a path names the database or a file that belongs to it, existing or not.
[[nodiscard]] bool belongs_to_database(const std::string& path, const std::string& database_path);

// The file beside the database that holds the locks of its runs and machines.
[[nodiscard]] std::string lock_file_of(const std::string& database_path);

}  // namespace runnel
