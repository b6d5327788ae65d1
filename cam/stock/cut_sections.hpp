#pragma once

#include "cam/stock/swept_stock.hpp"

namespace runnel {

// The stock, sawn square to a stroke.
struct StockSection {
  Vec2 at_mm;   // Its middle,
  Vec2 rim_mm;  // and one of its ends.
  double depth_um = 0;
  double width_um = 0;  // At the face.
  double area_um2 = 0;
  std::vector<Vec2> profile_um;  // Across from the middle, and the depth there; from rim to rim.
};

// All that one tool left at one depth.
struct CutLevel {
  int tool = 1;
  StockSection typical;  // Of the median width. Those at junctions run along the other channel.
  double least_width_um = 0;
  double most_width_um = 0;
  std::size_t sections = 0;
};

// Saws at even distances along the walls that each level leaves. Deepest first.
[[nodiscard]] Result<std::vector<CutLevel>> cut_levels(const SweptStock& stock,
                                                       const Progress& progress = {});

}  // namespace runnel
