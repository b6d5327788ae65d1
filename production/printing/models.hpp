#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/read/model.hpp"
#include "geometry/topology.hpp"
#include "job/job.hpp"

namespace runnel {

struct LoadedModel {
  Model model;  // In millimetres, and repaired. Its warnings say what was done.
  Topology topology;
  bool overlapping = false;  // Some of its shells share space.
  JobInput input;
};

struct ModelOptions {
  std::optional<std::string> units;  // One of unit_names(). It overrides the file's own.
  bool hashed = false;               // Only a job file needs the input's hash.
  double chord_mm = 0.004;           // How far a STEP file's triangles may lie from its surfaces.
};

[[nodiscard]] std::vector<std::string> unit_names();
[[nodiscard]] bool is_model_file(const std::string& path);
[[nodiscard]] Result<LoadedModel> load_model(const std::string& path, const ModelOptions& options,
                                             const Progress& progress);

}  // namespace runnel
