#include "cli/commands/calibrate_light.hpp"

#include <fmt/core.h>

#include "cli/flags/calibration_flags.hpp"
#include "cli/text/print_rows.hpp"
#include "production/calibration/coupon.hpp"
#include "production/calibration/light.hpp"
#include "report/working_curve_plot.hpp"

namespace runnel {
namespace {

Command add_bridge_test_command(CLI::App& calibrate, BridgeTestKind kind, const std::string& name,
                                const std::string& subject) {
  CLI::App* parser = calibrate.add_subcommand(
      name, fmt::format("Make the test print for {}, and its sheet", subject));
  parser->footer(
      fmt::format("Example:\n  runnel calibrate {0} --printer anycubic-mono-4-ultra --resin "
                  "my.toml -o {0}.pm4u",
                  name));
  auto request = std::make_shared<BridgeTestRequest>(BridgeTestRequest{.kind = kind});
  add_test_print_flags(*parser, request->print, request->options.wall_exposure_s);
  add_calibration_number(*parser, "--time", request->options.time_s, "S",
                         "For the membranes (default: from the resin's time)");
  parser->add_option("--sheet", request->sheet_path, "To fill in (default: beside the print)")
      ->type_name("FILE.csv");
  return {parser, [request, name](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const auto report, write_bridge_test(*request, context.progress));
            TableRows rows = print_rows(report.print.summary);
            rows.push_back({"Test", fmt::format("{}, lit for {} s", report.layout,
                                                rounded(report.time_s, 2))});
            const TableRows steps{
                {"1.", "Print and wash it. Stand each piece on edge, to look through its tunnels."},
                {"2.", "Under a microscope, measure each membrane midway between its piers."},
                {"3.", "Fill in thickness_um, and leave it empty where a membrane is gone."},
                {"4.", fmt::format("Give the sheet to `runnel calibrate fit-{}`.", name)}};
            const std::string headline =
                fmt::format("Wrote {} and {}", report.print.output_path, report.sheet_path);
            return Reply{summary_text(headline, rows) + summary_text("Next", steps),
                         json_of(report), report.print.warnings};
          }};
}

TableRows fitted_rows(const GreyResponseFit& fit) {
  TableRows rows{{"Gamma", fixed(fit.gamma, 2) + " for the nearest power law"}};
  for (const auto& [grey, light] : fit.greys) {
    if (grey < 255) {
      rows.push_back({fmt::format("Grey {}", grey), estimate_text(light, 3, "of white")});
    }
  }
  return rows;
}

TableRows fitted_rows(const BlurFit& fit) {
  return {{"Blur", estimate_text(fit.sigma_um, 1, "µm")},
          {"Residuals", fixed(fit.scatter_um, 1) + " µm standard deviation"}};
}

TableRows fitted_rows(const LightMapFit& fit) {
  const auto [least, most] = std::ranges::minmax(fit.cells, {}, &Estimate::value);
  TableRows rows{{"Dimmest", estimate_text(least, 3, "of the middle")},
                 {"Brightest", estimate_text(most, 3, "of the middle")}};
  for (std::size_t cell = 0; cell < fit.cells.size(); ++cell) {
    if (cell % fit.columns == 0) {
      rows.push_back({"", ""});
    }
    rows.back().back() += (cell % fit.columns == 0 ? "" : " ") + fixed(fit.cells[cell].value, 2);
  }
  rows[2].front() = fit.smoothed ? "Smoothed" : "Measured";
  return rows;
}

struct LightFitWords {
  std::string name;
  std::string purpose;
  std::string columns;
  bool writes_resin = false;
};

template <typename Fit>
Command add_light_fit_command(CLI::App& calibrate, const LightFitWords& words,
                              Result<LightFitReport<Fit>> (*write)(const LightFitRequest&)) {
  CLI::App* parser = calibrate.add_subcommand("fit-" + words.name, words.purpose);
  parser->footer(
      fmt::format("Example:\n  runnel calibrate fit-{0} {0}.csv --resin my.toml {1}", words.name,
                  words.writes_resin ? "-o my-blurred.toml"
                                     : "--printer anycubic-mono-4-ultra -o my-printer.toml"));
  auto request = std::make_shared<LightFitRequest>();
  parser->add_option("SHEET", request->sheet_path, "With the columns " + words.columns)
      ->type_name("")
      ->required();
  parser->add_option("--resin", request->resin, "The one that was printed, for its Dp")
      ->type_name("RESIN")
      ->required(words.writes_resin);
  if (!words.writes_resin) {
    parser->add_option("--printer", request->printer, "Its other values are kept")
        ->type_name("PRINTER")
        ->required();
  }
  parser->add_option("-o,--output", request->output.path, "The profile to write")
      ->type_name("FILE.toml")
      ->required();
  parser->add_option("--name", request->output.name, "Its name (default: the file's)")
      ->type_name("TEXT");
  return {parser, [request, write](const Context&) -> Result<Reply> {
            RUNNEL_TRY(const auto report, write(*request));
            TableRows rows = fitted_rows(report.fit);
            rows.insert(rows.begin(), {"Readings", fmt::format("{}; 95% intervals in brackets",
                                                               report.fit.readings)});
            return Reply{summary_text("Wrote " + report.output_path, rows), json_of(report),
                         report.fit.warnings};
          }};
}

std::string coupon_text(const CouponReport& report) {
  TableRows rows = print_rows(report.print.summary);
  const Rings& rings = report.rings;
  rows.push_back({"Rings", fmt::format("{},{},{}, chosen by simulation", rings.wall_pixels,
                                       rings.roof_layers, rings.grey)});
  if (!report.assumed.empty()) {
    rows.push_back({"Assumed", joined(report.assumed, "; ")});
  }
  TableRows shares{{"Block"}};
  for (const CouponChannel& channel : report.channels) {
    if (channel.block == std::ssize(shares)) {
      shares.push_back({fmt::format("{} {}", channel.block, masks_name(channel.method))});
    }
    if (channel.block == 1) {
      shares.front().push_back(rounded(channel.side_um, 0) + " µm");
    }
    shares.back().push_back(fixed(channel.open_share, 2));
  }
  return summary_text(fmt::format("Wrote {} and {}", report.print.output_path, report.sheet_path),
                      rows) +
         summary_text("Predicted open share", shares) +
         summary_text("Next",
                      {{"1.", "Print it, and flush the channels before any further light."},
                       {"2.", "Stand it on edge, and measure each opening against the sheet."}});
}

Command add_coupon_command(CLI::App& calibrate) {
  CLI::App* parser = calibrate.add_subcommand(
      "coupon", "Make small channels in plain, ring and optimised masks, to check the prediction");
  parser->footer(
      "Example:\n"
      "  runnel calibrate coupon --printer anycubic-mono-4-ultra --resin my.toml -o coupon.pm4u");
  auto request = std::make_shared<CouponRequest>();
  parser->add_option("--printer", request->print.printer, "A built-in name or a TOML file")
      ->type_name("PRINTER")
      ->required();
  parser->add_option("--resin", request->print.resin, "With a working curve")
      ->type_name("RESIN")
      ->required();
  parser->add_option("-o,--output", request->print.output_path, "Its suffix picks the format")
      ->type_name("FILE")
      ->required();
  parser->add_option("--sheet", request->sheet_path, "The predictions (default: beside the print)")
      ->type_name("FILE.csv");
  add_calibration_number(*parser, "--layer", request->layer_um, "UM",
                         "Layer thickness (default: 20)");
  return {parser, [request](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const CouponReport report, write_coupon(*request, context.progress));
            return Reply{coupon_text(report), json_of(report), report.print.warnings};
          }};
}

}  // namespace

std::vector<Command> add_light_calibrations(CLI::App& calibrate) {
  return {
      add_bridge_test_command(calibrate, BridgeTestKind::grey, "grey", "the grey response"),
      add_light_fit_command(calibrate,
                            {"grey", "Fit the grey response to a sheet, and write a printer",
                             "grey, and thickness_um or light"},
                            write_grey_response),
      add_bridge_test_command(calibrate, BridgeTestKind::blur, "blur", "the blur"),
      add_light_fit_command(
          calibrate,
          {"blur", "Fit the blur to a sheet, and write a resin", "width_um and thickness_um", true},
          write_blur),
      add_bridge_test_command(calibrate, BridgeTestKind::light, "light", "the screen's light"),
      add_light_fit_command(calibrate,
                            {"light", "Map the screen's light from a sheet, and write a printer",
                             "column, row, and thickness_um or light"},
                            write_light_map),
      add_coupon_command(calibrate)};
}

}  // namespace runnel
