#pragma once

#include "cam/stock/comparison.hpp"
#include "cam/stock/cut_sections.hpp"
#include "production/simulation/simulation.hpp"

namespace runnel {

struct CutSimulation {
  std::string input_path;
  std::string picture_path;
  std::vector<std::string> tools;  // Their names, from tool 1.
  Slide slide;                     // To give places as the drawing has them.
  std::vector<CutLevel> levels;
  std::optional<FacingPass> facing;
  std::optional<StockComparison> comparison;  // If the job holds its drawing.
  double allowed_um = 0;                      // A smaller fault is no fault.
  std::vector<Warning> warnings;

  // "(1.25, -3) mm", in the drawing
  [[nodiscard]] std::string place_text(Vec2 from_spindle_mm) const;
};

// Empty if the input is a print, for simulate().
[[nodiscard]] Result<std::optional<CutSimulation>> simulate_if_cut(const SimulateRequest& request,
                                                                   const Progress& progress = {});
[[nodiscard]] Json json_of(const CutSimulation& simulation);

}  // namespace runnel
