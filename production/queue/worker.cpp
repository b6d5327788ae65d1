#include "production/queue/worker.hpp"

#include <atomic>
#include <chrono>
#include <random>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "motion/recovery/placed_program.hpp"
#include "production/queue/job_picker.hpp"
#include "production/queue/wake_up.hpp"

namespace runnel {
namespace {

// So that a machine out of reach, or a full disk, is not tried without pause.
constexpr std::chrono::seconds worker_retry_delay(5);

// A page that outlives its server must not hold a ticket that the next server also gives.
std::int64_t new_offer_ticket() {
  static std::atomic<std::int64_t> next = std::int64_t{std::random_device()()} * 1'000'000 + 1;
  return next++;
}

// What the station refuses for the job's own sake. Anything else may pass.
bool is_about_the_job(ErrorCode code) {
  return code == ErrorCode::unsupported || code == ErrorCode::outside_travel ||
         code == ErrorCode::does_not_fit || code == ErrorCode::past_limit;
}

std::string depth_notice(const Job& job, const Station& station) {
  const Mechanics& mechanics = station.capabilities().mechanics;
  const Result<PlacedProgram> placed = place_program(job, mechanics, {.start = mechanics.home()});
  if (!placed) {
    return " Its deepest Z is not known.";
  }
  const double offset_mm = station.status().work_offset[Axis::z];
  return fmt::format(" Its deepest Z is {} mm, where the machine reads {} mm.",
                     rounded(placed->deepest_z_mm, 7),
                     rounded(placed->deepest_z_mm + offset_mm, 7));
}

}  // namespace

class Worker::Core {
 public:
  Core(Station& station, WorkerOptions options, Connection database)
      : station_(station),
        options_(std::move(options)),
        on_cancel_(std::exchange(options_.cancel, ending_.get_token()),
                   [this] { ending_.request_stop(); }),
        picker_(std::move(database), station.machine(), options_),
        thread_([this] {
          while (!ending_.stop_requested()) {
            refresh();
            run_->wake_up.wait(options_.cancel);
          }
        }) {}
  Core(const Core&) = delete;
  Core& operator=(const Core&) = delete;
  ~Core() { ending_.request_stop(); }

  void retire() {
    ending_.request_stop();
    const std::scoped_lock start_has_returned(work_mutex_);
  }

  [[nodiscard]] WorkerStatus status() const {
    const std::scoped_lock lock(status_mutex_);
    return status_;
  }

  void refresh() {
    const std::scoped_lock lock(work_mutex_);
    const std::optional<PickedJob> picked = look();
    if (picked && starts_unasked(*picked)) {
      std::ignore =
          begin(*picked, options_.operator_name, picked->unattended ? "unattended" : "--yes");
    }
  }

  Result<std::int64_t> confirm(std::int64_t ticket, const std::string& who) {
    const std::scoped_lock lock(work_mutex_);
    const std::optional<PickedJob> picked = look();
    if (const auto offer = status().offer; !picked || !offer || offer->ticket != ticket) {
      return Error{.code = ErrorCode::wrong_state,
                   .file = info_of(station_.machine()).name,
                   .cause = "that question no longer stands, so nothing was started",
                   .remedy = "Look at the machine's next job again."};
    }
    return begin(*picked, who, "operator");
  }

 private:
  // A run's end may come after the worker has gone.
  struct OwnRun {
    std::atomic<bool> under_way = false;
    WakeUp wake_up;
  };

  void publish(WorkerStatus status) {
    const auto ticket_of = [](const WorkerStatus& one) {
      return one.offer ? one.offer->ticket : 0;
    };
    bool changed = false;
    {
      const std::scoped_lock lock(status_mutex_);
      changed = ticket_of(status) != ticket_of(status_) || status.busy != status_.busy ||
                status.hindrance != status_.hindrance;
      status_ = std::move(status);
    }
    if (changed && options_.on_change) {
      options_.on_change();
    }
  }

