#pragma once

#include "production/calibration/prints.hpp"
#include "production/calibration/resins.hpp"
#include "slicer/calibration/grey_depths.hpp"
#include "slicer/calibration/wetting.hpp"

// The calibrations that --meniscus and --grey depth need.
namespace runnel {

struct WettingTestRequest {
  TestPrintRequest print;
  WettingTestOptions options;
  std::optional<std::string> sheet_path;  // By default the print's, ending in .csv.
};

struct WettingTestReport {
  TestPrintReport print;
  std::string sheet_path;
};

[[nodiscard]] Result<WettingTestReport> write_wetting_test(const WettingTestRequest& request,
                                                           const Progress& progress = {});
[[nodiscard]] Json json_of(const WettingTestReport& report);

// Adds what a sheet shows to a resin.
struct ResinSheetRequest {
  std::string sheet_path;
  std::string resin;
  ResinOutput output;
};

struct WettingReport {
  std::string output_path;
  WettingFit fit;  // With all warnings.
};

[[nodiscard]] Result<WettingReport> fit_resin_wetting(const ResinSheetRequest& request);
[[nodiscard]] Json json_of(const WettingReport& report);

struct GreyDepthsReport {
  std::string output_path;
  FittedGreyDepths fitted;
  std::vector<Warning> warnings;
};

[[nodiscard]] Result<GreyDepthsReport> fit_resin_grey_depths(const ResinSheetRequest& request,
                                                             double time_s);
[[nodiscard]] Json json_of(const GreyDepthsReport& report);

}  // namespace runnel
