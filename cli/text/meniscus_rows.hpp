#pragma once

#include "cli/text/table.hpp"
#include "slicer/smooth/meniscus_options.hpp"

namespace runnel {

[[nodiscard]] TableRows meniscus_rows(const MeniscusSummary& summary);

}  // namespace runnel
