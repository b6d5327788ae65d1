#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/command_group.hpp"
#include "cli/screen/password_prompt.hpp"
#include "cli/text/table.hpp"
#include "database/open_database.hpp"
#include "database/utc.hpp"
#include "production/access/accounts.hpp"
#include "production/history/operator_name.hpp"

namespace runnel {
namespace {

struct UsersRequest {
  std::string name;
  std::string role;
  std::int64_t number = 0;
};

using UsersTask = Result<Reply> (*)(Connection&, const UsersRequest&, const Context&);

template <typename Item, typename RowOf>
Reply access_table(TableRows rows, const std::vector<Item>& items, const char* none, RowOf row_of) {
  Json list = Json::array();
  for (const Item& item : items) {
    rows.push_back(row_of(item));
    list.push_back(json_of(item));
  }
  return {.text = items.empty() ? none : table_text(rows), .json = std::move(list)};
}

// Logs it as the server would.
Result<Reply> access_changed(Connection& database, const char* action, const std::string& subject,
                             Reply reply) {
  RUNNEL_CHECK(insert_action(database, {.utc = utc_now(),
                                        .user = login_name() + " (command line)",
                                        .action = action,
                                        .subject = subject,
                                        .detail = "{}"}));
  return reply;
}

Result<Reply> users_list(Connection& database, const UsersRequest& /*request*/,
                         const Context& /*context*/) {
  RUNNEL_TRY(const std::vector<StoredUser> users, select_users(database));
  return access_table({{"NAME", "ROLE", "ADDED (UTC)"}}, users,
                      "There are no users. `runnel users add` adds one.\n",
                      [](const StoredUser& user) -> TableRows::value_type {
                        return {user.name, user.role, to_the_second(user.created_utc)};
                      });
}

Result<Reply> users_add(Connection& database, const UsersRequest& request, const Context& context) {
  RUNNEL_TRY(const std::string password, read_new_password(context.progress.cancel));
  RUNNEL_TRY(const StoredUser user,
             add_user(database, {request.name, role_named(request.role), password}));
  return access_changed(database, "addUser", "/users/" + user.name,
                        {fmt::format("Added {} as {}\n", user.name, user.role), json_of(user)});
}

Result<Reply> users_password(Connection& database, const UsersRequest& request,
                             const Context& context) {
  RUNNEL_TRY(const std::string password, read_new_password(context.progress.cancel));
  RUNNEL_TRY(const StoredUser user, change_user(database, request.name, {.password = password}));
  return access_changed(
      database, "changeUser", "/users/" + user.name,
      {fmt::format("Set the password of {}, who is now signed out\n", user.name), json_of(user)});
}

Result<Reply> users_role(Connection& database, const UsersRequest& request,
                         const Context& /*context*/) {
  RUNNEL_TRY(const StoredUser user,
             change_user(database, request.name, {.role = role_named(request.role)}));
  return access_changed(database, "changeUser", "/users/" + user.name,
                        {fmt::format("{} is now {}\n", user.name, user.role), json_of(user)});
}

Result<Reply> users_remove(Connection& database, const UsersRequest& request,
                           const Context& /*context*/) {
  RUNNEL_CHECK(remove_user(database, request.name));
  return access_changed(database, "removeUser", "/users/" + request.name,
                        {fmt::format("Removed {}\n", request.name), {{"removed", request.name}}});
}

Result<Reply> users_token(Connection& database, const UsersRequest& request,
                          const Context& /*context*/) {
  RUNNEL_TRY(
      const IssuedToken token,
      issue_token(database, {.kind = "script", .role = request.role, .label = request.name}));
  return access_changed(database, "issueToken", fmt::format("/tokens/{}", token.stored.id),
                        {token.secret + "\n", json_of(token)});
}

Result<Reply> users_tokens(Connection& database, const UsersRequest& /*request*/,
                           const Context& /*context*/) {
  RUNNEL_TRY(const std::vector<StoredToken> tokens, select_live_tokens(database));
  return access_table(
      {{"ID", "KIND", "USER", "ROLE", "LABEL", "MADE (UTC)"}}, tokens,
      "No token or session is in use.\n", [](const StoredToken& token) -> TableRows::value_type {
        return {std::to_string(token.id),        token.kind, token.user, token.role, token.label,
                to_the_second(token.created_utc)};
      });
}

Result<Reply> users_revoke(Connection& database, const UsersRequest& request,
                           const Context& /*context*/) {
  RUNNEL_CHECK(revoke_token(database, request.number));
  return access_changed(
      database, "revokeToken", fmt::format("/tokens/{}", request.number),
      {fmt::format("Revoked token {}\n", request.number), {{"revoked", request.number}}});
}

Result<Reply> users_log(Connection& database, const UsersRequest& request,
                        const Context& /*context*/) {
  RUNNEL_TRY(const std::vector<LoggedAction> actions,
             select_actions(database, 0, request.number > 0 ? request.number : 100));
  return access_table({{"UTC", "WHO", "ACTION", "ON", "DETAIL"}}, actions, "Nothing is logged.\n",
                      [](const LoggedAction& action) -> TableRows::value_type {
                        return {to_the_second(action.utc), action.user, action.action,
                                action.subject, action.detail};
                      });
}

}  // namespace

Command add_users_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand("users", "Manage who may use `runnel serve`");
  parser->footer(
      "A password is asked for on a terminal, or else read from the input.\n\n"
      "Example:\n  runnel users add ana --role operator\n"
      "  TOKEN=$(runnel users token nightly --role operator)");
  auto request = std::make_shared<UsersRequest>();
  std::vector<Command> tasks;
  const auto add = [&](const char* name, const char* help, UsersTask task, const char* subject) {
    CLI::App* inner = parser->add_subcommand(name, help);
    tasks.push_back({inner, [task, request](const Context& context) -> Result<Reply> {
                       RUNNEL_TRY(Connection database, open_database(context.database_path));
                       return task(database, *request, context);
                     }});
    if (subject != nullptr) {
      inner->add_option(subject, request->name)->type_name("")->required();
    }
    return inner;
  };
  const auto with_role = [&](CLI::App* inner, const char* flag) {
    one_of(role_names(), inner->add_option(flag, request->role, "What it may do"))->required();
  };
  const auto with_number = [&](CLI::App* inner, const char* flag, const char* help) {
    return inner->add_option(flag, request->number, help)
        ->type_name("N")
        ->check(CLI::Range(1, 1'000'000'000).description(""));
  };
  add("list", "List the users", users_list, nullptr);
  with_role(add("add", "Add a user", users_add, "NAME"), "--role");
  add("password", "Set a user's password, and sign them out", users_password, "NAME");
  with_role(add("role", "Change a user's role", users_role, "NAME"), "ROLE");
  add("remove", "Remove a user, with their sessions and tokens", users_remove, "NAME");
  with_role(add("token", "Print a new token for a script", users_token, "LABEL"), "--role");
  add("tokens", "List the tokens, sessions and panels in use", users_tokens, nullptr);
  with_number(add("revoke", "Revoke one of them", users_revoke, nullptr), "ID", "From the list")
      ->required();
  with_number(add("log", "Show who asked for which change, the latest first", users_log, nullptr),
              "--limit", "At most so many (default: 100)");
  add_examples(*parser, {{"list", ""},
                         {"add", "ana --role operator"},
                         {"password", "ana"},
                         {"role", "ana admin"},
                         {"remove", "ana"},
                         {"token", "nightly --role operator"},
                         {"tokens", ""},
                         {"revoke", "3"},
                         {"log", "--limit 20"}});
  return command_group(parser, std::move(tasks));
}

}  // namespace runnel
