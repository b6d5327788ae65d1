#include "production/machine/no_suspension.hpp"

#include <array>
#include <csignal>
#include <mutex>

namespace runnel {
namespace {

struct SuspendingSignal {
  int number = 0;
  void (*earlier_handler)(int) = SIG_DFL;
};

std::mutex suspension_mutex;
int suspension_guards = 0;
std::array<SuspendingSignal, 3> suspending_signals{{{SIGTSTP}, {SIGTTIN}, {SIGTTOU}}};

}  // namespace

NoSuspension::NoSuspension() {
  const std::scoped_lock lock(suspension_mutex);
  if (suspension_guards++ == 0) {
    for (SuspendingSignal& each : suspending_signals) {
      each.earlier_handler = std::signal(each.number, SIG_IGN);
    }
  }
}

NoSuspension::~NoSuspension() {
  const std::scoped_lock lock(suspension_mutex);
  if (--suspension_guards == 0) {
    for (const SuspendingSignal& each : suspending_signals) {
      std::signal(each.number, each.earlier_handler);
    }
  }
}

}  // namespace runnel
