#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "production/access/accounts.hpp"
#include "production/access/login_limit.hpp"

namespace runnel {

constexpr double session_length_s = 12 * 3600;

struct Identity {
  std::string name;  // For the log: "ana", or "ana (token nightly)".
  std::string user;  // Empty for a token that was made on the command line.
  Role role = Role::viewer;
  std::int64_t token_id = 0;
  std::string kind;  // The token's.
};

struct Credentials {
  std::string name;
  std::string password;
  std::string setup_secret;  // With it, the name and the password become the first admin's.
  std::string address;
};

// Who is let in. Any thread may call anything.
class Gate {
 public:
  [[nodiscard]] static Result<std::unique_ptr<Gate>> open(const std::string& database_path);

  // Empty if there was an admin at the start. It is good until there is one.
  [[nodiscard]] const std::string& setup_secret() const { return setup_secret_; }

  // From memory, so that a stop never waits for the database.
  [[nodiscard]] std::optional<Identity> identify(const std::string& secret) const;
  // Takes in what the database says now. After a failure, the older knowledge stays.
  Result<void> refresh();

  // Call it before each check of a password. It never waits, and gives the seconds to wait, or 0.
  [[nodiscard]] double count_attempt(const std::string& name, const std::string& address);
  // Empty if the credentials are wrong.
  [[nodiscard]] Result<std::optional<StoredUser>> verify(const Credentials& credentials);
  [[nodiscard]] Result<IssuedToken> begin_session(const StoredUser& user, bool panel);

 private:
  explicit Gate(Connection database) : database_(std::move(database)) {}

  std::string setup_secret_;
  std::mutex database_mutex_;  // Also keeps an older refresh from overtaking a newer one.
  Connection database_;
  mutable std::mutex mutex_;
  std::map<std::string, Identity> by_sha256_;
  LoginLimit limit_;
};

}  // namespace runnel
