#pragma once

#include "cam/outline/reading.hpp"

// The tool is a blade of the cut's width, held square to its travel.
namespace runnel {

constexpr std::size_t max_clearing_pieces = 8'000'000;
constexpr std::size_t max_clearing_paths = 2'000'000;
constexpr double max_clearing_length_mm = 1e6;
constexpr double min_outline_tolerance_mm = 5e-5;

struct ClearingOptions {
  double cut_width_mm = 0;
  double step_over_mm = 0;  // At most the cut's width.
  // How far the blade may pass an outline, and how thin a leftover may go unreported.
  double tolerance_mm = 5e-4;
  // Tighter bends become straight strokes that cross. So do all that would turn the blade about
  // a point of its own edge.
  double least_radius_mm = 0;
};

struct UnreachedPlace {
  Vec2 at_mm;  // On its outline.
  double area_mm2 = 0;
};

struct Unreached {
  double area_mm2 = 0;
  std::vector<UnreachedPlace> places;       // The largest first.
  std::vector<std::vector<Vec2>> outlines;  // Polygons, whose holes run clockwise.
};

struct Clearing {
  // Of the tool's centre. None has a corner, and each may be cut in either direction.
  std::vector<Chain> paths;
  Unreached unreached;
  std::vector<Chain> centre_lines;  // Of the channels of even width, each with that width.
  double area_mm2 = 0;              // Of the regions.
};

// Regions that the tool cannot enter are no error: they give no paths, and are unreached.
[[nodiscard]] Result<Clearing> clear_regions(const Regions& regions, const ClearingOptions& options,
                                             const Progress& progress = {});

}  // namespace runnel
