#include <fmt/core.h>

#include "cli/command_group.hpp"
#include "cli/production/flags.hpp"
#include "cli/text/run_rows.hpp"
#include "production/history/history.hpp"

namespace runnel {
namespace {

Result<Reply> run_list_reply(const std::string& database_path, RunFilter filter,
                             bool warns_of_cut) {
  RUNNEL_TRY(filter, with_machine_name(filter));
  filter.limit += warns_of_cut ? 1 : 0;
  RUNNEL_TRY(std::vector<RunSummary> runs, find_runs(database_path, filter));
  Reply reply{.json = Json::array()};
  if (warns_of_cut && std::ssize(runs) == filter.limit) {
    runs.erase(runs.begin());
    reply.warnings.push_back(
        {.code = "list_cut",
         .cause = fmt::format("only the latest {} runs are listed", runs.size()),
         .remedy = "Use a filter, or --all."});
  }
  TableRows rows{{"ID", "STATE", "MACHINE", "JOB", "STARTED (UTC)", "MACHINE TIME"}};
  for (const RunSummary& run : runs) {
    rows.push_back({std::to_string(run.id), run.ending.state, machine_label(run.subject),
                    run.subject.job_name, to_the_second(run.started_utc),
                    duration_text(run.machine_time_s)});
    reply.json.push_back(json_of(run));
  }
  const char* none =
      filter == RunFilter{.limit = filter.limit} ? "No runs in " : "No such runs in ";
  reply.text = runs.empty() ? printable(none + database_path) + "\n" : table_text(rows);
  return reply;
}

TableRows run_record_rows(const RunRecord& record) {
  const RunSummary& run = record.summary;
  TableRows rows = run_rows(run);
  if (!run.ending.cause.empty()) {
    rows.push_back({"Cause", run.ending.cause});
  }
  for (const auto& [label, value] : {std::pair{"Operator", run.subject.operator_name},
                                     {"Resin lot", run.subject.resin_lot},
                                     {"Tool", run.subject.tool_id}}) {
    if (!value.empty()) {
      rows.push_back({label, value});
    }
  }
  rows.push_back({"Started", to_the_second(run.started_utc) + " UTC"});
  if (!run.ending.utc.empty()) {
    rows.push_back({"Ended", to_the_second(run.ending.utc) + " UTC"});
  }
  if (!run.subject.job_path.empty()) {
    rows.push_back({"Job file", run.subject.job_path});
  }
  rows.push_back({"Job SHA-256", run.subject.job_sha256});
  for (const LoggedInput& input : record.recipe.inputs) {
    rows.push_back({"Input", input.name + ", SHA-256 " + input.sha256});
  }
  std::vector<std::string> profiles;
  profiles.reserve(record.recipe.profiles.size());
  for (const LoggedProfile& profile : record.recipe.profiles) {
    profiles.push_back(profile.role + " " + profile.name);
  }
  std::vector<std::string> settings;
  settings.reserve(record.recipe.settings.size());
  for (const LoggedSetting& setting : record.recipe.settings) {
    settings.push_back((setting.scope == "sweep" ? "sweep." : "") + setting.name + "=" +
                       setting.value);
  }
  rows.push_back({"Profiles", joined(profiles, ", ")});
  rows.push_back({"Settings", joined(settings, " ")});
  rows.push_back({"Runnel", run.runnel_version});
  for (const RunNote& note : record.notes) {
    rows.push_back(
        {"Note", fmt::format("{} ({}, {})", note.text, note.author, to_the_second(note.utc))});
  }
  for (const RunReading& reading : record.readings) {
    rows.push_back({"Measured", fmt::format("{} ({}, {})", reading_text(reading.values),
                                            reading.author, to_the_second(reading.utc))});
  }
  return rows;
}

Result<Reply> one_run_reply(const std::string& database_path, std::int64_t id) {
  RUNNEL_TRY(const RunRecord record, read_run(database_path, id));
  TableRows events{{"UTC", "MACHINE TIME", "EVENT", ""}};
  for (const LoggedEvent& event : record.events) {
    events.push_back(
        {to_the_second(event.utc), fixed(event.machine_time_s, 3) + " s", event.kind, event.text});
  }
  return Reply{.text = summary_text(run_headline(record.summary), run_record_rows(record)) + "\n" +
                       table_text(events, "  "),
               .json = json_of(record)};
}

}  // namespace

Command add_runs_command(CLI::App& app) {
  CLI::App* parser =
      app.add_subcommand("runs", "List the logged runs, or show one with its events");
  parser->footer(
      "Example:\n  runnel runs --machine sim-dlp --since 2025-03\n  runnel runs 3 --json");
  auto id = std::make_shared<std::int64_t>();
  auto filter = std::make_shared<RunFilter>();
  auto limit = std::make_shared<int>(default_list_limit);
  const CLI::Option* given = add_id_option(*parser, "ID", *id, "A run's number");
  add_run_filter_flags(*parser, *filter);
  const CLI::Option* limited =
      add_whole_option(*parser, "--limit", *limit, "The latest so many (default: 1000)")
          ->group("Filters");
  const CLI::Option* all =
      parser->add_flag("--all")->description("No limit")->excludes("--limit")->group("Filters");
  return command_group(
      parser, add_history_commands(*parser), [=](const Context& context) -> Result<Reply> {
        if (!given->empty()) {
          return one_run_reply(context.database_path, *id);
        }
        if (*limit < 1) {
          return Error{.code = ErrorCode::usage,
                       .place = "--limit",
                       .cause = "it must be at least 1",
                       .remedy = "For no limit, use --all."};
        }
        filter->limit = all->empty() ? *limit : no_list_limit;
        return run_list_reply(context.database_path, *filter, all->empty() && limited->empty());
      });
}

}  // namespace runnel
