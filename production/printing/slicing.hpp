#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/progress.hpp"
#include "production/printing/plate_summary.hpp"
#include "production/printing/print_checks.hpp"
#include "production/printing/print_summary.hpp"

namespace runnel {

struct SliceRequest {
  std::vector<std::string> model_paths;
  std::optional<std::string> units;
  // Each is empty, or has one value for all, or has one for each model or for each copy in turn.
  std::vector<int> copies;
  std::vector<double> doses;  // Without `copies`, one model gets a copy for each.
  std::string printer;        // A built-in name or a path, like the resin.
  std::string resin;
  SliceOptions options;
  CheckOptions checks;
  std::map<std::string, std::string> settings;  // For the job's record.
  std::string output_path;                      // Its suffix picks the format.
};

struct SliceReport {
  std::string output_path;
  PrintSummary summary;
  PlateSummary plate;
  GreySummary grey;
  std::optional<MeniscusSummary> meniscus;
  CheckedPrint checked;
  std::vector<Warning> warnings;
};

[[nodiscard]] Result<SliceReport> slice_to_file(const SliceRequest& request,
                                                const Progress& progress = {});
[[nodiscard]] Json json_of(const SliceReport& report);

}  // namespace runnel
