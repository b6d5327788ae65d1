#include "motion/drivers/sdcp/sdcp_driver.hpp"

#include <future>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "job/job.hpp"
#include "machines/driver_settings.hpp"
#include "motion/drivers/network/link_errors.hpp"
#include "motion/drivers/network/linked_file_driver.hpp"
#include "motion/drivers/sdcp/print_control.hpp"
#include "motion/drivers/sdcp/print_file.hpp"
#include "motion/drivers/sdcp/upload.hpp"

namespace runnel {
namespace {

Capabilities sdcp_capabilities(const Printer& printer) {
  Capabilities capabilities = capabilities_of(printer);
  capabilities.outputs = 0;
  capabilities.holds = true;
  capabilities.takes_any_program = false;
  capabilities.halt_within_s = 300;  // After a stop it lifts the plate, slowly and all the way.
  return capabilities;
}

Error sdcp_busy() {
  return {.code = ErrorCode::busy,
          .cause = "the printer is busy with something that is not this run",
          .remedy = "Wait for its end, or stop it at the printer."};
}

class SdcpDriver final : public LinkedFileDriver<SdcpStatus> {
 public:
  SdcpDriver(EventLoop& loop, const Printer& printer)
      : LinkedFileDriver(sdcp_capabilities(printer)),
        loop_(loop),
        inbox_(loop),
        printer_(printer),
        settings_(printer.mechanics.driver_settings->sdcp) {}

  // The protocol gives no position, and the printer homes at the start of every print.
  [[nodiscard]] Pose position() const override { return printer_.mechanics.home(); }
  [[nodiscard]] bool homed() const override { return status_.has_value(); }
  void home(Done done) override { done(check_link()); }
  void clear(Done done) override { done(check_link()); }

  [[nodiscard]] LightState light() const override {
    if (!status_) {
      return LightState::unknown;
    }
    if (status_->testing_light || (status_->printing && status_->phase == SdcpPhase::exposing)) {
      return LightState::lit;
    }
    const bool is_known =
        status_->phase >= SdcpPhase::idle && status_->phase <= SdcpPhase::checking;
    const bool ends_layer =
        status_->phase == SdcpPhase::pausing || status_->phase == SdcpPhase::stopping;
    return status_->printing && (!is_known || ends_layer) ? LightState::unknown : LightState::off;
  }

  void connect(Done done) override {
    drop_link(lost_link_to(settings_.address, "the link to the printer was opened afresh"));
    connected_ = std::move(done);
    session_.emplace(
        loop_, settings_,
        SdcpSession::Handlers{.status = [this](const SdcpStatus& status) { hear(status); },
                              .upload_failed = [this](int code) { upload_failure_ = code; },
                              .lost = [this](const Error& error) { lose(error); }});
  }

  // Only a stop puts the light out.
  void make_safe() noexcept override {
    if (control_) {
      control_->wish(PrintControl::Wish::stop, {});
    }
  }

  void halt(Done done) override {
    if (status_ && status_->printing && !(watch_ && watch_->is_printing_in(*status_))) {
      done(sdcp_busy());
    } else {
      wish(PrintControl::Wish::stop, std::move(done));
    }
  }
  void hold(Done done) override { wish(PrintControl::Wish::pause, std::move(done)); }
  void resume(Done done) override { wish(PrintControl::Wish::resume, std::move(done)); }

  Result<void> prepare(const FileOrder& order, const Progress& progress) override {
    const std::string name = sdcp_file_name(order, printer_);
    if (!order.begun) {
      RUNNEL_CHECK(bring_file(order, name, progress));
    }
    const PrintWatch watch(name, order.job->program, order.first_step, order.begun);
    return on_loop(progress, [this, watch](const Done& done) {
      // One that has followed this print knows more of it.
      if (!watch.started() || !watch_ || watch_->file() != watch.file()) {
        control_.reset();
        watch_ = watch;
        take_control();
      }
      done({});
    });
  }

  void run(Reached reached, Done done) override {
    if (Result<void> ready = check_ready(); !ready) {
      done(std::move(ready));
    } else if (!control_ || watch_->started()) {
      done(Error{.code = ErrorCode::wrong_state,
                 .cause = "this print has been started before",
                 .remedy = "Start a new run."});
    } else {
      control_->start(std::move(reached), std::move(done));
    }
  }

  void attach(Reached reached, Done done) override {
    if (Result<void> linked = check_link(); !linked) {
      done(std::move(linked));
    } else if (!control_ || !watch_->started()) {
      done(Error{.code = ErrorCode::not_found, .cause = "this print was never started"});
    } else {
      control_->follow(std::move(reached), std::move(done));
    }
  }

 private:
  [[nodiscard]] Result<void> check_link() const {
    return status_ ? Result<void>()
                   : lost_link_to(settings_.address, "there is no link to the printer");
  }

