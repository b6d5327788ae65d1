#include "cli/machine/status_text.hpp"

#include <fmt/core.h>

#include "cli/text/table.hpp"
#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "production/machine/machine_status.hpp"

namespace runnel {
namespace {

// A printer has Z, and X if its vat slides.
std::string pose_row_text(const Json& json, bool is_lathe) {
  const Pose pose = pose_from_json(json);
  std::vector<std::string> parts;
  for (const Axis axis : all_axes) {
    if (is_lathe || axis == Axis::z || pose[axis] != 0) {
      parts.push_back(
          fmt::format("{} {} {}", letter_of(axis), rounded(pose[axis], 7), unit_of(axis)));
    }
  }
  return joined(parts, ", ");
}

void add_run_status_rows(const Json& run, TableRows& rows) {
  rows.push_back({"Run", fmt::format("{}: {}{}", run.at("id").get<std::int64_t>(),
                                     run.at("job_name").get<std::string>(),
                                     run.at("dry_run") == true ? " (dry run)" : "")});
  rows.push_back(
      {"Progress", fmt::format("{}, {}%, about {} left", run.at("checkpoint").get<std::string>(),
                               rounded(100 * run.at("share").get<double>(), 0),
                               duration_text(run.at("time_left_s")))});
  if (run.at("feed_override") != 1) {
    rows.push_back({"Feed", rounded(100 * run.at("feed_override").get<double>(), 1) + "%"});
  }
  if (run.at("pausing") == true) {
    rows.push_back({"Pause", "before the next layer or pass"});
  }
  if (run.at("prompt").is_string()) {
    rows.push_back({"Waiting for", run.at("prompt")});
  }
}

void add_connection_rows(const Json& status, bool is_lathe, TableRows& rows) {
  rows.push_back({"Controller", status.at("controller").at("identity")});
  for (const Json& difference : status.at("controller").at("differences")) {
    rows.push_back({difference.at("forbids_running") == true ? "Must change" : "Differs",
                    fmt::format("{}: the controller has {}, the profile {}",
                                difference.at("setting").get<std::string>(),
                                difference.at("controller").get<std::string>(),
                                difference.at("profile").get<std::string>())});
  }
  const bool homed = status.at("homed");
  rows.push_back(
      {"Position", homed ? pose_row_text(status.at("position"), is_lathe) : "not homed"});
  if (homed && status.at("position") != status.at("work_position")) {
    rows.push_back({"On the work", pose_row_text(status.at("work_position"), is_lathe)});
  }
  if (status.at("door_open") == true) {
    rows.push_back({"Door", "open"});
  }
}

}  // namespace

std::string machine_status_text(const Json& status) {
  const bool is_lathe = status.at("kind") == "lathe";
  TableRows rows;
  if (status.at("fault").is_object()) {
    rows.push_back({"Stopped", status.at("fault").at("message")});
  }
  if (status.at("connected") == true) {
    add_connection_rows(status, is_lathe, rows);
  }
  if (!is_lathe) {
    rows.push_back({"Light", status.at("light")});
  }
  if (pose_from_json(status.at("work_offset")) != Pose{}) {
    rows.push_back({"Work offset", pose_row_text(status.at("work_offset"), is_lathe)});
  }
  if (status.at("run").is_object()) {
    add_run_status_rows(status.at("run"), rows);
  } else if (status.at("resume_from").is_string()) {
    rows.push_back({"Could resume", status.at("resume_from")});
  }
  if (status.at("unknown_run_id").is_number()) {
    rows.push_back({"Unknown run",
                    status.at("unknown_run_id").dump() + ": `runnel machine attach` follows it"});
  }
  const std::string activity = status.at("activity");
  return summary_text(fmt::format("{}{}: {}{}", printable(status.at("name").get<std::string>()),
                                  status.at("simulated") == true ? " (simulated)" : "",
                                  status.at("state").get<std::string>(),
                                  activity == "none" ? "" : " (" + activity + ")"),
                      rows);
}

}  // namespace runnel
