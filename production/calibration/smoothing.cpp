#include "production/calibration/smoothing.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/sheet.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "machines/catalogue.hpp"
#include "production/calibration/measured_profile.hpp"
#include "production/calibration/test_print.hpp"
#include "report/working_curve_plot.hpp"
#include "slicer/calibration/test_piece.hpp"

namespace runnel {
namespace {

Result<void> write_measured_resin(const ResinSheetRequest& request, const TomlValues& measured,
                                  const std::string& note, std::vector<Warning>& warnings) {
  RUNNEL_CHECK(check_new_profile(request.output.path, {request.resin}));
  RUNNEL_TRY(const Resin resin, load_resin(request.resin));
  return write_measured(resin.info, parse_resin, measured, resin.info.name + ", with " + note,
                        request.output, warnings);
}

}  // namespace

Result<WettingTestReport> write_wetting_test(const WettingTestRequest& request,
                                             const Progress& progress) {
  const std::string& path = request.print.output_path;
  RUNNEL_TRY(PrintOutput output, PrintOutput::open(path));
  TestPrintReport begun{.output_path = path};
  RUNNEL_TRY(Print print, test_profiles(request.print, begun.warnings));
  RUNNEL_TRY(print.stack, wetting_test(print.printer, print.resin, request.options));

  WettingTestReport report{.sheet_path = request.sheet_path.value_or(sheet_beside(path))};
  RUNNEL_TRY(const auto sheet, drafted_sheet(report.sheet_path, blank_wetting_sheet(), path));
  RUNNEL_TRY(report.print,
             write_test_print(std::move(print), output, std::move(begun), "meniscus", progress));
  RUNNEL_CHECK(sheet->commit());
  return report;
}

Json json_of(const WettingTestReport& report) {
  return test_print_json(report.print,
                         {{"sheet", report.sheet_path}, {"strips", wetting_test_strips}});
}

Result<WettingReport> fit_resin_wetting(const ResinSheetRequest& request) {
  RUNNEL_TRY(const std::string sheet, read_file(request.sheet_path, max_sheet_bytes));
  WettingReport report{.output_path = request.output.path};
  RUNNEL_TRY(report.fit, in_file(request.sheet_path, fit_wetting(sheet)));
  const WettingFit& fit = report.fit;
  const TomlValues measured{
      {"meniscus.contact_angle_deg", {to_five_decimals(fit.contact_angle_deg.value)}},
      {"meniscus.capillary_height_mm", {to_five_decimals(fit.capillary_height_mm.value)}},
      {"meniscus.wetting_width_mm", {to_five_decimals(fit.wetting_width_mm.value)}}};
  const std::string note = fmt::format("menisci measured, to 95% intervals: θ {}, hc {}, b0 {}.",
                                       estimate_text(fit.contact_angle_deg, 1, "degrees"),
                                       estimate_text(fit.capillary_height_mm, 3, "mm"),
                                       estimate_text(fit.wetting_width_mm, 3, "mm"));
  RUNNEL_CHECK(write_measured_resin(request, measured, note, report.fit.warnings));
  return report;
}

Json json_of(const WettingReport& report) {
  Json json{{"output", report.output_path}};
  json["contact_angle_deg"] = estimate_json(report.fit.contact_angle_deg);
  json["capillary_height_mm"] = estimate_json(report.fit.capillary_height_mm);
  json["wetting_width_mm"] = estimate_json(report.fit.wetting_width_mm);
  return json;
}

Result<GreyDepthsReport> fit_resin_grey_depths(const ResinSheetRequest& request, double time_s) {
  RUNNEL_CHECK(test_exposure_s(time_s, "--time"));
  RUNNEL_TRY(const std::string sheet, read_file(request.sheet_path, max_sheet_bytes));
  GreyDepthsReport report{.output_path = request.output.path};
  RUNNEL_TRY(report.fitted, in_file(request.sheet_path, fit_grey_depths(sheet, time_s)));
  const std::string note = fmt::format("grey depths fitted to {}: slope {}, a 95% interval.",
                                       counted(report.fitted.readings, "membrane"),
                                       estimate_text(report.fitted.slope_um, 1, "µm"));
  const GreyDepthFit& fit = report.fitted.fit;
  const TomlValues measured{{"grey_depth.slope_um", {to_five_decimals(fit.slope_um)}},
                            {"grey_depth.intercept_um", {to_five_decimals(fit.intercept_um)}},
                            {"grey_depth.time_s", {time_s}}};
  RUNNEL_CHECK(write_measured_resin(request, measured, note, report.warnings));
  return report;
}

Json json_of(const GreyDepthsReport& report) {
  Json json{{"output", report.output_path}};
  json["slope_um"] = estimate_json(report.fitted.slope_um);
  json["intercept_um"] = report.fitted.fit.intercept_um;
  json["membrane_time_s"] = report.fitted.fit.time_s;
  json["readings"] = report.fitted.readings;
  json["scatter_um"] = report.fitted.scatter_um;
  return json;
}

}  // namespace runnel
