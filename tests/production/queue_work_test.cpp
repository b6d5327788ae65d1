#include "database/open_database.hpp"
#include "production/history/wear.hpp"
#include "tests/database/failing_disk.hpp"
#include "tests/database/started_run.hpp"
#include "tests/production/queue_lab.hpp"

namespace runnel {
namespace {

using QueueWork = QueueLab;

std::string crew_warnings(const CrewReport& report) {
  std::string text;
  for (const Warning& warning : report.warnings) {
    text += describe(warning);
  }
  return text;
}

TEST_F(QueueWork, RunsByPriorityAndWaitsAcrossMachines) {
  const auto low = add({.machines = {printer("a")}});
  const auto high = add({.machines = {printer("a")}, .priority = 5});
  const auto later = add({.machines = {printer("b")}, .priority = 9, .waits_for = {low}});
  const auto held = add({.machines = {printer("b")}, .held = true});
  std::vector<std::int64_t> order;
  const CrewReport report = work();
  std::ranges::transform(report.runs, std::back_inserter(order),
                         [](const RunSummary& run) { return run.subject.queue_id; });
  EXPECT_THAT(order, testing::UnorderedElementsAre(high, low, later));
  EXPECT_LT(job(high).run_id, job(low).run_id);
  EXPECT_LE(must(read_run(path, job(low).run_id)).summary.ending.utc,
            must(read_run(path, job(later).run_id)).summary.started_utc);
  EXPECT_EQ(job(later).run_machine, "b");
  EXPECT_EQ(job(held).state, "held");
  EXPECT_FALSE(report.failure);
}

TEST_F(QueueWork, AJobForAnyMachineGoesWhereScreenAndResinFit) {
  must(set_machine_load(path, must(find_machine(path, "sim-msla")), {}));
  must(set_machine_load(path, must(find_machine(path, "sim-lathe")), {}));
  must(set_machine_load(path, must(find_machine(path, "sim-dlp")), {.resin = "si500"}));
  const auto id = add({});
  EXPECT_TRUE(mentions(crew_warnings(work()), {"loaded with si500", "needs reference-clear"}));
  EXPECT_EQ(job(id).state, "queued");
  must(set_machine_load(path, printer("b"), {.resin = "reference-clear", .resin_lot = "L7"}));
  EXPECT_EQ(work().runs.at(0).subject.resin_lot, "L7");
  EXPECT_EQ(job(id).run_machine, "b");
}

TEST_F(QueueWork, ASimulatorDoesNotUseUpAJobForARealPrinter) {
  const QueueMachine simulator = must(find_machine(path, "sim-msla"));
  const Job real = small_print_job("anycubic-mono-4-ultra");
  const auto unassigned = add({}, real);
  const auto assigned = add({.machines = {simulator}}, real);
  work();
  EXPECT_EQ(job(unassigned).state, "queued");
  EXPECT_EQ(job(assigned).state, "done");
  EXPECT_TRUE(mentions(crew_warnings(work()), {"block: no machine that the queue knows"}));
}

TEST_F(QueueWork, ASimulatorWithARealPrintersNameDoesNotTakeItsJobs) {
  const QueueMachine real =
      must(find_machine(path, project_path("examples/machines/mars-5-ultra-sdcp.toml")));
  add({.machines = {real}, .held = true}, small_print_job("elegoo-mars-5-ultra"));
  EXPECT_TRUE(mentions(
      refusal_text(work_queue({.database_path = path, .machines = {printer(real.name())}}, false)),
      {"job 1 waits for a real machine", "mars-5-ultra-sdcp.toml"}));
}

TEST_F(QueueWork, NothingStartsUnconfirmedUnlessTheMachineIsSetSoAndWasLeftWell) {
  const auto first = add({.machines = {printer("a")}, .copies = 2});
  EXPECT_TRUE(mentions(crew_warnings(work({})), {"job 1 waits for the operator"}));
  std::vector<std::string> questions;
  work({.ask = [&](const std::string& question, const std::stop_token&) -> Result<void> {
    questions.push_back(question);
    return questions.size() == 1 ? Result<void>() : Error{.code = ErrorCode::cancelled};
  }});
  ASSERT_EQ(questions.size(), 2U);
  EXPECT_TRUE(mentions(questions[1], {"a, job 2", "copy 2 of 2", "plate clear"}));
  EXPECT_EQ(job(first).state + job(first + 1).state, "donequeued");

  must(set_machine_load(path, printer("a"), {.unattended = true}));
  EXPECT_EQ(work({}).runs.size(), 1U);
  must(started_run(path, {.machine = "a"}));  // Its writer goes, as in a crash.
  add({.machines = {printer("a")}});
  EXPECT_TRUE(work({}).runs.empty());
}

TEST_F(QueueWork, ATicketStartsOneJobOnce) {
  const auto first = add({.machines = {printer("a")}, .copies = 3});
  Backend backend;
  const auto station = must(
      Station::open(backend, printer("a").profile, path, std::numeric_limits<double>::infinity()));
  const auto worker = must(Worker::start(*station, {}));
  worker->refresh();
  const JobOffer withdrawn = worker->status().offer.value();
  must(change_jobs(path, {first}, JobChange::hold));
  EXPECT_EQ(refusal(worker->confirm(withdrawn.ticket, "ada")).code, ErrorCode::wrong_state);

  const JobOffer offer = worker->status().offer.value();
  const std::int64_t run = must(worker->confirm(offer.ticket, "ada"));
  wait_until([&] { return worker->status().offer.has_value(); });
  EXPECT_EQ(refusal(worker->confirm(offer.ticket, "ada")).code, ErrorCode::wrong_state);
  EXPECT_EQ(must(read_run(path, run)).summary.subject.operator_name, "ada");
  EXPECT_EQ(job(first).state + job(first + 1).state + job(first + 2).state, "helddonequeued");

  station->stop("ada");
  wait_until([&] { return !worker->status().hindrance.empty(); });
  EXPECT_FALSE(worker->status().offer);
}

TEST_F(QueueWork, LeavesAMachineToItsOwner) {
  add({.machines = {printer("a")}});
  const auto other = add({.machines = {printer("b")}});
  const MachineOwner owner = must(MachineOwner::take(path, "a"));
  const CrewReport report = work();
  ASSERT_EQ(report.runs.size(), 1U);
  EXPECT_EQ(report.runs[0].subject.queue_id, other);
  EXPECT_TRUE(mentions(crew_warnings(report), {"a: another process owns"}));
}

TEST_F(QueueWork, ADamagedStoredFileFailsItsJobAlone) {
  const auto damaged = add({.machines = {printer("a")}});
  must(must(open_database(path)).run("UPDATE file_pieces SET bytes = x'00'"));
  const auto sound = add({.machines = {printer("a")}}, small_print_job("sim-dlp", 0.7));
  EXPECT_TRUE(mentions(describe(work().failure.value()), {"job 1 cannot start", "is damaged"}));
  EXPECT_EQ(job(damaged).state + job(sound).state, "faileddone");
  EXPECT_TRUE(mentions(refusal_text(change_jobs(path, {damaged}, JobChange::retry)), {"damaged"}));
}

TEST_F(QueueWork, AFullDiskDoesNotRuinThePartThatIsUnderWay) {
  Job with_prompt = small_print_job("sim-dlp");
  with_prompt.program.steps.insert(with_prompt.program.steps.begin() + 1,
                                   Prompt{"Now fill the disk."});
  add({.machines = {printer("a")}, .copies = 2}, with_prompt);
  FailingDisk disk;
  const CrewReport report = work({.ask = [&](const std::string& question, const std::stop_token&) {
    if (question.starts_with("Now")) {
      disk.fail(1, 1'000'000);
      wait_until([&] { return disk.failures() > 0; });
    }
    return Result<void>();
  }});
  disk.mend();
  ASSERT_EQ(report.runs.size(), 1U);
  EXPECT_EQ(report.runs[0].ending.state, "done");
  EXPECT_TRUE(mentions(report.runs[0].ending.outcome, {"\"layers\":3"}));
  EXPECT_EQ(report.failure.value().code, ErrorCode::cannot_write);
  EXPECT_EQ(job(2).state, "queued");
}

TEST_F(QueueWork, AJobThatCannotBeLoggedDoesNotStartAndThatIsAFailure) {
  add({.machines = {printer("a")}});
  FailingDisk disk;
  const CrewReport report = work({.ask = [&](const std::string&, const std::stop_token&) {
    disk.fail(1, 1'000'000);
    return Result<void>();
  }});
  disk.mend();
  EXPECT_TRUE(mentions(describe(report.failure.value()), {"full", "stay in the queue"}));
  EXPECT_EQ(job(1).state, "queued");
}

TEST_F(QueueWork, CountsAFilmsLayersAndWarnsAtItsLevel) {
  must(change_wear(path, {.kind = "film", .name = "a", .warn_at = 6}));
  add({.machines = {printer("a")}});
  EXPECT_THAT(crew_warnings(work()), testing::Not(testing::HasSubstr("film")));
  add({.machines = {printer("a")}});
  EXPECT_TRUE(mentions(crew_warnings(work()), {"the film has done 6 layers"}));
  must(change_wear(path, {.kind = "film", .name = "a", .renewed = true}));
  const WearCounter film = must(list_wear(path)).at(0);
  EXPECT_EQ(film.used, 0);
  EXPECT_EQ(film.warn_at, 6);
}

}  // namespace
}  // namespace runnel
