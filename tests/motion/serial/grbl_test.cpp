#include "motion/drivers/grbl/grbl_driver.hpp"
#include "motion/drivers/grbl/grbl_replies.hpp"
#include "tests/motion/serial/rig_trial.hpp"

namespace runnel::doubles {
namespace {

double dwell_of_text_s(std::string_view number) {
  return grbl_dwell_s(take_grbl_number(number).value());
}

TEST(Grbl, DwellsForExactlyEveryWholeNumberOfSteps) {
  EXPECT_NEAR(dwell_of_text_s("1.3"), 1.35, 1e-9);  // The trap, which the double has too.
  for (int steps = 1; steps <= 60'000; ++steps) {
    const std::string number = grbl_dwell_number(steps * 0.05, 0.05);
    ASSERT_NEAR(dwell_of_text_s(number), steps * 0.05, 1e-9) << number;
  }
}

TEST(Grbl, ReadsStatusReportsAndRefusesDamagedOnes) {
  const GrblStatus status =
      parse_grbl_status("<Door:1|WPos:1.5,2,-3.25,9|Bf:15,128|New:x|WCO:0,0,1,0|Ov:80,100,100>")
          .value();
  EXPECT_THAT(status.axes_mm, testing::ElementsAre(1.5, 2, -3.25, 9));
  EXPECT_TRUE(status.in_work_frame && status.door_open() && status.paused_at_rest());
  EXPECT_EQ(status.feed_percent, 80);
  for (const char* line :
       {"", "<>", "<Idle>", "<Idle|MPos:1,2>", "<Idle|MPos:1,2,3", "<|MPos:1,2,3>",
        "<Idle|MPos:1,2,nan>", "<Idle|MPos:1,2,1e9>", "<Id#e|MPos:1,2,3>"}) {
    EXPECT_FALSE(parse_grbl_status(line)) << line;
  }
}

TEST(Grbl, StreamsManyMovesWithoutOverfillingTheBoard) {
  for (const Firmware firmware : {Firmware::grbl, Firmware::grbl_hal}) {
    RigTrial trial({firmware});
    trial.connect_and_home();
    Program program;
    for (int move = 1; move <= 150; ++move) {
      program.steps.emplace_back(Feed{.to = only(Axis::z, 1 + move * 0.125), .speed = 5});
    }
    trial.start(program);
    EXPECT_EQ(trial.finish(), RunState::done);
    EXPECT_NEAR(trial.truth().position[Axis::z], 19.75, 1e-6);
    EXPECT_THAT(trial.truth().violations, IsEmpty());
    EXPECT_GT(trial.rig().grbl().fullest_buffer, firmware == Firmware::grbl ? 64 : 512);
  }
}

TEST(Grbl, ARestartEndsTheRunAndLosesThePosition) {
  RigTrial trial({.profile_edits = {{"home_mm = 1.0", "home_mm = 0.0"},
                                    {"silence_s", "homing_switches = false\nsilence_s"}}});
  trial.rig().grbl().settings[22] = 0;  // So no alarm keeps it from going on.
  trial.connect_and_home();
  EXPECT_FALSE(trial.truth().has_moved);
  trial.start_moving();
  trial.rig().board().suffer(Mishap::restart);
  const std::size_t commands = trial.rig().board().commands.size();
  EXPECT_TRUE(mentions(trial.failure(), {"restarted", "position is unknown", "home"}));
  EXPECT_TRUE(trial.heard(DriverEvent::Kind::restarted));
  EXPECT_FALSE(trial.driver().homed());
  EXPECT_FALSE(trial.expose(0.05));
  EXPECT_EQ(trial.rig().board().commands.size(), commands);
}

TEST(Grbl, ALostOkEndsTheRunWithItsCause) {
  RigTrial trial;
  trial.connect_and_home();
  trial.rig().board().suffer(Mishap::lose_reply);
  trial.start(Errand::brief);
  EXPECT_TRUE(mentions(trial.failure(), {"board", "one answer is missing"}));
  EXPECT_TRUE(trial.driver().homed());
  must(trial.call("clear", &Driver::clear));
  trial.expect_brief_job_runs();
}

TEST(Grbl, ADamagedHeightIsNoticedBeforeTheLightComesOn) {
  RigTrial trial;
  trial.connect_and_home();
  trial.rig().board().tamper_command = change_first("Z-1.95", "Z-1.85");
  trial.start(Errand::brief);
  EXPECT_TRUE(mentions(trial.failure(), {"Z was sent to 0.05 mm", "at 0.15 mm"}));
  EXPECT_EQ(trial.truth().exposures, 0);
}

TEST(Grbl, ARefusedDwellCannotLeaveGrblHalLit) {
  RigTrial trial({Firmware::grbl_hal});
  trial.connect_and_home();
  trial.rig().board().tamper_command = change_first("G4 P0.05", "G4 Q0.05");
  trial.start(Errand::brief);
  EXPECT_TRUE(mentions(trial.failure(), {"`G4 P0.05`", "error 20"}));
  EXPECT_EQ(trial.truth().exposures, 1);
  trial.expect_safe();
}

TEST(Grbl, ALimitNamesItsAlarmAndStandsUntilCleared) {
  RigTrial trial;
  trial.connect_and_home();
  trial.start_moving();
  trial.rig().board().suffer(Mishap::limit);
  EXPECT_TRUE(mentions(trial.failure(), {"alarm 1 (a limit switch was hit)"}));
  EXPECT_TRUE(mentions(refusal_text(trial.call("home", &Driver::home)), {"alarm 1"}));
  must(trial.call("clear", &Driver::clear));
  EXPECT_FALSE(trial.driver().homed());
  must(trial.call("home", &Driver::home));
  trial.expect_brief_job_runs();
}

TEST(Grbl, AStopInAMoveKeepsThePosition) {
  RigTrial trial;
  trial.connect_and_home();
  trial.start_moving();
  trial.wait_until("some way", [&] { return trial.truth().position[Axis::z] > 1.01; });
  trial.executor().stop(cancellation());
  EXPECT_EQ(trial.finish(), RunState::aborted);
  EXPECT_TRUE(trial.driver().homed());
  trial.expect_brief_job_runs();
}

TEST(Grbl, AHoldOrTheDoorInAnExposurePutsTheLightOut) {
  for (const bool door : {false, true}) {
    RigTrial trial;
    trial.connect_and_home();
    trial.start_exposing();
    EXPECT_FALSE(trial.call("hold", [&](Done done) { trial.blocks().hold(std::move(done)); }));
    door ? trial.rig().grbl().set_door(true) : trial.rig().grbl().press_hold();
    EXPECT_TRUE(mentions(trial.failure(), {door ? "door was opened" : "held during an exposure"}));
    EXPECT_EQ(trial.driver().door_open(), door);
    trial.expect_safe();
  }
}

TEST(Grbl, AnExposureThatWaitsForAHoldToEndCanBeCalledOff) {
  RigTrial trial;
  trial.connect_and_home();
  must(trial.call("hold", [&](Done done) { trial.blocks().hold(std::move(done)); }));
  trial.blocks().act(Exposure{{}, 0.05}, [](const Result<void>&) {});
  trial.wait_s(0.03);
  trial.driver().make_safe();
  trial.rig().grbl().press_start();
  trial.wait_s(0.05);
  EXPECT_EQ(trial.truth().exposures, 0);
}

TEST(Grbl, FollowsItsOwnPanel) {
  RigTrial trial;
  trial.connect_and_home();
  trial.start_moving();
  trial.rig().grbl().press_hold();
  trial.wait_until("the hold",
                   [&] { return trial.heard(DriverEvent::Kind::held) && !trial.truth().moving; });
  trial.rig().grbl().press_start();
  trial.wait_until("the start", [&] { return trial.heard(DriverEvent::Kind::resumed); });
  EXPECT_TRUE(trial.truth().moving);

  const auto resume = [&] {
    return trial.call("resume", [&](Done done) { trial.blocks().resume(std::move(done)); });
  };
  trial.rig().grbl().set_door(true);
  trial.wait_until("the door", [&] { return trial.driver().door_open() && !trial.truth().moving; });
  EXPECT_TRUE(mentions(refusal_text(resume()), {"the door is open"}));
  trial.rig().grbl().set_door(false);
  trial.wait_until("the door to close", [&] { return !trial.driver().door_open(); });
  trial.wait_s(0.02);
  EXPECT_FALSE(trial.truth().moving);
  must(resume());
  EXPECT_TRUE(trial.truth().moving);
}

TEST(Grbl, ReachesEveryFeedOverride) {
  RigTrial trial;
  trial.connect_and_home();
  for (const int percent : {37, 99, 10, 100}) {
    must(trial.call("the override", [&](Done done) {
      trial.blocks().set_override(percent / 100.0, std::move(done));
    }));
    EXPECT_EQ(trial.rig().grbl().feed_percent, percent);
  }
}

TEST(Grbl, AnOverrideStaysWithinTheProfilesSpeed) {
  RigTrial trial;
  trial.connect_and_home();
  must(trial.call("the override",
                  [&](Done done) { trial.blocks().set_override(2, std::move(done)); }));
  const Program program{
      .steps = {Feed{only(Axis::z, 2), 3}, Feed{only(Axis::z, 3), 8}, Rapid{only(Axis::z, 4)}}};
  trial.start(program);
  ASSERT_EQ(trial.finish(), RunState::done);
  std::vector<double> speeds_mm_s;
  for (const std::string& line : trial.rig().board().commands) {
    if (const std::size_t feed = line.find(" F"); feed != std::string::npos) {
      speeds_mm_s.push_back(std::stod(line.substr(feed + 2)) / 60 *
                            trial.rig().grbl().feed_percent / 100);
    }
  }
  EXPECT_THAT(speeds_mm_s, testing::ElementsAre(6, 10, 10));
}

TEST(Grbl, ForbidsAHomeAtTheOtherEndFromItsSwitch) {
  RigTrial trial({.profile_edits = {{"home_mm = 1.0", "home_mm = 100.0"}}});
  const auto differences_with = [&](int low_axes) {
    trial.rig().grbl().settings[23] = low_axes;
    must(trial.call("connect", &Driver::connect));
    return trial.differences();
  };
  EXPECT_THAT(differences_with(0b001), IsEmpty());
  EXPECT_THAT(
      differences_with(0b110),
      testing::ElementsAre("$23, where X homes: the high end, not the low end (home_mm = 0)!",
                           "$23, where Z homes: the low end, not the high end (home_mm = 100)!"));
}

TEST(Grbl, ComparesItsSettingsWithTheProfile) {
  RigTrial trial({Firmware::grbl_hal, "spindle"});
  must(trial.call("connect", &Driver::connect));
  EXPECT_EQ(trial.driver().controller().identity, "grblHAL 1.1f.20240402");
  EXPECT_THAT(trial.differences(), IsEmpty());
  for (const auto& [number, value] :
       std::map<int, double>{{1, 25}, {32, 1}, {102, 400}, {112, 300}}) {
    trial.rig().grbl().settings[number] = value;
  }
  must(trial.call("connect", &Driver::connect));
  EXPECT_THAT(
      trial.differences(),
      testing::ElementsAre(
          "$1, the delay before idle motors let go: 25, not 255", "$32, laser mode: 1, not 0!",
          "$112, Z's top speed: 5 mm/s, not 10 mm/s",
          "$102, Z's step, which layers.step_um should be a multiple of: 2.5 µm, not 1 µm"));
  EXPECT_TRUE(mentions(refusal_text(trial.expose(0.05)), {"laser mode is 1, but must be 0"}));
}

TEST(Grbl, RefusesATimeThatItsTimerWouldStretch) {
  RigTrial trial;
  trial.connect_and_home();
  EXPECT_TRUE(mentions(refusal_text(trial.expose(0.12)), {"cannot time 0.12 s"}));
  EXPECT_TRUE(mentions(refusal_text(trial.expose(0.1, 0.5)), {"cannot dim"}));
  EXPECT_EQ(trial.truth().exposures, 0);
}

}  // namespace
}  // namespace runnel::doubles
