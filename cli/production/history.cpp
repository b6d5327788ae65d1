#include "production/history/history.hpp"

#include <fmt/core.h>

#include "cli/command_group.hpp"
#include "cli/flags/operator_flags.hpp"
#include "cli/production/flags.hpp"
#include "cli/text/table.hpp"
#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "core/written_number.hpp"
#include "database/open_database.hpp"
#include "database/stored_files.hpp"
#include "production/history/export.hpp"
#include "production/history/wear.hpp"
#include "production/output_suffix.hpp"

namespace runnel {
namespace {

struct HistoryRequest {
  std::int64_t id = 0;
  std::vector<std::int64_t> ids;
  RunFilter filter{.limit = no_list_limit};
  std::string output_path;
  std::string author;
  std::string text;
  std::vector<std::string> values;
  bool readings = false;
  bool withdraws = false;
  OrderFlags order;
  WearChange wear;
};

// Empty also for "1,250", which is one number here and another there.
std::optional<double> clear_number(const std::string& text) {
  const WrittenNumber number = read_written_number(text);
  if (number.with_point && number.with_comma && text.find(',') != std::string::npos) {
    return std::nullopt;
  }
  return number.with_point ? number.with_point : number.with_comma;
}

Result<void> check_history_output(const std::string& path, const std::vector<std::string>& suffixes,
                                  const Context& context) {
  if (belongs_to_database(path, context.database_path)) {
    return Error{
        .file = path, .cause = "it would replace the database", .remedy = "Name another file."};
  }
  return check_output_suffix(path, "this", suffixes);
}

Result<Reply> history_file_reply(const std::string& path, const std::string& bytes,
                                 std::size_t runs) {
  RUNNEL_CHECK(write_file(path, bytes));
  return Reply{.text = printable(fmt::format("Wrote {}: {}", path, counted(runs, "run"))) + "\n",
               .json = {{"output", path}, {"runs", runs}}};
}

Result<Reply> history_export(const HistoryRequest& request, const Context& context) {
  RUNNEL_CHECK(check_history_output(request.output_path,
                                    request.readings ? std::vector<std::string>{".csv"}
                                                     : std::vector<std::string>{".csv", ".json"},
                                    context));
  const bool as_json = suffix_of(request.output_path) == ".json";
  std::vector<RunRecord> runs;
  if (request.ids.empty()) {
    RUNNEL_TRY(const RunFilter filter, with_machine_name(request.filter));
    RUNNEL_TRY(runs, find_run_records(context.database_path, filter, as_json));
  }
  for (const std::int64_t id : request.ids) {
    RUNNEL_TRY(runs.emplace_back(), read_run(context.database_path, id));
  }
  if (!as_json) {
    return history_file_reply(request.output_path,
                              request.readings ? readings_csv(runs) : runs_csv(runs), runs.size());
  }
  std::vector<std::string> objects;
  std::ranges::transform(runs, std::back_inserter(objects),
                         [](const RunRecord& run) { return json_text(json_of(run)); });
  return history_file_reply(request.output_path, "[" + joined(objects, ",\n") + "]\n", runs.size());
}

Result<Reply> history_report(const HistoryRequest& request, const Context& context) {
  RUNNEL_CHECK(check_history_output(request.output_path, {".html"}, context));
  RUNNEL_TRY(const RunRecord run, read_run(context.database_path, request.id));
  return history_file_reply(request.output_path, run_report_html(run), 1);
}

Result<Reply> history_job(const HistoryRequest& request, const Context& context) {
  RUNNEL_CHECK(check_history_output(request.output_path, {".rjob"}, context));
  RUNNEL_TRY(const RunRecord run, read_run(context.database_path, request.id));
  RUNNEL_TRY(const std::string bytes,
             read_stored_file(context.database_path, run.summary.subject.job_sha256));
  return history_file_reply(request.output_path, bytes, 1);
}

Result<Reply> history_repeat(const HistoryRequest& request, const Context& context) {
  QueueOrder order = request.order.order;
  RUNNEL_TRY(order.machines, named_machines(request.order.machines, context));
  if (order.machines.empty() && !request.order.machines.empty()) {
    return Error{.code = ErrorCode::usage,
                 .place = "--machine",
                 .cause = "a repeat is for named machines",
                 .remedy = "Repeat the flag for a choice."};
  }
  RUNNEL_TRY(const Enqueued added, repeat_run(context.database_path, request.id, order));
  return enqueued_reply(added);
}

Result<Reply> history_note(const HistoryRequest& request, const Context& context) {
  RUNNEL_CHECK(add_note(context.database_path, request.id, request.author, request.text));
  return Reply{.text = fmt::format("Added a note to run {}\n", request.id),
               .json = {{"id", request.id}}};
}

Result<Reply> history_measure(const HistoryRequest& request, const Context& context) {
  MeasuredValues values;
  for (const std::string& word : request.values) {
    const std::size_t equals = word.rfind('=');
    const std::optional<double> number =
        clear_number(equals == std::string::npos ? "" : word.substr(equals + 1));
    if (!number) {
      return Error{.code = ErrorCode::usage,
                   .cause = fmt::format("\"{}\" is not a name with one clear number", word),
                   .remedy = "Give it as width_um=21.5, with the unit in the name."};
    }
    values.emplace_back(trimmed(std::string_view(word).substr(0, equals)), *number);
  }
  if (request.withdraws) {
    RUNNEL_CHECK(withdraw_reading(context.database_path, request.id, request.author, values));
    return Reply{.text = fmt::format("Withdrew a reading from run {}\n", request.id),
                 .json = {{"id", request.id}}};
  }
  RUNNEL_CHECK(add_readings(context.database_path, request.id, request.author, {values}));
  return Reply{.text = fmt::format("Added a reading of {} to run {}\n",
                                   counted(values.size(), "value"), request.id),
               .json = {{"id", request.id}}};
}

Result<Reply> history_wear(const HistoryRequest& request, const Context& context) {
  if (const WearChange& change = request.wear; change.warn_at || change.renewed) {
    RUNNEL_CHECK(change_wear(context.database_path, change));
  }
  RUNNEL_TRY(const std::vector<WearCounter> counters, list_wear(context.database_path));
  Reply reply{.json = Json::array(), .warnings = wear_warnings(counters)};
  TableRows rows{{"KIND", "NAME", "USED", "WARNS AT", "SINCE (UTC)"}};
  for (const WearCounter& counter : counters) {
    if (const WearChange& wanted = request.wear;
        (!wanted.kind.empty() && wanted.kind != counter.kind) ||
        (!wanted.name.empty() && wanted.name != counter.name)) {
      continue;
    }
    rows.push_back({counter.kind, counter.name, wear_text(counter, counter.used),
                    counter.warn_at > 0 ? wear_text(counter, counter.warn_at) : "",
                    to_the_second(counter.since_utc)});
    reply.json.push_back(json_of(counter));
  }
  reply.text = reply.json.empty() ? "No wear has been counted\n" : table_text(rows);
  return reply;
}

void add_wear_flags(CLI::App& parser, WearChange& wear) {
  parser.footer("Example:\n  runnel runs wear film sim-dlp --warn-at 30000");
  one_of({"film", "tool"}, parser.add_option("KIND", wear.kind));
  parser.add_option("NAME", wear.name, "The printer's name, or the tool's id or LATHE/PROFILE")
      ->type_name("");
  parser
      .add_option("--warn-at", wear.warn_at,
                  "Layers of a film, or mm cut by a tool; 0 for no warning")
      ->type_name("N")
      ->needs("NAME");
  parser.add_flag("--renewed", wear.renewed, "Count from 0 again")->needs("NAME");
}

}  // namespace

void add_run_filter_flags(CLI::App& parser, RunFilter& filter) {
  const auto add = [&](const char* flag, const char* form, std::string& value, const char* help) {
    parser.add_option(flag, value, help)->type_name(form)->group("Filters")->excludes("ID");
  };
  add("--machine", "MACHINE", filter.machine, "On this machine: a name or a TOML file");
  add("--state", "STATE", filter.state, "running, done, failed, aborted, interrupted or unknown");
  add("--job", "TEXT", filter.job, "A part of the job's name, or the start of its SHA-256");
  add("--operator", "NAME", filter.operator_name, "By this operator");
  add("--lot", "TEXT", filter.resin_lot, "With this lot of resin");
  add("--tool-id", "TEXT", filter.tool_id, "With this tool");
  add("--batch", "NAME", filter.batch, "Of this batch");
  add("--since", "DATE", filter.since, "Started on or after this, in UTC: 2025-03-14");
  add("--until", "DATE", filter.until, "Started on or before this");
}

Result<RunFilter> with_machine_name(RunFilter filter) {
  if (suffix_of(filter.machine) == ".toml") {
    RUNNEL_TRY(const Machine machine, load_machine(filter.machine));
    filter.machine = info_of(machine).name;
  }
  return filter;
}

std::vector<Command> add_history_commands(CLI::App& runs) {
  auto request = std::make_shared<HistoryRequest>();
  std::vector<Command> commands;
  const auto add = [&](const char* name, const char* help,
                       Result<Reply> (*reply)(const HistoryRequest&, const Context&)) {
    commands.push_back({runs.add_subcommand(name, help), [request, reply](const Context& context) {
                          return reply(*request, context);
                        }});
    return commands.back().parser;
  };
  const auto of_one_run = [&](CLI::App* parser) {
    add_id_option(*parser, "ID", request->id, "A run's number")->required();
    return parser;
  };
  const auto add_output = [&](CLI::App* parser, const char* form) {
    parser->add_option("-o,--output", request->output_path, "The file to write")
        ->type_name(form)
        ->required();
  };

  CLI::App* note = of_one_run(add("note", "Attach a note to a run", history_note));
  note->add_option("TEXT", request->text, "In quotes")->type_name("")->required();
  add_operator_option(*note, request->author);
  CLI::App* measure = of_one_run(add("measure", "Attach one reading to a run", history_measure));
  measure->footer("Example:\n  runnel runs measure 3 time_s=4 thickness_um=61.5");
  measure->add_option("VALUE", request->values, "NAME=NUMBER, for values that belong together")
      ->type_name("")
      ->required();
  measure->add_flag("--withdraw", request->withdraws,
                    "Take back the reading with these values, and note that");
  add_operator_option(*measure, request->author);
  CLI::App* table = add("export", "Write runs, or their measurements, to a file", history_export);
  add_ids_option(*table, "ID", request->ids, "Runs' numbers (default: all that pass the filters)");
  add_output(table, "FILE.csv|json");
  table->add_flag("--measurements", request->readings,
                  "A row for each reading, for `runnel calibrate`");
  add_run_filter_flags(*table, request->filter);
  add_output(
      of_one_run(add("report", "Write a page that says how a part was made", history_report)),
      "FILE.html");
  add_output(
      of_one_run(add("job", "Write a run's job file, with the bytes that it had", history_job)),
      "FILE.rjob");
  add_order_flags(*of_one_run(add("repeat", "Queue a run's job again, with the bytes that it had",
                                  history_repeat)),
                  request->order, "A name or a TOML file (default: the run's own)");
  add_wear_flags(
      *add("wear", "Show the wear of films and tools, or set a warning level", history_wear),
      request->wear);
  add_examples(runs, {{"note", "3 \"Leaks at the inlet\""},
                      {"export", "--batch rings -o rings.csv"},
                      {"report", "3 -o run-3.html"},
                      {"job", "3 -o chip.rjob"},
                      {"repeat", "3 --copies 2"}});
  return commands;
}

}  // namespace runnel
