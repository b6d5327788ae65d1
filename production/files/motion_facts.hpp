#pragma once

#include <string>
#include <utility>
#include <vector>

#include "cam/verify/motion_survey.hpp"
#include "core/json.hpp"

// What was read from a lathe's file, in the form that every front end gives it.
namespace runnel {

[[nodiscard]] Json json_of(const MotionFacts& facts);

// "147 moves: 72 arcs, 63 straight feeds, 12 rapids"
[[nodiscard]] std::string moves_text(const MotionFacts& facts);
// "X -24 to 24, Y -31.2 to 31.2, Z -0.03 to 10 mm; C -90 to 90°"
[[nodiscard]] std::string travel_text(const MotionFacts& facts);

void warn_of_heading(const MotionFacts& facts, std::vector<Warning>& warnings);

}  // namespace runnel
