#include <nlohmann/json.hpp>

#include "formats/printer/printer_formats.hpp"
#include "job/rjob/rjob.hpp"
#include "motion/drivers/sdcp/find_printers.hpp"
#include "motion/drivers/sdcp/messages.hpp"
#include "tests/motion/network/network_rigs.hpp"
#include "tests/support/process.hpp"

namespace runnel::net {
namespace {

class Sdcp : public testing::Test {
 protected:
  void TearDown() override { EXPECT_THAT(far_end.truth().violations, testing::IsEmpty()); }

  void start(const Job& job) {
    must(rig.call(&Driver::connect));
    rig.start(job);
    wait_until(loop, [this] { return far_end.truth().lit; });
  }
  std::string refusal_to_prepare() {
    must(rig.call(&Driver::connect));
    return refusal_text(rig.prepare({&brief, "run-1"}));
  }
  std::vector<FoundPrinter> find() {
    Pending pending(loop);
    std::vector<FoundPrinter> found;
    const std::jthread finder([&, done = pending.done(), port = far_end.discovery_port()] {
      found = must(find_sdcp_printers("127.0.0.1", port, 1));
      done({});
    });
    must(pending.wait());
    return found;
  }
  // Noise, so that the file needs several pieces.
  Job large_job() {
    Random random(3);
    Mask mask(320, 200);
    for (int pixel = 0; pixel < 320 * 200; ++pixel) {
      mask.add(pixel / 320, pixel % 320, pixel % 320 + 1,
               static_cast<std::uint8_t>(random.whole(1, 255)));
    }
    return print_for(printer, 20, 2, mask);
  }

  EventLoop loop;
  SdcpDouble far_end{loop};
  Printer printer = printer_for(far_end);
  Job brief = print_for(printer, 3);
  Job endless = print_for(printer, 3, 1000);
  Driven<FileDriver> rig{loop, sdcp_driver(loop, printer)};
};

TEST_F(Sdcp, FindsAPrinterOnceAndKeepsItsNameHarmless) {
  const std::vector<FoundPrinter> found = find();
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].address, "127.0.0.1");
  EXPECT_EQ(found[0].name, "Bench?[2J");
  EXPECT_TRUE(found[0].supported);
}

TEST_F(Sdcp, RefusesAPrinterThatSpeaksMqtt) {
  far_end.speaks_version_1 = true;
  EXPECT_FALSE(find().at(0).supported);
  EXPECT_TRUE(mentions(refusal_text(rig.call(&Driver::connect)), {"V1.0.0", "USB"}));
}

TEST_F(Sdcp, GivesUpOnASilentAddress) {
  far_end.arm(Mishap::stall, 0);
  EXPECT_TRUE(mentions(refusal_text(rig.call(&Driver::connect)), {"no printer answered"}));
  EXPECT_EQ(rig.driver->light(), LightState::unknown);
}

TEST_F(Sdcp, UploadsTheSlicersOwnBytesInPieces) {
  const Job job = large_job();
  MemorySink file;
  must(write_printer_file(*find_printer_format(".goo"), std::get<Print>(job.process), file));
  must(rig.call(&Driver::connect));
  must(rig.prepare({&job, "run-1"}));
  EXPECT_GT(far_end.pieces(), 1);
  EXPECT_EQ(far_end.pieces(), (file.size() + 1048575) / 1048576);
  EXPECT_TRUE(far_end.files["run-1.goo"] == file.bytes());
  EXPECT_FALSE(far_end.truth().has_moved);
}

TEST_F(Sdcp, ACancelledUploadIsWithdrawn) {
  const Job job = large_job();
  must(rig.call(&Driver::connect));
  std::stop_source cancel;
  const Progress progress{cancel.get_token(), [&](std::string_view stage, double share) {
                            if (stage == "uploading" && share > 0) {
                              cancel.request_stop();
                            }
                          }};
  EXPECT_EQ(refusal(rig.prepare({&job, "run-1"}, progress)).code, ErrorCode::cancelled);
  EXPECT_EQ(far_end.pieces(), 1);
  wait_until(loop, [this] { return !far_end.receives(); });
}

TEST_F(Sdcp, AnUploadCanFailAfterItsLastPiece) {
  far_end.damages_uploads = true;
  EXPECT_TRUE(mentions(refusal_to_prepare(), {"rejected the upload", "checksum"}));
  far_end.is_full = true;
  EXPECT_TRUE(mentions(refusal_to_prepare(), {"cannot open the file"}));
}

