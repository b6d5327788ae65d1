#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cam/passes.hpp"
#include "production/cutting/posting.hpp"

namespace runnel {

// What every cut is asked with, whether of a pattern or of a drawing.
struct CutRequest {
  std::string lathe;  // A built-in name or a path, as are the tools.
  std::string tool;
  DepthTarget depth;
  Passes passes;  // Without its depths, which follow from the target.
  bool refuse_tight_bends = false;

  Vec3 tool_offset_um;  // Added to what the lathe's profile has for tool 1.
  Vec2 slide_offset_mm;
  double slide_turn_deg = 0;
  Vec2 slide_tilt_um_mm;  // The face's rise along the spindle's x and y, at C = 0.
  std::optional<Vec3> stock_mm;
  Facing facing;
  std::string facing_tool = "diamond-r500";

  PostRequest output;
  std::map<std::string, std::string> settings;  // For the job's record.
};

struct CutReport {
  PostedCut posted;
  CutSummary summary;
  std::vector<Warning> warnings;  // With those of the summary that concern this format.
};

[[nodiscard]] Json json_of(const CutReport& report);

}  // namespace runnel
