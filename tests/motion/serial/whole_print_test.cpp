#include <csignal>
#include <future>

#include <fcntl.h>

#include "core/json_fields.hpp"
#include "job/rjob/rjob.hpp"
#include "tests/motion/serial/rig_trial.hpp"
#include "tests/motion/serial/virtual_desktop.hpp"
#include "tests/support/shapes.hpp"

namespace runnel::doubles {
namespace {

// The built program slices a model and prints it, with the Grbl double and a window under Xvfb.
class PrintingProgram {
 public:
  PrintingProgram() {
    // The program and the double now wait for the processor apart.
    folder().write("rig.toml",
                   rig_profile({.profile_edits = {{"silence_s = 0.15", "silence_s = 20"},
                                                  {"boot_s = 0.2", "boot_s = 20"}}},
                               folder().folder()));
    folder().write("part.stl", binary_stl(turned(cuboid({0, 0, 0}, {2, 1, 0.2}), {0, 4, 20})));
    const Finished sliced = run_runnel(
        "slice part.stl --printer rig.toml --resin reference-clear --layer 40 --orient keep "
        "--aa on -o part.rjob",
        folder());
    EXPECT_EQ(sliced.status, 0) << sliced.err;
    trial.rig().destroy_driver();
    trial.rig().board().clock_speed = 200;
  }

