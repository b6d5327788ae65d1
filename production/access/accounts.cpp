#include "production/access/accounts.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "database/utc.hpp"
#include "production/access/secrets.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

constexpr std::size_t max_account_name_bytes = 64;

// Brackets mark a token in the log, so no name may look like one.
Result<void> check_account_name(const std::string& name, const char* what) {
  if (name.empty() || name.size() > max_account_name_bytes || printable(name) != name ||
      trimmed(name) != name || name.find_first_of("()") != std::string::npos ||
      name.find_first_not_of('.') == std::string::npos) {
    return Error{.cause = fmt::format("\"{}\" cannot be a {}", printable(name.substr(0, 80)), what),
                 .remedy = fmt::format("Give 1 to {} characters, without round brackets and "
                                       "without a space at either end.",
                                       max_account_name_bytes)};
  }
  return {};
}

Result<std::string> hash_of_new_password(const std::string& password) {
  if (password.size() < min_password_bytes || password.size() > max_password_bytes) {
    return Error{
        .cause = fmt::format("the password is too {}",
                             password.size() < min_password_bytes ? "short" : "long"),
        .remedy = fmt::format("Give {} to {} characters.", min_password_bytes, max_password_bytes)};
  }
  return hash_password(password);
}

Result<StoredUser> existing_user(Connection& database, const std::string& name) {
  RUNNEL_TRY(const std::optional<StoredUser> user, find_user(database, name));
  if (!user) {
    return Error{.code = ErrorCode::not_found,
                 .cause = fmt::format("no user is called \"{}\"", name.substr(0, 80)),
                 .remedy = "`runnel users list` shows them all."};
  }
  return *user;
}

// After a change to a user who had this role.
Result<void> check_an_admin_is_left(Connection& database, const std::string& former_role) {
  RUNNEL_TRY(const bool left, has_admin(database));
  if (!left && role_named(former_role) == Role::admin) {
    return Error{.code = ErrorCode::wrong_state,
                 .cause = "this is the last admin",
                 .remedy = "Make another user an admin first."};
  }
  return {};
}

}  // namespace

std::vector<std::string> role_names() {
  return {"viewer", "operator", "admin"};
}

std::string name_of(Role role) {
  return role_names().at(static_cast<std::size_t>(role));
}

Role role_named(const std::string& name) {
  const std::vector<std::string> names = role_names();
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? Role::viewer : static_cast<Role>(found - names.begin());
}

Result<std::optional<StoredUser>> find_user(Connection& database, const std::string& name) {
  RUNNEL_TRY(const std::vector<StoredUser> users, select_users(database));
  const auto found = std::ranges::find(
      users, lower_case(name), [](const StoredUser& user) { return lower_case(user.name); });
  return found == users.end() ? std::nullopt : std::optional(*found);
}

Result<bool> has_admin(Connection& database) {
  RUNNEL_TRY(const std::vector<StoredUser> users, select_users(database));
  return std::ranges::count(users, name_of(Role::admin), &StoredUser::role) > 0;
}

Result<StoredUser> add_user(Connection& database, const NewUser& user) {
  RUNNEL_CHECK(check_account_name(user.name, "name"));
  StoredUser stored{.name = user.name, .role = name_of(user.role), .created_utc = utc_now()};
  RUNNEL_TRY(stored.password_hash, hash_of_new_password(user.password));
  RUNNEL_CHECK(database.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(const bool not_first, has_admin(database));
    RUNNEL_TRY(const std::optional<StoredUser> same, find_user(database, user.name));
    if (user.only_if_first && not_first) {
      return Error{.code = ErrorCode::wrong_state,
                   .cause = "there is an admin already",
                   .remedy = "Sign in with a name and a password."};
    }
    if (same) {
      return Error{.code = ErrorCode::wrong_state,
                   .cause = fmt::format("there is a user called \"{}\" already", same->name),
                   .remedy = "Choose another name."};
    }
    return store_user(database, stored);
  }));
  return stored;
}

Result<StoredUser> change_user(Connection& database, const std::string& name,
                               const UserChange& change) {
  std::string hash;
  if (change.password) {
    RUNNEL_TRY(hash, hash_of_new_password(*change.password));
  }
  StoredUser user;
  RUNNEL_CHECK(database.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(user, existing_user(database, name));
    const std::string former_role = user.role;
    if (change.role) {
      user.role = name_of(*change.role);
    }
    if (change.password) {
      user.password_hash = hash;
      RUNNEL_CHECK(revoke_tokens_of(database, user.name, false));
    }
    RUNNEL_CHECK(store_user(database, user));
    return check_an_admin_is_left(database, former_role);
  }));
  return user;
}

Result<void> remove_user(Connection& database, const std::string& name) {
  return database.write_transaction([&]() -> Result<void> {
    RUNNEL_TRY(const StoredUser user, existing_user(database, name));
    RUNNEL_CHECK(revoke_tokens_of(database, user.name, true));
    RUNNEL_CHECK(delete_user(database, user.name));
    return check_an_admin_is_left(database, user.role);
  });
}

Result<IssuedToken> issue_token(Connection& database, StoredToken token) {
  if (token.kind == "script") {
    RUNNEL_CHECK(check_account_name(token.label, "label"));
  }
  std::string secret = "rnl_" + random_hex(32);
  token.sha256 = sha256_hex(secret);
  token.created_utc = utc_now();
  RUNNEL_TRY(token.id, insert_token(database, token));
  return IssuedToken{std::move(token), std::move(secret)};
}

Result<void> revoke_token(Connection& database, std::int64_t id) {
  RUNNEL_TRY(const bool revoked, mark_token_revoked(database, id));
  if (!revoked) {
    return Error{.code = ErrorCode::not_found,
                 .cause = fmt::format("there is no token {}, or it is revoked already", id),
                 .remedy = "`runnel users tokens` shows those in use."};
  }
  return {};
}

Json json_of(const StoredUser& user) {
  return {{"name", user.name}, {"role", user.role}, {"created_utc", user.created_utc}};
}

Json json_of(const StoredToken& token) {
  return {{"id", token.id},
          {"kind", token.kind},
          {"user", text_or_null(token.user)},
          {"role", token.role},
          {"label", text_or_null(token.label)},
          {"created_utc", token.created_utc},
          {"expires_utc", text_or_null(token.expires_utc)}};
}

Json json_of(const IssuedToken& token) {
  Json json = json_of(token.stored);
  json["secret"] = token.secret;
  return json;
}

Json json_of(const LoggedAction& action) {
  const Result<Json> detail = reading_json("detail", [&] { return parse_json(action.detail); });
  return {{"id", action.id},
          {"utc", action.utc},
          {"user", action.user},
          {"action", action.action},
          {"subject", action.subject},
          {"detail", detail && detail->is_object() ? *detail : Json::object()}};
}

}  // namespace runnel
