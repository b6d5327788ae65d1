#pragma once

#include <string>
#include <vector>

#include "core/json.hpp"
#include "slicer/slice.hpp"

namespace runnel {

struct PartSummary {
  std::string name;
  int copy = 1;
  double dose = 1;
  Vec3 turned_deg;
  Box box;                      // On the plate.
  double feature_area_mm2 = 0;  // Of the walls that face each other within the gap.
};

struct FlatSummary {
  Flat flat;
  double error_um = 0;  // Positive if it comes out higher than drawn.
};

// How the parts were laid out and their layers planned, which a job's file no longer tells.
struct PlateSummary {
  std::vector<PartSummary> parts;
  std::vector<FlatSummary> flats;
  std::vector<LayerReason> reasons;
};

[[nodiscard]] PlateSummary summarise_plate(const Sliced& sliced);
[[nodiscard]] Json json_of(const PlateSummary& summary);

}  // namespace runnel
