#include <fmt/core.h>

#include "database/run_reader.hpp"
#include "hmi/routes/routes.hpp"
#include "production/history/export.hpp"
#include "production/history/history.hpp"

namespace runnel {
namespace {

std::vector<Field> run_filter_fields() {
  return {text_field("machine", "Its name"),
          text_field("state", "Such as done or aborted"),
          text_field("job", "A part of its name, or the start of its SHA-256"),
          text_field("operator", "Who started it"),
          text_field("resin_lot", "As logged"),
          text_field("tool_id", "As logged"),
          text_field("batch", "Its name"),
          text_field("since", "The start of a UTC time, such as 2025-03-14"),
          text_field("until", "Likewise, and included"),
          whole_field("before", "Only runs before this id"),
          whole_field("limit", "The latest so many. 100 unless given.").within(1, 10'000)};
}

RunFilter run_filter_in(const Call& call) {
  return {.machine = call.text("machine"),
          .state = call.text("state"),
          .job = call.text("job"),
          .operator_name = call.text("operator"),
          .resin_lot = call.text("resin_lot"),
          .tool_id = call.text("tool_id"),
          .batch = call.text("batch"),
          .since = call.text("since"),
          .until = call.text("until"),
          .before_id = call.whole("before"),
          .limit = call.whole("limit", 100)};
}

Result<RunRecord> run_in(const Services& services, const Call& call) {
  RUNNEL_TRY(const std::int64_t id, call.path_number("id"));
  return read_run(services.database_path, id);
}

Answer show_runs(Services& services, const Call& call) {
  RUNNEL_TRY(const auto runs, find_runs(services.database_path, run_filter_in(call)));
  return json_response(json_list(runs));
}

Answer export_runs(Services& services, const Call& call) {
  RUNNEL_TRY(const auto runs, find_run_records(services.database_path, run_filter_in(call)));
  return file_response("runs.csv", runs_csv(runs));
}

Answer export_measurements(Services& services, const Call& call) {
  RUNNEL_TRY(const auto runs, find_run_records(services.database_path, run_filter_in(call)));
  return file_response("measurements.csv", readings_csv(runs));
}

Answer show_a_run(Services& services, const Call& call) {
  RUNNEL_TRY(const RunRecord run, run_in(services, call));
  return json_response(json_of(run));
}

Answer send_run_report(Services& services, const Call& call) {
  RUNNEL_TRY(const RunRecord run, run_in(services, call));
  return file_response(fmt::format("run-{}.html", run.summary.id), run_report_html(run));
}

Answer note_a_run(Services& services, const Call& call) {
  RUNNEL_TRY(const std::int64_t id, call.path_number("id"));
  return done_response(add_note(services.database_path, id, call.who.name, call.text("text")));
}

Answer measure_a_run(Services& services, const Call& call) {
  RUNNEL_TRY(const std::int64_t id, call.path_number("id"));
  std::vector<MeasuredValues> readings;
  for (const Json& reading : call.fields.at("measurements")) {
    MeasuredValues& values = readings.emplace_back();
    for (const auto& value : reading.items()) {
      values.emplace_back(value.key(), value.value());
    }
  }
  return done_response(add_readings(services.database_path, id, call.who.name, readings));
}

}  // namespace

void add_history_routes(Routes& routes, Services& services) {
  const Role worker = Role::machine_operator;
  routes.push_back({"GET", "/runs", "listRuns", Role::viewer,
                    "The latest runs that match, oldest first", run_filter_fields(), "Run[]",
                    Lane::records, with(services, show_runs)});
  routes.push_back({"GET", "/runs.csv", "exportRuns", Role::viewer,
                    "The same as a sheet, with their settings", run_filter_fields(), "text/csv",
                    Lane::records, with(services, export_runs)});
  routes.push_back({"GET", "/measurements.csv", "exportMeasurements", Role::viewer,
                    "Their measurements as a sheet", run_filter_fields(), "text/csv", Lane::records,
                    with(services, export_measurements)});
  routes.push_back({"GET",
                    "/runs/{id}",
                    "showRun",
                    Role::viewer,
                    "One run, whole",
                    {},
                    "RunRecord",
                    Lane::records,
                    with(services, show_a_run)});
  routes.push_back({"GET",
                    "/runs/{id}/report",
                    "getRunReport",
                    Role::viewer,
                    "A page that says how the part was made",
                    {},
                    "text/html",
                    Lane::records,
                    with(services, send_run_report)});
  routes.push_back(stamped({"POST",
                            "/runs/{id}/notes",
                            "addNote",
                            worker,
                            "Add a note",
                            {text_field("text", "It cannot be changed later").needed()},
                            "Done",
                            Lane::records,
                            with(services, note_a_run)},
                           StampRule::heeded));
  routes.push_back(stamped(
      {"POST",
       "/runs/{id}/measurements",
       "addMeasurements",
       worker,
       "Add measurements",
       {Field{"measurements", Field::Kind::readings, "Such as [{\"width_um\": 98.5}]"}.needed()},
       "Done",
       Lane::records,
       with(services, measure_a_run)},
      StampRule::heeded));
}

}  // namespace runnel
