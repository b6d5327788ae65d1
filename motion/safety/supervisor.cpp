#include "motion/safety/supervisor.hpp"

#include <cmath>

#include <fmt/core.h>

namespace runnel {
namespace {

Error not_now(std::string cause, std::string remedy) {
  return {.code = ErrorCode::wrong_state, .cause = std::move(cause), .remedy = std::move(remedy)};
}

}  // namespace

Supervisor::Supervisor(EventLoop& loop, Driver& driver, std::function<void()> changed,
                       std::optional<Error> fault, bool position_lost)
    : loop_(loop),
      driver_(driver),
      changed_(std::move(changed)),
      inbox_(loop),
      listener_(driver.listen([this](const DriverEvent& event) { hear(event); })),
      fault_(std::move(fault)),
      position_lost_(position_lost) {}

MachineState Supervisor::state() const {
  if (fault_) {
    return MachineState::fault;
  }
  if (!connected_) {
    return MachineState::disconnected;
  }
  if (executor_ &&
      (executor_->state() == RunState::holding || executor_->state() == RunState::waiting)) {
    return MachineState::holding;
  }
  if (reserved_ || activity_ == Activity::homing) {
    return MachineState::running;
  }
  return homed() ? MachineState::idle : MachineState::unhomed;
}

Result<void> Supervisor::check_free() const {
  if (activity_ == Activity::none) {
    return {};
  }
  return not_now(fmt::format("the machine is busy ({})", name_of(activity_)),
                 "Wait for that to end, or stop it.");
}

Result<void> Supervisor::check_ready(Needs needs) const {
  if (fault_ && needs != Needs::link) {
    return not_now("the machine is stopped: " + fault_->cause,
                   "Look at the machine, then clear the stop (`runnel machine clear`).");
  }
  RUNNEL_CHECK(check_free());
  if (!connected_) {
    return not_now("the machine is not connected", "Connect it.");
  }
  if (driver_.door_open() && needs != Needs::link) {
    return door_is_open();
  }
  if (!homed() && needs == Needs::position) {
    return not_now("the machine is not homed, so its position is unknown",
                   "Home it (`runnel machine home`, or --home).");
  }
  return {};
}

Done Supervisor::unless_overtaken(Done next) {
  return inbox_.deliver_to([this, turn = turn_, next = std::move(next)](Result<void> result) {
    if (turn == turn_) {
      next(std::move(result));
    }
  });
}

void Supervisor::begin(Activity activity) {
  ++turn_;
  activity_ = activity;
  changed_();
}

void Supervisor::end(Result<void> result) {
  last_result_ = std::move(result);
  halt_deadline_.reset();
  begin(Activity::none);
}

void Supervisor::latch(const Error& cause) {
  if (!fault_) {
    fault_ = cause;
    inbox_.post(changed_);
  }
}

void Supervisor::stop(const Error& cause) {
  latch(cause);
  if (reserved_) {
    interrupt_program(cause);
  } else if (activity_ == Activity::stopping) {
    driver_.make_safe();
  } else if (connected_ || !driver_.capabilities().runs_alone) {
    halt(cause);
  } else {
    end(cause);
  }
}

void Supervisor::interrupt_program(const Error& cause) {
  if (!interruption_) {
    interruption_ = cause;
  }
  preparation_.request_stop();
  if (executor_) {
    executor_->stop(cause);
  }
}

// With no program under way.
void Supervisor::halt(const Error& cause) {
  driver_.make_safe();
  if (!connected_) {
    end(cause);
    return;
  }
  const bool was_busy = activity_ != Activity::none;
  begin(Activity::stopping);
  const Done halted = unless_overtaken([this, cause, was_busy](const Result<void>& result) {
    connected_ = connected_ && (result || result.error().code != ErrorCode::link_lost);
    end(result && was_busy ? cause : result);
  });
  const double within_s = driver_.capabilities().halt_within_s;
  halt_deadline_.emplace(loop_).post_at(
      Inbox::Clock::now() + std::chrono::microseconds(std::lround(1e6 * within_s)),
      [halted, within_s] { halted(halt_was_not_confirmed(within_s)); });
  driver_.halt(halted);
}

// An executor hears the same events, and stops its own run.
void Supervisor::hear(const DriverEvent& event) {
  using Kind = DriverEvent::Kind;
  const bool door_stops = event.kind == Kind::door_opened && activity_ != Activity::job &&
                          (reserved_ || activity_ == Activity::homing);
  const bool faults =
      event.kind == Kind::fault ||
      (connected_ && (event.kind == Kind::restarted || event.kind == Kind::link_lost));
  if (!door_stops && !faults) {
    inbox_.post(changed_);
    return;
  }
  const Error cause =
      faults ? event.error
             : Error{.code = ErrorCode::machine_fault,
                     .cause = fmt::format("the door was opened while the machine was busy ({})",
                                          name_of(activity_)),
                     .remedy = "Close it, and clear the fault."};
  const bool is_news = !fault_ || activity_ != Activity::none;
  const bool was_connected = connected_;
  connected_ = connected_ && event.kind != Kind::link_lost;
  latch(cause);
  if (reserved_) {
    interrupt_program(cause);
  } else if (is_news && was_connected && activity_ != Activity::stopping) {
    // An alarm that a controller repeats while it is being cleared is for clear() to judge.
    if (activity_ != Activity::clearing || event.kind == Kind::link_lost) {
      unless_overtaken([this, cause](const Result<void>&) { stop(cause); })({});
    }
  }
  inbox_.post(changed_);
}

void Supervisor::connect_then(Done next) {
  connected_ = false;
  driver_.connect(unless_overtaken([this, next = std::move(next)](Result<void> result) {
    connected_ = static_cast<bool>(result);
    next(std::move(result));
  }));
}

Result<void> Supervisor::connect() {
  RUNNEL_CHECK(check_free());
  begin(Activity::connecting);
  connect_then([this](Result<void> result) { end(std::move(result)); });
  return {};
}

Result<void> Supervisor::clear() {
  RUNNEL_CHECK(check_free());
  begin(Activity::clearing);
  const auto unlock = [this](Result<void> linked) {
    if (!linked) {
      end(std::move(linked));
      return;
    }
    driver_.clear(unless_overtaken([this](Result<void> cleared) {
      if (cleared) {
        fault_.reset();
      } else if (cleared.error().code == ErrorCode::link_lost) {
        connected_ = false;
      }
      end(std::move(cleared));
    }));
  };
  if (connected_) {
    unlock({});
  } else {
    connect_then(unlock);
  }
  return {};
}

Result<void> Supervisor::home() {
  RUNNEL_CHECK(check_ready(Needs::no_fault));
  begin(Activity::homing);
  driver_.home(unless_overtaken([this](const Result<void>& result) {
    if (result) {
      position_lost_ = false;
      end({});
    } else {
      connected_ = connected_ && result.error().code != ErrorCode::link_lost;
      stop(result.error());
    }
  }));
  return {};
}

Result<std::stop_token> Supervisor::reserve(Activity activity, Needs needs) {
  RUNNEL_CHECK(check_ready(needs));
  reserved_ = true;
  attaching_ = needs == Needs::link;
  preparation_ = {};
  interruption_.reset();
  jog_ended_ = false;
  begin(activity);
  return preparation_.get_token();
}

void Supervisor::run(const CheckedProgram& program, RunHooks hooks, RunOptions options,
                     std::function<void(const Executor&)> ended) {
  ended_ = std::move(ended);
  hooks.on_event = [this, on_event = std::move(hooks.on_event)](const RunEvent& event) {
    if (on_event) {
      on_event(event);
    }
    watch_executor();
  };
  executor_ = std::make_unique<Executor>(loop_, program, std::move(hooks), options);
  if (interruption_) {
    executor_->stop(*interruption_);
  }
  executor_->start();
}

void Supervisor::watch_executor() {
  const std::optional<Error>& cause = executor_->cause();
  const std::optional<Error>& later = executor_->later_fault();
  const bool harmless = cause && cause->code == ErrorCode::cancelled &&
                        (jog_ended_ || (executor_->state() == RunState::unknown && !later));
  for (const std::optional<Error>& error : {harmless ? std::nullopt : cause, later}) {
    if (error) {
      latch(*error);
      connected_ = connected_ && error->code != ErrorCode::link_lost;
    }
  }
  if (executor_->ended() && ended_) {
    inbox_.post([this, ended = std::exchange(ended_, {})] { ended(*executor_); });
  }
}

void Supervisor::release(Result<void> result) {
  executor_.reset();
  reserved_ = false;
  if (jog_ended_) {
    result = fault_ ? Result<void>(*fault_) : Result<void>();
  }
  end(std::move(result));
}

void Supervisor::end_jog() {
  if (activity_ == Activity::jogging && !std::exchange(jog_ended_, true)) {
    interrupt_program({.code = ErrorCode::cancelled, .cause = "the jog has ended"});
  }
}

void Supervisor::leave(const Error& cause) {
  if (activity_ == Activity::connecting || activity_ == Activity::clearing) {
    end(cause);
  } else if (activity_ == Activity::jogging) {
    end_jog();
  } else if (activity_ == Activity::job && executor_ &&
             (executor_->ended() || executor_->let_go(cause))) {
    return;
  } else if (reserved_ && attaching_ && !executor_) {
    interrupt_program({.code = ErrorCode::link_lost, .cause = cause.cause});
  } else if (activity_ != Activity::none) {
    stop(cause);
  }
}

}  // namespace runnel
