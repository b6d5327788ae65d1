#include "database/open_database.hpp"
#include "database/utc.hpp"
#include "production/access/gate.hpp"
#include "tests/support/results.hpp"
#include "tests/support/scratch.hpp"

namespace runnel {
namespace {

TEST(LoginLimit, ANameWaitsUntilItsOldestAttemptIsAMinuteOld) {
  LoginLimit limit;
  for (int attempt = 0; attempt < LoginLimit::most_for_a_name; ++attempt) {
    EXPECT_EQ(limit.attempt("ana", std::to_string(attempt), 10.0 * attempt), 0);
  }
  EXPECT_EQ(limit.attempt("ana", "another", 45), 15);
  EXPECT_EQ(limit.attempt("bo", "0", 45), 0);
  EXPECT_EQ(limit.attempt("ana", "another", 60), 0);
  EXPECT_EQ(limit.attempt("ana", "another", 61), 9);
}

TEST(LoginLimit, OnesOwnPasswordDoesNotForgiveGuessesAtOthers) {
  LoginLimit limit;
  for (int guess = 0; guess < LoginLimit::most_from_an_address; ++guess) {
    ASSERT_EQ(limit.attempt("own", "here", 0), 0);
    limit.succeed("own", "here");
    ASSERT_EQ(limit.attempt(std::to_string(guess), "here", 0), 0);
  }
  EXPECT_EQ(limit.attempt("new", "here", 1), 59);
  EXPECT_EQ(limit.attempt("new", "there", 1), 0);
}

TEST(LoginLimit, AllAddressesTogetherHaveTwoHundredAttemptsAMinute) {
  LoginLimit limit;
  for (int guess = 0; guess < 200; ++guess) {
    ASSERT_EQ(limit.attempt(std::to_string(guess), std::to_string(guess), 0), 0);
  }
  EXPECT_EQ(limit.attempt("new", "new", 20), 40);
  EXPECT_EQ(limit.attempt("new", "new", 60), 0);
}

TEST(Gate, TokensFollowTheirUserAndOnlySessionsExpire) {
  const Scratch scratch;
  Connection database = must(open_database(scratch.path("a.db")));
  const auto gate = must(Gate::open(database.path()));
  const StoredUser ana = must(add_user(database, {"ana", Role::machine_operator, "12345678"}));
  const IssuedToken panel = must(gate->begin_session(ana, true));
  const IssuedToken session = must(gate->begin_session(ana, false));
  const IssuedToken script = must(issue_token(
      database, {.kind = "script", .user = "ana", .role = "operator", .label = "cron"}));

  must(change_user(database, "ANA", {.role = Role::viewer}));
  must(gate->refresh());
  EXPECT_EQ(gate->identify(session.secret).value().role, Role::viewer);
  EXPECT_EQ(gate->identify(script.secret).value().role, Role::viewer);
  must(change_user(database, "ana", {.role = Role::admin}));
  const std::string past = utc_now(-1);
  must(database.run("UPDATE tokens SET expires_utc = ? WHERE expires_utc IS NOT NULL", {past}));
  must(gate->refresh());
  EXPECT_FALSE(gate->identify(session.secret));
  EXPECT_EQ(gate->identify(panel.secret).value().role, Role::admin);
  EXPECT_EQ(gate->identify(script.secret).value().role, Role::machine_operator);
  EXPECT_EQ(gate->identify(script.secret).value().name, "ana (token cron)");
  EXPECT_FALSE(gate->identify(script.stored.sha256));

  EXPECT_TRUE(mentions(refusal_text(remove_user(database, "ana")), {"last admin"}));
  must(add_user(database, {"bo", Role::admin, "12345678"}));
  must(remove_user(database, "ana"));
  must(add_user(database, {"ana", Role::viewer, "12345678"}));
  must(gate->refresh());
  EXPECT_FALSE(gate->identify(panel.secret));
  EXPECT_FALSE(gate->identify(script.secret));
}

}  // namespace
}  // namespace runnel