  [[nodiscard]] Result<void> check_ready() const {
    RUNNEL_CHECK(check_link());
    if (const auto found = sdcp_differences(session_->attributes(), printer_); !found.empty()) {
      return Error{.code = ErrorCode::unsupported,
                   .cause = fmt::format("{} is {} on the printer, but {} in the profile",
                                        found[0].setting, found[0].controller, found[0].profile),
                   .remedy = "Check that driver.host names this printer, and correct the profile."};
    }
    return status_->busy ? sdcp_busy() : Result<void>();
  }

  void wish(PrintControl::Wish wish, Done done) {
    if (control_) {
      control_->wish(wish, std::move(done));
    } else {
      done(check_link());
    }
  }

  // For prepare()'s thread. The work must not refer to that thread's variables.
  Result<void> on_loop(const Progress& progress, std::function<void(Done)> work) {
    const auto promise = std::make_shared<std::promise<Result<void>>>();
    std::future<Result<void>> outcome = promise->get_future();
    inbox_.post([promise, work = std::move(work)] {
      work([promise](Result<void> result) { promise->set_value(std::move(result)); });
    });
    while (outcome.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      RUNNEL_CHECK(progress.check());
    }
    return outcome.get();
  }

  Result<void> bring_file(const FileOrder& order, const std::string& name,
                          const Progress& progress) {
    MemorySink file;
    const auto address = std::make_shared<NetworkAddress>();
    const auto check = [this, address](const Done& done) {
      upload_failure_.reset();
      *address = status_ ? session_->address() : settings_.address;
      done(check_ready());
    };
    RUNNEL_CHECK(on_loop(progress, check));
    RUNNEL_CHECK(write_sdcp_file(order, printer_, file, progress));
    RUNNEL_CHECK(on_loop(progress, check));  // Writing can take minutes.
    const std::string id = fresh_sdcp_id();
    Result<void> uploaded = upload_to_printer(*address, {id, name, file.bytes()}, progress);
    if (!uploaded) {
      inbox_.post([this, id, name] {
        if (status_) {
          session_->request(SdcpCommand::cancel_upload, {{"Uuid", id}, {"FileName", name}});
        }
      });
      return uploaded;
    }
    return on_loop(progress, [this](Done done) { await_verdict(std::move(done)); });
  }

  // A status that follows a reply is newer than the upload.
  void await_verdict(Done done) {
    if (Result<void> linked = check_link(); !linked) {
      done(std::move(linked));
      return;
    }
    verified_ = std::move(done);
    verifying_since_s_.reset();
    session_->request(SdcpCommand::status, [this](int, const Json&) {
      verifying_since_s_ = session_->now_s();
      session_->request(SdcpCommand::status);
    });
  }

  void judge_upload() {
    constexpr double patience_s = 300;
    if (upload_failure_) {
      const char* why = *upload_failure_ == 1 ? "its checksum is wrong" : "its format is wrong";
      finish_soon(inbox_, verified_,
                  Error{.code = ErrorCode::machine_fault,
                        .cause = fmt::format("the printer rejected the upload: {} (code {})", why,
                                             *upload_failure_),
                        .remedy = "Check file.format in the profile, and start again."});
    } else if (!status_->receiving) {
      finish_soon(inbox_, verified_, {});
    } else if (session_->now_s() - *verifying_since_s_ > patience_s) {
      finish_soon(inbox_, verified_,
                  printer_fault("the printer does not end its check of the file"));
    }
  }

  void take_control() {
    if (status_ && watch_) {
      control_.emplace(inbox_, *session_, *watch_, *status_,
                       [this](const DriverEvent& event) { report(event); });
    }
  }

  void hear(const SdcpStatus& status) {
    if (!std::exchange(status_, status)) {
      const FoundPrinter& found = session_->printer();
      set_controller({fmt::format("{} {}, firmware {}, SDCP {}", found.brand, found.model,
                                  found.firmware, found.protocol),
                      sdcp_differences(session_->attributes(), printer_)});
      take_control();
      finish_soon(inbox_, connected_, {});
    }
    if (verified_ && verifying_since_s_) {
      judge_upload();
    }
    if (control_) {
      control_->hear(status);
    }
  }

  void drop_link(const Error& error) override {
    status_.reset();
    if (control_) {
      control_->fail(error);
      control_.reset();
    }
    if (watch_) {
      watch_->look_away();
    }
    finish_soon(inbox_, connected_, error);
    finish_soon(inbox_, verified_, error);
  }

  EventLoop& loop_;
  Inbox inbox_;
  Printer printer_;
  SdcpSettings settings_;
  std::optional<SdcpSession> session_;
  std::optional<PrintWatch> watch_;
  std::optional<PrintControl> control_;  // With both a link and a watch.
  Done connected_;
  Done verified_;
  std::optional<double> verifying_since_s_;
  std::optional<int> upload_failure_;
};

}  // namespace

std::unique_ptr<FileDriver> sdcp_driver(EventLoop& loop, const Printer& printer) {
  return std::make_unique<SdcpDriver>(loop, printer);
}

}  // namespace runnel
