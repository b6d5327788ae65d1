#pragma once

#include "core/json.hpp"
#include "production/printing/print_checks.hpp"

namespace runnel {

// [x, y, z]
[[nodiscard]] Json point_json(Vec3 at);

// {"channels": [...], "ports": [...]}
[[nodiscard]] Json json_of(const ChannelNetwork& network, const FlowOptions& flow);

// {"flow": {...}}, with null if none is given.
[[nodiscard]] Json json_of(const FlowOptions& flow);

// "report", "flow" and "networks", each null unless it was asked for.
[[nodiscard]] Json json_of(const CheckedPrint& checked);

}  // namespace runnel
