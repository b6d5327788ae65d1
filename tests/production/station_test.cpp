#include <atomic>
#include <filesystem>

#include <poll.h>

#include "core/json_fields.hpp"
#include "motion/simulated/simulated_machine.hpp"
#include "production/machine/local_socket.hpp"
#include "production/machine/owner_socket.hpp"
#include "production/machine/test_patterns.hpp"
#include "tests/database/list_runs.hpp"
#include "tests/production/station_fixture.hpp"

namespace runnel {
namespace {

class Stations : public StationFixture {
 protected:
  Stations() { reopen(); }

  void reopen(double speed = fastest, const char* name = "sim-dlp") {
    station.reset();
    station = must(Station::open(backend, must(load_machine(name)), database, speed));
  }
  void make_ready() const { must(station->make_ready("ann")); }
  void recover() const {
    must(station->clear("ann"));
    must(station->wait());
  }
  void start_endless() {
    Job endless = small_print_job("sim-dlp");
    endless.program.steps.insert(endless.program.steps.begin() + 6, Dwell{24 * 3600});
    make_ready();
    start({.job = loaded(endless), .speed = 100});
    wait_for_status([](const auto& now) { return now.run->checkpoint == "layer 2"; });
  }
  [[nodiscard]] double z_mm() const { return station->status().position[Axis::z]; }
};

TEST_F(Stations, HaveOneOwnerAndStartNothingUntilHomed) {
  EXPECT_EQ(refusal(Station::open(backend, station->machine(), database)).code, ErrorCode::busy);
  EXPECT_TRUE(mentions(refusal_text(station->start({.job = job})), {"sim-dlp", "not connected"}));
  must(station->connect("ann"));
  must(station->wait());
  EXPECT_TRUE(mentions(refusal_text(station->start({.job = job})), {"not homed"}));
  make_ready();
  const auto other = loaded(small_print_job("sim-msla"));
  EXPECT_TRUE(mentions(refusal_text(station->start({.job = other})), {"chip.rjob", "9024 x 5120"}));
  EXPECT_EQ(station->status().state, MachineState::idle);
  EXPECT_THAT(must(list_runs(database)), testing::IsEmpty());
}

TEST_F(Stations, AStartIsUsedOnceHoweverManyAskAtATime) {
  make_ready();
  const std::string token = must(station->preview({.job = job})).token;
  std::atomic<int> started = 0;
  {
    std::array<std::jthread, 6> clicks;
    for (std::jthread& click : clicks) {
      click = std::jthread(
          [&] { started += station->start({.job = job, .preview_token = token}) ? 1 : 0; });
    }
  }
  must(station->wait());
  make_ready();
  EXPECT_TRUE(mentions(refusal_text(station->start({.job = job, .preview_token = token})),
                       {"changed since the start was shown"}));
  reopen();
  make_ready();
  EXPECT_EQ(refusal(station->start({.job = job, .preview_token = token})).code,
            ErrorCode::wrong_state);
  EXPECT_EQ(started, 1);
  EXPECT_EQ(must(list_runs(database)).size(), 1U);
}

TEST_F(Stations, AStopShowsAtOnceAndStaysUntilItIsCleared) {
  start_endless();
  EXPECT_EQ(station->status().run->mask, 1U);
  station->stop("ann");
  station->stop("bob");
  EXPECT_EQ(station->status().state, MachineState::fault);
  EXPECT_EQ(refusal(station->wait()).code, ErrorCode::cancelled);
  EXPECT_EQ(station->status().fault->cause, "aborted by ann");
  EXPECT_EQ(logged(1).summary.ending.state, "aborted");
  EXPECT_TRUE(mentions(refusal_text(station->jog(Axis::z, 1, 0, "bob")), {"aborted by ann"}));
  recover();
  EXPECT_EQ(station->status().state, MachineState::idle);
  EXPECT_FALSE(station->status().run);
}

TEST_F(Stations, AnExceptionOnTheLoopStopsTheRunAndLeavesTheMachineUsable) {
  start_endless();
  backend.post([] { throw std::runtime_error("out of luck"); });
  EXPECT_TRUE(mentions(refusal_text(station->wait()), {"failed inside (out of luck)"}));
  EXPECT_EQ(station->status().light, LightState::off);
  EXPECT_EQ(logged(1).summary.ending.state, "failed");
  recover();
  EXPECT_EQ(station->status().state, MachineState::idle);
}

TEST_F(Stations, AFaultOutlivesItsOwnerAndThePrintResumesOnlyOnceShown) {
  make_ready();
  start({.job = job, .mishap = PlannedMishap{SimulatedMishap::vanish, 2.5}});
  EXPECT_EQ(refusal(station->wait()).code, ErrorCode::link_lost);
  EXPECT_EQ(station->status().light, LightState::unknown);
  EXPECT_EQ(report.resume_from, "layer 2");
  const RunRecord failed = logged(1);
  EXPECT_EQ(failed.summary.ending.state, "failed");
  EXPECT_TRUE(mentions(failed.summary.ending.cause, {"layer 2", "link to the machine has closed"}));
  EXPECT_TRUE(mentions(failed.events.back().text, {"light unknown"}));

  reopen();
  EXPECT_EQ(station->status().state, MachineState::fault);
  EXPECT_EQ(station->status().resume_from, "layer 2");
  EXPECT_EQ(json_of(station->status()).at("resume_job_sha256"), job->sha256);
  recover();
  EXPECT_EQ(station->status().state, MachineState::unhomed);
  make_ready();
  StartOrder order{.job = job, .resume_from = "Layer 2", .keep_exposures = true};
  EXPECT_TRUE(mentions(refusal_text(station->start(order)), {"retract, travel and approach"}));
  const StartPreview preview = must(station->preview(order));
  EXPECT_THAT(preview.warnings, testing::IsEmpty());
  ASSERT_EQ(preview.way_in.size(), 3U);
  EXPECT_EQ(preview.way_in[2].to[Axis::z], 1.05);
  order.preview_token = preview.token;
  start(order);
  must(station->wait());
  ASSERT_EQ(report.exposed->stack.layers.size(), 2U);
  EXPECT_EQ(must(report.exposed->stack.masks->mask(0)), must(job->job.program.masks->mask(1)));
  EXPECT_EQ(station->status().resume_from, "");

  EXPECT_EQ(must(station->preview(order)).warnings.at(0).code, "resume_elsewhere");
  order.resume_from = "layer 4";
  EXPECT_TRUE(mentions(refusal_text(station->preview(order)), {"no \"layer 4\"", "\"layer 3\""}));
}

TEST_F(Stations, JogWithinTheSoftLimits) {
  make_ready();
  must(station->jog(Axis::z, -2.5, 0, "ann"));
  must(station->wait());
  EXPECT_EQ(z_mm(), 7.5);
  EXPECT_TRUE(mentions(refusal_text(station->jog(Axis::z, -8, 0, "ann")), {"-0.5 mm", "0 to 100"}));
  EXPECT_TRUE(mentions(refusal_text(station->jog(Axis::z, 1, 11, "ann")), {"to 10 mm/s"}));
  EXPECT_TRUE(mentions(refusal_text(station->jog(Axis::z, std::nan(""), 0, "ann")), {"a number"}));
  EXPECT_TRUE(mentions(refusal_text(station->jog(Axis::c, 1, 0, "ann")), {"no C axis"}));
  must(station->begin_jog(Axis::z, -10, "ann"));
  must(station->wait());
  EXPECT_GE(z_mm(), 0);
  EXPECT_EQ(station->status().state, MachineState::idle);
}

TEST_F(Stations, AHeldJogEndsOnReleaseOrSilenceAndLatchesNothing) {
  reopen(1);
  make_ready();
  for (const bool released : {true, false}) {
    const double from_mm = z_mm();
    must(station->begin_jog(Axis::z, 0.5, "ann"));
    wait_for_status([&](const auto& now) {
      station->refresh_jog();
      return now.position[Axis::z] > from_mm || now.activity == Activity::none;
    });
    if (released) {
      station->end_jog();
    }
    must(station->wait());
    EXPECT_LT(z_mm(), from_mm + 10);  // Its travel would take three minutes.
    EXPECT_EQ(station->status().state, MachineState::idle);
  }
}

TEST_F(Stations, ATouchOffMovesTheJobAndIsRemembered) {
  make_ready();
  must(station->touch_off(Axis::z, 9.75, "ann"));
  EXPECT_EQ(station->status().work_position[Axis::z], 9.75);
  EXPECT_EQ(refusal(station->set_work_offset(Axis::z, INFINITY, "ann")).code, ErrorCode::usage);
  reopen();
  make_ready();
  const StartPreview preview = must(station->preview({.job = job}));
  EXPECT_DOUBLE_EQ(preview.deepest_z_mm, 0.3);
  EXPECT_NEAR(preview.deepest_work_z_mm, 0.05, 1e-12);
  must(station->set_work_offset(Axis::z, -0.1, "ann"));
  EXPECT_TRUE(mentions(refusal_text(station->start({.job = job})), {"-0.05 mm", "work offset"}));
}

TEST_F(Stations, ShowATestPatternWithoutMoving) {
  make_ready();
  EXPECT_TRUE(
      mentions(refusal_text(station->show_test_pattern("dots", 1, "ann")), {"grid, checker"}));
  EXPECT_EQ(refusal(station->show_test_pattern("white", -1, "ann")).code, ErrorCode::usage);
  must(station->show_test_pattern("white", 2, "ann"));
  must(station->wait());
  PrintedPart part;
  must(station->with_simulated(
      [&](SimulatedMachine& machine) { part = std::get<PrintedPart>(machine.workpiece()); }));
  ASSERT_EQ(part.exposures.size(), 1U);
  EXPECT_DOUBLE_EQ(part.lit_s, 2);
  EXPECT_NEAR(part.exposures[0].area_mm2, 38.4 * 21.6, 1e-9);
  EXPECT_EQ(z_mm(), 10);

  const Screen screen{.width_px = 400, .height_px = 200};
  EXPECT_EQ(measure(must(test_pattern("checker", screen))).lit_pixels, 400 * 200 / 2);
  // Three whole rows; 99 rows with the filled cells and three lines; 98 with five lines.
  EXPECT_EQ(measure(must(test_pattern("grid", screen))).lit_pixels, 3 * 400 + 99 * 203 + 98 * 5);
}

TEST_F(Stations, APromptIsAnsweredOnceByItsNumber) {
  Job asking = small_print_job("sim-dlp");
  asking.program.steps.insert(asking.program.steps.end(), {Prompt{"Wash it"}, Prompt{"Dry it"}});
  make_ready();
  start({.job = loaded(asking)});
  EXPECT_EQ(wait_for_status([](const auto& now) { return now.run->prompt.has_value(); }).state,
            MachineState::holding);
  must(station->answer(1, "ann"));
  wait_for_status([](const auto& now) { return now.run->prompt == "Dry it"; });
  EXPECT_EQ(refusal(station->answer(1, "ann")).code, ErrorCode::wrong_state);
  must(station->answer(2, "ann"));
  must(station->wait());
}

TEST_F(Stations, TheEndOfOneRunMayStartTheNext) {
  make_ready();
  must(station->start({.job = job, .on_end = [&](const RunReport&) { start({.job = job}); }}));
  must(station->wait());
  EXPECT_EQ(report.summary.id, 2);
  EXPECT_TRUE(mentions(report.summary.ending.outcome, {R"("layers":3,)"}));
}

TEST_F(Stations, AnOwnerThatGoesStopsItsRunAndLogsThat) {
  start_endless();
  station.reset();
  EXPECT_EQ(logged(1).summary.ending.state, "aborted");
  EXPECT_EQ(refusal(ask_owner_for_status(database, "sim-dlp")).code, ErrorCode::not_found);
}

TEST_F(Stations, AnswerOnTheirSocketWhateverOtherCallersDo) {
  std::filesystem::create_directory(scratch.path(std::string(150, 'x')));
  database = scratch.path(std::string(150, 'x') + "/" + std::string(100, 'y') + ".db");
  reopen();
  start_endless();
  const std::string path = owner_socket_path(database, "sim-dlp");
  const auto deadline = SocketDeadline::clock::now() + std::chrono::seconds(60);
  const Descriptor silent = must(connect_locally(path));
  const Descriptor garbled = must(connect_locally(path));
  ASSERT_TRUE(send_whole(garbled, "{\"command\": 7\n", deadline));
  std::string reply;
  while (wait_for_socket(garbled, POLLIN, deadline) && receive_available(garbled, reply)) {
  }
  EXPECT_TRUE(parse_json(reply).contains("error"));

  EXPECT_EQ(must(ask_owner_for_status(database, "sim-dlp")).at("run").at("checkpoint"), "layer 2");
  EXPECT_TRUE(mentions(refusal_text(ask_owner(database, "sim-dlp", {"resume"})), {"not held"}));
  EXPECT_EQ(must(ask_owner(database, "sim-dlp", {"hold", "bob"})).at("state"), "holding");
  must(ask_owner_to_stop(database, "sim-dlp", "bob"));
  EXPECT_EQ(refusal(station->wait()).cause, "aborted by bob");
}

}  // namespace
}  // namespace runnel