  void publish_trouble() { publish({.hindrance = describe(*trouble_), .trouble = trouble_}); }

  void pause_for(const Error& error) {
    if (!trouble_ || describe(error) != describe(*trouble_)) {
      log_warning(describe(error));
    }
    trouble_ = error;
    retry_at_ = std::chrono::steady_clock::now() + worker_retry_delay;
    publish_trouble();
  }

  // Trying again is not work that anyone should wait for.
  void publish_attempt() {
    if (trouble_) {
      publish_trouble();
    } else {
      publish({.busy = true});
    }
  }

  [[nodiscard]] bool must_home() const {
    // A printer that takes only whole prints homes in each of them.
    return !is_simulated(station_.machine()) && station_.capabilities().takes_any_program &&
           !station_.status().homed;
  }

  [[nodiscard]] bool starts_unasked(const PickedJob& picked) const {
    return (options_.yes && is_simulated(station_.machine())) ||
           (picked.unattended && !needs_word_ && !must_home());
  }

  // The screen shows a cut's depth beside the question, but a terminal has only the question.
  std::string question_for(const PickedJob& picked) {
    std::string question = picked.question;
    if (options_.ask && picked.queued.job.process == "cut") {
      if (std::exchange(depth_sha256_, picked.loaded->sha256) != picked.loaded->sha256) {
        depth_notice_ = depth_notice(picked.loaded->job, station_);
      }
      question += depth_notice_;
    }
    if (const auto& light = station_.capabilities().light; light && !light->ends_exposure) {
      question += " Its light stays on if this computer fails during an exposure.";
    }
    return question + (must_home() ? " It will home first." : "");
  }

  RunEnded note_run_start() {
    run_->under_way = true;
    return [run = run_, on_end = options_.on_end](const RunReport& report) {
      if (on_end) {
        on_end(report);
      }
      run->under_way = false;
      run->wake_up.ring();
    };
  }

  Result<void> follow_unknown_run() {
    RUNNEL_CHECK(station_.make_ready(options_.operator_name, options_.cancel));
    const Result<std::int64_t> run = station_.attach(options_.operator_name, note_run_start());
    if (!run) {
      run_->under_way = false;
      return run.error();
    }
    return {};
  }

  // Whether a job could start on it now. If not, the status says why.
  bool machine_is_free() {
    const bool own_run = run_->under_way;
    const MachineStatus machine = station_.status();
    needs_word_ = needs_word_ || machine.fault;
    if (own_run || machine.run || machine.activity != Activity::none) {
      publish({.busy = true});
    } else if (options_.cancel.stop_requested()) {
      publish({});
    } else if (trouble_ && std::chrono::steady_clock::now() < retry_at_) {
      publish_trouble();
    } else if (machine.unknown_run_id != 0) {
      publish_attempt();
      if (const Result<void> followed = follow_unknown_run(); !followed) {
        pause_for(followed.error());
      } else {
        publish({.busy = true});
      }
    } else if (machine.fault) {
      publish({.hindrance = fmt::format("it is stopped ({}), until `runnel machine clear`",
                                        machine.fault->cause)});
    } else {
      return true;
    }
    return false;
  }

  // Whether a real machine needs homing shows only once it is connected.
  Result<std::optional<PickedJob>> pick_and_connect() {
    RUNNEL_TRY(std::optional<PickedJob> picked, picker_.next());
    if (picked && !is_simulated(station_.machine()) && !station_.status().connected) {
      publish_attempt();
      RUNNEL_CHECK(station_.make_ready(options_.operator_name, options_.cancel));
    }
    if (picked) {  // Before it homes, which such a controller may do towards the wrong end.
      const MachineStatus machine = station_.status();
      RUNNEL_CHECK(in_file(machine.name, check_controller(machine.controller)));
      needs_word_ = needs_word_ || must_home();
    }
    trouble_.reset();
    return picked;
  }

