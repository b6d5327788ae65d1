#include "motion/drivers/linuxcnc/program_driver.hpp"

#include <algorithm>
#include <cstdio>
#include <mutex>

#include <fmt/core.h>

#include "machines/driver_settings.hpp"
#include "motion/drivers/linuxcnc/program_watch.hpp"
#include "motion/drivers/linuxcnc/rsh_errands.hpp"
#include "motion/drivers/network/link_errors.hpp"
#include "motion/drivers/network/linked_file_driver.hpp"

namespace runnel {
namespace {

Capabilities rsh_capabilities(const Lathe& lathe) {
  Capabilities capabilities = capabilities_of(lathe);
  capabilities.outputs = 4;  // As many as LinuxCNC has unless it is told otherwise.
  capabilities.holds = true;
  capabilities.overrides = true;
  capabilities.halt_within_s = 10 + 2 * lathe.mechanics.driver_settings->linuxcnc.address.timeout_s;
  return capabilities;
}

Error rsh_busy() {
  return {.code = ErrorCode::busy,
          .cause = "LinuxCNC is running a program that is not this run's",
          .remedy = "Wait for its end, or stop it at the machine."};
}

Error rsh_not_ready(std::string cause, std::string remedy) {
  return {.code = ErrorCode::wrong_state, .cause = std::move(cause), .remedy = std::move(remedy)};
}

class RshDriver final : public LinkedFileDriver<RshStatus> {
 public:
  RshDriver(EventLoop& loop, const Lathe& lathe)
      : LinkedFileDriver(rsh_capabilities(lathe)),
        loop_(loop),
        inbox_(loop),
        lathe_(lathe),
        settings_(lathe.mechanics.driver_settings->linuxcnc),
        joints_(std::ranges::count_if(lathe.mechanics.axes.values,
                                      [](const auto& axis) { return axis.has_value(); })),
        errands_(loop, settings_.address.timeout_s) {}

  RshDriver(const RshDriver&) = delete;
  RshDriver& operator=(const RshDriver&) = delete;
  ~RshDriver() override {
    take_prepared();
    remove_file_if(!spent_);
  }

  [[nodiscard]] Pose position() const override {
    const std::scoped_lock lock(mutex_);
    return position_;
  }
  [[nodiscard]] LightState light() const override { return LightState::off; }
  [[nodiscard]] bool homed() const override {
    return status_ && status_->machine_on && status_->joints_homed >= joints_ && !doubted_;
  }

  void connect(Done done) override {
    drop_link(lost_link_to(settings_.address, "the link to LinuxCNC was opened afresh"));
    session_.reset();
    Result<RshPasswords> passwords = rsh_passwords(settings_);
    if (!passwords) {
      done(passwords.error());
      return;
    }
    session_.emplace(loop_, settings_.address, *passwords,
                     RshSession::Handlers{.status = [this](const RshStatus& now) { hear(now); },
                                          .lost = [this](const Error& error) { lose(error); }});
    errands_.add({.stages = rsh_settling(),
                  .done = std::move(done),
                  .ended =
                      [this](const Result<void>&) {
                        set_controller({session_->identity(), rsh_differences(*status_)});
                      },
                  .survives_stop = true});
  }

  void home(Done done) override {
    if (status_ && !status_->idle()) {
      done(rsh_busy());
      return;
    }
    homing_ = status_.has_value();
    doubted_ = true;
    begin({.stages = rsh_homing(joints_),
           .done = std::move(done),
           .ended = [this](const Result<void>& result) { homing_ = doubted_ = !result; }});
  }

  void clear(Done done) override { begin({.stages = rsh_switching_on(), .done = std::move(done)}); }

  void make_safe() noexcept override {
    if (status_ && (homing_ || run_done_ || runs_ours())) {
      break_off();
      session_->command({"set abort"});
    }
  }

  void halt(Done done) override {
    if (status_ && !status_->idle() && !runs_ours()) {
      done(rsh_busy());
      return;
    }
    break_off();
    begin({.stages = rsh_aborting(),
           .done = std::move(done),
           .ended =
               [this](const Result<void>&) {
                 homing_ = false;
                 remove_file_if(spent_);
               },
           .survives_stop = true});
  }

