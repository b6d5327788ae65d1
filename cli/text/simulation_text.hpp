#pragma once

#include "production/simulation/simulation.hpp"

namespace runnel {

[[nodiscard]] std::string simulation_text(const PrintSimulation& simulation);

}  // namespace runnel
