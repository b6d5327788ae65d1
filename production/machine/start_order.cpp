#include "production/machine/start_order.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/read_file.hpp"
#include "job/rjob/rjob.hpp"
#include "motion/drivers/choose_driver.hpp"
#include "motion/executor/checked_program.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"
#include "production/machine/machine_status.hpp"
#include "production/notices.hpp"

namespace runnel {
namespace {

Error wrong_start_value(std::string flag, std::string cause, std::string remedy) {
  return {.code = ErrorCode::usage,
          .place = std::move(flag),
          .cause = std::move(cause),
          .remedy = std::move(remedy)};
}

}  // namespace

Result<std::shared_ptr<const LoadedJob>> load_job(const std::string& path,
                                                  const Progress& progress) {
  constexpr std::size_t largest_job_bytes = 4'300'000'000;  // That of a ZIP without ZIP64.
  RUNNEL_TRY(std::string bytes, read_file(path, largest_job_bytes));
  return load_job_bytes(std::move(bytes), path, progress);
}

Result<std::shared_ptr<const LoadedJob>> load_job_bytes(std::string bytes, const std::string& path,
                                                        const Progress& progress) {
  RUNNEL_TRY(StoredJob stored, parse_rjob(bytes, path, progress));
  RUNNEL_CHECK(in_file(path, check_masks(stored.job.program, progress)));
  return std::make_shared<const LoadedJob>(
      LoadedJob{std::move(stored.job), path, std::move(bytes), std::move(stored.sha256)});
}

Result<void> check_has_driver(const Machine& machine) {
  EventLoop loop;
  RUNNEL_CHECK(in_file(info_of(machine).name, choose_driver(loop, machine)));
  return {};
}

Result<void> check_job_fits(const Job& job, const Machine& machine) {
  EventLoop loop;
  RUNNEL_TRY(const auto driver, in_file(info_of(machine).name, choose_driver(loop, machine)));
  return check_fit(job.program, driver->capabilities(), mechanics_of(machine).home());
}

// Each comparison also refuses NaN.
Result<void> check_start_order(const StartOrder& order) {
  if (order.speed && !(*order.speed >= slowest_run_speed)) {
    return wrong_start_value("--speed", fmt::format("it must be at least {}", slowest_run_speed),
                             "Give a factor such as 10, or max.");
  }
  if (const bool sound = order.servo_lag_s >= 0 && order.servo_lag_s <= longest_servo_lag_s;
      !sound) {
    return wrong_start_value("--following-error",
                             fmt::format("it must be from 0 to {}", 1000 * longest_servo_lag_s),
                             "Give the error in µm at an axis speed of 1 mm/s.");
  }
  constexpr double latest_s = max_run_days * 24 * 3600.0;
  if (const bool sound =
          !order.mishap || (order.mishap->at_s >= 0 && order.mishap->at_s <= latest_s);
      !sound) {
    return wrong_start_value("--fault", fmt::format("its time must be from 0 to {} s", latest_s),
                             "Give it as in limit@2.5.");
  }
  return {};
}

Json json_of(const RunReport& report) {
  Json json = json_of(report.summary);
  json["trace"] = text_or_null(report.trace_path);
  json["exposed"] = text_or_null(report.exposed_path);
  json["resume_from"] = text_or_null(report.resume_from);
  return json;
}

Json json_of(const StartPreview& preview) {
  Json way_in = Json::array();
  for (const PreviewMove& move : preview.way_in) {
    way_in.push_back({{"name", move.name}, {"from", json_of(move.from)}, {"to", json_of(move.to)}});
  }
  return {{"time_s", preview.time_s},
          {"deepest_z_mm", preview.deepest_z_mm},
          {"deepest_work_z_mm", preview.deepest_work_z_mm},
          {"way_in", way_in},
          {"warnings", json_of(preview.warnings)},
          {"ticket", preview.token}};
}

}  // namespace runnel
