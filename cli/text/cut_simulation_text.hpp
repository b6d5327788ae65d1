#pragma once

#include "production/simulation/cut_simulation.hpp"

namespace runnel {

[[nodiscard]] std::string cut_simulation_text(const CutSimulation& simulation);

}  // namespace runnel
