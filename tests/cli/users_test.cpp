#include "tests/cli/lab.hpp"
#include "tests/cli/terminal.hpp"

namespace runnel {
namespace {

class UsersCommand : public LabCommands {
 protected:
  // `err` is all that the terminal showed.
  Finished add_on_terminal(const std::string& words, const std::string& password,
                           const std::string& again) const {
    const Terminal terminal;
    Process adding(terminal.given_to(line("users add " + words)), scratch);
    std::string screen = terminal.screen_up_to("Password: ");
    terminal.type(password + "\n");
    screen += terminal.screen_up_to("Again: ");
    terminal.type(again + "\n");
    Finished finished = adding.wait();
    finished.err = screen + terminal.screen_up_to("what never comes");
    return finished;
  }
};

TEST_F(UsersCommand, AsksForAPasswordTwiceAndNeverShowsIt) {
  const Finished mistyped = add_on_terminal("ana --role admin", "a long secret", "a long secert");
  EXPECT_EQ(mistyped.status, 1);
  EXPECT_TRUE(mentions(mistyped.err, {"passwords differ"}));
  EXPECT_EQ(answer("users list"), Json::array());

  const Finished added = add_on_terminal("ana --role admin", "a long secret", "a long secret");
  EXPECT_EQ(added.status, 0);
  EXPECT_EQ(added.err, "Password: \r\nAgain: \r\n");
  EXPECT_EQ(column(answer("users list"), "name"), "ana");
}

TEST_F(UsersCommand, ChangesARoleButKeepsOneAdmin) {
  for (const char* user : {"ana --role admin", "bo --role viewer"}) {
    ASSERT_EQ(add_on_terminal(user, "a long secret", "a long secret").status, 0);
  }
  EXPECT_TRUE(mentions(runnel("users role ana viewer").err, {"last admin"}));
  EXPECT_TRUE(mentions(runnel("users role cy viewer").err, {"no user is called \"cy\""}));
  EXPECT_TRUE(mentions(runnel("users add cy --role viewer").err, {"no password was given"}));
  answer("users role bo admin");
  answer("users role ana viewer");
  EXPECT_EQ(column(answer("users list"), "role"), "viewer admin");
}

}  // namespace
}  // namespace runnel
