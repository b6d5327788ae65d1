#include "cli/command.hpp"
#include "cli/flags/channel_flags.hpp"
#include "cli/flags/edge_flags.hpp"
#include "cli/flags/grey_flags.hpp"
#include "cli/flags/meniscus_flags.hpp"
#include "cli/flags/plate_flags.hpp"
#include "cli/text/channel_rows.hpp"
#include "cli/text/meniscus_rows.hpp"
#include "cli/text/plate_rows.hpp"
#include "cli/text/print_rows.hpp"

namespace runnel {
namespace {

Result<Reply> slice_reply(const SliceRequest& request, const Context& context) {
  RUNNEL_TRY(const SliceReport report, slice_to_file(request, context.progress));
  TableRows rows = print_rows(report.summary);
  std::ranges::copy(plate_rows(report.plate), std::back_inserter(rows));
  std::ranges::copy(report.grey.rows, std::back_inserter(rows));
  if (report.meniscus) {
    std::ranges::copy(meniscus_rows(*report.meniscus), std::back_inserter(rows));
  }
  return Reply{.text = summary_text("Wrote " + report.output_path, rows) +
                       checked_print_text(report.checked),
               .json = json_of(report),
               .warnings = report.warnings};
}

}  // namespace

Command add_slice_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand("slice", "Turn solids into masks for a resin printer");
  parser->footer(
      "Example:\n"
      "  runnel slice chip.stl --printer anycubic-mono-4-ultra --resin reference-clear -o "
      "chip.pm4u\n"
      "  runnel slice chip.stl --printer sim-msla --resin my.toml --dose 0.8,1,1.2 -o sweep.rjob");
  auto request = std::make_shared<SliceRequest>();
  parser->add_option("MODEL", request->model_paths, "STL, STEP, 3MF or OBJ files")
      ->type_name("")
      ->required();
  parser->add_option("--printer", request->printer, "A built-in name or a TOML file")
      ->type_name("PRINTER")
      ->required();
  parser->add_option("--resin", request->resin, "A built-in name or a TOML file")
      ->type_name("RESIN")
      ->required();
  parser->add_option("-o,--output", request->output_path, "A printer's file, or an .rjob")
      ->type_name("FILE")
      ->required();
  add_plate_flags(*parser, *request);
  add_grey_flags(*parser, request->options.grey, request->settings);
  add_meniscus_flags(*parser, request->options.meniscus, request->settings);
  add_edge_flags(*parser, request->options.edges, request->options.light_and_lift,
                 request->settings);
  parser->add_option("--report", request->checks.report_path, "Also write a page about the print")
      ->type_name("FILE.html")
      ->group(channel_flag_group);
  add_channel_flags(*parser, request->checks.flow, request->checks.largest_channel_mm);
  return {parser, [request](const Context& context) { return slice_reply(*request, context); }};
}

}  // namespace runnel
