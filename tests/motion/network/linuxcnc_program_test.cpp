#include <cstdlib>

#include "tests/motion/network/network_rigs.hpp"
#include "tests/support/random.hpp"

namespace runnel::net {
namespace {

using testing::IsEmpty;
using Event = DriverEvent::Kind;

class LinuxCncProgram : public testing::Test {
 protected:
  void TearDown() override { EXPECT_THAT(far_end.truth().violations, IsEmpty()); }

  void start_slow_move() {
    rig.connect_and_home();
    rig.start(slow_move);
    wait_until(loop, [this] { return rig.driver->position()[Axis::x] > 0.01; });
  }
  // The axes pass through their last position long before the end.
  Job there_and_back_twice() {
    const Feed out{only(Axis::x, 2), 2};
    const Feed back{only(Axis::x, 0), 2};
    return job_for(lathe, {out, back, Dwell{6}, Feed{only(Axis::x, 2), 0.5}, back});
  }
  Driven<FileDriver> other_rig(const std::string& more = "") {
    return {loop, linuxcnc_program_driver(loop, lathe_for(far_end, folder, more))};
  }

  EventLoop loop;
  Scratch folder;
  RshDouble far_end{loop};
  Lathe lathe = lathe_for(far_end, folder);
  Job slow_move = slow_move_for(lathe);
  Driven<FileDriver> rig{loop, linuxcnc_program_driver(loop, lathe)};
};

TEST_F(LinuxCncProgram, FollowsTheMovesAndNotTheLineThatIsReadAhead) {
  rig.connect_and_home();
  const Job job = job_for(lathe, {Checkpoint{"one"}, Feed{only(Axis::x, 4), 1}, Checkpoint{"two"},
                                  Feed{only(Axis::c, 40), 10}});
  rig.start(job);
  must(rig.run.wait());
  EXPECT_THAT(rig.steps, testing::ElementsAre(1, 3));
  EXPECT_EQ(rig.driver->position(), (Pose{{4, 0, 10, 0, 40}}));
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_F(LinuxCncProgram, WritesAJogFromWhereTheAxesStand) {
  rig.connect_and_home();
  for (const double x_mm : {3.0, 0.0}) {
    Job jog = job_for(lathe, {Feed{only(Axis::x, x_mm), 10}});
    std::get<Shaping>(jog.process).tools.clear();
    rig.start(jog, "jog");
    must(rig.run.wait());
    EXPECT_EQ(far_end.truth().position[Axis::x], x_mm);
  }
}

TEST_F(LinuxCncProgram, StartsAPreparedProgramOnlyOnce) {
  rig.connect_and_home();
  const Job job = job_for(lathe, {Dwell{0.1}});
  rig.start(job);
  must(rig.run.wait());
  EXPECT_EQ(refusal(rig.call(&FileDriver::run, rig.note_step())).code, ErrorCode::wrong_state);
  EXPECT_EQ(far_end.starts(), 1);
}

TEST_F(LinuxCncProgram, LeavesNoFileOfARunThatNeverStarted) {
  rig.connect_and_home();
  must(rig.prepare({&slow_move, "run-1"}));
  EXPECT_THAT(folder.names(), testing::ElementsAre("run-1.ngc"));
  must(rig.prepare({&slow_move, "run-2"}));
  rig.driver.reset();
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_F(LinuxCncProgram, DoesNotRunTheLastFileWhenOursCannotBeOpened) {
  auto astray = other_rig("remote_folder = \"/nowhere\"");
  astray.connect_and_home();
  far_end.press("mode auto");
  far_end.press("open " + folder.write("old.ngc", "G0 X100\nM2\n"));
  astray.start(slow_move);
  EXPECT_TRUE(mentions(refusal_text(astray.run.wait()), {"Unable to open file", "/nowhere/"}));
  EXPECT_EQ(far_end.starts(), 0);
}

TEST_F(LinuxCncProgram, RefusesOffsetsAndInches) {
  far_end.x_offset_mm = 0.002;
  far_end.units = "INCH";
  far_end.coordinate_system = "G55";
  rig.connect_and_home();
  const auto& differences = rig.driver->controller().differences;
  ASSERT_EQ(differences.size(), 3);
  EXPECT_EQ(differences[2].controller, "0.002");

  far_end.units = "MM";
  far_end.coordinate_system = "G54";
  let_pass(loop, 0.05);
  rig.start(slow_move);
  EXPECT_TRUE(mentions(refusal_text(rig.run.wait()), {"0.002", "offsets of X"}));
  EXPECT_EQ(far_end.starts(), 0);
}

TEST_F(LinuxCncProgram, RefusesAnOffsetRightAfterAnotherCommand) {
  rig.connect_and_home();
  must(rig.prepare({&slow_move, "run-1"}));
  far_end.x_offset_mm = 0.002;
  must(rig.call(&FileDriver::set_override, 0.5));
  rig.driver->run(rig.note_step(), rig.run.done());
  wait_until(loop, [this] { return rig.run.ended() || far_end.runs(); });
  ASSERT_EQ(far_end.starts(), 0);
  EXPECT_TRUE(mentions(refusal_text(rig.run.wait()), {"0.002", "offsets of X"}));
}

// Two readings within one servo period are equal, and would pass for rest.
TEST_F(LinuxCncProgram, KeepsItsReadingsApartWheneverACommandComes) {
  rig.connect_and_home();
  Random random(7);
  for (int percent = 20; percent < 100; ++percent) {
    std::this_thread::sleep_for(std::chrono::duration<double>(random.between(0, 0.005)));
    must(rig.call(&FileDriver::set_override, percent / 100.0));
    let_pass(loop, 0.005);
  }
  EXPECT_EQ(far_end.stale_readings(), 0);
}

TEST_F(LinuxCncProgram, BelievesNoAckWhileTheWiredStopIsOpen) {
  far_end.wired_stop_open = true;
  must(rig.call(&Driver::connect));
  EXPECT_TRUE(mentions(refusal_text(rig.call(&Driver::home)), {"stays in its emergency stop"}));
  EXPECT_FALSE(rig.driver->homed());
}

TEST_F(LinuxCncProgram, TakesPasswordsFromTheEnvironmentAndNeverRepeatsThem) {
  far_end.enable_password = "s3cret";
  EXPECT_TRUE(mentions(refusal_text(rig.call(&Driver::connect)), {"enable_password_variable"}));

  auto keyed = other_rig("enable_password_variable = \"RUNNEL_TEST_KEY\"");
  for (const char* wrong : {"guess", "a\r\nset estop off"}) {
    setenv("RUNNEL_TEST_KEY", wrong, 1);
    const Error error = refusal(keyed.call(&Driver::connect));
    EXPECT_EQ(error.code, ErrorCode::usage);
    EXPECT_EQ(describe(error).find(wrong), std::string::npos);
  }
  setenv("RUNNEL_TEST_KEY", "s3cret", 1);
  keyed.connect_and_home();
  EXPECT_TRUE(keyed.driver->homed());
}

TEST_F(LinuxCncProgram, StopsAlthoughAnotherClientHasTakenControl) {
  start_slow_move();
  far_end.steal_control();
  must(rig.stop());
  EXPECT_FALSE(far_end.runs());
  EXPECT_FALSE(far_end.truth().moving);
}

TEST_F(LinuxCncProgram, AStopRightAfterTheStartRunsNothing) {
  rig.connect_and_home();
  rig.start(slow_move);
  must(rig.stop());
  let_pass(loop, 0.05);
  EXPECT_EQ(far_end.starts(), 0);
}

TEST_F(LinuxCncProgram, LeavesSomebodyElsesProgramAlone) {
  rig.connect_and_home();
  far_end.press("mode auto");
  far_end.press("open " + folder.write("theirs.ngc", "G1 X100 F0.01\nM2\n"));
  far_end.press("run");
  wait_until(loop, [this] { return rig.driver->position()[Axis::x] > 0; });
  rig.start(slow_move);
  EXPECT_EQ(refusal(rig.run.wait()).code, ErrorCode::busy);
  EXPECT_EQ(refusal(rig.stop()).code, ErrorCode::busy);
  let_pass(loop, 0.05);
  EXPECT_TRUE(far_end.runs());
}

TEST_F(LinuxCncProgram, HearsThePanel) {
  start_slow_move();
  far_end.press("pause");
  rig.wait_for_event(Event::held);
  far_end.press("resume");
  rig.wait_for_event(Event::resumed);
  far_end.press("estop on");
  EXPECT_TRUE(mentions(refusal_text(rig.run.wait()), {"emergency stop"}));
  must(rig.call(&Driver::clear));
  EXPECT_FALSE(rig.driver->homed());
}

TEST_F(LinuxCncProgram, StartsAtTheProgrammedFeedWhateverThePanelSaid) {
  rig.connect_and_home();
  far_end.press("feed_override 200");
  let_pass(loop, 0.05);
  rig.start(slow_move);
  wait_until(loop, [this] { return far_end.runs(); });
  EXPECT_EQ(far_end.feed_percent(), 100);
  must(rig.call(&FileDriver::set_override, 0.35));
  EXPECT_EQ(far_end.feed_percent(), 35);
}

TEST_F(LinuxCncProgram, AnAbortAtThePanelIsNoSuccessEvenAtTheLastPosition) {
  rig.connect_and_home();
  const Job job = there_and_back_twice();
  rig.start(job);
  wait_until(loop, [this] { return far_end.truth().position[Axis::x] > 1; });
  wait_until(loop, [this] { return far_end.truth().position[Axis::x] == 0; });
  far_end.press("abort");
  EXPECT_TRUE(mentions(refusal_text(rig.run.wait()), {"stopped at the machine"}));
  EXPECT_EQ(far_end.truth().position[Axis::x], 0);
}

TEST_F(LinuxCncProgram, KnowsTheEndWhenAScreenTakesItsMessage) {
  far_end.screen_takes_messages = true;
  far_end.errors = {"left over from yesterday"};
  rig.connect_and_home();
  const Job job = there_and_back_twice();
  rig.start(job);
  wait_until(loop, [this] { return far_end.runs(); });
  far_end.errors = {"Unexpected realtime delay on task 0 with period 1000000"};
  must(rig.run.wait());
  EXPECT_THAT(rig.events, IsEmpty());
}

TEST_F(LinuxCncProgram, AnotherProcessFindsTheRunAgainAndStopsIt) {
  start_slow_move();
  far_end.arm(Mishap::vanish, 0);
  EXPECT_EQ(refusal(rig.run.wait()).code, ErrorCode::link_lost);
  far_end.mend();
  auto later = other_rig();
  later.attach(slow_move);
  wait_until(loop, [&] { return !later.steps.empty(); });
  EXPECT_EQ(later.steps.back(), 1);
  must(later.stop());
  EXPECT_FALSE(far_end.runs());
  EXPECT_EQ(far_end.starts(), 1);
}

TEST_F(LinuxCncProgram, TellsHowARunEndedUnseenOrThatItCannot) {
  const Job job = there_and_back_twice();
  for (const bool aborted : {false, true}) {
    auto first = other_rig();
    first.connect_and_home();
    first.start(job);
    wait_until(loop, [this] { return far_end.truth().position[Axis::x] > 1; });
    far_end.arm(Mishap::vanish, 0);
    if (aborted) {
      far_end.press("abort");
    }
    wait_until(loop, [this] { return !far_end.runs(); });
    far_end.mend();
    auto later = other_rig();
    later.attach(job);
    if (aborted) {
      EXPECT_EQ(refusal(later.run.wait()).code, ErrorCode::not_found);
    } else {
      must(later.run.wait());
    }
  }
}

}  // namespace
}  // namespace runnel::net
