#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/drawing/chaining.hpp"
#include "geometry/drawing/selection.hpp"
#include "job/job.hpp"

namespace runnel {

struct DrawingOptions {
  std::optional<std::string> units;  // One of drawing_unit_names(). It overrides the file's own.
  std::vector<std::string> layers;   // Without any, all that the file shows.
  double tolerance_mm = ChainingOptions{}.tolerance_mm;
  double gap_mm = ChainingOptions{}.gap_mm;
  bool hashed = false;  // Only a job file needs the input's hash.
};

struct LoadedDrawing {
  Drawing drawing;  // It has a chain. Its warnings name the file.
  std::string format;
  DrawingUnit unit;
  std::string taken;  // Which part of a STEP file this is.
  bool from_solid = false;
  std::vector<DrawingLayer> layers;  // Also those that were not read.
  JobInput input;
};

// Those of a model, and a few that only drawings have.
[[nodiscard]] std::vector<std::string> drawing_unit_names();
// A STEP file is both a model and a drawing.
[[nodiscard]] bool is_drawing_file(const std::string& path);
[[nodiscard]] Result<LoadedDrawing> load_drawing(const std::string& path,
                                                 const DrawingOptions& options,
                                                 const Progress& progress = {});

}  // namespace runnel
