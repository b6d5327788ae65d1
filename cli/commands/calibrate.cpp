#include <fmt/core.h>

#include "cli/command_group.hpp"
#include "cli/commands/calibrate_light.hpp"
#include "cli/commands/calibrate_smoothing.hpp"
#include "cli/flags/calibration_flags.hpp"
#include "cli/text/print_rows.hpp"
#include "production/calibration/prints.hpp"
#include "production/calibration/resins.hpp"
#include "report/working_curve_plot.hpp"

namespace runnel {
namespace {

std::string layer_times_text(const Resin& resin) {
  return fmt::format("{} s for 20 µm, {} s for 50 µm, {} s for a bottom layer",
                     rounded(resin.exposure_s(20), 2), rounded(resin.exposure_s(50), 2),
                     rounded(resin.bottom_exposure_s, 1));
}

std::string membranes_text(const MembranesReport& report) {
  std::vector<std::string> times;
  times.reserve(report.membranes.size());
  for (const Membrane& membrane : report.membranes) {
    times.push_back(rounded(membrane.time_s, 2));
  }
  TableRows rows = print_rows(report.print.summary);
  rows.push_back(
      {"Test", fmt::format("{} of {}, numbered from the tallest", counted(report.strips, "strip"),
                           counted(times.size(), "column"))});
  rows.push_back({"Membranes", joined(times, ", ") + " s"});
  return summary_text(fmt::format("Wrote {} and {}", report.print.output_path, report.sheet_path),
                      rows) +
         summary_text(
             "Next",
             {{"1.", "Print and wash it. Stand each strip on edge, to look through its tunnels."},
              {"2.", "Under a microscope, measure each membrane midway between its piers."},
              {"3.", "Fill in thickness_um, and leave it empty where a membrane is gone."},
              {"4.", "Give the sheet to `runnel calibrate fit`."}});
}

Command add_membranes_command(CLI::App& calibrate) {
  CLI::App* parser =
      calibrate.add_subcommand("membranes", "Make the test print for a resin, and its sheet");
  parser->footer(
      "Example:\n  runnel calibrate membranes --printer anycubic-mono-4-ultra -o test.pm4u");
  auto request = std::make_shared<MembranesRequest>();
  MembraneOptions& options = request->options;
  add_test_print_flags(*parser, request->print, options.wall_exposure_s);
  parser->add_option("--sheet", request->sheet_path, "To fill in (default: beside the print)")
      ->type_name("FILE.csv");
  CLI::Option* times = add_calibration_number(*parser, "--times", options.times_s, "S,...",
                                              "Each column's time; one alone suits any printer")
                           ->delimiter(',');
  add_calibration_number(*parser, "--shortest", options.shortest_s, "S",
                         "Or the first of a range (default: half of --exposure)")
      ->excludes(times);
  add_calibration_number(*parser, "--longest", options.longest_s, "S",
                         "Its last (default: 12 times the first)")
      ->excludes(times);
  add_calibration_number(*parser, "--columns", options.columns, "N",
                         "How many times in the range (default: 10)")
      ->excludes(times);
  add_calibration_number(*parser, "--strips", options.strips, "N",
                         "Copies of the row of columns (default: 3)");
  add_calibration_number(*parser, "--layer", options.layer_um, "UM",
                         "Layer thickness (default: 50)");
  return {parser, [request](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const auto report, write_membrane_test(*request, context.progress));
            return Reply{membranes_text(report), json_of(report), report.print.warnings};
          }};
}

std::string fit_text(const FitReport& report) {
  const WorkingCurve& curve = report.curve;
  const FittedReading& farthest = *std::ranges::max_element(
      curve.readings, {}, [](const FittedReading& one) { return std::abs(one.residual_um); });
  return summary_text(
      "Wrote " + report.written.path + (report.plot_path ? " and " + *report.plot_path : ""),
      {{"Readings", fmt::format("{}; 95% intervals in brackets", curve.readings.size())},
       {"Dp", estimate_text(curve.penetration_um, 1, "µm")},
       {"Tc", estimate_text(curve.critical_time_s, 3, "s")},
       {"Residuals", fmt::format("{} µm standard deviation; the largest is {} µm ({})",
                                 fixed(curve.scatter_um, 1), fixed(farthest.residual_um, 1),
                                 farthest.reading.place)},
       {"Exposure", layer_times_text(report.written.resin)}});
}

Command add_fit_command(CLI::App& calibrate) {
  CLI::App* parser = calibrate.add_subcommand("fit", "Fit Dp and Tc to a sheet, and write a resin");
  parser->footer("Example:\n  runnel calibrate fit test.csv -o my-clear.toml --picture curve.png");
  auto request = std::make_shared<FitRequest>();
  parser->add_option("SHEET", request->sheet_paths, "With the columns time_s and thickness_um")
      ->type_name("")
      ->required();
  add_resin_output_flags(*parser, request->output);
  parser->add_option("--picture", request->plot_path, "Draw the curve and the residuals")
      ->type_name("FILE.png");
  parser->add_option("--resin", request->resin, "Take the values that are not fitted from this one")
      ->type_name("RESIN");
  parser->add_option("--printer", request->printer, "Record the light of the test's printer")
      ->type_name("PRINTER");
  add_calibration_number(*parser, "--irradiance", request->irradiance_mw_cm2, "MW_PER_CM2",
                         "Or its irradiance, as measured");
  add_calibration_number(*parser, "--wavelength", request->wavelength_nm, "NM",
                         "And its wavelength");
  return {parser, [request](const Context&) -> Result<Reply> {
            RUNNEL_TRY(const FitReport report, fit_resin(*request));
            return Reply{fit_text(report), json_of(report), report.written.warnings};
          }};
}

std::string carry_text(const CarryReport& report) {
  return summary_text("Wrote " + report.written.path,
                      {{"Light", fmt::format("from {} to {} mW/cm², so times are multiplied by {}",
                                             report.from_mw_cm2, report.to_mw_cm2,
                                             rounded(report.from_mw_cm2 / report.to_mw_cm2, 3))},
                       {"Exposure", layer_times_text(report.written.resin) + " (predicted)"}});
}

Command add_carry_command(CLI::App& calibrate) {
  CLI::App* parser =
      calibrate.add_subcommand("carry", "Scale a resin's times to another printer's light");
  parser->footer(
      "Example:\n  runnel calibrate carry my-clear.toml --from 4.2 --to sim-dlp -o on-dlp.toml");
  auto request = std::make_shared<CarryRequest>();
  parser->add_option("RESIN", request->resin, "A built-in name or a TOML file")
      ->type_name("")
      ->required();
  parser->add_option("--from", request->from, "A printer, or mW/cm² (default: the resin's own)")
      ->type_name("LIGHT");
  parser->add_option("--to", request->to, "A printer, or mW/cm²")->type_name("LIGHT")->required();
  add_resin_output_flags(*parser, request->output);
  return {parser, [request](const Context&) -> Result<Reply> {
            RUNNEL_TRY(const CarryReport report, carry_resin(*request));
            return Reply{carry_text(report), json_of(report), report.written.warnings};
          }};
}

std::string printer_check_text(const PrinterCheckReport& report) {
  TableRows steps{{"Mirroring", "The raised F must read rightly. If it is backwards, set"},
                  {"", fmt::format("screen.mirror_x = {} in the printer's profile.",
                                   !report.print.summary.screen.mirror_x)}};
  if (const auto& check = report.layer_settings) {
    steps.insert(
        steps.end(),
        {{"Thickness", fmt::format("Bridge 2, with the base, is {} mm tall if it is obeyed, and {} "
                                   "mm if not.",
                                   rounded(check->height_if_obeyed_mm, 2),
                                   rounded(check->height_if_ignored_mm, 2))},
         {"Exposure", "If it is obeyed, the roof of bridge 2 is clearly thicker than that of 1:"},
         {"", fmt::format("it is lit for {} s, and the layers before it for {} s.",
                          rounded(check->last_exposure_s, 2), rounded(check->usual_exposure_s, 2))},
         {"Profile",
          "Set layers.per_layer_settings = true if both are obeyed, and false if not."}});
  }
  return summary_text("Wrote " + report.print.output_path, print_rows(report.print.summary)) +
         summary_text("Print it, and look", steps);
}

Command add_check_command(CLI::App& calibrate) {
  CLI::App* parser = calibrate.add_subcommand(
      "check", "Make a print that shows a printer's mirroring and per-layer settings");
  parser->footer("Example:\n  runnel calibrate check --printer elegoo-mars-5-ultra -o check.goo");
  auto request = std::make_shared<PrinterCheckRequest>();
  add_test_print_flags(*parser, request->print, request->options.wall_exposure_s);
  parser->add_flag_callback(
      "--mirror-only", [request] { request->options.with_layer_settings = false; },
      "Leave the per-layer settings out");
  return {parser, [request](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const auto report, write_printer_check(*request, context.progress));
            return Reply{printer_check_text(report), json_of(report), report.print.warnings};
          }};
}

}  // namespace

Command add_calibrate_command(CLI::App& app) {
  CLI::App* parser =
      app.add_subcommand("calibrate", "Measure a resin, a printer or a diamond's offset");
  parser->footer(
      "Example:\n"
      "  runnel calibrate membranes --printer anycubic-mono-4-ultra -o test.pm4u\n"
      "  runnel calibrate fit test.csv -o my-clear.toml --picture curve.png");
  std::vector<Command> tasks{add_check_command(*parser),    add_membranes_command(*parser),
                             add_fit_command(*parser),      add_carry_command(*parser),
                             add_tool_cut_command(*parser), add_tool_fit_command(*parser)};
  std::ranges::copy(add_light_calibrations(*parser), std::back_inserter(tasks));
  std::ranges::copy(add_smoothing_calibrations(*parser), std::back_inserter(tasks));
  return command_group(parser, std::move(tasks));
}

}  // namespace runnel
