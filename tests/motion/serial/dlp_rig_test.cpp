#include <filesystem>

#include "motion/drivers/choose_driver.hpp"
#include "motion/drivers/serial/ports.hpp"
#include "tests/motion/serial/rig_trial.hpp"

namespace runnel::doubles {
namespace {

const std::vector<RigBuild> every_rig{{Firmware::grbl, "coolant"},
                                      {Firmware::grbl_hal, "spindle"},
                                      {Firmware::marlin, "pin"},
                                      {Firmware::old_marlin, "fan"},
                                      {Firmware::marlin, "dlp4710"}};

TEST(DlpRig, GivesEachMaskItsHeightTimeAndPower) {
  for (const RigBuild& build : every_rig) {
    SCOPED_TRACE(build.light);
    RigTrial trial(build);
    trial.connect_and_home();
    Program program = trial.bench().job(Errand::brief).program;
    const double power = build.light == "coolant" ? 1 : 0.4;
    double time_s = 0;
    for (Step& step : program.steps) {
      if (auto* expose = std::get_if<Expose>(&step)) {
        *expose = {.mask = expose->mask, .time_s = time_s += 0.05, .power = power};
      }
    }
    trial.start(program);
    ASSERT_EQ(trial.finish(), RunState::done);
    ASSERT_EQ(trial.truth().exposures, 2);
    for (const int layer : {0, 1}) {
      const Flash& flash = trial.rig().physics.flashes[layer];
      EXPECT_NEAR(flash.position[Axis::z], 0.05 * (layer + 1), 1e-6);
      EXPECT_NEAR(flash.time_s, 0.05 * (layer + 1), 1e-9);
      EXPECT_NEAR(flash.power, power, 1e-6);
      EXPECT_EQ(trial.rig().lit_masks[layer], must(program.masks->mask(layer)));
    }
    EXPECT_THAT(trial.rig().shown.runs(), IsEmpty());
  }
}

// The executor never asks for these.
TEST(DlpRig, RefusesLightInMotionAndMotionInTheLight) {
  for (const RigBuild& build : every_rig) {
    SCOPED_TRACE(build.light);
    RigTrial trial(build);
    trial.connect_and_home();
    Segment up{.from = trial.driver().position(), .to = trial.driver().position(), .duration_s = 1};
    up.to[Axis::z] += 1;
    const auto move = [&] {
      return trial.call("a move", [&](Done done) { trial.blocks().send(up, std::move(done)); });
    };
    must(move());
    EXPECT_EQ(refusal(trial.expose(0.05)).code, ErrorCode::wrong_state);
    must(trial.call("a drain", [&](Done done) { trial.blocks().drain(std::move(done)); }));
    trial.start_exposing();
    EXPECT_EQ(refusal(move()).code, ErrorCode::wrong_state);
    EXPECT_EQ(trial.truth().exposures, 1);
    EXPECT_THAT(trial.truth().violations, IsEmpty());
  }
}

TEST(DlpRig, TheBoardEndsAnExposureWhenTheHostIsGone) {
  for (const RigBuild& build : std::span(every_rig).first(4)) {
    RigTrial trial(build);
    trial.connect_and_home();
    trial.rig().physics.on_light = [&](bool lit) {
      if (lit) {
        trial.rig().board().suffer(Mishap::vanish);
      }
    };
    EXPECT_EQ(refusal(trial.expose(2)).code, ErrorCode::link_lost);
    EXPECT_EQ(trial.driver().light(), LightState::unknown);
    trial.wait_until("the dark", [&] { return !trial.truth().lit; });
    EXPECT_NEAR(trial.rig().physics.flashes.at(0).time_s, 2, 1e-9);
    EXPECT_TRUE(trial.driver().capabilities().light->ends_exposure);
  }
}

TEST(DlpRig, AnEngineWithoutATimerIsSwitchedOffByTheHost) {
  RigTrial trial({Firmware::grbl, "dlp4710"});
  trial.rig().engine().has_timer = false;
  trial.connect_and_home();
  trial.expect_brief_job_runs();
  EXPECT_FALSE(trial.driver().capabilities().light->ends_exposure);
}

TEST(DlpRig, AnEngineThatRefusesItsTimeIsSwitchedOff) {
  RigTrial trial({Firmware::grbl, "dlp4710"});
  trial.connect_and_home();
  trial.rig().engine().tamper_command = change_first("LEDT", "LEDX");
  trial.start(Errand::brief);
  EXPECT_TRUE(mentions(trial.failure(), {"engine", "refused `WT+LEDT=50`"}));
  trial.expect_safe();
}

TEST(DlpRig, ALostPicturePutsTheLightOut) {
  for (const char* light : {"coolant", "dlp4710"}) {
    RigTrial trial({Firmware::grbl, light});
    trial.connect_and_home();
    trial.start_exposing();
    trial.rig().lose_display();
    EXPECT_TRUE(mentions(trial.failure(), {"no picture"}));
    trial.expect_safe();
    EXPECT_FALSE(trial.expose(0.05));
    must(trial.call("clear", &Driver::clear));
    trial.expect_brief_job_runs();
  }
}

TEST(DlpRig, HomingCanBeStoppedAndHasADeadline) {
  for (RigBuild build : std::span(every_rig).first(4)) {
    SCOPED_TRACE(build.light);
    build.profile_edits = {{"silence_s", "homing_s = 0.3\nsilence_s"}};
    RigTrial trial(build);
    must(trial.call("connect", &Driver::connect));
    trial.rig().board().clock_speed = 1e-4;
    trial.driver().home([](const Result<void>&) {});
    trial.wait_until("homing", [&] { return trial.truth().moving; });
    trial.driver().make_safe();
    must(trial.call("halt", &Driver::halt));
    EXPECT_FALSE(trial.truth().moving || trial.driver().homed());
    EXPECT_TRUE(mentions(refusal_text(trial.call("home", &Driver::home)), {"after 0.3 s"}));
    trial.wait_until("the stop", [&] { return !trial.truth().moving; });
  }
}

TEST(SerialPorts, SayWhyTheyCannotBeUsed) {
  RigTrial trial;
  const Scratch& folder = trial.rig().folder();
  EXPECT_TRUE(mentions(refusal_text(open_serial_port(folder.path("none"), 115200)),
                       {"none", "no such file", "runnel machine ports"}));
  EXPECT_TRUE(mentions(refusal_text(open_serial_port(folder.write("notes", "text"), 115200)),
                       {"notes", "not a serial port"}));
  EXPECT_EQ(folder.read("notes"), "text");
  must(trial.call("connect", &Driver::connect));
  EXPECT_EQ(refusal(open_serial_port(folder.path("board"), 115200)).code, ErrorCode::busy);
}

TEST(SerialPorts, ASilentPortFailsByItsDeadline) {
  for (const RigBuild& build : {every_rig[1], every_rig[2]}) {
    RigTrial trial(build);
    trial.rig().board().suffer(Mishap::stall);
    const Error error = refusal(trial.call("connect", &Driver::connect));
    EXPECT_EQ(error.code, ErrorCode::link_lost);
    EXPECT_TRUE(mentions(describe(error), {"board answers", "driver.baud"}));
    EXPECT_EQ(trial.driver().light(), LightState::unknown);
  }
}

TEST(RigProfiles, EachExampleHasADriverAndSaysWhatIsGuessed) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(project_path("examples/rigs"))) {
    const Printer printer = must(load_printer(file.path()));
    EventLoop loop;
    const auto driver = must(choose_driver(loop, printer));  // It opens no port.
    EXPECT_EQ(driver->capabilities().light.value().timer_step_s, printer.exposure_step_s);
    EXPECT_THAT(printer.info.assumed, testing::Contains("driver"));
    ++count;
  }
  EXPECT_EQ(count, 6);
  const Screen liverpool = must(load_printer("examples/rigs/liverpool-sxga.toml")).screen;
  EXPECT_NEAR(liverpool.width_mm(), 27.77, 1e-3);
  EXPECT_NEAR(liverpool.height_mm(), 20.83, 1e-3);
  const Screen pan_chen = must(load_printer("examples/rigs/pan-chen.toml")).screen;
  EXPECT_NEAR(pan_chen.width_mm(), 12.7, 1e-3);
  EXPECT_NEAR(pan_chen.height_mm(), 9.5, 1e-3);
}

TEST(RigProfiles, RefuseWhatTheHardwareCannotDo) {
  for (const auto& [from, to, words] : std::vector<std::array<const char*, 3>>{
           {"silence_s", "baud = 1200\nsilence_s", "driver.baud"},
           {"silence_s", "homing_switches = false\nsilence_s", "be 0 without homing switches"},
           {"\"coolant\"", "\"pin\"", "projector.switch"},
           {"adjustable_power = false", "adjustable_power = true", "cannot dim"},
           {"[light]", "[light]\ntimer_step_ms = 0", "light.timer_step_ms"},
           {"status_period_ms = 3", "status_period_ms = 100", "three times"}}) {
    const std::string text = rig_profile({.profile_edits = {{from, to}}}, "/nowhere");
    EXPECT_TRUE(mentions(refusal_text(parse_printer({"rig.toml", text})), {"rig.toml", words}));
  }
}

}  // namespace
}  // namespace runnel::doubles
