#include "cli/text/progress_line.hpp"

#include <algorithm>
#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

#include "core/text.hpp"
#include "production/prepare/command_apart.hpp"

namespace runnel {
namespace {

constexpr std::chrono::milliseconds draw_interval(100);
constexpr const char* wipe_line = "\r\033[K";

}  // namespace

ProgressLine::ProgressLine(std::string note_path)
    : note_path_(std::move(note_path)),
      on_terminal_(isatty(STDERR_FILENO) == 1),
      next_draw_(std::chrono::steady_clock::now() + draw_interval) {}

ProgressLine::~ProgressLine() {
  if (drawn_) {
    std::fputs(wipe_line, stderr);
  }
}

void ProgressLine::show(std::string_view stage, double share) {
  if (std::chrono::steady_clock::now() < next_draw_) {
    return;
  }
  next_draw_ = std::chrono::steady_clock::now() + draw_interval;
  if (!note_path_.empty()) {
    write_progress_note(note_path_, {std::string(stage), share});
  }
  if (!on_terminal_) {
    return;
  }
  drawn_ = true;
  constexpr int bar_width = 24;
  const int percent = static_cast<int>(100 * std::clamp(share, 0.0, 1.0));
  const std::string bar(static_cast<std::size_t>(percent * bar_width / 100), '#');
  const std::string line = fmt::format("{}[{:<{}}] {:3}% {}", wipe_line, bar, bar_width, percent,
                                       printable(stage.substr(0, 46)));
  std::fputs(line.c_str(), stderr);
}

}  // namespace runnel