  void hold(Done done) override { begin({.stages = rsh_pausing(), .done = std::move(done)}); }
  void resume(Done done) override { begin({.stages = rsh_resuming(), .done = std::move(done)}); }
  void set_override(double share, Done done) override {
    feed_percent_ = static_cast<int>(std::lround(100 * share));
    begin({.stages = rsh_overriding(feed_percent_), .done = std::move(done)});
  }

  Result<void> prepare(const FileOrder& order, const Progress& progress) override {
    RUNNEL_TRY(ProgramFile file, write_program_file(order, lathe_, position(), progress));
    const std::scoped_lock lock(mutex_);
    prepared_.emplace_back(std::move(file), order.begun);
    return {};
  }

  void run(Reached reached, Done done) override {
    take_prepared();
    if (Result<void> ready = check_ready(); !ready) {
      done(std::move(ready));
      return;
    }
    reached_ = std::move(reached);
    run_done_ = std::move(done);
    // Offsets show only at rest, and any command hides rest for a round.
    begin({.stages = rsh_resting(), .ended = [this](const Result<void>& rested) {
             if (const Result<void> ready = rested ? check_ready() : rested; ready) {
               start_program();
             } else {
               end_run(ready);
             }
           }});
  }

  void attach(Reached reached, Done done) override {
    take_prepared();
    if (!status_ || !watch_) {
      done(status_ ? rsh_not_ready("no program was prepared", "") : unlinked());
      return;
    }
    reached_ = std::move(reached);
    run_done_ = std::move(done);
    following_ = true;
  }

 private:
  [[nodiscard]] Error unlinked() const {
    return lost_link_to(settings_.address, "there is no link to LinuxCNC");
  }

  bool runs_ours() {
    take_prepared();
    return watch_ && spent_ && watch_->is_running_in(*status_);
  }

  void take_prepared() {
    const std::scoped_lock lock(mutex_);
    for (auto& [file, begun] : std::exchange(prepared_, {})) {
      watch(std::move(file), begun);
    }
  }

  void watch(ProgramFile file, bool begun) {
    const bool is_another = !watch_ || watch_->file().remote_path != file.remote_path;
    if (!begun || is_another) {
      remove_file_if(is_another && !spent_);
      watch_.emplace(std::move(file));
      spent_ = begun;
      if (begun) {
        watch_->look_away();
        watch_->observe(heard_unwatched_);
      }
    }
  }

  [[nodiscard]] Result<void> check_ready() const {
    if (!status_) {
      return unlinked();
    }
    if (!status_->idle()) {
      return rsh_busy();
    }
    if (!watch_ || spent_) {
      return rsh_not_ready("this program has been started before", "Start a new run.");
    }
    if (!homed()) {
      return rsh_not_ready("LinuxCNC is off, or not homed", "Home the machine.");
    }
    if (!same_place(status_->position, watch_->file().start)) {
      return rsh_not_ready("the axes have moved since the program was written", "Start it again.");
    }
    if (const auto differences = rsh_differences(*status_); !differences.empty()) {
      const SettingDifference& first = differences.front();
      return rsh_not_ready(fmt::format("LinuxCNC has {} for {}, but Runnel needs {}",
                                       first.controller, first.setting, first.profile),
                           "Change it in LinuxCNC. Runnel adds its own work offset.");
    }
    return {};
  }

  void start_program() {
    spent_ = true;
    RshStages stages = rsh_opening(watch_->file().remote_path, feed_percent_);
    stages.push_back(rsh_starting().front());
    begin({.stages = std::move(stages), .ended = [this](const Result<void>& started) {
             following_ = true;
             if (!started) {
               end_run(started);
             }
           }});
  }

  void begin(RshErrand errand) {
    if (!status_) {
      finish_soon(inbox_, errand.done, unlinked());
      return;
    }
    errands_.add(std::move(errand));
    errands_.advance(*status_, *session_);
  }

