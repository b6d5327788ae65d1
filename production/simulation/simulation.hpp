#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/json.hpp"
#include "report/section_picture.hpp"
#include "slicer/channels/flow.hpp"
#include "slicer/predict/void_prediction.hpp"

namespace runnel {

struct SimulateRequest {
  std::string input_path;  // A job or a printer file.
  // Each takes the place of the input's own. The exposure times stay.
  std::optional<std::string> printer;
  std::optional<std::string> resin;
  std::optional<std::string> design_path;
  std::optional<std::string> units;  // The design's.
  double dose = 1;                   // Times the light.
  FlowOptions flow;
  double largest_channel_mm = default_largest_channel_mm;
  std::string picture_path;            // Empty for none.
  std::optional<std::size_t> channel;  // The only one to draw.
};

enum class DesignSource { job, model, masks };

struct PrintSimulation {
  SimulateRequest request;
  std::string printer;
  std::string resin;
  CureModel model;                   // At a dose of 1.
  std::vector<std::string> assumed;  // The guessed profile values that the prediction rests on.
  DesignSource design = DesignSource::job;
  std::vector<PartPrediction> parts;
  VoxelPrediction voxels;
  std::vector<SectionPanel> panels;  // Of the picture, if one was asked for.
  std::vector<Warning> warnings;
};

[[nodiscard]] Result<PrintSimulation> simulate(const SimulateRequest& request,
                                               const Progress& progress = {});
[[nodiscard]] Json json_of(const PrintSimulation& simulation);

// "Dp 82.72 µm, Tc 0.756 s, blur 25 µm"
[[nodiscard]] std::string cure_text(const PrintSimulation& simulation);
// "chip.stl, copy 2"
[[nodiscard]] std::string name_of(const PartPrediction& part);
// "480 x 358 µm", or "closed"
[[nodiscard]] std::string size_text(const Passage& passage);

}  // namespace runnel
