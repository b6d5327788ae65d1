#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/flags/lathe_file_flags.hpp"
#include "cli/text/lathe_file_rows.hpp"
#include "cli/text/print_rows.hpp"
#include "formats/printer/printer_formats.hpp"
#include "production/files/conversion.hpp"
#include "production/files/cut_conversion.hpp"

namespace runnel {
namespace {

Result<Reply> convert_cut_reply(const ConvertRequest& request, const LatheFileOptions& options,
                                const Context& context) {
  RUNNEL_TRY(const CutConversion conversion, convert_cut(request, options, context.progress));
  TableRows rows{{"From", request.input_path}};
  std::ranges::copy(
      conversion.input ? lathe_file_rows(*conversion.input) : posted_rows(conversion.posted),
      std::back_inserter(rows));
  if (conversion.posted.is_planned()) {
    rows.push_back({"A run", duration_text(conversion.summary.total_time_s) + ", predicted"});
  }
  return Reply{.text = summary_text("Wrote " + request.output_path, rows),
               .json = json_of(conversion),
               .warnings = conversion.warnings};
}

}  // namespace

Command add_convert_command(CLI::App& app) {
  CLI::App* parser =
      app.add_subcommand("convert", "Turn a machine's file or a job into another, or into a job");
  parser->footer(
      fmt::format("It reads {} and .rjob.\nIt writes {} and .rjob.\nFor a lathe, it reads and "
                  "writes .nc, .pmc, .ab, .csv and .rjob.\n\nExample:\n"
                  "  runnel convert mine.nc --lathe sim-lathe --tool diamond-r14 -o mine.rjob\n"
                  "  runnel convert chip.sl1 --printer elegoo-mars-5-ultra -o chip.goo",
                  read_suffixes(), written_suffixes()));
  auto request = std::make_shared<ConvertRequest>();
  parser
      ->add_option("IN", request->input_path,
                   "A printer file, an NC program, a point cloud or a job")
      ->type_name("")
      ->required();
  parser->add_option("-o,--output", request->output_path, "Its suffix picks the format")
      ->type_name("FILE")
      ->required();
  parser
      ->add_option("--printer", request->printer,
                   "A built-in name or a TOML file (default: the input's own)")
      ->type_name("PRINTER");
  parser->add_option("--resin", request->resin, "For the record; the exposures stay as they are")
      ->type_name("RESIN");
  auto lathe_file = std::make_shared<LatheFileOptions>();
  add_lathe_file_flags(*parser, *lathe_file);
  parser->add_option("--tool", lathe_file->tools, "The tools of an .nc or a .csv, from tool 1")
      ->type_name("TOOL,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  parser
      ->add_option("--tolerance", lathe_file->tolerance_nm,
                   "How far a run may leave an .nc's or a .csv's moves, on the work, to keep "
                   "going through their joints (default: it stops at each)")
      ->type_name("NM");

  return {parser, [request, lathe_file](const Context& context) -> Result<Reply> {
            if (!lathe_file->empty() || converts_a_cut(request->input_path, request->output_path)) {
              return convert_cut_reply(*request, *lathe_file, context);
            }
            RUNNEL_TRY(const ConvertReport report, convert_print(*request, context.progress));
            TableRows rows = print_rows(report.summary);
            rows.push_back(
                {"From", fmt::format("{}, for {}: {} mm³{}", report.input_path,
                                     report.input_printer, rounded(report.input_volume_mm3, 3),
                                     report.resampled ? ", before resampling" : "")});
            return Reply{.text = summary_text("Wrote " + report.output_path, rows),
                         .json = json_of(report),
                         .warnings = report.warnings};
          }};
}

}  // namespace runnel
