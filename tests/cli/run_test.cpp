#include <csignal>
#include <thread>

#include "core/json_fields.hpp"
#include "database/run_reader.hpp"
#include "tests/cli/terminal.hpp"
#include "tests/database/list_runs.hpp"
#include "tests/production/run_jobs.hpp"
#include "tests/support/process.hpp"

namespace runnel {
namespace {

class RunCommand : public testing::Test {
 protected:
  RunCommand() { scratch.write("chip.rjob", rjob_bytes(small_print_job("sim-dlp"))); }

  Finished runnel(const std::string& arguments) {
    return run_runnel(arguments + " --db runs.db", scratch);
  }
  // `runnel run chip.rjob` on sim-dlp, with the shell's words before and after it.
  Process start(const std::string& flags, const std::string& before = "") {
    return {
        {"sh", "-c", before + "exec \"$0\" run chip.rjob --machine sim-dlp --db runs.db " + flags,
         runnel_path()},
        scratch};
  }
  void wait_for_logged(const std::string& kind) const {
    for (int tries = 0; tries < 3000; ++tries) {
      const Result<RunRecord> run = read_run(scratch.path("runs.db"), 1);
      if (run && std::ranges::count(run->events, kind, &LoggedEvent::kind) > 0) {
        return;
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    FAIL() << "no " << kind << " was logged";
  }
  // A job that takes minutes even at full speed.
  void make_the_job_endless() const {
    Job job = small_print_job("sim-dlp");
    job.program.steps.insert(job.program.steps.end(), 80, Dwell{24 * 3600});
    scratch.write("chip.rjob", rjob_bytes(job));
  }
  Json first_run() { return parse_json(runnel("runs --json").out).at(0); }

  Scratch scratch;
};

TEST_F(RunCommand, PrintsAndCutsIntoOneLog) {
  const Finished printed = runnel("run chip.rjob --machine sim-dlp --speed max");
  EXPECT_EQ(printed.status, 0) << printed.err;
  EXPECT_TRUE(mentions(printed.out, {"Simulated run 1: done", "0.15 mm", "0.012 mm³", "1.5 s"}));

  runnel(
      "cam serpentine --loops 11 --radius 1 --lead 8.2 --half-width 5 --lathe sim-lathe "
      "--tool diamond-r14 --depths 12.5,12.5,5 --feed 3 -o cut.rjob");
  const Finished cut = runnel("run cut.rjob --machine sim-lathe --speed max --json");
  ASSERT_EQ(cut.status, 0) << cut.err;
  const Json outcome = parse_json(cut.out).at("outcome");
  EXPECT_EQ(outcome.at("simulated"), true);
  EXPECT_NEAR(outcome.at("length_mm").get<double>(), 3 * 350.6566, 0.001);
  EXPECT_NEAR(outcome.at("width_um").get<double>(), 32.360, 0.001);

  const Json runs = parse_json(runnel("runs --json").out);
  ASSERT_EQ(runs.size(), 2U);
  EXPECT_EQ(runs[1].at("id"), 2);
  EXPECT_EQ(runs[1].at("machine"), "sim-lathe");
  EXPECT_EQ(runs[1].at("state"), "done");
  EXPECT_EQ(runs[1].at("outcome"), outcome);
  EXPECT_TRUE(mentions(runnel("runs").out, {"sim-dlp (simulated)", "serpentine"}));
  EXPECT_TRUE(mentions(runnel("runs 2").out, {"-0.03 mm", "feed=3", "checkpoint  pass 3"}));
  EXPECT_EQ(parse_json(runnel("runs 1 --json").out).at("events").at(1).at("text"), "layer 1");
}

TEST_F(RunCommand, AnAbsentLogIsEmptyAndStaysAbsent) {
  EXPECT_EQ(runnel("runs --json").out, "[]\n");
  EXPECT_EQ(runnel("runs").out, "No runs in runs.db\n");
  const Finished missing = runnel("runs 7");
  EXPECT_EQ(missing.status, 1);
  EXPECT_TRUE(mentions(missing.err, {"runs.db: there is no run 7"}));
  EXPECT_THAT(scratch.names(), testing::ElementsAre("chip.rjob"));
}

TEST_F(RunCommand, WrongUsageNamesTheValue) {
  for (const std::string speed : {"0", "-1", "nan", "inf", "fast"}) {
    const Finished refused = runnel("run chip.rjob --machine sim-dlp --speed=" + speed);
    EXPECT_EQ(refused.status, 2) << speed;
    EXPECT_TRUE(mentions(refused.err, {"--speed", "max"}));
  }
  EXPECT_TRUE(mentions(runnel("runs 1x").err, {"1x is not a run's number"}));
}

TEST_F(RunCommand, AnEmptyValueIsNotTakenForTheDefault) {
  for (const std::string flag : {"--db", "--trace", "--log"}) {
    const Finished refused = run_program(
        {runnel_path(), "run", "chip.rjob", "--machine", "sim-dlp", "--speed", "max", flag, ""},
        scratch);
    EXPECT_EQ(refused.status, 2) << flag;
    EXPECT_TRUE(mentions(refused.err, {flag + ": the value is empty"}));
  }
}

TEST_F(RunCommand, NeitherTraceNorLogSpoilsAFileOfAnotherKind) {
  scratch.write("chip.stl", "a model");
  for (const std::string flag : {"--trace", "--log"}) {
    const Finished refused =
        runnel("run chip.rjob --machine sim-dlp --speed max " + flag + " chip.stl");
    EXPECT_EQ(refused.status, 2) << flag;
    EXPECT_TRUE(mentions(refused.err, {"chip.stl: its suffix", "End it in"}));
    EXPECT_EQ(scratch.read("chip.stl"), "a model");
  }
}

TEST_F(RunCommand, AnAbortedCutSaysThatTheToolStaysDown) {
  runnel(
      "cam serpentine --loops 1 --radius 1 --lead 1 --half-width 1 --lathe sim-lathe --tool "
      "diamond-r14 --depths 5 --feed 0.01 -o cut.rjob");
  Process run({runnel_path(), "run", "cut.rjob", "--machine", "sim-lathe", "--db", "runs.db"},
              scratch);
  wait_for_logged("checkpoint");
  run.send_signal(SIGINT);
  EXPECT_TRUE(mentions(run.wait().err, {"aborted", "The tool may still be in the work"}));
}

TEST_F(RunCommand, TheDefaultLogIsInTheDataFolder) {
  const Finished run = run_program({"env", "XDG_DATA_HOME=" + scratch.path("data"), runnel_path(),
                                    "run", "chip.rjob", "--machine", "sim-dlp", "--speed", "500"},
                                   scratch);
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(must(list_runs(scratch.path("data/runnel/runnel.db"))).size(), 1U);
}

TEST_F(RunCommand, CtrlCAbortsAtAnySpeed) {
  make_the_job_endless();
  for (const std::string speed : {"1", "max"}) {
    std::remove(scratch.path("runs.db").c_str());
    Process run = start("--speed " + speed);
    wait_for_logged("checkpoint");
    run.send_signal(SIGINT);
    const Finished finished = run.wait();
    EXPECT_EQ(finished.status, 1);
    EXPECT_TRUE(mentions(finished.err, {"chip.rjob, layer ", "aborted", "light is off"}));
    EXPECT_EQ(first_run().at("state"), "aborted");
  }
}

TEST_F(RunCommand, AMachineIsBusyUntilItsRunIsKilled) {
  make_the_job_endless();
  Process run = start("");
  wait_for_logged("checkpoint");
  const Finished second = runnel("run chip.rjob --machine sim-dlp --json");
  EXPECT_EQ(second.status, 1);
  EXPECT_EQ(parse_json(second.out).at("error").at("code"), "busy");
  EXPECT_EQ(first_run().at("state"), "running");

  run.send_signal(SIGKILL);
  run.wait();
  EXPECT_EQ(first_run().at("state"), "interrupted");
  scratch.write("chip.rjob", rjob_bytes(small_print_job("sim-dlp")));
  EXPECT_TRUE(mentions(start("--speed max").wait().out, {"run 2: done"}));
}

TEST_F(RunCommand, AFullDiskFailsTheRunAndSparesTheOldTrace) {
  scratch.write("chip.rjob", rjob_bytes(small_print_job("sim-dlp", 300)));
  scratch.write("trace.csv", "old");
  const Finished finished = start("--speed max --trace trace.csv", "ulimit -f 1000; ").wait();
  EXPECT_EQ(finished.status, 1);
  EXPECT_TRUE(mentions(finished.err, {"trace.csv, byte", "cannot be written", "Free some space"}));
  EXPECT_EQ(first_run().at("state"), "failed");
  EXPECT_EQ(first_run().at("checkpoint"), "layer 1");
  EXPECT_EQ(scratch.read("trace.csv"), "old");
  EXPECT_THAT(scratch.names(),
              testing::ElementsAre("chip.rjob", "runs.db", "runs.db-locks", "trace.csv"));
}

TEST_F(RunCommand, AsksOnATerminalAndCanBeAbortedThere) {
  Job job = small_print_job("sim-dlp");
  job.program.steps.insert(job.program.steps.end(), {Prompt{"Wash\033[2J it"}, Prompt{"Dry it"}});
  scratch.write("chip.rjob", rjob_bytes(job));
  EXPECT_TRUE(mentions(start("--speed max").wait().err, {"no terminal"}));

  const Terminal terminal;
  Process run = start("--speed max" + terminal.redirections());
  EXPECT_TRUE(mentions(terminal.screen_up_to("abort."), {"Wash?[2J it", "Press Enter"}));
  terminal.type("\n");
  EXPECT_TRUE(mentions(terminal.screen_up_to("abort."), {"Dry it"}));
  run.send_signal(SIGINT);
  const Finished finished = run.wait();
  EXPECT_EQ(finished.status, 1);
  EXPECT_TRUE(mentions(finished.out, {"run 1: aborted"}));
}

}  // namespace
}  // namespace runnel
