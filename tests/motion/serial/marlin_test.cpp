#include <random>

#include "motion/drivers/marlin/marlin_link.hpp"
#include "tests/motion/serial/rig_trial.hpp"

namespace runnel::doubles {
namespace {

const RigBuild new_marlin{Firmware::marlin, "pin"};
const RigBuild old_marlin{Firmware::old_marlin, "fan"};

std::vector<std::string> deeds_of(const PtyDevice& board) {
  std::vector<std::string> deeds;
  for (const std::string& command : board.commands) {
    for (const char* start : {"G1 ", "G4 ", "M42 ", "M106", "M107"}) {
      if (command.starts_with(start)) {
        deeds.push_back(command);
      }
    }
  }
  return deeds;
}

// The brief job's moves and exposures, with a line that is tampered with.
std::vector<std::string> deeds_despite(const RigBuild& build,
                                       const std::function<void(MarlinBoard&)>& tamper) {
  RigTrial trial(build);
  trial.connect_and_home();
  trial.rig().board().commands.clear();
  tamper(trial.rig().marlin());
  trial.expect_brief_job_runs();
  return deeds_of(trial.rig().board());
}

TEST(Marlin, NumbersAndChecksLinesAsPublished) {
  EXPECT_EQ(marlin_line(0, "M110 N0"), "N0 M110 N0*125");
  EXPECT_EQ(marlin_line(1, "G28 Z"), "N1 G28 Z*104");
  EXPECT_EQ(marlin_line(2, "M400"), "N2 M400*37");
}

TEST(Marlin, RunsEachLineOnceWhicheverIsDamagedOrUnanswered) {
  for (const RigBuild& build : {new_marlin, old_marlin}) {
    const std::vector<std::string> clean = deeds_despite(build, [](MarlinBoard&) {});
    ASSERT_EQ(clean.size(), build.light == "fan" ? 12 : 10);
    for (const std::string& deed : std::span(clean).first(4)) {
      SCOPED_TRACE(deed);
      EXPECT_EQ(clean, deeds_despite(build, [&](MarlinBoard& board) {
                  board.tamper_command = change_first(deed, deed + "0");
                }));
      EXPECT_EQ(clean, deeds_despite(build, [&](MarlinBoard& board) {
                  board.on_step = [&board, &deed] {
                    if (board.commands.back() == deed) {
                      board.suffer(Mishap::lose_reply);
                    }
                  };
                }));
    }
  }
}

TEST(Marlin, PrintsThroughANoisyLine) {
  const std::vector<std::string> clean = deeds_despite(new_marlin, [](MarlinBoard&) {});
  for (unsigned seed = 0; seed < 4; ++seed) {
    int damaged = 0;
    const auto noise = [&damaged, random = std::mt19937(seed)](std::string& line) mutable {
      if (random() % 6 == 0) {
        line[1 + random() % (line.size() - 2)] ^= 0x10;
        ++damaged;
      }
    };
    EXPECT_EQ(clean,
              deeds_despite(new_marlin, [&](MarlinBoard& board) { board.tamper_command = noise; }))
        << seed;
    EXPECT_GT(damaged, 0);
  }
}

TEST(Marlin, ALostOffLineIsSentAgainAndReported) {
  RigTrial trial(new_marlin);
  trial.connect_and_home();
  trial.rig().board().tamper_command = [spent = false](std::string& line) mutable {
    if (line.find("M42 P4 S0") != std::string::npos && !std::exchange(spent, true)) {
      line.clear();
    }
  };
  trial.start(Errand::brief);
  EXPECT_TRUE(mentions(trial.failure(), {"the light may have been on for too long"}));
  trial.expect_safe();
}

TEST(Marlin, GivesUpOnALineThatNeverArrivesWhole) {
  RigTrial trial(new_marlin);
  trial.connect_and_home();
  trial.rig().board().tamper_command = [](std::string& line) {
    line = line.find("G1 ") == std::string::npos ? line : replaced(line, "G1 ", "G2 ");
  };
  trial.start(Errand::brief);
  EXPECT_TRUE(mentions(trial.failure(), {"still asks for a line again"}));
  EXPECT_EQ(trial.truth().exposures, 0);
}

TEST(Marlin, ARestartEndsTheRunEvenIfItsGreetingIsLost) {
  for (const bool greets : {true, false}) {
    RigTrial trial(new_marlin);
    trial.connect_and_home();
    trial.start_moving();
    trial.rig().board().tamper_reply = change_first("start", greets ? "start" : "");
    trial.rig().board().suffer(Mishap::restart);
    EXPECT_TRUE(mentions(trial.failure(), {"restarted", "position is unknown"}));
    EXPECT_FALSE(trial.driver().homed());
    EXPECT_TRUE(trial.rig().marlin().holds_motors);
    trial.expect_safe();
  }
}

TEST(Marlin, AStopShowsBlackAtOnceAndWaitsForTheLight) {
  RigTrial trial(new_marlin);
  trial.connect_and_home();
  trial.start_exposing();
  trial.executor().stop(cancellation());
  trial.wait_s(0.05);
  EXPECT_THAT(trial.rig().shown.runs(), IsEmpty());
  EXPECT_EQ(trial.driver().light(), LightState::lit);
  EXPECT_FALSE(trial.executor().ended());
  trial.rig().hurry();
  EXPECT_EQ(trial.finish(), RunState::aborted);
  EXPECT_TRUE(trial.driver().homed());
}

TEST(Marlin, AHaltedFirmwareIsSaidToHaveLeftTheLightOn) {
  RigTrial trial(new_marlin);
  trial.connect_and_home();
  trial.start_exposing();
  trial.rig().marlin().kill();
  EXPECT_TRUE(mentions(trial.failure(), {"has left the light on"}));
  EXPECT_EQ(trial.driver().light(), LightState::unknown);
  EXPECT_THAT(trial.rig().shown.runs(), IsEmpty());
}

TEST(Marlin, ClearingUnlocksAStoppedBoard) {
  RigTrial trial(new_marlin);
  trial.connect_and_home();
  trial.start_moving();
  trial.rig().marlin().stop_on_errors();
  EXPECT_TRUE(mentions(trial.failure(), {"Printer stopped due to errors"}));
  must(trial.call("clear", &Driver::clear));
  must(trial.call("home", &Driver::home));
  trial.expect_brief_job_runs();
}

TEST(Marlin, TheStageWaitsForAFansOutputToFollow) {
  RigTrial trial(old_marlin);
  trial.connect_and_home();
  trial.rig().board().clock_speed = 1;
  must(trial.expose(0.05));
  EXPECT_FALSE(trial.truth().lit);
}

TEST(Marlin, IsNotHomedByAnOkAfterARefusal) {
  RigTrial trial(new_marlin);
  trial.rig().marlin().homes_z_safely = true;
  must(trial.call("connect", &Driver::connect));
  EXPECT_TRUE(mentions(refusal_text(trial.call("home", &Driver::home)),
                       {"Home XY First", "Z_SAFE_HOMING"}));
  must(trial.call("halt", &Driver::halt));
  EXPECT_FALSE(trial.driver().homed());
}

TEST(Marlin, NoticesAMoveThatItsSoftLimitClipped) {
  RigTrial trial(new_marlin);
  trial.rig().marlin().soft_limit_mm = 3;
  trial.connect_and_home();
  const Program program{.steps = {Rapid{only(Axis::z, 5)}}};
  trial.start(program);
  EXPECT_TRUE(mentions(trial.failure(), {"Z was sent to 5 mm", "at 2 mm"}));
}

TEST(Marlin, ComparesItsBuildWithTheProfile) {
  RigTrial trial({Firmware::old_marlin, "pin"});
  trial.rig().marlin().left_out.insert("M42");
  trial.rig().marlin().top_speed_mm_s = 5;
  must(trial.call("connect", &Driver::connect));
  EXPECT_EQ(trial.driver().controller().identity, "Marlin 2.0.7");
  EXPECT_THAT(
      trial.differences(),
      testing::ElementsAre(testing::StartsWith("EMERGENCY_PARSER"),
                           "M203, Z's top speed: 5 mm/s, not 10 mm/s",
                           "`M42 P4 S0`, which switches the light: left out, not built in!"));
  EXPECT_FALSE(trial.expose(0.05));
}

}  // namespace
}  // namespace runnel::doubles
