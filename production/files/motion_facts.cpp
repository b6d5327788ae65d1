#include "production/files/motion_facts.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "formats/points/spacing.hpp"

namespace runnel {

Json json_of(const MotionFacts& facts) {
  Json travel = Json::object();
  for (const Axis axis : all_axes) {
    if (const auto& span = facts.travel[axis]) {
      travel[fmt::format("{}_{}", key_of(axis), unit_of(axis))] = {span->first, span->second};
    }
  }
  return {{"heading_error_deg", facts.heading_error_deg.value},
          {"heading_error_line", facts.heading_error_deg.line},
          {"rapids", facts.rapids},
          {"straight_feeds", facts.straight_feeds},
          {"arcs", facts.arcs},
          {"travel", std::move(travel)},
          {"cut_length_mm", facts.cut_length_mm},
          {"depth_um", facts.depth_um},
          {"cutting_time_s", facts.cutting_time_s},
          {"time_s", facts.time_s}};
}

std::string moves_text(const MotionFacts& facts) {
  return fmt::format("{}, {}, {}", counted(facts.arcs, "arc"),
                     counted(facts.straight_feeds, "straight feed"),
                     counted(facts.rapids, "rapid"));
}

std::string travel_text(const MotionFacts& facts) {
  std::vector<std::string> lengths;
  std::vector<std::string> angles;
  for (const Axis axis : all_axes) {
    if (const auto& span = facts.travel[axis];
        span && (axis != Axis::b || *span != std::pair(0.0, 0.0))) {
      (is_rotary(axis) ? angles : lengths)
          .push_back(fmt::format("{} {} to {}", letter_of(axis), rounded(span->first, 3),
                                 rounded(span->second, 3)));
    }
  }
  return fmt::format("{} mm; {}°", joined(lengths, ", "), joined(angles, ", "));
}

void warn_of_heading(const MotionFacts& facts, std::vector<Warning>& warnings) {
  if (const WorstLine& worst = facts.heading_error_deg; worst.value > max_heading_error_deg) {
    warnings.push_back(
        {.code = "heading_error",
         .place = fmt::format("line {}", worst.line),
         .cause = fmt::format("in the work, the tool faces {}° from its travel, which is more than "
                              "{}°",
                              rounded(worst.value, 2), max_heading_error_deg),
         .remedy = "Check the axes' signs in the lathe's profile, the wrapping of C, the decimals "
                   "and the spacing of the points."});
  }
}

}  // namespace runnel
