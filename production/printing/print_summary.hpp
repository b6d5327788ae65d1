#pragma once

#include <string>
#include <vector>

#include "core/json.hpp"
#include "core/vector.hpp"
#include "job/job.hpp"

namespace runnel {

// What a user wants to know of a sliced part. Times and amounts are predictions.
struct PrintSummary {
  std::string printer;
  std::string resin;
  Screen screen;
  std::vector<Layer> layers;
  std::size_t bottom_layers = 0;
  std::size_t transition_layers = 0;
  StackFacts facts;
  Vec3 size_mm;  // Of what is lit.
  double time_s = 0;
  double mass_g = 0;
};

[[nodiscard]] PrintSummary summarise_print(const Print& print, StackFacts facts);
[[nodiscard]] Json json_of(const PrintSummary& summary);

}  // namespace runnel
