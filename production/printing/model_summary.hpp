#pragma once

#include <string>

#include "core/json.hpp"
#include "production/printing/models.hpp"
#include "slicer/channels/flow.hpp"
#include "slicer/channels/network.hpp"

namespace runnel {

// Of the model as repaired.
struct ModelSummary {
  std::string format;
  std::size_t triangles = 0;
  Box box;
  double volume_mm3 = 0;
  bool overlapping = false;  // What shells share then counts once for each.
  std::size_t shells = 0;
  std::size_t bodies = 0;
  ChannelNetwork network;
  FlowOptions flow;
};

[[nodiscard]] ModelSummary summarise_model(const LoadedModel& loaded, ChannelNetwork network,
                                           const FlowOptions& flow);
[[nodiscard]] Json json_of(const ModelSummary& summary);

}  // namespace runnel
