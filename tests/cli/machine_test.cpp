#include <thread>

#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

#include "core/json_fields.hpp"
#include "core/system/descriptor.hpp"
#include "tests/production/run_jobs.hpp"
#include "tests/support/process.hpp"

namespace runnel {
namespace {

class MachineCommand : public testing::Test {
 protected:
  // As a shell would split it.
  Finished runnel(const std::string& arguments) const {
    return run_program({"sh", "-c", "exec \"$0\" " + arguments + " --db runs.db", runnel_path()},
                       scratch);
  }
  Json json(const std::string& arguments) const {
    const Finished finished = runnel(arguments + " --json");
    EXPECT_EQ(finished.status, 0) << finished.err;
    return parse_json(finished.out);
  }
  void make_cut() const {
    json(
        "cam serpentine --loops 1 --radius 1 --lead 1 --half-width 1 --lathe sim-lathe --tool "
        "diamond-r14 --depths 5,5 --feed 3 -o cut.rjob");
  }
  void wait_for_status(const std::string& text) const {
    for (int tries = 0; tries < 1000; ++tries) {
      if (mentions(runnel("machine status sim-dlp").out, {text})) {
        return;
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    FAIL() << "the status never said " << text;
  }

  Scratch scratch;
};

TEST_F(MachineCommand, LookingMakesNoDatabase) {
  EXPECT_EQ(json("machine status sim-dlp").at("state"), "disconnected");
  EXPECT_TRUE(json("machine ports").is_array());
  EXPECT_TRUE(mentions(runnel("machine stop sim-dlp").err, {"no process owns the machine"}));
  EXPECT_TRUE(mentions(runnel("machine check elegoo-saturn").err, {"no driver"}));
  EXPECT_THAT(scratch.names(), testing::IsEmpty());
}

TEST_F(MachineCommand, FindsAPrinterAtOneAddress) {
  const Descriptor printer(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* const any_address = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof(address);
  ASSERT_EQ(bind(printer.number(), any_address, size), 0);
  ASSERT_EQ(getsockname(printer.number(), any_address, &size), 0);
  Process find({runnel_path(), "machine", "find", "--host", "127.0.0.1", "--port",
                std::to_string(ntohs(address.sin_port)), "--wait", "2"},
               scratch);

  pollfd question{.fd = printer.number(), .events = POLLIN};
  ASSERT_EQ(poll(&question, 1, 60'000), 1);
  char letter = 0;
  ASSERT_EQ(recvfrom(printer.number(), &letter, 1, 0, any_address, &size), 1);
  const std::string answer = R"({"Id": "1", "Data": {"Name": "Bench", "MachineName": "Mars",
      "BrandName": "CBD", "MainboardIP": "127.0.0.1", "MainboardID": "00ab",
      "ProtocolVersion": "V3.0.0", "FirmwareVersion": "V1.2"}})";
  ASSERT_GT(sendto(printer.number(), answer.data(), answer.size(), 0, any_address, size), 0);
  EXPECT_TRUE(mentions(find.wait().out, {"127.0.0.1", "Bench", "Mars", "V3.0.0"}));
}

TEST_F(MachineCommand, HomesJogsAndTouchesOffForTheNextRun) {
  make_cut();
  EXPECT_TRUE(mentions(runnel("machine jog sim-lathe z -1").err, {"not homed", "--home"}));
  EXPECT_EQ(json("machine home sim-lathe").at("state"), "idle");
  EXPECT_EQ(json("machine jog sim-lathe Z -7.5 --feed 100").at("position").at("z_mm"), 2.5);
  EXPECT_EQ(runnel("machine jog sim-lathe z -200").status, 1);
  EXPECT_EQ(runnel("machine jog sim-lathe w 1").status, 2);
  EXPECT_EQ(json("machine touch-off sim-lathe z 0.5").at("work_offset").at("z_mm"), 2);

  const std::string run = "run cut.rjob --machine sim-lathe --speed max";
  const Finished dry = runnel(run + " --dry-run");
  EXPECT_TRUE(mentions(dry.out, {"Length cut    0 mm", "Dry run"}));
  const Finished cut = runnel(run);
  EXPECT_TRUE(mentions(cut.err, {"-0.01 mm, where the machine reads 1.99 mm", "--dry-run"}));
  EXPECT_TRUE(mentions(cut.out, {"run 2: done", "-0.01 mm"}));
}

TEST_F(MachineCommand, TheConsoleTakesLinesAndEndsAtAFailure) {
  scratch.write("lines",
                "\xEF\xBB\xBFHome\r\n\r\njog z -0.1 --feed 10 # nearer\r\ntouch-off z\r\n");
  EXPECT_EQ(json("machine console sim-dlp <lines").at("work_offset").at("z_mm"), 9.9);
  scratch.write("lines", "status\njog z 500\noffset z 0\n");
  const Finished failed = runnel("machine console sim-dlp <lines");
  EXPECT_EQ(failed.status, 1);
  EXPECT_TRUE(mentions(failed.err, {"line 2", "its travel is 0 to 100 mm"}));
  EXPECT_EQ(json("machine status sim-dlp").at("work_offset").at("z_mm"), 9.9);
}

TEST_F(MachineCommand, SeesPausesAndStopsAnotherProcesssRun) {
  Job job = small_print_job("sim-dlp");
  job.program.steps.insert(job.program.steps.begin() + 1, Dwell{3600});
  scratch.write("chip.rjob", rjob_bytes(job));
  Process run({runnel_path(), "run", "chip.rjob", "--machine", "sim-dlp", "--db", "runs.db"},
              scratch);
  wait_for_status("layer 1");
  EXPECT_TRUE(mentions(runnel("machine home sim-dlp").err, {"busy"}));
  EXPECT_EQ(json("machine pause sim-dlp").at("run").at("pausing"), true);
  EXPECT_EQ(json("machine feed sim-dlp 50").at("run").at("feed_override"), 0.5);
  EXPECT_EQ(json("machine hold sim-dlp").at("state"), "holding");
  EXPECT_EQ(json("machine resume sim-dlp").at("state"), "running");
  EXPECT_EQ(json("machine stop sim-dlp").at("state"), "fault");
  const Finished finished = run.wait();
  EXPECT_EQ(finished.status, 1);
  EXPECT_TRUE(
      mentions(finished.out, {"run 1: aborted", "Lateness", "Real time", "--resume 'layer 1'"}));
  EXPECT_GT(json("runs 1").at("outcome").at("timing").at("ticks"), 0);
}

TEST_F(MachineCommand, ACutResumesAfterAFaultOnlyOnceClearedAndShown) {
  make_cut();
  const std::string run = "run cut.rjob --machine sim-lathe --speed max";
  const Json whole = json(run);
  const double moment_s = 0.75 * whole.at("machine_time_s").get<double>();
  const Finished failed = runnel(run + " --fault garble@" + std::to_string(moment_s));
  EXPECT_TRUE(mentions(failed.out, {"run 2: failed", "--resume 'stroke 2'"}));

  const std::string resume = run + " --resume 'stroke 2'";
  EXPECT_TRUE(mentions(runnel(resume).err, {"stopped: a reply from the machine was damaged"}));
  json("machine clear sim-lathe");
  EXPECT_TRUE(mentions(runnel(resume).err,
                       {"Retract", "Z -0.01 to 10", "Travel", "Approach", "--confirm"}));
  EXPECT_TRUE(mentions(runnel(resume + " --confirm 0123").err, {"changed since"}));
  const std::string token = json(resume + " --preview").at("ticket");
  EXPECT_NEAR(json(resume + " --confirm " + token).at("outcome").at("length_mm").get<double>(),
              whole.at("outcome").at("length_mm").get<double>() / 2, 1e-4);
}

TEST_F(MachineCommand, AFollowingErrorShowsOnTheWork) {
  make_cut();
  const std::string run = "run cut.rjob --machine sim-lathe --speed max ";
  const Json outcome = json(run + "--following-error 0.5").at("outcome");
  EXPECT_NEAR(outcome.at("following_error_um").get<double>(), 0.5 * 3, 0.05);
  for (const std::string flag : {"--following-error=-1", "--following-error nan", "--fault limit",
                                 "--fault fire@1", "--fault limit@-1", "--exposed a.rjob"}) {
    EXPECT_EQ(runnel(run + flag).status, 2) << flag;
  }
}

TEST_F(MachineCommand, WhatWasExposedGoesToTheCureSimulator) {
  json("slice " + project_path("examples/chip.stl") +
       " --printer sim-dlp --resin reference-clear --layer 200 -o chip.rjob");
  json("run chip.rjob --machine sim-dlp --speed max --exposed lit.rjob");
  const Json planned = json("simulate chip.rjob");
  EXPECT_EQ(json("simulate lit.rjob").at("parts"), planned.at("parts"));
  EXPECT_EQ(runnel("run chip.rjob --machine sim-dlp --speed max --exposed lit.rjob --fault "
                   "restart@100")
                .status,
            1);
  EXPECT_NE(json("simulate lit.rjob").at("parts"), planned.at("parts"));
}

}  // namespace
}  // namespace runnel
