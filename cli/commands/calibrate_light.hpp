#pragma once

#include "cli/command.hpp"

namespace runnel {

// The sub-commands of `calibrate` that grey masks need.
[[nodiscard]] std::vector<Command> add_light_calibrations(CLI::App& calibrate);

}  // namespace runnel
