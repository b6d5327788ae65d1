#include "production/running/running.hpp"

#include <limits>
#include <thread>

#include "core/codec/sha256.hpp"
#include "database/open_database.hpp"
#include "database/run_reader.hpp"
#include "production/history/operator_name.hpp"
#include "tests/production/run_jobs.hpp"

namespace runnel {
namespace {

class Running : public testing::Test {
 protected:
  // Nothing is written by a refusal, not even a database.
  std::string refused_without_a_run() {
    const std::vector<std::string> before = scratch.names();
    std::string text = refusal_text(run_job(request));
    EXPECT_EQ(scratch.names(), before);
    return text;
  }
  [[nodiscard]] RunRecord logged() const { return must(read_run(request.database_path, 1)); }
  void put_in_a_prompt() const {
    Job job = small_print_job("sim-dlp");
    job.program.steps.insert(job.program.steps.begin() + 5, Prompt{"Top up the vat"});
    scratch.write("chip.rjob", rjob_bytes(job));
  }

  Scratch scratch;
  RunRequest request{.job_path = scratch.write("chip.rjob", rjob_bytes(small_print_job("sim-dlp"))),
                     .machine = "sim-dlp",
                     .database_path = scratch.path("runs.db"),
                     .speed = std::numeric_limits<double>::infinity()};
};

TEST_F(Running, LogsAJobOnAnyMachineThatFitsWithBothProfiles) {
  scratch.write("chip.rjob", rjob_bytes(small_print_job("anycubic-mono-4-ultra")));
  request.machine = "sim-msla";
  std::vector<std::string> stages;
  const RunReport report = must(run_job(
      request, {.show = [&](std::string_view stage, double) { stages.emplace_back(stage); }}));
  EXPECT_FALSE(report.failure);
  EXPECT_THAT(stages, testing::Contains("checking masks"));

  const RunRecord record = logged();
  EXPECT_EQ(record.summary.subject,
            (RunSubject{"sim-msla", true, "print", "block", request.job_path,
                        sha256_hex(scratch.read("chip.rjob")), login_name()}));
  EXPECT_EQ(record.summary.ending.state, "done");
  EXPECT_EQ(record.summary.machine_time_s, report.summary.machine_time_s);
  EXPECT_TRUE(mentions(record.summary.ending.outcome, {R"("simulated":true,"layers":3,)"}));
  EXPECT_EQ(record.events.size(), 5U);
  EXPECT_THAT(record.recipe.inputs, testing::ElementsAre(LoggedInput{"block.stl", "1234"}));
  EXPECT_THAT(record.recipe.settings, testing::Contains(LoggedSetting{"job", "layer", "50"}));
  ASSERT_EQ(record.recipe.profiles.size(), 3U);
  EXPECT_EQ(record.recipe.profiles[0].toml, must(load_printer("sim-msla")).info.toml);
  EXPECT_EQ(record.recipe.profiles[1].name, "anycubic-mono-4-ultra");
}

TEST_F(Running, RefusesAMachineThatDoesNotFitOrHasNoDriver) {
  request.trace_path = scratch.path("trace.csv");
  request.machine = "sim-lathe";
  EXPECT_TRUE(mentions(refused_without_a_run(), {"chip.rjob", "has no light"}));
  request.machine = "elegoo-mars-5-ultra";
  EXPECT_TRUE(mentions(refused_without_a_run(), {"no driver", "runnel slice", "sim-msla"}));
}

TEST_F(Running, RefusesADamagedMaskBeforeTheFirstLayer) {
  std::string bytes = scratch.read("chip.rjob");
  // The last mask's header is the last in the archive that begins like this.
  const std::size_t name = bytes.rfind("masks/", bytes.find("PK\1\2"));
  ASSERT_NE(name, std::string::npos);
  bytes[bytes.find("PK", name) - 2] ^= 0x55;
  scratch.write("chip.rjob", bytes);
  EXPECT_TRUE(mentions(refused_without_a_run(), {"chip.rjob", "masks/"}));
}

TEST_F(Running, RefusesATraceThatWouldReplaceItsFilesOrHasNoPlace) {
  request.trace_path = scratch.path("./chip.rjob");
  EXPECT_TRUE(mentions(refused_without_a_run(), {"would replace the job"}));
  request.trace_path = scratch.path("./runs.db");
  EXPECT_TRUE(mentions(refused_without_a_run(), {"would replace the database"}));
  request.machine = scratch.write("mine.toml", must(load_printer("sim-dlp")).info.toml);
  request.trace_path = request.machine;
  EXPECT_TRUE(mentions(refused_without_a_run(), {"would replace the machine's profile"}));
  request.trace_path = scratch.path("missing/trace.csv");
  EXPECT_TRUE(mentions(refused_without_a_run(), {"trace.csv", "Create the folder"}));
}

TEST_F(Running, AnAbortedRunKeepsItsTraceAndItsPlace) {
  request.trace_path = scratch.path("trace.csv");
  Job job = small_print_job("sim-dlp");
  job.program.steps.insert(job.program.steps.begin() + 6, Dwell{3600});
  scratch.write("chip.rjob", rjob_bytes(job));
  request.speed = 20;
  std::stop_source cancel;
  const auto stop_at_layer_2 = [&](std::string_view stage, double) {
    if (stage == "layer 2") {
      cancel.request_stop();
    }
  };
  const RunReport report = must(run_job(request, {cancel.get_token(), stop_at_layer_2}));
  EXPECT_EQ(report.failure->code, ErrorCode::cancelled);
  EXPECT_EQ(logged().summary.ending.state, "aborted");
  EXPECT_EQ(logged().summary.checkpoint, "layer 2");
  EXPECT_EQ(report.resume_from, "layer 2");
  const std::string trace = scratch.read("trace.csv");
  EXPECT_EQ(std::ranges::count(trace, '\n'), std::lround(report.summary.machine_time_s * 1000) + 2);
  EXPECT_TRUE(trace.ends_with(",0\n"));
}

TEST_F(Running, PromptsNeedAnOperatorOrYes) {
  put_in_a_prompt();
  EXPECT_TRUE(mentions(refused_without_a_run(), {"layer 1, step 6", "no terminal", "--yes"}));
  request.yes = true;
  EXPECT_FALSE(must(run_job(request)).failure);
  EXPECT_EQ(logged().events.at(2).text, "Top up the vat");

  request.yes = false;
  std::string asked;
  request.ask = [&](const std::string& message, const std::stop_token&) {
    asked = message;
    return Result<void>();
  };
  EXPECT_EQ(must(run_job(request)).summary.ending.state, "done");
  EXPECT_EQ(asked, "Top up the vat");
}

TEST_F(Running, EventsReachTheLogDuringAPromptAndACancelEndsIt) {
  put_in_a_prompt();
  std::stop_source cancel;
  request.ask = [&](const std::string&, const std::stop_token& give_up) {
    while (logged().events.size() < 3) {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    cancel.request_stop();
    while (!give_up.stop_requested()) {
      std::this_thread::yield();
    }
    return Result<void>();
  };
  EXPECT_EQ(must(run_job(request, {cancel.get_token()})).summary.ending.state, "aborted");
  EXPECT_EQ(logged().events.at(3).kind, "stopping");
}

TEST_F(Running, ALogThatFailsMidwayDoesNotStopThePartButIsReported) {
  must(must(open_database(request.database_path))
           .run("CREATE TRIGGER full BEFORE INSERT ON events BEGIN SELECT raise(FAIL, 'no room'); "
                "END"));
  const RunReport report = must(run_job(request));
  EXPECT_EQ(report.summary.ending.state, "done");
  EXPECT_TRUE(
      mentions(describe(report.failure.value()), {"runs.db", "cannot be written", "no room"}));
}

}  // namespace
}  // namespace runnel
