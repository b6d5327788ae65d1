#pragma once

#include "cam/outline/clearing.hpp"
#include "cam/strokes/chain_strokes.hpp"
#include "production/cutting/cut_request.hpp"
#include "production/cutting/drawings.hpp"

namespace runnel {

// What is left empty is as the request has it.
struct LayerChoice {
  std::string name;
  std::vector<double> depths_um;  // One is a target for rough and finish passes; more are passes.
  std::string tool;
};

struct DrawingCutRequest {
  std::string path;
  ReadAs read_as = ReadAs::automatic;
  std::optional<std::string> units;
  std::vector<LayerChoice> layers;  // Without any, all that the file shows.
  bool keep_place = false;          // The drawing's origin, not its middle, is the slide's centre.
  double gap_um = 1;                // Ends this near are joined.
  double rounding_um = 0;           // How far a rounded corner may lie from the drawn one.
  std::optional<double> min_bend_um;  // For rounding and clearing. By default the tool's.
  double scallop_um = 0.5;            // The highest ridge between strokes side by side.
  double outline_tolerance_nm = 500;
};

// How the layers of one tool and depth were read, and what came of them. Places are the drawing's.
struct GroupReport {
  std::vector<std::string> layers;  // Empty for the whole drawing.
  std::string tool;
  double depth_um = 0;
  std::string reading;
  std::size_t strokes = 0;
  CornerCounts corners;
  double region_area_mm2 = 0;
  double step_over_um = 0;
  double unreachable_area_mm2 = 0;
  std::vector<UnreachedPlace> unreachable;
};

struct DrawingCutReport {
  CutReport cut;
  DrawingUnit unit;
  Vec2 size_mm;
  Vec2 centre_mm;  // The point of the drawing that lies on the slide's centre.
  std::optional<Vec2> chip_edge_mm;
  std::vector<IgnoredThings> ignored;
  std::vector<GroupReport> groups;
};

[[nodiscard]] Result<DrawingCutReport> cut_drawing(const DrawingCutRequest& drawing,
                                                   const CutRequest& request,
                                                   const Progress& progress = {});

[[nodiscard]] Json json_of(const DrawingCutReport& report);

}  // namespace runnel