TEST_F(Sdcp, UploadsNothingToAnotherModel) {
  far_end.resolution = "7680x4320";
  EXPECT_TRUE(mentions(refusal_to_prepare(), {"7680x4320", "320x200"}));
  far_end.resolution = "320x200";
  far_end.file_type = "CTB";
  EXPECT_TRUE(mentions(refusal_to_prepare(), {"ctb", "goo"}));
  EXPECT_EQ(far_end.pieces(), 0);
}

TEST_F(Sdcp, DoesNotTakeTheLastPrintsEndOrLayerForItsOwn) {
  start(brief);
  must(rig.run.wait());
  EXPECT_EQ(far_end.truth().exposures, 3);
  ASSERT_EQ(rig.steps.size(), 3);
  for (std::size_t layer = 0; layer < 3; ++layer) {
    EXPECT_EQ(std::get<Checkpoint>(brief.program.steps[rig.steps[layer]]).label,
              "layer " + std::to_string(layer + 1));
  }
  wait_until(loop, [this] { return far_end.files.empty(); });
  EXPECT_EQ(refusal(rig.call(&FileDriver::run, rig.note_step())).code, ErrorCode::wrong_state);
}

TEST_F(Sdcp, BeginsAtALayer) {
  must(rig.call(&Driver::connect));
  const std::size_t third_layer = brief.program.steps.size() / 3 * 2;
  must(rig.prepare({&brief, "run-1", third_layer}));
  must(rig.call(&FileDriver::run, rig.note_step()));
  EXPECT_EQ(far_end.truth().exposures, 1);
  EXPECT_THAT(rig.steps, testing::ElementsAre(third_layer));
}

TEST_F(Sdcp, TellsTheTwoTablesOfFileFaultsApart) {
  must(rig.call(&Driver::connect));
  far_end.start_ack = 5;
  rig.start(brief);
  EXPECT_TRUE(mentions(refusal_text(rig.run.wait()), {"another resolution"}));
  far_end.start_ack = 0;
  far_end.file_error = 5;
  rig.start(brief, "run-2");
  EXPECT_TRUE(mentions(refusal_text(rig.run.wait()), {"another model"}));
}

TEST_F(Sdcp, GivesTheCauseOfAFaultFromTheHistory) {
  start(endless);
  far_end.arm(Mishap::limit, 0);
  EXPECT_TRUE(mentions(refusal_text(rig.run.wait()), {"Z motor", "14"}));
}

TEST_F(Sdcp, APauseThatIsRefusedAtFirstIsAskedForAgain) {
  must(rig.call(&Driver::connect));
  const Job job = print_for(printer, 200);
  rig.start(job);
  must(rig.call(&FileDriver::hold));
  const std::size_t exposures = far_end.truth().exposures;
  let_pass(loop, 0.1);
  EXPECT_EQ(far_end.truth().exposures, exposures);
  EXPECT_TRUE(far_end.prints());
  must(rig.call(&FileDriver::resume));
  wait_until(loop, [&] { return far_end.truth().exposures > exposures; });
  EXPECT_THAT(rig.events, testing::IsEmpty());
}

TEST_F(Sdcp, AStopRightAfterTheStartStillStops) {
  must(rig.call(&Driver::connect));
  rig.start(endless);
  must(rig.stop());
  EXPECT_EQ(far_end.starts(), 1);
  EXPECT_FALSE(far_end.prints());
  EXPECT_EQ(rig.driver->light(), LightState::off);
}

TEST_F(Sdcp, HearsThePanel) {
  const Job job = print_for(printer, 2000);
  start(job);
  far_end.press(129);
  rig.wait_for_event(DriverEvent::Kind::held);
  far_end.press(131);
  rig.wait_for_event(DriverEvent::Kind::resumed);
  far_end.press(130);
  EXPECT_EQ(refusal(rig.run.wait()).code, ErrorCode::cancelled);
}

TEST_F(Sdcp, LeavesSomebodyElsesPrintAlone) {
  must(rig.call(&Driver::connect));
  must(rig.prepare({&endless, "run-1"}));
  far_end.files["theirs.goo"] = far_end.files["run-1.goo"];
  far_end.start("theirs.goo", 0);
  wait_until(loop, [this] { return rig.driver->light() == LightState::lit; });
  EXPECT_EQ(refusal(rig.call(&FileDriver::run, rig.note_step())).code, ErrorCode::busy);
  EXPECT_EQ(refusal(rig.stop()).code, ErrorCode::busy);
  let_pass(loop, 0.05);
  EXPECT_TRUE(far_end.truth().lit);
}

