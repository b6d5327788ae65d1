#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/system/output_file.hpp"
#include "job/job.hpp"
#include "slicer/checks/checks.hpp"
#include "slicer/slice.hpp"

namespace runnel {

// The channels are surveyed only for a report or a flow.
struct CheckOptions {
  std::string report_path;  // Empty for none.
  FlowOptions flow;
  double largest_channel_mm = default_largest_channel_mm;
};

struct CheckedPrint {
  CheckOptions options;
  std::vector<SurveyedPart> parts;
  std::vector<Warning> warnings;
};

// The checks of one slice, and its report. Call the three functions in their order.
class PrintChecks {
 public:
  // Before any work: it refuses bad numbers, and a report that cannot be written or that would
  // replace one of `other_paths`.
  [[nodiscard]] static Result<PrintChecks> open(const CheckOptions& options,
                                                const std::vector<std::string>& other_paths);

  // Its stack, whose masks are checked as they are written.
  [[nodiscard]] Stack watched(const Sliced& sliced);

  // After the masks, and before the print's file replaces an older one. The report also lists the
  // warnings that the caller has so far.
  [[nodiscard]] Result<CheckedPrint> finish(const Job& job, const Sliced& sliced,
                                            const StackFacts& facts, std::vector<Warning> notes,
                                            const Progress& progress);

 private:
  PrintChecks() = default;

  CheckOptions options_;
  std::unique_ptr<OutputFile> report_;
  std::shared_ptr<const IslandWatch> islands_;
};

}  // namespace runnel
