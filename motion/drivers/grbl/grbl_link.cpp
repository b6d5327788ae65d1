#include "motion/drivers/grbl/grbl_link.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {

GrblLink::GrblLink(EventLoop& loop, BoardSettings settings, Hooks hooks)
    : settings_(std::move(settings)),
      hooks_(std::move(hooks)),
      line_(
          loop, [this](std::string_view line) { hear(line); }, hooks_.lost),
      ticker_(loop, settings_.status_period_s, [this] { tick(); }) {}

Result<void> GrblLink::open(std::function<void(bool)> booted) {
  leave();
  RUNNEL_CHECK(line_.open(settings_.port, settings_.baud));
  facts_ = {};
  status_ = {};
  work_offset_mm_.clear();
  status_asked_ = false;
  banner_wait_ = std::move(booted);
  banner_until_s_ = ticker_.now_s() + settings_.boot_s;
  ticker_.start();
  return {};
}

void GrblLink::leave() {
  forget();
  line_.stop_listening();
  ticker_.stop();
}

void GrblLink::forget() {
  counting_ = false;
  unsent_.reset();
  unanswered_.clear();
  status_waits_.clear();
  banner_wait_ = {};
  heard_at_s_ = ticker_.now_s();
}

void GrblLink::reset(Then greeted) {
  send_reset(2, std::move(greeted));
}

void GrblLink::send_reset(int tries, Then greeted) {
  forget();
  send_now(GrblByte::reset);
  banner_until_s_ = ticker_.now_s() + settings_.silence_s;
  banner_wait_ = [this, tries, greeted = std::move(greeted)](bool came) {
    if (came) {
      greeted();
    } else if (tries > 1) {
      send_reset(tries - 1, greeted);
    } else {
      hooks_.lost({.code = ErrorCode::link_lost,
                   .cause = "no Grbl board answers a reset",
                   .remedy = "Check the power, the cable, driver.port and driver.baud."});
    }
  };
}

void GrblLink::send(std::vector<GrblCommand> group, Then written, Then answered) {
  unsent_ = {std::move(group), std::move(written), std::move(answered)};
  write_if_room();
}

void GrblLink::send_now(GrblByte byte) noexcept {
  const auto character = static_cast<char>(byte);
  line_.write({&character, 1});
}

void GrblLink::write_if_room() {
  if (!unsent_) {
    return;
  }
  std::string bytes;
  for (const GrblCommand& command : unsent_->commands) {
    bytes += command.text + '\n';
  }
  std::size_t held = 0;
  for (const Unanswered& line : unanswered_) {
    held += line.command.text.size() + 1;
  }
  // Older builds hold one byte less than they say.
  if (held > 0 && held + bytes.size() >= facts_.receive_bytes) {
    return;
  }
  if (unanswered_.empty()) {
    oldest_since_s_ = ticker_.now_s();
    idle_for_s_ = 0;
  }
  Group group = *std::exchange(unsent_, std::nullopt);
  for (GrblCommand& command : group.commands) {
    unanswered_.push_back({std::move(command)});
  }
  unanswered_.back().answered = std::move(group.answered);
  line_.write(bytes);
  if (group.written) {
    group.written();
  }
}

void GrblLink::await_status(Wanted wanted, Then then, double limit_s) {
  status_waits_.push_back(
      {std::move(wanted), std::move(then), ticker_.now_s() + limit_s, status_asked_});
  if (!status_asked_) {
    ask_status();
  }
}

void GrblLink::ask_status() {
  status_asked_ = true;
  send_now(GrblByte::status);
}

void GrblLink::hear(std::string_view line) {
  facts_.learn(line);
  if (is_grbl_banner(line)) {
    hear_banner();
  } else if (line == "ok") {
    hear_answer(std::nullopt);
  } else if (const std::optional<int> error = grbl_code(line, "error:")) {
    hear_answer(error);
  } else if (const std::optional<int> alarm = grbl_code(line, "ALARM:")) {
    hooks_.alarm(*alarm);
  } else if (std::optional<GrblStatus> status = parse_grbl_status(line)) {
    hear_status(std::move(*status));
  }
}

