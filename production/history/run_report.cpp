#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "production/history/export.hpp"
#include "production/history/history.hpp"
#include "report/print_page/html.hpp"

namespace runnel {
namespace {

using ReportRows = std::vector<std::vector<std::string>>;

constexpr const char* run_report_style =
    "td.words { white-space: normal; overflow-wrap: anywhere }\n"
    "pre { overflow-x: auto }\n"
    "@media print { .table { max-height: none } }\n";

std::string escaped_lines(std::string_view text, std::string_view line_end) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    const std::string_view line = text.substr(0, end);
    lines.push_back(html_escaped(line.substr(0, line.find_last_not_of('\r') + 1)));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return joined(lines, line_end);
}

// The cells are plain text. Without rows there is no section.
std::string run_report_section(std::string_view title, const std::vector<std::string>& headings,
                               ReportRows rows) {
  if (rows.empty()) {
    return "";
  }
  std::vector<HtmlColumn> columns(headings.size());
  std::ranges::transform(headings, columns.begin(), [](const std::string& heading) {
    return HtmlColumn{.title = heading, .words = true};
  });
  for (std::vector<std::string>& row : rows) {
    for (std::string& cell : row) {
      cell = escaped_lines(cell, "<br>");
    }
  }
  return fmt::format("<section><h2>{}</h2>\n{}</section>\n", title, html_table(columns, rows));
}

std::string run_report_header(const RunSummary& run) {
  const RunSubject& subject = run.subject;
  std::vector<std::pair<std::string, std::string>> facts{
      {"State", run.ending.state},
      {"Machine", subject.machine + (subject.simulated ? " (simulated)" : "")},
      {"Operator", subject.operator_name},
      {"Resin lot", subject.resin_lot},
      {"Tool", subject.tool_id},
      {"Started", run.started_utc},
      {"Ended", run.ending.utc},
      {"Machine time", duration_text(run.machine_time_s)},
      {"Last checkpoint", run.checkpoint},
      {"Runnel", run.runnel_version}};
  std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  const std::string title = fmt::format("{} {}: {}", subject.simulated ? "Simulated run" : "Run",
                                        run.id, subject.job_name);
  return html_opening("run report", title, run_report_style) +
         html_header("run report", title, run.ending.cause, facts);
}

std::string run_report_findings(const RunRecord& run) {
  ReportRows notes;
  for (const RunNote& note : run.notes) {
    notes.push_back({note.utc, note.author, note.text});
  }
  ReportRows readings;
  for (const RunReading& reading : run.readings) {
    readings.push_back({reading.utc, reading.author, reading_text(reading.values)});
  }
  ReportRows figures;
  const Json outcome = json_of(run.summary).at("outcome");
  for (const auto& [name, value] : outcome.items()) {
    figures.push_back({name, value.is_number_float() ? fmt::format("{:.7g}", value.get<double>())
                                                     : json_text(value)});
  }
  return run_report_section("Notes", {"UTC", "By", "Note"}, notes) +
         run_report_section("Measurements", {"UTC", "By", "Values"}, readings) +
         run_report_section(run.summary.subject.simulated ? "Simulated outcome" : "Outcome",
                            {"Figure", "Value"}, figures);
}

std::string run_report_recipe(const RunRecord& run) {
  const RunSubject& subject = run.summary.subject;
  ReportRows files{{subject.job_path.empty() ? "The job" : subject.job_path, subject.job_sha256}};
  for (const LoggedInput& input : run.recipe.inputs) {
    files.push_back({input.name, input.sha256});
  }
  ReportRows settings;
  for (const LoggedSetting& setting : run.recipe.settings) {
    settings.push_back({setting.scope, setting.name, setting.value});
  }
  std::string html = run_report_section("Job and inputs", {"File", "SHA-256"}, files) +
                     run_report_section("Settings", {"Of", "Setting", "Value"}, settings) +
                     "<section><h2>Profiles</h2>\n";
  for (const LoggedProfile& profile : run.recipe.profiles) {
    html += fmt::format("<details><summary>{}: {}</summary><pre>{}</pre></details>\n",
                        html_escaped(profile.role), html_escaped(profile.name),
                        escaped_lines(profile.toml, "\n"));
  }
  return html + "</section>\n";
}

}  // namespace

std::string run_report_html(const RunRecord& run) {
  ReportRows events;
  for (const LoggedEvent& event : run.events) {
    events.push_back({event.utc, fixed(event.machine_time_s, 3) + " s", event.kind, event.text});
  }
  return run_report_header(run.summary) + "<main>\n" + run_report_findings(run) +
         run_report_recipe(run) +
         run_report_section("Events", {"UTC", "Machine time", "Event", ""}, events) +
         "</main>\n</html>\n";
}

}  // namespace runnel
