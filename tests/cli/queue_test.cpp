#include <csignal>
#include <filesystem>

#include "tests/cli/lab.hpp"
#include "tests/cli/terminal.hpp"

namespace runnel {
namespace {

using QueueCommand = LabCommands;

TEST_F(QueueCommand, KeepsItsOwnCopyAndFollowsEachChange) {
  plan_cut();
  EXPECT_EQ(answer("queue add cut.rjob --machine sim-lathe --copies 3").at("ids"), Json({1, 2, 3}));
  answer("queue add cut.rjob --after 1,2 --priority 4");
  std::filesystem::remove(scratch.path("cut.rjob"));
  answer("queue move 3 --before 1");
  answer("queue hold 2");
  answer("queue cancel 1");
  EXPECT_EQ(column(answer("queue list"), "id"), "1 4 3 2");
  EXPECT_EQ(column(answer("queue list"), "state"), "cancelled queued queued held");
  EXPECT_EQ(column(answer("queue work --speed max --yes").at("runs"), "queue_id"), "3");
  EXPECT_TRUE(mentions(runnel("queue list").out, {"sim-lathe (simulated)", "waits for 1, 2"}));

  EXPECT_TRUE(mentions(runnel("queue retry 1 3").err, {"job 3 is done", "runs repeat 1"}));
  EXPECT_EQ(answer("queue list")[0].at("state"), "cancelled");
  answer("queue retry 1");
  answer("queue release 2");
  EXPECT_EQ(column(answer("queue work --speed max --yes").at("runs"), "queue_id"), "1 2 4");
}

TEST_F(QueueCommand, RefusesBadInputAndStoresNothing) {
  plan_cut();
  const std::string damaged = scratch.read("cut.rjob").substr(0, 500);
  scratch.write("bad.rjob", damaged);
  for (const auto& [words, status, cause] :
       {std::tuple{"add bad.rjob", 1, "bad.rjob"},
        {"add cut.rjob --machine sim-dlp", 1, "cut.rjob"},
        {"add cut.rjob --machine sim-lath", 1, "nearest is sim-lathe"},
        {"add cut.rjob --machine prusa-sl1", 1, "no driver"},
        {"add cut.rjob --copies 1001", 2, "1 to 1000"},
        {"add cut.rjob --priority 1.5", 2, "whole number"},
        {"cancel 7", 1, "no job 7"},
        {"hold x", 2, "x is not a run's number, nor a job's"},
        {"move 1", 2, "--before"},
        {"work --speed 0", 2, "at least"},
        {"load sim-lathe --lot 7", 2, "takes no resin"}}) {
    const Finished finished = runnel(std::string("queue ") + words);
    EXPECT_EQ(finished.status, status) << words;
    EXPECT_TRUE(mentions(finished.err, {cause})) << words;
  }
  EXPECT_EQ(answer("queue list"), Json::array());
  EXPECT_EQ(answer("queue work").at("runs"), Json::array());
  EXPECT_THAT(scratch.names(), testing::ElementsAre("bad.rjob", "cut.rjob"));
  EXPECT_TRUE(scratch.read("bad.rjob") == damaged);
}

TEST_F(QueueCommand, JobsDoNotPassToAnotherMachineOfTheSameName) {
  plan_cut();
  const std::string left = replaced(runnel("profiles sim-lathe").out, "\"sim-lathe\"", "\"left\"");
  scratch.write("left.toml", left);
  scratch.write("right.toml", left + "# A copy, with the name forgotten.\n");
  answer("queue add cut.rjob --machine left.toml");
  EXPECT_TRUE(mentions(runnel("queue add cut.rjob --machine right.toml").err,
                       {"right.toml", "job 1 waits", "left.toml", "its own name"}));
  EXPECT_THAT(column(answer("queue load right.toml"), "source"), testing::EndsWith("right.toml"));
  answer("queue cancel 1");
  answer("queue add cut.rjob --machine left.toml");
}

TEST_F(QueueCommand, SaysWhyAJobIsLeft) {
  plan_cut();
  answer("queue add cut.rjob");
  answer("queue add cut.rjob --after 1");
  answer("queue cancel 1");
  EXPECT_EQ(column(answer("queue work --yes").at("warnings"), "code"), "waits_for_ended_job");
}

TEST_F(QueueCommand, AKilledRunIsInterruptedAtOnceAndStartsOnlyWhenRetried) {
  plan_cut("0.01");
  answer("queue add cut.rjob --machine sim-lathe --copies 2");
  Process worker(line("queue work --yes --speed 2"), scratch);
  wait_for_checkpoint(1);
  EXPECT_TRUE(mentions(runnel("run cut.rjob --machine sim-lathe --speed max").err, {"busy"}));
  worker.send_signal(SIGKILL);
  worker.wait();
  EXPECT_EQ(column(answer("queue list"), "state"), "interrupted queued");
  EXPECT_EQ(answer("runs 1").at("checkpoint"), "pass 1");
  answer("queue cancel 2");
  EXPECT_EQ(answer("queue work --yes").at("runs"), Json::array());

  answer("queue retry 1");
  Process again(line("queue work --yes --speed 2"), scratch);
  wait_for_checkpoint(2);
  again.send_signal(SIGINT);
  EXPECT_EQ(again.wait().status, 1);
  EXPECT_EQ(column(answer("runs"), "state"), "interrupted aborted");
}

TEST_F(QueueCommand, ATerminalShowsACutsDeepestZBeforeItStarts) {
  plan_cut();
  answer("machine offset sim-lathe z 2");
  answer("queue add cut.rjob --machine sim-lathe");
  const Terminal terminal;
  const Process worker(terminal.given_to(line("queue work")), scratch);
  EXPECT_TRUE(mentions(terminal.screen_up_to("abort."),
                       {"deepest Z is -0.01 mm", "machine reads 1.99 mm"}));
  EXPECT_EQ(answer("runs"), Json::array());
}

TEST_F(QueueCommand, OneEnterStartsOnlyTheMachineThatWasAskedAbout) {
  plan_cut();
  for (const std::string name : {"left", "right"}) {
    scratch.write(name + ".toml",
                  replaced(runnel("profiles sim-lathe").out, "\"sim-lathe\"", '"' + name + '"'));
    answer("queue add cut.rjob --machine " + name + ".toml");
  }
  const Terminal terminal;
  Process worker(terminal.given_to(line("queue work --speed max")), scratch);
  const bool left_first = mentions(terminal.screen_up_to("abort."), {"left"});
  terminal.type("\n");
  EXPECT_TRUE(mentions(terminal.screen_up_to("abort."), {left_first ? "right" : "left"}));
  wait_for_checkpoint(1);
  EXPECT_EQ(column(answer("runs"), "machine"), left_first ? "left" : "right");
  terminal.type("\n");
  EXPECT_EQ(worker.wait().status, 0);
  EXPECT_EQ(column(answer("runs"), "state"), "done done");
}

// bench/queue holds the trials, and judges them with Python's own SQLite.
class QueueTrials : public testing::Test {
 protected:
  static std::string trial(const std::vector<std::string>& words) {
    std::vector<std::string> all{
        "RUNNEL_BUILD=" + std::filesystem::path(runnel_path()).parent_path().string(),
        project_path("bench/queue")};
    all.insert(all.end(), words.begin(), words.end());
    const Finished finished = run_program(all, Scratch());
    EXPECT_EQ(finished.status, 0) << finished.err;
    return finished.out;
  }
};

TEST_F(QueueTrials, KillsAtRandomMomentsLoseNothing) {
  EXPECT_TRUE(mentions(trial({"kills", "--count", "5"}), {"5 kills of a worker"}));
}

TEST_F(QueueTrials, FailedWritesLoseNothing) {
  EXPECT_TRUE(mentions(trial({"writes", "--every", "67"}), {"`queue work`, failing from then on"}));
}

TEST_F(QueueTrials, FourProcessesRunEachJobOnce) {
  EXPECT_TRUE(mentions(trial({"race", "--jobs", "40"}), {"40 jobs ran once each"}));
}

}  // namespace
}  // namespace runnel
