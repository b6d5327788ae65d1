#pragma once

#include <optional>
#include <vector>

#include "cam/depths.hpp"
#include "cam/facing.hpp"
#include "cam/strokes/stroke.hpp"
#include "core/progress.hpp"
#include "job/job.hpp"

namespace runnel {

// Both are summed over all passes.
constexpr std::size_t max_program_pieces = 4'000'000;
constexpr std::size_t max_program_strokes = 2'000'000;

struct Passes {
  std::vector<double> depths_um;  // What each pass adds to the depth.
  double feed_mm_s = 0;
  double tolerance_nm = 10;
  std::optional<double> step_um;
  std::optional<double> finish_feed_mm_s;  // Of the last pass.
  // Enter on this slope, not along Z. The wedge that it leaves is then cut from the other side.
  std::optional<double> ramp_deg;
};

// Strokes that one tool cuts to one depth.
struct Operation {
  std::string name;  // For checkpoints and errors, if the job has several.
  int tool = 1;
  Passes passes;
  std::vector<Stroke> strokes;
};

// Refuses impossible figures, and a channel deeper than the tool or the stock.
[[nodiscard]] Result<void> check_passes(const Operation& operation, const Shaping& shaping);

// Faces the slide if asked, then puts each operation's strokes in order and cuts all of them once
// for each depth. Every pass begins by going to the clearance height, so it can start from
// anywhere. The program ends there too. A path outside travel is refused with its place.
[[nodiscard]] Result<Program> plan_passes(std::vector<Operation> operations, const Facing& facing,
                                          const Shaping& shaping, const Progress& progress = {});
// One path, from its start.
[[nodiscard]] Result<Program> plan_passes(WorkPath path, const Passes& passes,
                                          const Shaping& shaping);

}  // namespace runnel
