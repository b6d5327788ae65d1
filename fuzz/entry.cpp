// What libFuzzer calls. It passes over flags with two dashes, so those are ours:
//   --list             prints the targets' names
//   --target=NAME      chooses one
//   --seeds=FOLDER     first writes its seeds there
//   --cpu-seconds=N    ends after so much processor time
// Time is the processor's, so that a busy machine neither shortens a run nor fakes a hang.

#include <algorithm>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <span>

#include <fmt/core.h>
#include <sys/time.h>
#include <unistd.h>

#include "core/parallel.hpp"
#include "core/system/output_file.hpp"
#include "core/text.hpp"
#include "fuzz/target.hpp"

namespace runnel::fuzz {
namespace {

// The sanitizers slow the work about tenfold, and a few lines can ask for millions of copies.
constexpr int longest_input_s = 60;

struct FuzzRun {
  FuzzTarget target;
  std::optional<double> cpu_s;
};

FuzzRun this_run;

std::optional<std::string> flag_value(std::span<char*> words, std::string_view flag) {
  for (const std::string_view word : words) {
    if (word.starts_with(flag)) {
      return std::string(word.substr(flag.size()));
    }
  }
  return std::nullopt;
}

void report_hang(int /*signal*/) {
  constexpr std::string_view message = "ERROR: one input took too long\n";
  std::ignore = write(STDERR_FILENO, message.data(), message.size());
  std::abort();
}

void begin_run(std::span<char*> words) {
  const FuzzTargets targets = all_targets();
  if (flag_value(words, "--list")) {
    for (const FuzzTarget& target : targets) {
      fmt::print("{}\n", target.name);
    }
    std::exit(0);
  }
  const std::string name = flag_value(words, "--target=").value_or("");
  const auto chosen = std::ranges::find(targets, name, &FuzzTarget::name);
  if (chosen == targets.end()) {
    fmt::print(stderr, "No target is called \"{}\". Give --target=NAME; --list has them.\n", name);
    std::exit(2);
  }
  this_run = {*chosen, parse_number(flag_value(words, "--cpu-seconds=").value_or(""))};
  limit_threads(1);
  if (const auto folder = flag_value(words, "--seeds=")) {
    for (const Seed& seed : seeds_of(*chosen)) {
      sure(write_file(*folder + "/" + seed.name, seed.bytes));
    }
  }
  std::signal(SIGVTALRM, report_hang);
}

void run_input(std::string_view bytes) {
  const itimerval deadline{.it_value = {.tv_sec = longest_input_s}};
  setitimer(ITIMER_VIRTUAL, &deadline, nullptr);
  std::ignore = try_input(this_run.target, bytes);
  if (this_run.cpu_s && static_cast<double>(std::clock()) / CLOCKS_PER_SEC > *this_run.cpu_s) {
    this_run.cpu_s.reset();
    std::raise(SIGUSR1);  // libFuzzer then prints its figures, and ends.
  }
}

}  // namespace
}  // namespace runnel::fuzz

// NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer sets the signature.
extern "C" int LLVMFuzzerInitialize(int* count, char*** words) {
  runnel::fuzz::begin_run({*words, static_cast<std::size_t>(*count)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  runnel::fuzz::run_input({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
