#include <thread>

#include "core/version.hpp"
#include "database/open_database.hpp"
#include "database/run_reader.hpp"
#include "tests/database/list_runs.hpp"
#include "tests/database/started_run.hpp"
#include "tests/support/results.hpp"
#include "tests/support/scratch.hpp"

namespace runnel {
namespace {

class RunLogs : public testing::Test {
 protected:
  Result<RunWriter> begin_on(const std::string& machine) const {
    return started_run(path, {.machine = machine});
  }
  [[nodiscard]] std::vector<std::string> states() const {
    std::vector<std::string> found;
    for (const RunSummary& run : must(list_runs(path))) {
      found.push_back(run.ending.state);
    }
    return found;
  }

  Scratch scratch;
  std::string path = scratch.path("runs.db");
};

TEST_F(RunLogs, GiveBackAllThatWasWrittenWithTextAsText) {
  const RunSubject subject{"=1+1", true, "print", "'; drop table runs; --", "/a/µ.rjob", "abc"};
  const RunRecipe recipe{.inputs = {{"z.stl", "1"}, {"a.stl", "2"}},
                         .settings = {{"job", "layer", "20"}, {"run", "speed", ""}},
                         .profiles = {{"machine", "m", "a = 1\n"}, {"lathe", "m", "a = 1\n"}}};
  const std::vector<LoggedEvent> events{{"t1", 0.5, "checkpoint", "layer 1"},
                                        {"t2", 1.5, "prompt", std::string("a\0b", 3)},
                                        {"t3", 2.5, "at_rest", ""}};
  RunWriter writer = must(started_run(path, subject, recipe));
  must(writer.add(std::span(events).first(2)));
  must(writer.end(std::span(events).last(1), {"failed", "t4", "why", "{}"}));

  const RunRecord record = must(read_run(path, writer.beginning().id));
  EXPECT_EQ(record.summary.subject, subject);
  EXPECT_EQ(record.recipe, recipe);
  EXPECT_EQ(record.events, events);
  EXPECT_EQ(record.summary.runnel_version, runnel_version());
  EXPECT_THAT(record.summary.started_utc,
              testing::MatchesRegex("2[0-9]{3}-[0-9]{2}-[0-9]{2}T[0-9:]{8}\\.[0-9]{3}Z"));
  EXPECT_EQ(record.summary.machine_time_s, 2.5);
  EXPECT_EQ(record.summary.checkpoint, "layer 1");
  const RunEnding& ending = record.summary.ending;
  EXPECT_EQ(ending.state + ending.utc + ending.cause + ending.outcome, "failedt4why{}");
  EXPECT_EQ(must(must(open_database(path)).whole("SELECT count(*) FROM profiles")), 1);
}

TEST_F(RunLogs, ReadingCreatesNothing) {
  EXPECT_TRUE(states().empty());
  EXPECT_TRUE(mentions(refusal_text(read_run(path, 1)), {"runs.db", "no run 1"}));
  EXPECT_TRUE(scratch.names().empty());
}

TEST_F(RunLogs, ARunIsInterruptedOnceItsWriterHasGone) {
  const RunWriter alive = must(begin_on("a"));
  {
    RunWriter dying = must(begin_on("b"));
    must(dying.add(std::vector<LoggedEvent>{{"t", 7, "checkpoint", "layer 3"}}));
    EXPECT_THAT(states(), testing::ElementsAre("running", "running"));
  }
  const RunWriter successor = must(begin_on("b"));
  EXPECT_THAT(states(), testing::ElementsAre("running", "interrupted", "running"));
  EXPECT_EQ(must(read_run(path, 2)).summary.checkpoint, "layer 3");
  EXPECT_EQ(must(read_run(path, 2)).summary.ending.utc, "");
}

TEST_F(RunLogs, AMachineHasOneOwnerInEachDatabase) {
  const RunWriter owner = must(begin_on("lathe"));
  const Error error = refusal(begin_on("lathe"));
  EXPECT_EQ(error.code, ErrorCode::busy);
  EXPECT_TRUE(mentions(describe(error), {"lathe: the machine is busy"}));
  EXPECT_EQ(states().size(), 1U);
  EXPECT_TRUE(started_run(scratch.path("other.db"), {.machine = "lathe"}));
}

TEST_F(RunLogs, WritersThatRaceOnANewFileAllSucceed) {
  for (int round = 0; round < 5; ++round) {
    path = scratch.path(std::to_string(round));
    std::vector<std::jthread> racers;
    for (const char* machine : {"a", "b", "c", "d"}) {
      racers.emplace_back([this, machine] {
        Result<RunWriter> writer = begin_on(machine);
        ASSERT_TRUE(writer) << describe(writer.error());
        EXPECT_TRUE(writer->end({}, {.state = "done"}));
      });
    }
    racers.clear();
    EXPECT_THAT(states(), testing::ElementsAre("done", "done", "done", "done"));
  }
}

}  // namespace
}  // namespace runnel
