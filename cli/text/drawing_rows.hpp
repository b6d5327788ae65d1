#pragma once

#include "cli/text/table.hpp"
#include "production/cutting/drawing_summary.hpp"

namespace runnel {

[[nodiscard]] TableRows drawing_rows(const DrawingSummary& drawing);

}  // namespace runnel
