#include "cli/text/run_rows.hpp"

#include <array>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "production/history/runs.hpp"

namespace runnel {
namespace {

struct OutcomeFigure {
  const char* key;
  const char* label;
  std::string (*text)(double value);
};

constexpr std::array<OutcomeFigure, 9> outcome_figures{{
    {"layers", "Layers", [](double count) { return rounded(count, 0); }},
    {"height_mm", "Height", [](double mm) { return rounded(mm, 4) + " mm"; }},
    {"volume_mm3", "Resin", [](double mm3) { return rounded(mm3, 3) + " mm³"; }},
    {"lit_time_s", "Light on", duration_text},
    {"length_mm", "Length cut", [](double mm) { return rounded(mm, 3) + " mm"; }},
    {"cutting_time_s", "Cutting time", duration_text},
    {"width_um", "Width", [](double um) { return rounded(um, 3) + " µm"; }},
    {"deepest_z_mm", "Deepest Z", [](double mm) { return rounded(mm, 7) + " mm"; }},
    {"following_error_um", "Following error", [](double um) { return rounded(um, 3) + " µm"; }},
}};

void add_timing_rows(const Json& timing, TableRows& rows) {
  const auto figure = [&](const char* key) {
    const auto value = timing.find(key);
    return value != timing.end() && value->is_number() ? rounded(value->get<double>(), 0) : "?";
  };
  const auto allowed = [&](const char* key) {
    return timing.contains(key) && timing.at(key) == true ? "yes" : "not allowed";
  };
  rows.push_back({"Lateness", fmt::format("median {} µs, 99% {} µs, worst {} µs, in {} ticks",
                                          figure("late_median_us"), figure("late_p99_us"),
                                          figure("late_worst_us"), figure("ticks"))});
  rows.push_back({"Set-points", fmt::format("{}, with {} missing", figure("set_points"),
                                            figure("missing_set_points"))});
  rows.push_back(
      {"Real time", fmt::format("priority: {}; locked memory: {}", allowed("real_time_priority"),
                                allowed("memory_locked"))});
}

// "Z -0.0125 to 10 mm"
std::string way_in_move_text(const PreviewMove& move) {
  std::vector<std::string> parts;
  for (const Axis axis : all_axes) {
    if (rounded(move.from[axis], 4) != rounded(move.to[axis], 4)) {
      parts.push_back(fmt::format("{} {} to {} {}", letter_of(axis), rounded(move.from[axis], 4),
                                  rounded(move.to[axis], 4), unit_of(axis)));
    }
  }
  return parts.empty() ? "no move" : joined(parts, ", ");
}

}  // namespace

std::string machine_label(const RunSubject& subject) {
  return subject.machine + (subject.simulated ? " (simulated)" : "");
}

std::string run_headline(const RunSummary& summary) {
  return fmt::format("{} {}: {}", summary.subject.simulated ? "Simulated run" : "Run", summary.id,
                     summary.ending.state);
}

TableRows run_rows(const RunSummary& summary) {
  TableRows rows{{"Job", summary.subject.job_name},
                 {"Machine", machine_label(summary.subject)},
                 {"Machine time", duration_text(summary.machine_time_s)}};
  if (summary.ending.state != "done" && !summary.checkpoint.empty()) {
    rows.push_back({"Reached", summary.checkpoint});
  }
  const Json outcome = json_of(summary).at("outcome");
  for (const OutcomeFigure& figure : outcome_figures) {
    if (const auto value = outcome.find(figure.key); value != outcome.end() && value->is_number()) {
      rows.push_back({figure.label, figure.text(value->get<double>())});
    }
  }
  if (outcome.contains("dry_run")) {
    rows.push_back({"Dry run", "yes"});
  }
  if (outcome.contains("timing")) {
    add_timing_rows(outcome.at("timing"), rows);
  }
  return rows;
}

std::string report_text(const RunReport& report, const std::string& database_path) {
  TableRows rows = run_rows(report.summary);
  if (!report.resume_from.empty()) {
    rows.push_back({"To go on", fmt::format("--resume '{}'", report.resume_from)});
  }
  if (!report.trace_path.empty()) {
    rows.push_back({"Trace", report.trace_path});
  }
  rows.push_back({"Run log", database_path});
  return summary_text(run_headline(report.summary), rows);
}

std::string preview_text(const StartPreview& preview) {
  std::string deepest = rounded(preview.deepest_work_z_mm, 7) + " mm";
  if (preview.deepest_z_mm != preview.deepest_work_z_mm) {
    deepest += fmt::format(", where the machine reads {} mm", rounded(preview.deepest_z_mm, 7));
  }
  TableRows rows{{"Planned time", duration_text(preview.time_s)}, {"Deepest Z", deepest}};
  for (const PreviewMove& move : preview.way_in) {
    std::string label = move.name;
    label.front() = static_cast<char>(label.front() - 'a' + 'A');
    rows.push_back({label, way_in_move_text(move)});
  }
  return summary_text("Before the start", rows);
}

}  // namespace runnel