  // Brings the status up to date, and gives the job that is next.
  std::optional<PickedJob> look() {
    if (!machine_is_free()) {
      return std::nullopt;
    }
    Result<std::optional<PickedJob>> picked = pick_and_connect();
    if (!picked) {
      pause_for(picked.error());
      return std::nullopt;
    }
    if (!*picked) {
      publish({.hindrance = picker_.passed_over()});
    } else if (starts_unasked(**picked)) {
      publish({.busy = true});
      run_->wake_up.ring();
    } else {
      JobOffer offer{.job = (*picked)->queued, .question = question_for(**picked)};
      const std::optional<JobOffer> before = status().offer;
      offer.ticket =
          before && before->question == offer.question ? before->ticket : new_offer_ticket();
      publish({.offer = std::move(offer)});
    }
    return *picked;
  }

  Result<std::int64_t> ready_and_start(const PickedJob& picked, const std::string& who,
                                       const char* confirmed_by) {
    RUNNEL_CHECK(station_.make_ready(who, options_.cancel));
    if (must_home() && std::string_view(confirmed_by) == "operator") {
      RUNNEL_CHECK(station_.home(who));
      RUNNEL_CHECK(station_.wait(options_.cancel, who));
    }
    StartOrder order{.job = picked.loaded,
                     .operator_name = who,
                     .queue_id = picked.queued.id,
                     .settings = {{"queue", "confirmed_by", confirmed_by}},
                     .yes = options_.yes,
                     .ask = options_.ask};
    order.on_end = note_run_start();
    return station_.start(std::move(order), {.cancel = options_.cancel});
  }

  Result<std::int64_t> begin(const PickedJob& picked, const std::string& who,
                             const char* confirmed_by) {
    publish({.busy = true});
    Result<std::int64_t> run = ready_and_start(picked, who, confirmed_by);
    if (run) {
      needs_word_ = false;
      return run;
    }
    run_->under_way = false;
    const Error& error = run.error();
    if (is_about_the_job(error.code)) {
      if (const Result<void> noted = picker_.refuse(picked.queued, error); !noted) {
        pause_for(noted.error());
      }
    } else if (error.code != ErrorCode::wrong_state || picker_.still_waits(picked.queued)) {
      pause_for(error);  // Otherwise another worker was quicker.
    }
    run_->wake_up.ring();
    return run;
  }

  Station& station_;
  WorkerOptions options_;
  std::stop_source ending_;
  std::stop_callback<std::function<void()>> on_cancel_;
  std::shared_ptr<OwnRun> run_ = std::make_shared<OwnRun>();

  std::mutex work_mutex_;  // Guards this group, and is held through a start.
  JobPicker picker_;
  std::optional<Error> trouble_;
  std::chrono::steady_clock::time_point retry_at_;
  // Someone who clears or homes an unattended machine is at it, and has not asked for a start.
  bool needs_word_ = false;
  std::string depth_sha256_;
  std::string depth_notice_;

  mutable std::mutex status_mutex_;
  WorkerStatus status_{.busy = true};
  std::jthread thread_;
};

Result<std::unique_ptr<Worker>> Worker::start(Station& station, WorkerOptions options) {
  RUNNEL_TRY(Connection database, reopen_database(station.owner().database_path()));
  return std::unique_ptr<Worker>(
      new Worker(std::make_unique<Core>(station, std::move(options), std::move(database))));
}

Worker::Worker(std::unique_ptr<Core> core) : core_(std::move(core)) {}

Worker::~Worker() = default;

void Worker::retire() {
  core_->retire();
}

WorkerStatus Worker::status() const {
  return core_->status();
}

void Worker::refresh() {
  core_->refresh();
}

Result<std::int64_t> Worker::confirm(std::int64_t ticket, const std::string& who) {
  return core_->confirm(ticket, who);
}

Json json_of(const JobOffer& offer) {
  return {{"ticket", offer.ticket}, {"question", offer.question}, {"job", json_of(offer.job)}};
}

}  // namespace runnel
