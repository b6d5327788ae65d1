#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cam/slowed_feed.hpp"
#include "core/json.hpp"
#include "core/progress.hpp"
#include "job/job.hpp"

namespace runnel {

// The code of the warnings that concern only a point cloud.
constexpr const char* point_spacing_warning = "point_spacing";

// The cuts between two checkpoints that one tool makes at one depth.
struct PassSummary {
  std::string name;
  int tool = 1;
  std::size_t strokes = 0;
  double length_mm = 0;
  std::uint64_t points = 0;  // As a point cloud, with both ends of each cut.
  double depth_um = 0;       // Below the face, once it is done.
  double width_um = 0;
  double feed_mm_s = 0;
  double slowest_feed_mm_s = 0;  // Lower where an axis would pass its speed limit.
  double cutting_time_s = 0;     // As a run takes it: so slowed, and with its stops.
};

// Every figure is predicted from the job.
struct CutSummary {
  std::string lathe;
  std::string tool;  // Number 1.
  std::vector<MountedTool> tools;
  Slide slide;
  std::vector<PassSummary> passes;
  double pass_length_mm = 0;  // Of the longest.
  std::uint64_t points = 0;
  std::optional<double> step_um;
  double tolerance_nm = 0;
  // Of straight moves between the points. A program with exact arcs has neither.
  double path_error_nm = 0;
  double heading_error_deg = 0;
  double time_at_feed_s = 0;
  double cutting_time_s = 0;
  std::size_t joint_stops = 0;  // Within strokes, where the planner cannot ease a joint.
  double total_time_s = 0;      // From home, with rapids and plunges. Prompts count as nothing.
  double idle_turn_deg = 0;     // Of C, between cuts.
  SlowedFeed slowed;
  double depth_um = 0;
  double deepest_z_mm = 0;        // As the lathe's Z axis reads it.
  double width_um = 0;            // Of the deepest stroke.
  std::vector<Warning> warnings;  // Assumed profile values among them.
};

// A print is refused.
[[nodiscard]] Result<CutSummary> summarise_cut(const Job& job, const Progress& progress = {});

// Without the warnings.
[[nodiscard]] Json json_of(const CutSummary& summary);

}  // namespace runnel
