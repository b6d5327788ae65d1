#include "cli/commands/calibrate_smoothing.hpp"

#include <fmt/core.h>

#include "cli/flags/calibration_flags.hpp"
#include "cli/text/print_rows.hpp"
#include "production/calibration/smoothing.hpp"
#include "report/working_curve_plot.hpp"

namespace runnel {
namespace {

std::string wetting_test_text(const WettingTestReport& report) {
  TableRows rows = print_rows(report.print.summary);
  rows.push_back(
      {"Test",
       fmt::format("{}, each a wall of {} mm on a floor of {} mm; the last exposure is {} s in air",
                   counted(wetting_test_strips, "strip"), wetting_wall_mm, wetting_floor_mm,
                   rounded(report.print.summary.layers.back().exposure_s, 1))});
  return summary_text(fmt::format("Wrote {} and {}", report.print.output_path, report.sheet_path),
                      rows) +
         summary_text(
             "Next",
             {{"1.", "Run it. Only each meniscus's skin is cured: post-cure before you wash."},
              {"2.", "Under a microscope, look at each strip's corner from the side."},
              {"3.",
               "Fill in angle_deg, between the resin's surface and the wall where they meet;"},
              {"",
               "height_mm, from the floor up to there; and reach_mm, from the wall along the "
               "floor."},
              {"4.", "Give the sheet to `runnel calibrate fit-meniscus`."}});
}

Command add_wetting_test_command(CLI::App& calibrate) {
  CLI::App* parser =
      calibrate.add_subcommand("meniscus", "Make the test print for θ, hc and b0, and its sheet");
  parser->footer(
      "Example:\n  runnel calibrate meniscus --printer sim-dlp --resin my.toml -o wetting.rjob");
  auto request = std::make_shared<WettingTestRequest>();
  add_test_print_flags(*parser, request->print, request->options.wall_exposure_s);
  parser->add_option("--sheet", request->sheet_path, "To fill in (default: beside the print)")
      ->type_name("FILE.csv");
  MeniscusOptions& dip = request->options.dip;
  add_calibration_number(*parser, "--meniscus-lift", dip.lift_mm, "MM",
                         "To clear the vat's rim (default: 30)");
  add_calibration_number(*parser, "--meniscus-wait", dip.wait_s, "S",
                         "For the resin to settle (default: 30)");
  add_calibration_number(*parser, "--meniscus-exposure", dip.exposure_s, "S",
                         "In air (default: 10 times --exposure)");
  return {parser, [request](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const auto report, write_wetting_test(*request, context.progress));
            return Reply{wetting_test_text(report), json_of(report), report.print.warnings};
          }};
}

std::shared_ptr<ResinSheetRequest> add_resin_sheet_flags(CLI::App& parser, const char* sheet_help) {
  auto request = std::make_shared<ResinSheetRequest>();
  parser.add_option("SHEET", request->sheet_path, sheet_help)->type_name("")->required();
  parser.add_option("--resin", request->resin, "The resin that was tested, for its other values")
      ->type_name("RESIN")
      ->required();
  add_resin_output_flags(parser, request->output);
  return request;
}

Command add_wetting_fit_command(CLI::App& calibrate) {
  CLI::App* parser =
      calibrate.add_subcommand("fit-meniscus", "Add θ, hc and b0 from a sheet to a resin");
  parser->footer(
      "Example:\n  runnel calibrate fit-meniscus wetting.csv --resin my.toml -o new.toml");
  const auto request =
      add_resin_sheet_flags(*parser, "With the columns angle_deg, height_mm and reach_mm");
  return {parser, [request](const Context&) -> Result<Reply> {
            RUNNEL_TRY(const WettingReport report, fit_resin_wetting(*request));
            const TableRows rows{
                {"Readings", "means, with 95% intervals in brackets"},
                {"Angle", estimate_text(report.fit.contact_angle_deg, 1, "degrees")},
                {"hc", estimate_text(report.fit.capillary_height_mm, 3, "mm")},
                {"b0", estimate_text(report.fit.wetting_width_mm, 3, "mm")}};
            return Reply{summary_text("Wrote " + report.output_path, rows), json_of(report),
                         report.fit.warnings};
          }};
}

Command add_depth_fit_command(CLI::App& calibrate) {
  CLI::App* parser =
      calibrate.add_subcommand("fit-depth", "Add a grey-to-depth fit from a sheet to a resin");
  parser->footer(
      "Example:\n  runnel calibrate fit-depth grey.csv --time 10 --resin my.toml -o new.toml");
  const auto request =
      add_resin_sheet_flags(*parser, "Of `calibrate grey`, with the columns grey and thickness_um");
  auto time_s = std::make_shared<double>();
  add_calibration_number(*parser, "--time", *time_s, "S", "The membranes' exposure")->required();
  return {parser, [request, time_s](const Context&) -> Result<Reply> {
            RUNNEL_TRY(const GreyDepthsReport report, fit_resin_grey_depths(*request, *time_s));
            const FittedGreyDepths& fitted = report.fitted;
            const TableRows rows{
                {"Readings", fmt::format("{} at {} s; 95% interval in brackets", fitted.readings,
                                         fitted.fit.time_s)},
                {"Slope", estimate_text(fitted.slope_um, 1, "µm") + " for each unit of ln(grey)"},
                {"Intercept", fixed(fitted.fit.intercept_um, 1) + " µm"},
                {"Residuals", fixed(fitted.scatter_um, 1) + " µm standard deviation"}};
            return Reply{summary_text("Wrote " + report.output_path, rows), json_of(report),
                         report.warnings};
          }};
}

}  // namespace

std::vector<Command> add_smoothing_calibrations(CLI::App& calibrate) {
  return {add_wetting_test_command(calibrate), add_wetting_fit_command(calibrate),
          add_depth_fit_command(calibrate)};
}

}  // namespace runnel
