#include "production/calibration/prints.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "production/calibration/test_print.hpp"
#include "slicer/calibration/membrane_sheet.hpp"

namespace runnel {
namespace {

Result<void> check_takes_own_times(const Printer& printer, const PrintOutput& output,
                                   const std::string& path) {
  constexpr const char* one_by_one =
      "one print for each time, as with --times 3, and give all their sheets to `runnel calibrate "
      "fit`.";
  if (!output.holds_layer_settings()) {
    return Error{.code = ErrorCode::unsupported,
                 .file = path,
                 .cause = "each membrane needs its own exposure, which this format cannot hold",
                 .remedy = fmt::format("Make {}", one_by_one)};
  }
  if (!printer.per_layer_settings) {
    return Error{
        .code = ErrorCode::unsupported,
        .file = printer.info.name,
        .cause = "each membrane needs its own exposure, which this printer is not known to obey",
        .remedy = fmt::format("Find out with `runnel calibrate check`. Or make {}", one_by_one)};
  }
  return {};
}

}  // namespace

Result<MembranesReport> write_membrane_test(const MembranesRequest& request,
                                            const Progress& progress) {
  const std::string& path = request.print.output_path;
  RUNNEL_TRY(PrintOutput output, PrintOutput::open(path));
  TestPrintReport begun{.output_path = path};
  RUNNEL_TRY(Print print, test_profiles(request.print, begun.warnings));
  RUNNEL_TRY(MembraneTest test, membrane_test(print.printer, print.resin, request.options));
  if (test.needs_layer_settings()) {
    RUNNEL_CHECK(check_takes_own_times(print.printer, output, path));
  }
  std::ranges::move(test.warnings, std::back_inserter(begun.warnings));

  MembranesReport report{.sheet_path = request.sheet_path.value_or(sheet_beside(path)),
                         .membranes = test.membranes,
                         .strips = test.strips};
  RUNNEL_TRY(const auto sheet, drafted_sheet(report.sheet_path, blank_membrane_sheet(test), path));
  print.stack = std::move(test.stack);
  RUNNEL_TRY(report.print,
             write_test_print(std::move(print), output, std::move(begun), "membranes", progress));
  RUNNEL_CHECK(sheet->commit());
  return report;
}

Json json_of(const MembranesReport& report) {
  Json columns = Json::array();
  for (const Membrane& membrane : report.membranes) {
    columns.push_back({{"column", columns.size() + 1},
                       {"time_s", membrane.time_s},
                       {"layer", membrane.layer + 1},
                       {"gap_mm", membrane.gap_mm}});
  }
  return test_print_json(
      report.print,
      {{"sheet", report.sheet_path}, {"strips", report.strips}, {"columns", columns}});
}

Result<PrinterCheckReport> write_printer_check(const PrinterCheckRequest& request,
                                               const Progress& progress) {
  RUNNEL_TRY(PrintOutput output, PrintOutput::open(request.print.output_path));
  TestPrintReport begun{.output_path = request.print.output_path};
  RUNNEL_TRY(Print print, test_profiles(request.print, begun.warnings));
  PrinterCheckOptions options = request.options;
  if (options.with_layer_settings && !output.holds_layer_settings()) {
    options.with_layer_settings = false;
    begun.warnings.push_back(
        {.code = "mirror_only",
         .place = begun.output_path,
         .cause =
             "this format holds no per-layer settings, so the print shows only the mirroring"});
  }
  RUNNEL_TRY(PrinterCheck check, printer_check(print.printer, print.resin, options));
  print.stack = std::move(check.stack);
  print.printer.per_layer_settings = options.with_layer_settings;  // That is what is being tried.
  PrinterCheckReport report{.layer_settings = check.layer_settings};
  RUNNEL_TRY(report.print,
             write_test_print(std::move(print), output, std::move(begun), "check", progress));
  return report;
}

Json json_of(const PrinterCheckReport& report) {
  Json settings;
  if (const auto& check = report.layer_settings) {
    settings = {{"height_if_obeyed_mm", check->height_if_obeyed_mm},
                {"height_if_ignored_mm", check->height_if_ignored_mm},
                {"usual_exposure_s", check->usual_exposure_s},
                {"last_exposure_s", check->last_exposure_s}};
  }
  return test_print_json(report.print, {{"layer_settings", settings}});
}

}  // namespace runnel
