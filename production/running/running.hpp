#pragma once

#include <optional>
#include <string>
#include <vector>

#include "production/machine/start_order.hpp"

namespace runnel {

class Station;

struct RunRequest {
  std::string job_path;
  std::string machine;  // A built-in name or a path.
  std::string database_path;
  double speed = 1;        // Of a simulated machine's clock. Infinity is as fast as it can.
  std::string trace_path;  // Empty for no trace.
  bool yes = false;        // On a simulated machine, answers every prompt.
  AskOperator ask;         // Leave it empty if nobody can be asked.

  bool home = false;  // A real machine, before the start.
  bool dry_run = false;
  std::string resume_from;
  std::string preview_token;
  // Gets the preview before the job begins. Without a token, a real machine then waits for `ask`,
  // as does a resume.
  std::function<void(const StartPreview&)> show_preview;
  std::string operator_name;
  std::string resin_lot;
  std::string tool_id;

  // For simulated machines.
  std::optional<PlannedMishap> mishap;
  double servo_lag_s = 0;
  std::string exposed_path;  // A job of the exposures that the printer really gave.
};

// An error is a refusal: the job has not begun, and no run is logged. A run that began has a
// report.
[[nodiscard]] Result<RunReport> run_job(const RunRequest& request, const Progress& progress = {});
// Makes the same checks, and starts nothing.
[[nodiscard]] Result<StartPreview> preview_job(const RunRequest& request,
                                               const Progress& progress = {});

// Calls `begin`, which starts or attaches to a run, and shows the run's progress until it has
// ended. A cancellation stops the machine.
[[nodiscard]] Result<RunReport> follow_run(
    Station& station, const std::function<Result<std::int64_t>(RunEnded)>& begin,
    const std::string& who, const Progress& progress);

}  // namespace runnel
