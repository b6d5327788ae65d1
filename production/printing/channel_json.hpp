#pragma once

#include "core/json.hpp"
#include "production/printing/print_checks.hpp"

namespace runnel {

// [x, y, z]
[[nodiscard]] Json point_json(Vec3 at);

// {"channels": [...], "ports": [...]}
[[nodiscard]] Json json_of(const ChannelNetwork& network, const FlowOptions& flow);

// {"flow": {...}}, or {} if none is given.
[[nodiscard]] Json json_of(const FlowOptions& flow);

// Only what was asked for: "report", "flow" and "networks".
[[nodiscard]] Json json_of(const CheckedPrint& checked);

}  // namespace runnel