  void hear(const RshStatus& status) {
    const std::optional<RshStatus> before = std::exchange(status_, status);
    {
      const std::scoped_lock lock(mutex_);
      position_ = status.position;
    }
    if (watch_ && spent_) {
      watch_->observe(status);
    }
    if (!status.messages.empty()) {
      heard_unwatched_.messages = status.messages;
    }
    if (before) {
      notice_changes(*before, status);
    }
    errands_.judge(status, session_->now_s());
    errands_.advance(status, *session_);
    if (following_) {
      follow();
    }
  }

  void notice_changes(const RshStatus& before, const RshStatus& now) {
    const bool was_homed = before.joints_homed >= joints_;
    const bool is_homed = now.joints_homed >= joints_;
    if (before.machine_on && !now.machine_on) {
      fail(DriverEvent::Kind::fault,
           linuxcnc_fault(now.emergency_stop ? "LinuxCNC went into its emergency stop"
                                             : "LinuxCNC switched the machine off",
                          now.errors.empty() ? before.errors : now.errors));
    } else if (was_homed && !is_homed && !homing_) {
      fail(DriverEvent::Kind::restarted, linuxcnc_fault("LinuxCNC is no longer homed", now.errors));
    } else if (!was_homed && is_homed) {
      doubted_ = homing_;
    } else if (following_ && errands_.empty() && !now.idle() && before.paused() != now.paused()) {
      report({.kind = now.paused() ? DriverEvent::Kind::held : DriverEvent::Kind::resumed});
    }
  }

  void follow() {
    if (const std::optional<Result<void>> ending = watch_->ending(*status_)) {
      end_run(*ending);
    } else if (const std::optional<std::size_t> step = watch_->step()) {
      reached_(*step);
    }
  }

  void end_run(const Result<void>& result) {
    following_ = false;
    remove_file_if(spent_);
    if (!result && result.error().code == ErrorCode::machine_fault) {
      report({.kind = DriverEvent::Kind::fault, .error = result.error()});
    }
    finish_soon(inbox_, run_done_, result);
  }

  // So that neither a panel nor a second click can start it again.
  void remove_file_if(bool is_over) const {
    if (watch_ && is_over) {
      std::remove(watch_->file().local_path.c_str());
    }
  }

  // A Done that a stop cuts short is never called.
  void break_off() {
    if (status_) {
      session_->drop_commands();
    }
    errands_.forget();
    following_ = false;
    run_done_ = {};
  }

  void fail_work(const Error& error) {
    errands_.fail(error, !status_);
    following_ = false;
    homing_ = false;
    finish_soon(inbox_, run_done_, error);
  }

  void fail(DriverEvent::Kind kind, const Error& error) {
    doubted_ = true;
    session_->drop_commands();
    session_->command({"set abort"});
    report({.kind = kind, .error = error});
    fail_work(error);
  }

  void drop_link(const Error& error) override {
    status_.reset();
    if (watch_) {
      watch_->look_away();
    }
    fail_work(error);
  }

  EventLoop& loop_;
  Inbox inbox_;
  Lathe lathe_;
  LinuxCncSettings settings_;
  std::size_t joints_;
  std::optional<RshSession> session_;
  RshStatus heard_unwatched_;  // The last message, for a run that is yet to be found again.
  RshErrands errands_;
  bool homing_ = false;
  bool doubted_ = false;  // The axes stopped roughly, although LinuxCNC still calls them homed.
  int feed_percent_ = 100;

  std::optional<ProgramWatch> watch_;
  bool spent_ = false;  // The watched program has been started.
  bool following_ = false;
  Reached reached_;
  Done run_done_;

  mutable std::mutex mutex_;  // For what prepare() shares with the loop.
  Pose position_;
  std::vector<std::pair<ProgramFile, bool>> prepared_;  // With whether it has begun.
};

}  // namespace

std::unique_ptr<FileDriver> linuxcnc_program_driver(EventLoop& loop, const Lathe& lathe) {
  return std::make_unique<RshDriver>(loop, lathe);
}

}  // namespace runnel
