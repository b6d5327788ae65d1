#pragma once

#include "cli/command.hpp"
#include "slicer/channels/flow.hpp"

namespace runnel {

constexpr const char* channel_flag_group = "Channels and flow";

// The flags that `slice` and `inspect` share.
inline void add_channel_flags(CLI::App& parser, FlowOptions& flow, double& largest_channel_mm) {
  const auto add = [&](const char* name, const char* unit, const char* help, auto& target) {
    return parser.add_option(name, target, help)->type_name(unit)->group(channel_flag_group);
  };
  add("--flow", "UL_PER_MIN", "Predict Reynolds number and pressure drop for this flow",
      flow.flow_ul_min);
  add("--viscosity", "MPA_S", "The fluid's (default: 1.002, water at 20 °C)", flow.viscosity_mpa_s);
  add("--density", "G_PER_ML", "The fluid's (default: 0.998)", flow.density_g_ml);
  add("--largest-channel", "MM", "Wider voids are not channels (default: 2)", largest_channel_mm);
}

}  // namespace runnel