void GrblLink::hear_banner() {
  const std::function<void(bool)> wait = std::exchange(banner_wait_, {});
  forget();
  counting_ = true;
  status_asked_ = false;
  if (wait) {
    wait(true);
  } else {
    hooks_.restarted();
  }
}

void GrblLink::hear_answer(std::optional<int> error) {
  if (!counting_) {
    return;
  }
  if (unanswered_.empty()) {
    hooks_.fault("the board answered a line that was never sent",
                 "Check the cable, and that no other program uses the port.");
    return;
  }
  const Unanswered line = std::move(unanswered_.front());
  unanswered_.pop_front();
  heard_at_s_ = oldest_since_s_ = ticker_.now_s();
  idle_for_s_ = 0;
  if (error) {
    hooks_.fault(
        fmt::format("the board refused `{}` with {}", line.command.text, grbl_error_text(*error)),
        "Check the cable, and the board's settings with `runnel machine check`.");
    return;
  }
  write_if_room();
  if (line.answered) {
    line.answered();
  }
}

void GrblLink::hear_status(GrblStatus status) {
  status_asked_ = false;
  heard_at_s_ = ticker_.now_s();
  if (!status.work_offset_mm.empty()) {
    work_offset_mm_ = status.work_offset_mm;
  }
  if (status.in_work_frame) {
    if (work_offset_mm_.size() != status.axes_mm.size()) {
      return;  // The offset comes with one report in ten or thirty.
    }
    std::ranges::transform(status.axes_mm, work_offset_mm_, status.axes_mm.begin(), std::plus());
  }
  status.feed_percent = status.feed_percent ? status.feed_percent : status_.feed_percent;
  status_ = std::move(status);
  if (status_.state != "Idle" && status_.state != "Alarm") {
    idle_for_s_ = 0;
  }
  hooks_.status(status_);

  std::vector<Then> due;
  status_waits_.remove_if([&](StatusWait& wait) {
    const bool met = !std::exchange(wait.skips_one, false) && wait.wanted(status_);
    if (met) {
      due.push_back(std::move(wait.then));
    }
    return met;
  });
  for (const Then& then : due) {
    then();
  }
}

bool GrblLink::homing() const {
  return !unanswered_.empty() && unanswered_.front().command.text == "$H";
}

void GrblLink::tick() {
  const double now_s = ticker_.now_s();
  if (banner_wait_) {  // A boot loader must be sent nothing.
    if (now_s >= banner_until_s_) {
      heard_at_s_ = now_s;
      std::exchange(banner_wait_, {})(false);
    }
    return;
  }
  const auto late = std::ranges::find_if(
      status_waits_, [&](const StatusWait& wait) { return now_s >= wait.until_s; });
  if (late != status_waits_.end()) {
    const Then then = std::move(late->then);
    status_waits_.erase(late);
    then();
  } else if (!homing() && now_s - heard_at_s_ > settings_.silence_s) {  // Grbl homes in silence.
    hooks_.lost({.code = ErrorCode::link_lost,
                 .cause = fmt::format("the board has been silent for {} s",
                                      rounded(settings_.silence_s, 3)),
                 .remedy = "Check the cable and the power, and connect again."});
  } else {
    idle_for_s_ += status_asked_ ? 0 : settings_.status_period_s;
    ask_status();
    watch_answers();
  }
}

// No fixed time fits an answer, which is held back while the board moves. But an idle board that
// has no dwell to sit out owes one.
void GrblLink::watch_answers() {
  if (unanswered_.empty()) {
    return;
  }
  const GrblCommand& oldest = unanswered_.front().command;
  constexpr double dwell_stretch = 1.1;  // Status reports lengthen a dwell.
  if (homing() && ticker_.now_s() - oldest_since_s_ > settings_.homing_s) {
    hooks_.fault(fmt::format("homing has not ended after {} s", rounded(settings_.homing_s, 3)),
                 "Check the switches, or raise driver.homing_s.");
  } else if (idle_for_s_ > dwell_stretch * oldest.dwell_s + settings_.silence_s) {
    hooks_.fault("a line or its answer was lost: the board is idle, and one answer is missing",
                 "Check the cable, and keep it away from the motors' wires.");
  }
}

}  // namespace runnel
