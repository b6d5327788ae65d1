#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/json.hpp"
#include "core/progress.hpp"
#include "database/run_record.hpp"
#include "job/job.hpp"
#include "machines/catalogue.hpp"
#include "motion/simulated/mishap.hpp"

namespace runnel {

class OutputFile;

constexpr double slowest_run_speed = 0.001;
constexpr double longest_servo_lag_s = 1;

// A job file whose masks have all been read once.
struct LoadedJob {
  Job job;
  std::string path;  // For messages and the log. It need not exist.
  std::string bytes;
  std::string sha256;
};

[[nodiscard]] Result<std::shared_ptr<const LoadedJob>> load_job(const std::string& path,
                                                                const Progress& progress = {});
[[nodiscard]] Result<std::shared_ptr<const LoadedJob>> load_job_bytes(
    std::string bytes, const std::string& path, const Progress& progress = {});

// Refuses a machine that Runnel only writes files for. It opens nothing.
[[nodiscard]] Result<void> check_has_driver(const Machine& machine);
// Whether the machine's driver could run the job from home. It owns and opens nothing.
[[nodiscard]] Result<void> check_job_fits(const Job& job, const Machine& machine);

struct RunReport {
  RunSummary summary;
  std::string trace_path;    // Empty unless a trace was kept.
  std::string exposed_path;  // Likewise for the record of exposures.
  std::vector<Warning> warnings;
  std::optional<Error> failure;  // The run did not end as done, or its end or trace was not kept.
  std::string resume_from;       // Where a run that ended early could go on.
  std::optional<Print> exposed;  // With `keep_exposures`: what a simulated printer really lit.
};

[[nodiscard]] Json json_of(const RunReport& report);

// Waits for the operator, and must return soon after `cancel` fires. An error stops the run.
using AskOperator =
    std::function<Result<void>(const std::string& message, const std::stop_token& cancel)>;
// Called on the station's own thread, once the end is logged and the machine is free. It may start
// the next run, but must not wait for the station or destroy it.
using RunEnded = std::function<void(const RunReport&)>;

struct StartOrder {
  std::shared_ptr<const LoadedJob> job;
  bool dry_run = false;     // The light stays off, or the tool clear of the work.
  std::string resume_from;  // Empty to begin at the beginning.
  // StartPreview::token. A resume needs it; any start that has one is refused if it is out of date.
  std::string preview_token;

  std::string operator_name;
  std::string resin_lot;
  std::string tool_id;
  std::int64_t queue_id = 0;
  std::vector<LoggedSetting> settings;  // Further ones, for the log.

  // Only simulated machines heed these.
  std::optional<double> speed;  // In place of the station's. Infinity is as fast as it can.
  bool yes = false;             // Answers every prompt.
  bool keep_exposures = false;
  std::optional<PlannedMishap> mishap;
  double servo_lag_s = 0;             // A lathe's following error is each axis's speed times this.
  std::shared_ptr<OutputFile> trace;  // It is committed when the run ends.
  std::string trace_path;

  AskOperator ask;  // A prompt also shows in the status, and Station::answer() answers it.
  RunEnded on_end;
};

struct PreviewMove {
  std::string name;  // "retract", "travel" or "approach"
  Pose from;         // In the machine's axes.
  Pose to;
};

// What a start would do, to be shown before it.
struct StartPreview {
  double time_s = 0;
  double deepest_z_mm = 0;          // The Z reading nearest to the work, or to the vat's film.
  double deepest_work_z_mm = 0;     // The same, less the work offset.
  std::vector<PreviewMove> way_in;  // Before the job's own first move.
  std::vector<Warning> warnings;
  std::string token;
};

// Refuses values that no machine could heed. Errors name the command line's flags.
[[nodiscard]] Result<void> check_start_order(const StartOrder& order);

[[nodiscard]] Json json_of(const StartPreview& preview);

}  // namespace runnel
