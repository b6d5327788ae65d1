#pragma once

#include "core/json.hpp"
#include "production/cutting/drawings.hpp"

namespace runnel {

struct ChainCounts {
  std::size_t open = 0;
  std::size_t closed = 0;
  std::size_t filled = 0;  // Of the closed ones.
  std::size_t lines = 0;
  std::size_t arcs = 0;
  double length_mm = 0;
  std::size_t with_width = 0;
  double least_width_mm = 0;  // Of those that have one.
  double most_width_mm = 0;
};

struct DrawingSummary {
  std::string format;
  DrawingUnit unit;
  std::string taken;
  FlatBox box;
  double tolerance_mm = 0;
  double gap_mm = 0;
  ChainCounts counts;
  std::vector<std::pair<DrawingLayer, ChainCounts>> layers;
  std::vector<IgnoredThings> ignored;
};

[[nodiscard]] DrawingSummary summarise_drawing(const LoadedDrawing& loaded,
                                               const DrawingOptions& options);
[[nodiscard]] Json json_of(const DrawingUnit& unit);
[[nodiscard]] Json json_of(const std::vector<IgnoredThings>& ignored);
[[nodiscard]] Json json_of(const DrawingSummary& summary);

}  // namespace runnel
