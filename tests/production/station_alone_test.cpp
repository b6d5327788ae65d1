#include <csignal>

#include "tests/motion/doubles.hpp"
#include "tests/production/station_fixture.hpp"

namespace runnel {
namespace {

using testing::ElementsAre;

// A printer that takes a whole file, and goes on without its host.
class StationsRunningAlone : public StationFixture {
 protected:
  StationsRunningAlone() { reopen(); }

  void reopen() {
    station.reset();
    const Printer printer = must(load_printer("sim-dlp"));
    station = must(Station::open_with(backend, printer, database, [&](EventLoop&) {
      Capabilities capabilities = capabilities_of(printer);
      capabilities.takes_any_program = false;
      auto made = std::make_unique<FileDouble>(capabilities);
      driver = made.get();
      return std::unique_ptr<Driver>(std::move(made));
    }));
    must(station->make_ready("ann"));
  }

  // Once the machine has the job.
  void at_machine(const std::function<void()>& handler) {
    wait_for_status([&](const MachineStatus&) {
      bool begun = false;
      backend.call([&] { begun = static_cast<bool>(driver->pending); });
      return begun;
    });
    backend.call(handler);
  }
  void lose_link_in_layer_2() {
    start({.job = job});
    at_machine([&] { driver->reach(7); });
    wait_for_status([](const auto& now) { return now.run->checkpoint == "layer 2"; });
    at_machine([&] {
      driver->report({DriverEvent::Kind::link_lost, {ErrorCode::link_lost, "", "", "no answer"}});
    });
    EXPECT_EQ(refusal(station->wait()).code, ErrorCode::link_lost);
  }

  FileDouble* driver = nullptr;
};

TEST_F(StationsRunningAlone, ALostLinkBlocksTheMachineUntilTheRunIsFoundAgain) {
  lose_link_in_layer_2();
  EXPECT_THAT(driver->calls, ElementsAre("run"));
  EXPECT_EQ(logged(1).summary.ending.state, "unknown");
  EXPECT_EQ(station->status().light, LightState::unknown);
  const std::string name = driver->orders.at(0).name;

  reopen();
  must(station->clear("ann"));
  must(station->wait());
  EXPECT_TRUE(mentions(refusal_text(station->start({.job = job})), {"run 1", "unknown", "attach"}));
  EXPECT_EQ(refusal(station->home("ann")).code, ErrorCode::busy);
  EXPECT_EQ(must(station->attach("ann", keep_report())), 1);
  at_machine([&] { driver->pending({}); });
  must(station->wait());
  EXPECT_THAT(driver->calls, ElementsAre("clear", "attach"));
  EXPECT_TRUE(driver->orders.at(0).begun);
  EXPECT_EQ(driver->orders.at(0).name, name);
  const RunRecord record = logged(1);
  EXPECT_EQ(record.summary.ending.state, "done");
  EXPECT_EQ(std::ranges::count(record.events, "checkpoint", &LoggedEvent::kind), 3);
  EXPECT_EQ(station->status().unknown_run_id, 0);
}

TEST_F(StationsRunningAlone, AMachineThatHasForgottenTheRunIsLeftAlone) {
  lose_link_in_layer_2();
  reopen();
  must(station->attach("ann"));
  at_machine([&] { driver->pending(Error{.code = ErrorCode::not_found, .cause = "forgotten"}); });
  EXPECT_EQ(refusal(station->wait()).cause, "forgotten");
  EXPECT_THAT(driver->calls, ElementsAre("attach"));
  EXPECT_EQ(logged(1).summary.ending.state, "interrupted");
}

TEST_F(StationsRunningAlone, AnOwnerThatGoesLeavesTheRunToGoOn) {
  start({.job = job});
  at_machine([] {});
  reopen();
  EXPECT_EQ(station->status().unknown_run_id, 1);
  EXPECT_FALSE(station->status().fault);
  must(station->abandon_run("ann"));
  EXPECT_TRUE(mentions(logged(1).summary.ending.cause, {"on the word of ann"}));
  EXPECT_EQ(start({.job = job}), 2);
}

// The double, like LinuxCNC after an emergency stop, tells each new link that it is homed.
TEST_F(StationsRunningAlone, APositionLostInAFaultStaysLostUntilHoming) {
  backend.call([&] {
    driver->is_homed = false;
    driver->report({DriverEvent::Kind::fault, {ErrorCode::machine_fault, "", "", "a limit"}});
  });
  wait_for_status([](const auto& now) { return now.fault.has_value(); });
  reopen();
  must(station->clear("ann"));
  must(station->wait());
  reopen();
  EXPECT_EQ(station->status().state, MachineState::unhomed);
  must(station->home("ann"));
  backend.call([&] { driver->homing({}); });
  must(station->wait());
  reopen();
  EXPECT_EQ(station->status().state, MachineState::idle);
}

TEST_F(StationsRunningAlone, CtrlZIsIgnoredOnlyWhileARealMachineIsOwned) {
  const auto is_ignored = [] {
    struct sigaction action{};
    sigaction(SIGTSTP, nullptr, &action);
    return action.sa_handler == SIG_IGN;
  };
  station.reset();
  std::signal(SIGTSTP, SIG_DFL);
  reopen();
  EXPECT_TRUE(is_ignored());
  station.reset();
  EXPECT_FALSE(is_ignored());
}

TEST_F(StationsRunningAlone, AFailedUploadStopsNothingAndIsNotUnknown) {
  driver->prepare_answer = Error{.code = ErrorCode::link_lost, .cause = "the upload broke off"};
  start({.job = job});
  EXPECT_EQ(refusal(station->wait()).cause, "the upload broke off");
  EXPECT_THAT(driver->calls, ElementsAre());
  EXPECT_EQ(logged(1).summary.ending.state, "failed");
}

TEST_F(StationsRunningAlone, AStopOfARealMachineOutlivesItsOwnerAndALayerCanBeResumed) {
  start({.job = job});
  at_machine([&] { driver->reach(7); });
  station->stop("ann");
  std::ignore = station->wait();
  EXPECT_THAT(driver->calls, ElementsAre("run", "make safe", "halt"));
  reopen();
  EXPECT_EQ(station->status().fault->cause, "aborted by ann");
  must(station->clear("ann"));
  must(station->wait());
  EXPECT_TRUE(
      mentions(refusal_text(station->start({.job = job, .dry_run = true})), {"no dry run"}));
  EXPECT_EQ(refusal(station->jog(Axis::z, 1, 0, "ann")).code, ErrorCode::unsupported);
  StartOrder order{.job = job, .resume_from = station->status().resume_from};
  order.preview_token = must(station->preview(order)).token;
  start(order);
  at_machine([&] { driver->pending({}); });
  must(station->wait());
  EXPECT_EQ(driver->orders.at(0).first_step, 5U);
  EXPECT_EQ(logged(2).events.at(1).text, "layer 2");
}

}  // namespace
}  // namespace runnel
