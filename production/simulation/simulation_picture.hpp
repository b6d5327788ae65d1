#pragma once

#include "production/simulation/simulation.hpp"

namespace runnel {

// Each distinct channel at its narrowest place, or only the one that the request names. Of more
// than 16, those that keep the least. Refused if there is none.
[[nodiscard]] Result<std::vector<SectionPanel>> section_panels(const PrintSimulation& simulation,
                                                               const Plate& plate,
                                                               const DoseProbe& probe,
                                                               const Progress& progress);

// What the prediction rests on.
[[nodiscard]] std::vector<std::string> picture_captions(const PrintSimulation& simulation);

}  // namespace runnel
