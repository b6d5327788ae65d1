#include "motion/drivers/linuxcnc/rsh_session.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/core.h>

#include "core/text.hpp"
#include "motion/drivers/network/link_errors.hpp"

namespace runnel {
namespace {

// Many servo periods, so that two rounds with one position mean rest.
double rsh_round_period_s(const NetworkAddress& address) {
  return std::min(0.05, address.timeout_s / 50);
}

Result<void> rsh_read_password(const std::string& variable, std::string& password) {
  if (variable.empty()) {
    return {};
  }
  const char* value = std::getenv(variable.c_str());
  password = value == nullptr ? "" : value;
  if (password.empty() ||
      std::ranges::any_of(password, [](char c) { return c >= 0 && c <= ' '; })) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("the environment variable {} holds no password", variable),
                 .remedy = "Set it to linuxcncrsh's password, which is one word."};
  }
  return {};
}

Error rsh_wrong_password(const char* which) {
  return {.code = ErrorCode::usage,
          .cause = fmt::format("LinuxCNC refuses the {} password", which),
          .remedy = fmt::format("Put it in an environment variable, and name that in the profile "
                                "as driver.{}_password_variable.",
                                which)};
}

}  // namespace

Result<RshPasswords> rsh_passwords(const LinuxCncSettings& settings) {
  RshPasswords passwords;
  RUNNEL_CHECK(rsh_read_password(settings.connect_password_variable, passwords.connect));
  RUNNEL_CHECK(rsh_read_password(settings.enable_password_variable, passwords.enable));
  return passwords;
}

RshSession::RshSession(EventLoop& loop, NetworkAddress address, RshPasswords passwords,
                       Handlers handlers)
    : address_(std::move(address)),
      passwords_(std::move(passwords)),
      handlers_(std::move(handlers)),
      metronome_(loop, rsh_round_period_s(address_), [this] { beat(); }) {
  socket_.emplace(
      loop, address_.host, address_.port,
      LineSocket::Handlers{.line = [this](const std::string& line) { hear(line); },
                           .closed =
                               [this](const std::string& cause) {
                                 lose(lost_link_to(address_, "no link to LinuxCNC: " + cause));
                               }});
  socket_->send("hello " + passwords_.connect + " runnel 1.0");
  request_ = Request{.name = "hello", .reply_opening = "hello "};
  // Under `set_wait done`, a program could not be stopped until it had ended.
  commands_ = {"set verbose on", "set enable " + passwords_.enable, "set set_wait received"};
}

void RshSession::command(const std::vector<std::string>& commands) {
  if (commands.empty() || !socket_) {
    return;
  }
  // Only the client that was enabled last is obeyed.
  commands_.push_back("set enable " + passwords_.enable);
  commands_.insert(commands_.end(), commands.begin(), commands.end());
  if (!request_) {
    send_next();
  }
}

void RshSession::drop_commands() {
  if (logged_in_) {
    commands_.clear();
  }
}

void RshSession::beat() {
  if (!socket_) {
    return;
  }
  if (!request_) {
    // A round that was slow, or that a command began, can end just before a beat.
    const std::chrono::duration<double> pause = std::chrono::steady_clock::now() - round_ended_;
    if (pause.count() >= rsh_round_period_s(address_) / 2) {
      send_next();
    }
  } else if (now_s() - request_->sent_s > address_.timeout_s) {
    lose(lost_link_to(address_,
                      fmt::format("LinuxCNC did not answer `{}` within {} s{}", request_->name,
                                  address_.timeout_s,
                                  stray_line_.empty() ? "" : ", but said \"" + stray_line_ + '"')));
  }
}

void RshSession::send_next() {
  stray_line_.clear();
  if (commands_.empty()) {
    const RshQuestion& question = rsh_questions()[question_];
    const std::string subject(question.subject);
    request_ = Request{"get " + subject, subject + ' ', &question, now_s()};
    socket_->send(request_->name);
    return;
  }
  const std::string command = std::move(commands_.front());
  commands_.pop_front();
  const std::string name = command.substr(0, command.find(' ', 4));
  request_ = Request{.name = name, .reply_opening = name + ' ', .sent_s = now_s()};
  question_ = 0;
  last_status_.reset();
  socket_->send(command);
}

void RshSession::hear(const std::string& line) {
  // Replies are in capitals. An echo is not, and may hold a password.
  if (!request_ || (line.front() >= 'a' && line.front() <= 'z')) {
    return;
  }
  if (!lower_case(line + ' ').starts_with(request_->reply_opening)) {
    stray_line_ = printable(line.substr(0, 80));
    return;
  }
  const Request request = *std::exchange(request_, std::nullopt);
  const std::string_view rest =
      trimmed(std::string_view(line).substr(std::min(line.size(), request.reply_opening.size())));
  if (request.question) {
    hear_answer(request, rest);
  } else {
    hear_verdict(request, rest);
  }
}

void RshSession::hear_verdict(const Request& request, std::string_view verdict) {
  if (verdict == "NAK" && (request.name == "hello" || request.name == "set enable")) {
    lose(rsh_wrong_password(request.name == "hello" ? "connect" : "enable"));
    return;
  }
  if (verdict == "NAK") {
    if (request.name != "set abort") {  // It is refused only by a machine that is off.
      status_.refused.push_back(request.name);
    }
  } else if (!verdict.starts_with("ACK")) {
    lose(lost_link_to(address_, fmt::format("LinuxCNC answered `{}` with \"{}\"", request.name,
                                            printable(verdict.substr(0, 80)))));
    return;
  } else if (request.name == "hello") {
    identity_ = "LinuxCNC," + printable(verdict.substr(3, 80));
    socket_->send("set echo off");  // Only its own echo answers it.
  }
  send_next();
}

void RshSession::hear_answer(const Request& request, std::string_view answer) {
  constexpr std::size_t most_errors = 20;
  if (!request.question->read(answer, status_)) {
    lose(lost_link_to(address_, fmt::format("LinuxCNC answered `{}` with \"{}\"", request.name,
                                            printable(answer.substr(0, 80)))));
    return;
  }
  if (!request.question->until_ok || answer == "OK" || status_.errors.size() >= most_errors) {
    ++question_;
  }
  if (question_ < rsh_questions().size() || !commands_.empty()) {
    send_next();
  } else {
    end_round();
  }
}

void RshSession::end_round() {
  logged_in_ = true;
  round_ended_ = std::chrono::steady_clock::now();
  question_ = 0;
  RshStatus status = std::exchange(status_, {});
  status.at_rest = last_status_ && last_status_->activity == status.activity &&
                   last_status_->position == status.position;
  last_status_ = status;
  handlers_.status(status);
}

void RshSession::lose(const Error& error) {
  request_.reset();
  socket_.reset();
  handlers_.lost(error);
}

}  // namespace runnel
