#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/progress.hpp"
#include "production/printing/print_summary.hpp"
#include "slicer/calibration/membranes.hpp"
#include "slicer/calibration/printer_check.hpp"

namespace runnel {

struct TestPrintRequest {
  std::string printer;
  std::optional<std::string> resin;         // A first guess, for the bottom layers and the walls.
  std::optional<double> bottom_exposure_s;  // In place of the resin's.
  std::string output_path;                  // Its suffix picks the format.
};

struct TestPrintReport {
  std::string output_path;
  PrintSummary summary;
  std::vector<Warning> warnings;
};

struct MembranesRequest {
  TestPrintRequest print;
  MembraneOptions options;
  std::optional<std::string> sheet_path;  // By default the print's, ending in .csv.
};

struct MembranesReport {
  TestPrintReport print;
  std::string sheet_path;
  std::vector<Membrane> membranes;
  int strips = 0;
};

// Writes the test and its sheet. Of the files that may be at the sheet's path, it replaces only a
// sheet that is still blank.
[[nodiscard]] Result<MembranesReport> write_membrane_test(const MembranesRequest& request,
                                                          const Progress& progress = {});
[[nodiscard]] Json json_of(const MembranesReport& report);

struct PrinterCheckRequest {
  TestPrintRequest print;
  PrinterCheckOptions options;
};

struct PrinterCheckReport {
  TestPrintReport print;
  std::optional<LayerSettingsCheck> layer_settings;
};

[[nodiscard]] Result<PrinterCheckReport> write_printer_check(const PrinterCheckRequest& request,
                                                             const Progress& progress = {});
[[nodiscard]] Json json_of(const PrinterCheckReport& report);

}  // namespace runnel
