#pragma once

#include "cli/command.hpp"
#include "production/machine/station.hpp"

namespace runnel {

// Something to do with a machine that this process owns: as a command, or as a line in the console.
struct SetupTask {
  enum class Needs { nothing, link, position };

  CLI::App* parser = nullptr;
  Needs needs = Needs::link;
  // It returns when the machine has finished.
  std::function<Result<void>(Station&, const std::string& who, const std::stop_token&)> run;
};

// Adds the arguments that come before a task's own. The example has them all: "sim-lathe z 0.5".
using SetupLead = std::function<void(CLI::App&, const char* example)>;

[[nodiscard]] std::vector<SetupTask> add_setup_tasks(CLI::App& parent, const SetupLead& lead);

// Connects first if the task needs it.
Result<void> run_setup_task(const SetupTask& task, Station& station, const std::string& who,
                            const std::stop_token& cancel);

// Takes tasks from standard input, one a line, and shows the status after each on stderr. Unless
// the input is a terminal, the first failure ends it.
Result<void> run_console(Station& station, const std::string& who, const std::stop_token& cancel);

}  // namespace runnel
