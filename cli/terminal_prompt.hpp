#pragma once

#include <optional>
#include <stop_token>
#include <string>

#include "core/result.hpp"

namespace runnel {

[[nodiscard]] bool input_is_terminal();

// One line of standard input, cut short past 4,000 bytes. Nothing at the input's end, or once
// cancelled.
[[nodiscard]] std::optional<std::string> read_input_line(const std::stop_token& cancel);

// News on stderr, while the work goes on.
void print_news(const std::string& line);

// Shows the message on stderr and waits for Enter. The end of the input is a cancellation too.
Result<void> ask_on_terminal(const std::string& message, const std::stop_token& cancel);

}  // namespace runnel
