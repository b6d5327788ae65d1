#pragma once

#include "cli/command.hpp"

namespace runnel {

// The sub-commands of `calibrate` that --meniscus and --grey depth need.
[[nodiscard]] std::vector<Command> add_smoothing_calibrations(CLI::App& calibrate);

}  // namespace runnel
