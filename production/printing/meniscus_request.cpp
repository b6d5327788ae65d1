#include "production/printing/meniscus_request.hpp"

#include "core/json_fields.hpp"
#include "slicer/smooth/meniscus.hpp"

namespace runnel {

Result<void> check_meniscus_request(const SliceRequest& request, const Print& print,
                                    bool writes_job) {
  RUNNEL_CHECK(check_meniscus(request.options, print.printer, print.resin));
  if (request.options.meniscus.on && !writes_job) {
    return Error{
        .code = ErrorCode::unsupported,
        .file = request.output_path,
        .cause = "--meniscus slides the vat and exposes in air, which this format cannot hold",
        .remedy = "Write an .rjob, and give that to `runnel run`."};
  }
  return {};
}

Json json_of(const MeniscusSummary& summary) {
  const auto error_json = [&](const SurfaceError& error) {
    return summary.slopes == 0 ? Json()
                               : Json{{"largest_um", error.largest_um}, {"mean_um", error.mean_um}};
  };
  return {{"tolerance_um", summary.tolerance_um},
          {"slopes", summary.slopes},
          {"smoothed_mm2", summary.smoothed_mm2},
          {"left_mm2",
           {{"channel", summary.channel_mm2},
            {"thin", summary.thin_mm2},
            {"within_tolerance", summary.fine_mm2}}},
          {"dips_mm", summary.dips_mm},
          {"added_slices_mm", summary.added_slices_mm},
          {"predicted_error",
           {{"layers_alone", error_json(summary.layers_alone)},
            {"one_dip", error_json(summary.one_dip)},
            {"plan", error_json(summary.planned)}}}};
}

}  // namespace runnel
