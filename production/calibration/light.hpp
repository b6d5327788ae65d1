#pragma once

#include "production/calibration/prints.hpp"
#include "production/calibration/resins.hpp"
#include "slicer/calibration/bridge_tests.hpp"
#include "slicer/calibration/light_fits.hpp"

// The test prints and fits for the grey response, the blur and the light across the screen.
namespace runnel {

struct BridgeTestRequest {
  BridgeTestKind kind = BridgeTestKind::grey;
  TestPrintRequest print;
  BridgeOptions options;
  std::optional<std::string> sheet_path;
};

struct BridgeTestReport {
  TestPrintReport print;
  std::string sheet_path;
  std::string layout;
  double time_s = 0;
};

[[nodiscard]] Result<BridgeTestReport> write_bridge_test(const BridgeTestRequest& request,
                                                         const Progress& progress = {});
[[nodiscard]] Json json_of(const BridgeTestReport& report);

struct LightFitRequest {
  std::string sheet_path;
  std::string printer;               // The profile to copy, unless the fit is of the blur.
  std::optional<std::string> resin;  // That was printed. A meter's sheet needs none.
  ResinOutput output;
};

template <typename Fit>
struct LightFitReport {
  std::string output_path;
  Fit fit;  // With all warnings.
};

[[nodiscard]] Result<LightFitReport<GreyResponseFit>> write_grey_response(
    const LightFitRequest& request);
[[nodiscard]] Result<LightFitReport<BlurFit>> write_blur(const LightFitRequest& request);
[[nodiscard]] Result<LightFitReport<LightMapFit>> write_light_map(const LightFitRequest& request);

[[nodiscard]] Json json_of(const LightFitReport<GreyResponseFit>& report);
[[nodiscard]] Json json_of(const LightFitReport<BlurFit>& report);
[[nodiscard]] Json json_of(const LightFitReport<LightMapFit>& report);

}  // namespace runnel
