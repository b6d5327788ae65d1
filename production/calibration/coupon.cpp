#include "production/calibration/coupon.hpp"

#include "core/json_fields.hpp"
#include "production/calibration/test_print.hpp"
#include "production/simulation/simulation_input.hpp"
#include "slicer/predict/design_plate.hpp"

namespace runnel {

Result<CouponReport> write_coupon(const CouponRequest& request, const Progress& progress) {
  const std::string& path = request.print.output_path;
  RUNNEL_TRY(PrintOutput output, PrintOutput::open(path));
  TestPrintReport begun{.output_path = path};
  RUNNEL_TRY(Print print, test_profiles(request.print, begun.warnings));
  RUNNEL_TRY(Coupon coupon, channel_coupon(print.printer, print.resin, request.layer_um, progress));
  CouponReport report{.sheet_path = request.sheet_path.value_or(sheet_beside(path)),
                      .rings = coupon.rings,
                      .channels = coupon.channels,
                      .assumed = assumed_cure_values(print)};
  RUNNEL_TRY(const auto sheet, drafted_sheet(report.sheet_path, coupon_sheet(coupon), path));
  print.stack = std::move(coupon.stack);
  print.design = design_of(coupon.plate);
  RUNNEL_TRY(report.print,
             write_test_print(std::move(print), output, std::move(begun), "coupon", progress));
  RUNNEL_CHECK(sheet->commit());
  return report;
}

Json json_of(const CouponReport& report) {
  Json channels = Json::array();
  for (const CouponChannel& channel : report.channels) {
    channels.push_back({{"block", channel.block},
                        {"masks", masks_name(channel.method)},
                        {"side_um", channel.side_um},
                        {"predicted_open_share", channel.open_share},
                        {"predicted_width_um", 1000 * channel.narrowest.width_mm},
                        {"predicted_height_um", 1000 * channel.narrowest.height_mm}});
  }
  const Rings& rings = report.rings;
  return test_print_json(report.print, {{"sheet", report.sheet_path},
                                        {"rings",
                                         {{"wall_pixels", rings.wall_pixels},
                                          {"roof_layers", rings.roof_layers},
                                          {"grey", rings.grey}}},
                                        {"assumed", report.assumed},
                                        {"channels", channels}});
}

}  // namespace runnel
