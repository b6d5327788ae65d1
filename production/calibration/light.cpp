#include "production/calibration/light.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "machines/catalogue.hpp"
#include "production/calibration/measured_profile.hpp"
#include "production/calibration/test_print.hpp"
#include "report/working_curve_plot.hpp"

namespace runnel {
namespace {

struct LightFitInput {
  std::string sheet;
  std::optional<Resin> resin;

  [[nodiscard]] const Resin* resin_or_null() const { return resin ? &*resin : nullptr; }
};

Result<LightFitInput> light_fit_input(const LightFitRequest& request) {
  RUNNEL_CHECK(
      check_new_profile(request.output.path, {request.printer, request.resin.value_or("")}));
  LightFitInput input;
  RUNNEL_TRY(input.sheet, read_file(request.sheet_path, max_sheet_bytes));
  if (request.resin) {
    RUNNEL_TRY(input.resin, load_resin(*request.resin));
  }
  return input;
}

// Every fit of thicknesses scales with Dp.
void warn_of_guessed_penetration(const LightFitInput& input, std::vector<Warning>& warnings) {
  if (input.resin && is_assumed(input.resin->info, "cure.penetration_um")) {
    warnings.push_back({.code = "penetration_assumed",
                        .place = input.resin->info.name,
                        .cause = "its Dp is assumed, and a fit of thicknesses is only as good",
                        .remedy = "Measure it first, with runnel calibrate membranes."});
  }
}

}  // namespace

Result<BridgeTestReport> write_bridge_test(const BridgeTestRequest& request,
                                           const Progress& progress) {
  const std::string& path = request.print.output_path;
  RUNNEL_TRY(PrintOutput output, PrintOutput::open(path));
  TestPrintReport begun{.output_path = path};
  RUNNEL_TRY(Print print, test_profiles(request.print, begun.warnings));
  BridgeOptions options = request.options;
  options.own_time = output.holds_layer_settings() && print.printer.per_layer_settings;
  RUNNEL_TRY(BridgeTest test, bridge_test(request.kind, print.printer, print.resin, options));
  std::ranges::move(test.warnings, std::back_inserter(begun.warnings));

  BridgeTestReport report{.sheet_path = request.sheet_path.value_or(sheet_beside(path)),
                          .layout = test.layout,
                          .time_s = test.time_s};
  RUNNEL_TRY(const auto sheet, drafted_sheet(report.sheet_path, test.sheet, path));
  print.stack = std::move(test.stack);
  const char* name = std::array{"grey", "blur", "light"}.at(static_cast<std::size_t>(request.kind));
  RUNNEL_TRY(report.print,
             write_test_print(std::move(print), output, std::move(begun), name, progress));
  RUNNEL_CHECK(sheet->commit());
  return report;
}

Json json_of(const BridgeTestReport& report) {
  return test_print_json(report.print,
                         {{"sheet", report.sheet_path}, {"membrane_time_s", report.time_s}});
}

Result<LightFitReport<GreyResponseFit>> write_grey_response(const LightFitRequest& request) {
  RUNNEL_TRY(const LightFitInput input, light_fit_input(request));
  RUNNEL_TRY(const Printer printer, load_printer(request.printer));
  RUNNEL_TRY(
      GreyResponseFit fit,
      in_file(request.sheet_path, fit_grey_response(input.sheet, printer, input.resin_or_null())));
  warn_of_guessed_penetration(input, fit.warnings);
  std::ranges::transform(fit.response, fit.response.begin(), to_five_decimals);
  const std::string note = fmt::format("{}, with its grey response fitted to {}.",
                                       printer.info.name, counted(fit.readings, "reading"));
  RUNNEL_CHECK(write_measured(printer.info, parse_printer,
                              {{"screen.grey_response", {fit.response}}}, note, request.output,
                              fit.warnings));
  return LightFitReport<GreyResponseFit>{request.output.path, std::move(fit)};
}

Result<LightFitReport<BlurFit>> write_blur(const LightFitRequest& request) {
  RUNNEL_TRY(const LightFitInput input, light_fit_input(request));
  const Resin& resin = input.resin.value();
  RUNNEL_TRY(BlurFit fit, in_file(request.sheet_path, fit_blur(input.sheet, resin)));
  warn_of_guessed_penetration(input, fit.warnings);
  const std::string note =
      fmt::format("{}, with its blur fitted to {}: {}, a 95% interval.", resin.info.name,
                  counted(fit.readings, "reading"), estimate_text(fit.sigma_um, 1, "µm"));
  RUNNEL_CHECK(write_measured(resin.info, parse_resin,
                              {{"cure.blur_um", {std::round(100 * fit.sigma_um.value) / 100}}},
                              note, request.output, fit.warnings));
  return LightFitReport<BlurFit>{request.output.path, std::move(fit)};
}

Result<LightFitReport<LightMapFit>> write_light_map(const LightFitRequest& request) {
  RUNNEL_TRY(const LightFitInput input, light_fit_input(request));
  RUNNEL_TRY(const Printer printer, load_printer(request.printer));
  RUNNEL_TRY(LightMapFit fit,
             in_file(request.sheet_path, fit_light_map(input.sheet, input.resin_or_null())));
  warn_of_guessed_penetration(input, fit.warnings);
  std::vector<double> cells(fit.cells.size());
  std::ranges::transform(fit.cells, cells.begin(), to_five_decimals, &Estimate::value);
  const std::string note = fmt::format("{}, with its light mapped from {}.", printer.info.name,
                                       counted(fit.readings, "reading"));
  RUNNEL_CHECK(write_measured(printer.info, parse_printer,
                              {{"light.map", {cells}}, {"light.map_columns", {1.0 * fit.columns}}},
                              note, request.output, fit.warnings));
  return LightFitReport<LightMapFit>{request.output.path, std::move(fit)};
}

Json json_of(const LightFitReport<GreyResponseFit>& report) {
  Json json{{"output", report.output_path},
            {"readings", report.fit.readings},
            {"gamma", report.fit.gamma},
            {"grey_response", report.fit.response}};
  for (const auto& [grey, light] : report.fit.greys) {
    json["greys"].push_back({{"grey", grey}, {"light", estimate_json(light)}});
  }
  return json;
}

Json json_of(const LightFitReport<BlurFit>& report) {
  return {{"output", report.output_path},
          {"readings", report.fit.readings},
          {"blur_um", estimate_json(report.fit.sigma_um)},
          {"scatter_um", report.fit.scatter_um}};
}

Json json_of(const LightFitReport<LightMapFit>& report) {
  Json json{{"output", report.output_path},
            {"readings", report.fit.readings},
            {"smoothed", report.fit.smoothed},
            {"columns", report.fit.columns}};
  for (const Estimate& light : report.fit.cells) {
    json["map"].push_back(estimate_json(light));
  }
  return json;
}

}  // namespace runnel