  // The flags are split as a shell would.
  void launch(const std::string& flags, const std::string& profile = "rig.toml") {
    const std::string line = "run part.rjob --machine " + profile + " --home --db lab.db " + flags;
    run.emplace(std::vector<std::string>{"sh", "-c", "exec \"$0\" " + line, runnel_path()},
                folder());
  }
  std::string previewed_token() {
    launch("--preview --json");
    return parse_json(finish().out).at("ticket");
  }
  void start() { launch("--confirm " + previewed_token()); }
  void start_and_stay_lit() {
    trial.rig().physics.on_light = [this](bool) { trial.rig().board().clock_speed = 0; };
    start();
    trial.wait_until("the light", [this] { return trial.truth().lit; });
  }
  Finished finish() {
    std::future<Finished> ended = std::async(std::launch::async, [this] { return run->wait(); });
    trial.wait_until("the program", [&] {
      return ended.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    return ended.get();
  }
  std::string log() { return run_runnel("runs 1 --db lab.db", folder()).out; }
  const Scratch& folder() { return trial.rig().folder(); }

  VirtualDesktop desktop{320, 200};
  RigTrial trial;
  std::optional<Process> run;
};

TEST(WholePrint, GivesEverySlicedLayerItsPictureHeightAndTime) {
  REQUIRE_TOOL("Xvfb");
  PrintingProgram print;
  std::vector<Mask> seen;
  print.trial.rig().physics.on_light = [&](bool lit) {
    if (lit) {
      seen.push_back(print.desktop.picture());
    }
  };
  print.start();
  const Finished run = print.finish();
  ASSERT_EQ(run.status, 0) << run.err;
  const StoredJob stored = must(read_rjob(print.folder().path("part.rjob")));
  const Stack& stack = std::get<Print>(stored.job.process).stack;
  ASSERT_GT(stack.layers.size(), 5);
  ASSERT_EQ(seen.size(), stack.layers.size());
  for (std::size_t index = 0; index < seen.size(); ++index) {
    const Layer& layer = stack.layers[index];
    const Flash& flash = print.trial.rig().physics.flashes[index];
    EXPECT_TRUE(seen[index] == must(stack.masks->mask(layer.mask))) << index;
    EXPECT_NEAR(flash.position[Axis::z], layer.top_mm, 1e-6);
    EXPECT_NEAR(flash.time_s, layer.exposure_s, 1e-6);
  }
  EXPECT_THAT(print.trial.truth().violations, IsEmpty());
  EXPECT_TRUE(mentions(print.log(), {"done"}));
}

TEST(WholePrint, ADesktopThatEndsFailsTheRunDarkAndLogged) {
  REQUIRE_TOOL("Xvfb");
  PrintingProgram print;
  print.start_and_stay_lit();
  print.desktop.end();
  const Finished run = print.finish();
  EXPECT_EQ(run.status, 1);
  EXPECT_FALSE(print.trial.truth().lit);
  EXPECT_TRUE(mentions(print.log(), {"failed", "the desktop that showed the masks has ended"}));
}

TEST(WholePrint, AKilledHostLeavesTheBoardToEndTheExposure) {
  REQUIRE_TOOL("Xvfb");
  PrintingProgram print;
  print.start_and_stay_lit();
  print.run->send_signal(SIGKILL);
  EXPECT_EQ(print.finish().status, 128 + SIGKILL);
  EXPECT_TRUE(print.trial.truth().lit);
  print.trial.rig().board().clock_speed = 200;
  print.trial.wait_until("the dark", [&] { return !print.trial.truth().lit; });
  EXPECT_TRUE(mentions(print.log(), {"interrupted"}));
}

TEST(WholePrint, WithoutATerminalOnlyAnUnusedTokenMovesTheMachine) {
  REQUIRE_TOOL("Xvfb");
  PrintingProgram print;
  const auto refusal_before_any_move = [&](const std::string& flags) {
    print.trial.rig().physics.has_moved = false;
    print.launch(flags);
    const Finished refused = print.finish();
    EXPECT_EQ(refused.status, 1);
    EXPECT_FALSE(print.trial.truth().has_moved) << flags;
    return refused.err;
  };
  EXPECT_TRUE(
      mentions(refusal_before_any_move("--yes"), {"no terminal", "--preview", "--confirm"}));
  EXPECT_TRUE(mentions(refusal_before_any_move("--resume 'layer 99'"), {"no \"layer 99\""}));
  const std::string confirm = "--confirm " + print.previewed_token();
  print.launch(confirm);
  ASSERT_EQ(print.finish().status, 0);
  EXPECT_TRUE(mentions(refusal_before_any_move(confirm), {"a run has begun"}));
}

TEST(WholePrint, OnATerminalItAsksBeforeHomingAndBeforeTheJob) {
  REQUIRE_TOOL("Xvfb");
  PrintingProgram print;
  const Descriptor keyboard(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
  ASSERT_TRUE(grantpt(keyboard.number()) == 0 && unlockpt(keyboard.number()) == 0);
  const auto await_question = [&](const std::string& words) {
    print.trial.wait_until(
        words, [&] { return print.folder().read("said").find(words) != std::string::npos; });
  };
  print.folder().write("said", "");
  print.launch(std::string("2>>said <") + ptsname(keyboard.number()));
  await_question("clear to home");
  EXPECT_FALSE(print.trial.truth().has_moved);
  ASSERT_EQ(write(keyboard.number(), "\n", 1), 1);
  await_question("loaded and clear");
  EXPECT_TRUE(print.trial.truth().has_moved);
  EXPECT_EQ(print.trial.truth().exposures, 0);
  ASSERT_EQ(write(keyboard.number(), "\n", 1), 1);
  EXPECT_EQ(print.finish().status, 0);
}

TEST(WholePrint, AResumeNeverHomesThePartIntoTheFilm) {
  REQUIRE_TOOL("Xvfb");
  PrintingProgram print;
  print.folder().write("low.toml",
                       replaced(print.folder().read("rig.toml"), "home_mm = 1.0", "home_mm = 0.1"));
  print.launch("--resume 'layer 5' --preview", "low.toml");
  EXPECT_TRUE(mentions(print.finish().err, {"home is 0.1 mm above the film", "0.16 mm high"}));
  EXPECT_FALSE(print.trial.truth().has_moved);
  print.launch("--resume 'layer 5' --preview");
  EXPECT_TRUE(mentions(print.finish().out, {"Approach", "--confirm"}));
}

TEST(WholePrint, EachSignalToEndPutsTheLightOutAndLatches) {
  REQUIRE_TOOL("Xvfb");
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    PrintingProgram print;
    print.start_and_stay_lit();
    print.run->send_signal(SIGTSTP);  // Suspended, it could not obey.
    print.run->send_signal(number);
    EXPECT_TRUE(mentions(print.finish().out, {"aborted", "--resume 'layer 1'"}));
    EXPECT_FALSE(print.trial.truth().lit);
    print.launch("--preview");
    EXPECT_TRUE(mentions(print.finish().err, {"the machine is stopped", "machine clear"}));
  }
}

TEST(WholePrint, AStopFromOutsideFailsUnlessTheMachineConfirmsIt) {
  REQUIRE_TOOL("Xvfb");
  PrintingProgram print;
  print.start_and_stay_lit();
  Process stop({runnel_path(), "machine", "stop", "rig.toml", "--db", "lab.db"}, print.folder());
  bool unplugged = false;
  print.trial.rig().board().tamper_reply = [&](std::string& line) {
    unplugged = unplugged || line.find("Grbl") != std::string::npos;  // Its answer to the reset.
    line = unplugged ? "" : line;
  };
  print.trial.wait_until("the reset", [&] { return unplugged; });
  print.trial.rig().board().suffer(Mishap::vanish);
  EXPECT_EQ(print.finish().status, 1);
  const Finished stopped = stop.wait();
  EXPECT_EQ(stopped.status, 1);
  EXPECT_TRUE(mentions(stopped.err, {"did not confirm", "its own stop"}));
}

TEST(WholePrint, OtherCommandsDoNotLoadSdl) {
  const Finished listed =
      run_program({"env", "LD_DEBUG=files", runnel_path(), "--version"}, Scratch());
  EXPECT_TRUE(mentions(listed.err, {"libc.so"}));
  EXPECT_THAT(listed.err, testing::Not(testing::HasSubstr("libSDL2")));
}

}  // namespace
}  // namespace runnel::doubles
