#pragma once

#include "production/cutting/posting.hpp"
#include "production/files/conversion.hpp"
#include "production/files/lathe_files.hpp"

namespace runnel {

struct CutConversion {
  std::string input_path;
  std::optional<LatheFileSummary> input;  // Unless it was a job.
  CutSummary summary;
  PostedCut posted;
  std::vector<Warning> warnings;
};

// Whether `runnel convert` of these concerns a lathe, and not a printer.
[[nodiscard]] bool converts_a_cut(const std::string& input_path, const std::string& output_path);

// From a program, a point cloud or a cutting job to any of those. The post is the output's if that
// is a program, and otherwise the input's.
[[nodiscard]] Result<CutConversion> convert_cut(const ConvertRequest& request,
                                                LatheFileOptions options,
                                                const Progress& progress = {});
[[nodiscard]] Json json_of(const CutConversion& conversion);

}  // namespace runnel
