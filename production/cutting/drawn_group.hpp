#pragma once

#include "production/cutting/cut_plan.hpp"
#include "production/cutting/drawing_cut.hpp"

namespace runnel {

// A drawing's one tolerance is shared by the reader's fit of curves, the bridges over kinks and,
// with the rest, the machine's interpolation.
constexpr double fit_tolerance_share = 0.4;
constexpr double kink_tolerance_share = 0.1;

// Reads chains as centre lines and outlines, and adds to the plan their strokes on the slide, what
// was drawn, and any warnings.
[[nodiscard]] Result<GroupReport> add_drawn_group(const std::vector<Chain>& chains,
                                                  const std::vector<std::string>& layers,
                                                  Operation operation,
                                                  const DrawingCutRequest& drawing, CutPlan& plan,
                                                  const Progress& progress);

}  // namespace runnel
