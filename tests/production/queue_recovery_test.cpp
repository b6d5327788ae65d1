#include "tests/database/started_run.hpp"
#include "tests/motion/doubles.hpp"
#include "tests/production/queue_lab.hpp"

namespace runnel {
namespace {

// What an operator does at a machine that a worker feeds, as on the screen.
class QueueRecovery : public QueueLab {
 protected:
  void take(const QueueMachine& machine) {
    station = must(
        Station::open(backend, machine.profile, path, std::numeric_limits<double>::infinity()));
    must(station->make_ready("ada"));
  }

  // Its writer goes, as in a crash.
  void interrupt(std::int64_t id) {
    must(started_run(path, {.machine = "a", .job_sha256 = block->sha256, .queue_id = id}));
  }

  std::int64_t run_to_end(StartOrder order) {
    order.preview_token = must(station->preview(order)).token;
    const std::int64_t run = must(station->start(order));
    must(station->wait());
    return run;
  }

  [[nodiscard]] std::string settings_of(std::int64_t run) const {
    std::string text;
    for (const LoggedSetting& setting : must(read_run(path, run)).recipe.settings) {
      text += setting.name + "=" + setting.value + " ";
    }
    return text;
  }

  // A rig that is not simulated, is not homed, and has this controller.
  void take_rig(const ControllerInfo& controller) {
    const QueueMachine rig = must(find_machine(path, project_path("examples/rigs/grbl-rig.toml")));
    add({.machines = {rig}}, small_print_job("sim-dlp"));
    must(set_machine_load(path, rig, {.unattended = true}));
    station = must(Station::open_with(backend, rig.profile, path, [&](EventLoop&) {
      Capabilities capabilities = capabilities_of(std::get<Printer>(rig.profile));
      capabilities.light->ends_exposure = false;
      auto made = std::make_unique<BlockDouble>(capabilities);
      made->is_homed = false;
      made->set_controller(controller);
      board = made.get();
      return std::unique_ptr<Driver>(std::move(made));
    }));
    worker = must(Worker::start(*station, {}));
    worker->refresh();
  }

  std::shared_ptr<const LoadedJob> block =
      must(load_job_bytes(rjob_bytes(small_print_job("sim-dlp")), "block.rjob"));
  Backend backend;
  BlockDouble* board = nullptr;
  std::unique_ptr<Station> station;
  std::unique_ptr<Worker> worker;
};

TEST_F(QueueRecovery, AResumedRunFinishesItsJobAndFreesThoseThatWait) {
  const auto first = add({.machines = {printer("a")}, .settings = {{"sweep", "layer", "50"}}});
  const auto later = add({.machines = {printer("b")}, .waits_for = {first}});
  interrupt(first);
  take(printer("a"));
  run_to_end({.job = block, .dry_run = true, .resume_from = "layer 2"});
  EXPECT_EQ(job(first).state, "interrupted");
  const std::int64_t resumed = run_to_end({.job = block, .resume_from = "layer 2"});
  EXPECT_EQ(job(first).state, "done");
  EXPECT_EQ(job(first).run_id, resumed);
  EXPECT_TRUE(mentions(settings_of(resumed), {"resumes-run=1 ", "layer=50 "}));
  EXPECT_EQ(must(read_run(path, 1)).summary.ending.state, "interrupted");
  work();
  EXPECT_EQ(job(later).state, "done");
}

TEST_F(QueueRecovery, AResumedRunLeavesAJobThatWasCancelledOrWhosePartHasGone) {
  const auto first = add({.machines = {printer("a")}, .copies = 2});
  interrupt(first);
  must(change_jobs(path, {first}, JobChange::cancel));
  take(printer("a"));
  run_to_end({.job = block, .resume_from = "layer 2"});
  station.reset();
  interrupt(first + 1);
  take(printer("a"));
  run_to_end({.job = block});
  const std::int64_t last = run_to_end({.job = block, .resume_from = "layer 2"});
  EXPECT_EQ(job(first).state + job(first + 1).state, "cancelledinterrupted");
  EXPECT_THAT(settings_of(last), testing::Not(testing::HasSubstr("resumes-run")));
}

TEST_F(QueueRecovery, ADryRunDoesNotLetAnUnattendedMachineStartOnASpoiltPart) {
  interrupt(add({.machines = {printer("a")}, .copies = 2}));
  must(set_machine_load(path, printer("a"), {.unattended = true}));
  take(printer("a"));
  run_to_end({.job = block, .dry_run = true});
  station.reset();
  EXPECT_TRUE(work({}).runs.empty());
  EXPECT_EQ(job(2).state, "queued");
}

TEST_F(QueueRecovery, ClearingAStopStartsNothingOnAnUnattendedMachine) {
  must(set_machine_load(path, printer("a"), {.unattended = true}));
  take(printer("a"));
  worker = must(Worker::start(*station, {}));
  station->stop("ada");
  std::ignore = station->wait();
  add({.machines = {printer("a")}, .copies = 2});
  worker->refresh();
  must(station->clear("ada"));
  must(station->wait());
  worker->refresh();
  ASSERT_EQ(job(1).state, "queued");
  must(worker->confirm(worker->status().offer.value().ticket, "ada"));
  wait_until([&] { return job(2).state == "done"; });
}

TEST_F(QueueRecovery, HomingStartsNothingOnAnUnattendedMachine) {
  take_rig({});
  EXPECT_TRUE(mentions(worker->status().offer.value().question,
                       {"light stays on if this computer fails", "It will home first."}));
  must(station->home("ada"));
  backend.call([&] {
    board->is_homed = true;
    board->homing({});
  });
  must(station->wait());
  worker->refresh();
  EXPECT_EQ(job(1).state, "queued");
  EXPECT_THAT(worker->status().offer.value().question, testing::Not(testing::HasSubstr("home")));
}

TEST_F(QueueRecovery, AControllerThatForbidsRunningIsOfferedNoJob) {
  take_rig({"Grbl", {{"$23, the homing direction", "4", "0", true}}});
  const WorkerStatus status = worker->status();
  EXPECT_FALSE(status.offer);
  EXPECT_TRUE(mentions(status.hindrance, {"grbl-rig", "$23", "it must have 0"}));
}

}  // namespace
}  // namespace runnel
