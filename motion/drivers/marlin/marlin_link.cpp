#include "motion/drivers/marlin/marlin_link.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "core/text.hpp"
#include "motion/drivers/serial/reply_text.hpp"

namespace runnel {
namespace {

constexpr int marlin_most_rewinds = 8;

// Long enough for what is on the wire to arrive and be answered.
double marlin_pause_s(const BoardSettings& settings) {
  return std::min(0.2, settings.silence_s / 10);
}

bool is_marlin_start(std::string_view line) {
  // A boot loader's noise may come before it, but no words.
  return line.ends_with("start") && line.find_first_of(" :") == std::string_view::npos;
}

}  // namespace

std::string marlin_line(long number, std::string_view command) {
  const std::string line = fmt::format("N{} {}", number, command);
  unsigned checksum = 0;
  for (const char byte : line) {
    checksum ^= static_cast<unsigned char>(byte);
  }
  return fmt::format("{}*{}", line, checksum);
}

MarlinLink::MarlinLink(EventLoop& loop, BoardSettings settings, Hooks hooks)
    : settings_(std::move(settings)),
      hooks_(std::move(hooks)),
      line_(
          loop, [this](std::string_view line) { hear(line); }, hooks_.lost),
      ticker_(loop, marlin_pause_s(settings_) / 4, [this] { tick(); }) {}

Result<void> MarlinLink::open(Answered greeted) {
  leave();
  RUNNEL_CHECK(line_.open(settings_.port, settings_.baud));
  keepalive_ = false;
  after_boot_ = std::move(greeted);
  booted_at_s_ = ticker_.now_s() + settings_.boot_s;
  ticker_.start();
  return {};
}

void MarlinLink::leave() {
  line_.stop_listening();
  exchange_.reset();
  after_boot_ = {};
  ticker_.stop();
}

void MarlinLink::greet(Answered greeted) {
  next_number_ = 0;
  line_.write("\n");  // It ends whatever part of a line the board holds.
  ask({.commands = {"M110 N0", "M115", "M105"}}, std::move(greeted));
  exchange_->is_greeting = exchange_->doubtful = exchange_->fenced = true;
}

void MarlinLink::ask(MarlinRequest request, Answered answered) {
  heard_at_s_ = ticker_.now_s();
  const double due_s = heard_at_s_ + request.takes_s;
  const long first = std::exchange(next_number_, next_number_ + std::ssize(request.commands));
  exchange_ = Exchange{.request = std::move(request),
                       .answered = std::move(answered),
                       .first_number = first,
                       .due_s = due_s};
  write_from(first);
}

void MarlinLink::send_now(std::string_view command) noexcept {
  line_.write(fmt::format("\n{}\n", command));
}

void MarlinLink::write_from(long number) {
  std::string bytes;
  for (; number < next_number_; ++number) {
    bytes += marlin_line(number, exchange_->request.commands.at(number - exchange_->first_number));
    bytes += '\n';
  }
  line_.write(bytes);
}

void MarlinLink::add_fence() {
  exchange_->doubtful = exchange_->fenced = true;
  exchange_->request.commands.emplace_back("M105");
  ++next_number_;
}

void MarlinLink::hear(std::string_view line) {
  if (after_boot_) {
    if (is_marlin_start(line)) {
      booted_at_s_ = ticker_.now_s() + 2 * marlin_pause_s(settings_);
    }
  } else if (is_marlin_start(line)) {
    exchange_.reset();
    keepalive_ = false;
    hooks_.restarted();
  } else if (line == "ok" || line.starts_with("ok ")) {
    hear_ok(line);
  } else if (line.starts_with("Resend:")) {
    hear_resend(reply_whole(trimmed(line.substr(7))).value_or(-1));
  } else if (line.starts_with("Error:") && line.find("Last Line") != std::string_view::npos) {
    hear_resend(-1);  // In case the request that follows is damaged.
  } else if (line.starts_with("echo:busy")) {
    heard_at_s_ = ticker_.now_s();
  } else if (line.starts_with("echo:Unknown command")) {
    hear_unknown(line);
  } else {
    constexpr std::size_t most_lines = 500;
    if (exchange_ && exchange_->reply.lines.size() < most_lines) {
      exchange_->reply.lines.emplace_back(line);
      exchange_->named = exchange_->named || line.starts_with("FIRMWARE_NAME:");
    }
    hooks_.notice(line);
  }
}

void MarlinLink::hear_ok(std::string_view line) {
  if (!exchange_) {
    return;
  }
  heard_at_s_ = ticker_.now_s();
  Exchange& exchange = *exchange_;
  if (line.find(" T:") == std::string_view::npos) {
    if (exchange.doubtful && !exchange.fenced) {
      add_fence();
      write_from(next_number_ - 1);
    } else if (!exchange.doubtful && ++exchange.oks == exchange.request.commands.size()) {
      complete();
    }
  } else if (exchange.is_greeting && exchange.named && exchange.rewinds + exchange.probes > 0) {
    // Every copy of a greeting runs, and the answers of the others must pass first.
    exchange.rewind_at_s.reset();
    exchange.ends_at_s = heard_at_s_ + marlin_pause_s(settings_);
  } else if (exchange.fenced && (exchange.named || !exchange.is_greeting)) {
    complete();
  }
}

void MarlinLink::hear_resend(long number) {
  if (!exchange_ || exchange_->ends_at_s) {
    return;
  }
  Exchange& exchange = *exchange_;
  exchange.doubtful = true;
  if (exchange.is_greeting) {
    number = 0;
  } else if (number < 0 || number == next_number_) {
    return;
  } else if (number < exchange.first_number || number > next_number_) {
    // It has forgotten its count, and its `start` went unheard.
    exchange_.reset();
    keepalive_ = false;
    hooks_.restarted();
    return;
  }
  exchange.rewind_to = number;
  exchange.reply.resent_late = exchange.reply.resent_late || exchange.probes > 0;
  // Each line that was on the wire asks again. One later rewind serves them all, and also replaces
  // what the board has thrown away with its buffer.
  if (exchange.rewinds == 0 && !exchange.is_greeting) {
    rewind();
  } else if (!exchange.rewind_at_s) {
    exchange.rewind_at_s = ticker_.now_s() + marlin_pause_s(settings_);
  }
}

void MarlinLink::rewind() {
  exchange_->rewind_at_s.reset();
  if (++exchange_->rewinds > marlin_most_rewinds) {
    give_up(
        fmt::format("the board still asks for a line again after {} tries", marlin_most_rewinds));
    return;
  }
  if (!exchange_->fenced) {
    add_fence();
  }
  write_from(exchange_->rewind_to);
}

void MarlinLink::hear_unknown(std::string_view line) {
  if (!exchange_) {
    return;
  }
  for (const std::string& command : exchange_->request.commands) {
    if (line.find('"' + command) != std::string_view::npos) {
      exchange_->reply.unknown_command = command;
      return;
    }
  }
  exchange_->doubtful = true;  // A line that lost its number was taken unchecked.
}

// A command is never repeated under a new number: the board says whether it has missed one.
void MarlinLink::probe() {
  heard_at_s_ = ticker_.now_s();
  ++exchange_->probes;
  line_.write("\n");
  if (exchange_->is_greeting) {
    write_from(0);
  } else {
    add_fence();
    write_from(next_number_ - 1);
  }
}

void MarlinLink::complete() {
  const Exchange exchange = *std::exchange(exchange_, std::nullopt);
  exchange.answered(exchange.reply);
}

void MarlinLink::tick() {
  const double now_s = ticker_.now_s();
  if (after_boot_ && now_s >= booted_at_s_) {
    greet(std::exchange(after_boot_, {}));
  }
  if (!exchange_) {
    return;
  }
  const Exchange& exchange = *exchange_;
  const double quiet_s = now_s - (keepalive_ ? heard_at_s_ : std::max(heard_at_s_, exchange.due_s));
  const bool overdue =
      exchange.request.urgent && now_s > exchange.due_s + 2 * marlin_pause_s(settings_);
  if (exchange.ends_at_s) {
    if (now_s >= *exchange.ends_at_s) {
      complete();
    }
  } else if (exchange.rewind_at_s && now_s >= *exchange.rewind_at_s) {
    rewind();
  } else if (exchange.probes == 0 && (overdue || quiet_s > settings_.silence_s)) {
    probe();
  } else if (quiet_s > settings_.silence_s) {
    give_up(exchange.is_greeting ? "no Marlin board answers" : "the board has fallen silent");
  }
}

void MarlinLink::give_up(std::string cause) const {
  hooks_.lost({.code = ErrorCode::link_lost,
               .cause = std::move(cause),
               .remedy = "Check the power, the cable, driver.port and driver.baud."});
}

}  // namespace runnel