TEST_F(Sdcp, AnotherProcessFindsThePrintAgain) {
  start(endless);
  far_end.arm(Mishap::vanish, 0);
  EXPECT_EQ(refusal(rig.run.wait()).code, ErrorCode::link_lost);
  EXPECT_EQ(rig.driver->light(), LightState::unknown);
  far_end.mend();
  Driven<FileDriver> later(loop, sdcp_driver(loop, printer));
  later.attach(endless);
  EXPECT_EQ(later.driver->light(), LightState::lit);
  far_end.hurry();
  must(later.run.wait());
  EXPECT_EQ(far_end.starts(), 1);
  EXPECT_EQ(far_end.pieces(), 1);
  EXPECT_EQ(far_end.truth().exposures, 3);
}

TEST_F(Sdcp, AfterARestartOnlyTheHistoryCanTell) {
  for (const bool keeps_history : {true, false}) {
    far_end.keeps_history = keeps_history;
    const std::string name = keeps_history ? "run-1" : "run-2";
    must(rig.call(&Driver::connect));
    rig.start(brief, name);
    wait_until(loop, [this] { return far_end.prints(); });
    far_end.arm(Mishap::vanish, 0);
    wait_until(loop, [this] { return !far_end.prints(); });
    far_end.arm(Mishap::restart, 0);
    Driven<FileDriver> later(loop, sdcp_driver(loop, printer));
    later.attach(brief, name);
    if (keeps_history) {
      must(later.run.wait());
    } else {
      EXPECT_EQ(refusal(later.run.wait()).code, ErrorCode::not_found);
    }
  }
}

TEST_F(Sdcp, TheCommandLinePrintsAndLeavesALostRunUnknown) {
  const Scratch folder;
  folder.write("mars.toml", replaced(printer.info.toml, "timeout_s = 0.3", "timeout_s = 20.0"));
  MemorySink job;
  must(write_rjob(brief, job));
  folder.write("block.rjob", job.bytes());
  const auto command = [&](const std::string& arguments, const std::function<void()>& meanwhile) {
    Pending pending(loop);
    Finished finished;
    const std::jthread user([&, done = pending.done()] {
      finished = run_runnel(arguments + " --db lab.db", folder);
      done({});
    });
    meanwhile();
    must(pending.wait());
    return finished;
  };
  const std::string run = "run block.rjob --machine mars.toml";
  const auto confirmed_run = [&] {
    const Json preview = Json::parse(command(run + " --preview --json", [] {}).out);
    return run + " --confirm " + preview.at("ticket").get<std::string>();
  };
  EXPECT_TRUE(
      mentions(command(run, [] {}).err, {"no terminal", confirmed_run().substr(run.size())}));
  const Finished printed = command(confirmed_run(), [] {});
  ASSERT_EQ(printed.status, 0) << printed.err;
  EXPECT_EQ(far_end.truth().exposures, 3);

  const Finished lost = command(confirmed_run(), [this] {
    wait_until(loop, [this] { return far_end.truth().lit; });
    far_end.arm(Mishap::vanish, 0);
  });
  EXPECT_EQ(lost.status, 1);
  EXPECT_EQ(Json::parse(command("runs --json", [] {}).out).size(), 2);
  EXPECT_TRUE(mentions(command("runs", [] {}).out, {"done", "unknown"}));
  far_end.mend();
  EXPECT_TRUE(mentions(command(run, [] {}).err, {"run 2, whose state is unknown"}));
  EXPECT_EQ(far_end.starts(), 2);
}

TEST_F(Sdcp, IgnoresWhatItCannotRead) {
  start(endless);
  const std::string about = R"({"Topic":"sdcp/status/00000000feedbeef","Status":)";
  for (const std::string& text :
       {std::string("{"), std::string("[]"), std::string(100'000, '['), about + "7}",
        about + R"({"CurrentStatus":["x"],"PrintInfo":{"Status":9}}})",
        about + R"({"CurrentStatus":[0],"PrintInfo":{"Status":1e99}}})",
        std::string(R"({"Topic":"sdcp/status/another","Status":)"
                    R"({"CurrentStatus":[0],"PrintInfo":{"Status":9,"TaskId":"task-1"}}})"),
        std::string(R"({"Topic":"sdcp/response/00000000feedbeef","Data":{"Data":{}}})")}) {
    far_end.say(text);
  }
  let_pass(loop, 0.1);
  EXPECT_FALSE(rig.run.ended());
  far_end.hurry();
  must(rig.run.wait());
}

}  // namespace
}  // namespace runnel::net
