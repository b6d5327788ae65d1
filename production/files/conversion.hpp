#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/progress.hpp"
#include "production/printing/print_summary.hpp"

namespace runnel {

struct ConvertRequest {
  std::string input_path;              // A printer file or a printing job.
  std::string output_path;             // Its suffix picks the format.
  std::optional<std::string> printer;  // Without it, the input's own.
  std::optional<std::string> resin;    // For the record: the exposures stay as they are.
};

struct ConvertReport {
  std::string input_path;
  std::string input_printer;
  double input_volume_mm3 = 0;
  bool resampled = false;
  std::string output_path;
  PrintSummary summary;
  std::vector<Warning> warnings;
};

[[nodiscard]] Result<ConvertReport> convert_print(const ConvertRequest& request,
                                                  const Progress& progress = {});
[[nodiscard]] Json json_of(const ConvertReport& report);

}  // namespace runnel
