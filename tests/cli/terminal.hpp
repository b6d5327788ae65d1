#pragma once

#include <string>
#include <vector>

#include <fcntl.h>
#include <gtest/gtest.h>
#include <poll.h>

#include "core/system/descriptor.hpp"

namespace runnel {

// The keyboard and screen of a terminal that a program can be given.
class Terminal {
 public:
  Terminal() {
    if (grantpt(keyboard_.number()) != 0 || unlockpt(keyboard_.number()) != 0) {
      throw std::runtime_error("no pseudo-terminal");
    }
  }

  [[nodiscard]] std::string redirections() const {
    const std::string device = ptsname(keyboard_.number());
    return " <" + device + " 2>" + device;
  }
  // The command, with its input and its messages on this terminal.
  [[nodiscard]] std::vector<std::string> given_to(std::vector<std::string> command) const {
    command.insert(command.begin(), {"sh", "-c", R"(exec "$0" "$@")" + redirections()});
    return command;
  }
  [[nodiscard]] std::string screen_up_to(const std::string& text) const {
    std::string screen;
    pollfd output{.fd = keyboard_.number(), .events = POLLIN};
    char letter = 0;
    while (!screen.ends_with(text) && poll(&output, 1, 60'000) == 1 &&
           read(keyboard_.number(), &letter, 1) == 1) {
      screen += letter;
    }
    return screen;
  }
  void type(std::string_view keys) const {
    ASSERT_EQ(write(keyboard_.number(), keys.data(), keys.size()), std::ssize(keys));
  }

 private:
  Descriptor keyboard_{posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
};

}  // namespace runnel
