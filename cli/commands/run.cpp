#include <cstdio>

#include "cli/command.hpp"
#include "cli/flags/operator_flags.hpp"
#include "cli/terminal_prompt.hpp"
#include "cli/text/run_rows.hpp"
#include "core/text.hpp"
#include "production/running/running.hpp"

namespace runnel {
namespace {

// "limit@2.5"
PlannedMishap mishap_from(const std::string& text) {
  const std::size_t sign = text.find('@');
  const auto at_s = sign == std::string::npos ? std::nullopt : parse_number(text.substr(sign + 1));
  for (const SimulatedMishap kind : all_mishaps) {
    if (at_s && lower_case(text.substr(0, sign)) == name_of(kind)) {
      return {kind, *at_s};
    }
  }
  throw CLI::ValidationError(
      "--fault", text + " is not stall, garble, limit, restart or vanish, then @ and a time");
}

Result<Reply> run_preview_reply(const RunRequest& request, const Context& context) {
  RUNNEL_TRY(const StartPreview preview, preview_job(request, context.progress));
  return Reply{
      .text = preview_text(preview) + "To start just this, add --confirm " + preview.token + "\n",
      .json = json_of(preview),
      .warnings = preview.warnings};
}

Result<Reply> run_reply(RunRequest request, bool only_preview, const Context& context) {
  request.database_path = context.database_path;
  if (only_preview) {
    return run_preview_reply(request, context);
  }
  if (input_is_terminal()) {
    request.ask = ask_on_terminal;
  }
  request.show_preview = [dry_run = request.dry_run](const StartPreview& preview) {
    std::string text = preview_text(preview);
    if (!dry_run) {
      text += "  --dry-run makes the moves with the light off, or the tool clear of the work.\n";
    }
    for (const Warning& warning : preview.warnings) {
      // The rest are given with the result, and can wait.
      if (warning.code == "resume_elsewhere" || warning.code == "controller_differs" ||
          warning.code == "host_ends_exposure") {
        text += "warning: " + describe(warning) + "\n";
      }
    }
    std::fputs(text.c_str(), stderr);
  };
  RUNNEL_TRY(const RunReport report, run_job(request, context.progress));
  return Reply{.text = report_text(report, request.database_path),
               .json = json_of(report),
               .warnings = report.warnings,
               .failure = report.failure};
}

void add_simulated_run_flags(CLI::App& parser, const std::shared_ptr<RunRequest>& request) {
  const std::string group = simulated_flag_group;
  add_clock_options(parser, request->speed, request->yes);
  parser.add_option("--trace", request->trace_path, "Write axes and light for every servo period")
      ->type_name("FILE.csv")
      ->group(group);
  parser
      .add_option_function<std::string>(
          "--fault", [request](const std::string& text) { request->mishap = mishap_from(text); },
          "stall, garble, limit, restart or vanish, so many seconds in")
      ->type_name("KIND@S")
      ->group(group);
  parser
      .add_option_function<double>(
          "--following-error", [request](double um) { request->servo_lag_s = um / 1000; },
          "How far a lathe's axes trail, for each mm/s of their speed")
      ->type_name("UM")
      ->group(group);
  parser
      .add_option("--exposed", request->exposed_path, "Write what was lit, for `runnel simulate`")
      ->type_name("FILE.rjob")
      ->group(group);
}

}  // namespace

Command add_run_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand("run", "Run a job on a machine, and log the run");
  parser->footer(
      "A real machine waits for Enter, or needs --confirm.\n"
      "Ctrl-C puts the light out and brings the axes to rest.\n\n"
      "Example:\n  runnel run chip.rjob --machine sim-dlp --speed max");
  auto request = std::make_shared<RunRequest>();
  parser->add_option("JOB", request->job_path, "An .rjob file from `runnel slice` or `runnel cam`")
      ->type_name("")
      ->required();
  parser->add_option("--machine", request->machine, "A built-in name or a TOML file")
      ->type_name("MACHINE")
      ->required();
  parser->add_flag("--home", request->home, "Home the machine first");
  parser->add_flag("--dry-run", request->dry_run, "Move with the light off, or clear of the work");
  parser
      ->add_option("--resume", request->resume_from,
                   "Go on from 'layer 12', 'pass 2' or 'stroke 7'")
      ->type_name("PLACE");
  auto only_preview = std::make_shared<bool>(false);
  parser->add_flag("--preview", *only_preview,
                   "Show the deepest Z and the way in, and start nothing");
  parser
      ->add_option("--confirm", request->preview_token,
                   "Start what --preview showed, once and unasked")
      ->type_name("TICKET");
  add_operator_option(*parser, request->operator_name);
  parser->add_option("--lot", request->resin_lot, "The resin's lot, for the log")
      ->type_name("TEXT");
  parser->add_option("--tool-id", request->tool_id, "The tool's serial number, for the log")
      ->type_name("TEXT");
  add_simulated_run_flags(*parser, request);
  return {parser, [request, only_preview](const Context& context) {
            return run_reply(*request, *only_preview, context);
          }};
}

}  // namespace runnel
