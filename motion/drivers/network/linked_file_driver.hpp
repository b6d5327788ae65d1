#pragma once

#include <optional>
#include <utility>

#include "motion/drivers/driver.hpp"

namespace runnel {

// A file driver whose link counts as up from the machine's first status.
template <typename Status>
class LinkedFileDriver : public FileDriver {
 protected:
  using FileDriver::FileDriver;

  // Forgets the status, and gives the error to every call that waits.
  virtual void drop_link(const Error& error) = 0;

  // A link that never came up is only connect()'s failure.
  void lose(const Error& error) {
    if (std::exchange(status_, std::nullopt)) {
      report({.kind = DriverEvent::Kind::link_lost, .error = error});
    }
    drop_link(error);
  }

  std::optional<Status> status_;  // Empty without a link.
};

}  // namespace runnel
