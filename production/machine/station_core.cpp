#include "production/machine/station_core.hpp"

#include <fmt/core.h>

#include "core/log.hpp"
#include "core/text.hpp"
#include "motion/simulated/simulated_machine.hpp"
#include "production/machine/logged_run.hpp"

namespace runnel {

StationCore::StationCore(Backend& loop_backend, Machine profile, MachineOwner machine_owner,
                         double speed)
    : backend(loop_backend),
      machine(std::move(profile)),
      owner(std::move(machine_owner)),
      clock_speed(speed),
      thread_([this](const std::stop_token& stop) { do_chores(stop); }) {}

void StationCore::close() {
  backend.call([this] {
    closing = true;
    if (supervisor) {
      supervisor->leave({.code = ErrorCode::cancelled, .cause = "its owner was closed"});
      publish();
    }
  });
  std::ignore = wait_until_free();
}

StationCore::~StationCore() {
  backend.call([this] {
    if (simulated) {
      const auto position = simulated->homed() ? std::optional(driver->position()) : std::nullopt;
      if (position != memory.position) {
        store_later(position_value(position));
      }
    }
    alarm_.reset();
    inbox_.reset();
    supervisor.reset();
    driver.reset();
  });
  std::ignore = wait_until_free();
}

Result<void> StationCore::set_up(const Station::MakeDriver& make_driver) {
  RUNNEL_TRY(driver, make_driver(backend.loop()));
  simulated = dynamic_cast<SimulatedMachine*>(driver.get());
  if (simulated && memory.position) {
    simulated->put_at(*memory.position);
  }
  if (!simulated) {
    no_suspension_.emplace();
  }
  supervisor.emplace(
      backend.loop(), *driver, [this] { publish(); }, memory.fault,
      memory.position_lost && simulated == nullptr);
  alarm_ = backend.on_exception([this](const Error& error) {
    if (supervisor->activity() != Activity::none) {
      stop(error);
    }
  });
  inbox_.emplace(backend.loop());
  tick();
  return {};
}

// NOLINTBEGIN(misc-no-recursion): the next tick comes through the loop.
void StationCore::tick() {
  const auto now = Inbox::Clock::now();
  inbox_->post_at(now + std::chrono::milliseconds(25), [this] { tick(); });
  if (jog_is_held && now - jog_refreshed.load() > std::chrono::duration<double>(jog_deadline_s)) {
    supervisor->end_jog();
  }
  publish();
}
// NOLINTEND(misc-no-recursion)

Result<std::stop_token> StationCore::reserve(Activity activity, Needs needs) {
  if (closing) {
    return Error{.code = ErrorCode::wrong_state, .cause = "its owner is closing"};
  }
  RUNNEL_TRY(std::stop_token cancel, supervisor->reserve(activity, needs));
  jog_is_held = false;
  return cancel;
}

void StationCore::publish() {
  if (!supervisor) {
    return;
  }
  remember_fault();
  remember_lost_position();
  const Result<void>& last = supervisor->last_result();
  const bool connected = supervisor->connected();
  MachineStatus now{
      .name = owner.machine(),
      .simulated = simulated != nullptr,
      .is_lathe = std::holds_alternative<Lathe>(machine),
      .state = supervisor->state(),
      .activity = supervisor->activity(),
      .fault = supervisor->fault(),
      .last_error = last ? std::nullopt : std::optional(last.error()),
      .connected = connected,
      .homed = supervisor->homed(),
      .controller = driver->controller(),
      .position = driver->position(),
      .work_offset = memory.work_offset,
      .light = connected || !driver->capabilities().light ? driver->light() : LightState::unknown,
      .door_open = driver->door_open(),
      .unknown_run_id = unknown_run_id,
      .resume_from = memory.resume_from,
      .resume_job_sha256 = memory.resume_job};
  for (const Axis axis : all_axes) {
    now.work_position[axis] = now.position[axis] - now.work_offset[axis];
  }
  if (run) {
    now.run = run->status(supervisor->executor());
  }
  const std::scoped_lock lock(mutex);
  if (now.run && !preparing.empty()) {
    now.run->checkpoint = preparing;
  }
  status = std::move(now);
  job = run ? run->job() : nullptr;
  changed_.notify_all();
}

// A new process finds a simulated machine as good as new, unless the machine itself has failed.
void StationCore::remember_fault() {
  std::optional<Error> fault = supervisor->fault();
  if (fault && simulated && fault->code != ErrorCode::machine_fault &&
      fault->code != ErrorCode::link_lost) {
    fault.reset();
  }
  if (fault.has_value() != memory.fault.has_value()) {
    memory.fault = fault;
    store_later(fault_value(fault));
  }
}

// LinuxCNC calls its axes homed even after a dead stop, and would tell the next owner the same.
void StationCore::remember_lost_position() {
  if (simulated || !supervisor->connected()) {
    return;
  }
  const bool in_trouble = supervisor->fault() || supervisor->activity() == Activity::clearing;
  const bool lost = !supervisor->homed() && (in_trouble || memory.position_lost);
  if (std::exchange(memory.position_lost, lost) != lost) {
    store_later(position_lost_value(lost));
  }
}

Result<void> StationCore::store(const MachineValues& values) const {
  return store_machine_values(owner.database_path(), owner.machine(), values);
}

void StationCore::store_later(MachineValues values) {
  add_chore([this, values = std::move(values)] {
    if (const Result<void> stored = store(values); !stored) {
      log_error(describe(stored.error()));
    }
  });
}

void StationCore::log(const std::string& who, const std::string& what) const {
  log_info(
      printable(fmt::format("{}: {}{}", owner.machine(), what, who.empty() ? "" : ", by " + who)));
}

void StationCore::stop(const Error& cause) {
  const std::scoped_lock lock(mutex);
  stops_on_their_way.push_back(cause);
  backend.post([this, cause] {
    if (supervisor) {
      supervisor->stop(cause);
      publish();
    }
    const std::scoped_lock inner_lock(mutex);
    stops_on_their_way.pop_front();
    changed_.notify_all();
  });
}

void StationCore::launch(Launch launch, const std::stop_token& cancel) {
  const auto shared = std::make_shared<Launch>(std::move(launch));
  const auto begin = [this, shared, cancel](Result<void> prepared) {
    std::ignore = on_loop([&] {
      if (!prepared && !cancel.stop_requested()) {
        if (shared->options.attaches) {  // It is still out of reach, and must not be stopped.
          prepared.error().code = ErrorCode::link_lost;
        }
        supervisor->stop(prepared.error());
      }
      supervisor->run(*shared->checked, std::move(shared->hooks), shared->options,
                      std::move(shared->ended));
      return Result<void>();
    });
  };
  auto* const takes_file = dynamic_cast<FileDriver*>(driver.get());
  if (!takes_file) {
    begin({});
    return;
  }
  add_chore([this, takes_file, shared, cancel, begin] {
    const auto show = [this](std::string_view stage, double /*share*/) {
      const std::scoped_lock lock(mutex);
      preparing = stage;
    };
    Result<void> prepared;
    try {
      prepared = takes_file->prepare(
          {shared->job, shared->file_name, shared->options.first_step, shared->options.attaches},
          {cancel, show});
    } catch (const std::exception& failure) {
      prepared = failed_inside(failure);
    }
    show("", 1);
    begin(std::move(prepared));
  });
}

Result<void> StationCore::wait_until_free() {
  std::unique_lock lock(mutex);
  changed_.wait(lock, [this] {
    return status.activity == Activity::none && chores_.empty() && stops_on_their_way.empty();
  });
  return status.last_error ? in_file(owner.machine(), Result<void>(*status.last_error))
                           : Result<void>();
}

void StationCore::add_chore(std::function<void()> chore) {
  const std::scoped_lock lock(mutex);
  chores_.push_back(std::move(chore));
  changed_.notify_all();
}

void StationCore::do_chores(const std::stop_token& stop) {
  std::unique_lock lock(mutex);
  while (changed_.wait(lock, stop, [this] { return !chores_.empty(); })) {
    std::function<void()> chore = std::move(chores_.front());
    lock.unlock();
    try {
      chore();
    } catch (const std::exception& failure) {
      log_error(describe(failed_inside(failure)));
    }
    chore = {};
    lock.lock();
    chores_.pop_front();
    changed_.notify_all();
  }
}

}  // namespace runnel
