#include "cli/terminal_prompt.hpp"

#include <cstdio>

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "core/text.hpp"

namespace runnel {

bool input_is_terminal() {
  return isatty(STDIN_FILENO) == 1;
}

std::optional<std::string> read_input_line(const std::stop_token& cancel) {
  constexpr int poll_ms = 50;
  constexpr std::size_t longest_line = 4000;
  std::string line;
  while (!cancel.stop_requested()) {
    pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
    if (poll(&input, 1, poll_ms) <= 0) {
      continue;
    }
    char letter = 0;
    if (read(STDIN_FILENO, &letter, 1) != 1) {
      // A file's last line may lack its end, but on a terminal only Enter is an answer.
      return line.empty() || input_is_terminal() ? std::nullopt : std::optional(line);
    }
    if (letter == '\n' || line.size() == longest_line) {
      return line;
    }
    line += letter;
  }
  return std::nullopt;
}

void print_news(const std::string& line) {
  const char* over_progress_line = isatty(STDERR_FILENO) == 1 ? "\r\033[K" : "";
  std::fprintf(stderr, "%s%s\n", over_progress_line, printable(line).c_str());
}

Result<void> ask_on_terminal(const std::string& message, const std::stop_token& cancel) {
  tcflush(STDIN_FILENO, TCIFLUSH);  // An Enter from before the question is no answer to it.
  print_news(message);
  print_news("Press Enter to go on, or Ctrl-C to abort.");
  if (read_input_line(cancel)) {
    return {};
  }
  return Error{.code = ErrorCode::cancelled,
               .cause = "the prompt got no answer, so the run was aborted",
               .remedy = "Answer with Enter, or answer every prompt with --yes."};
}

}  // namespace runnel
