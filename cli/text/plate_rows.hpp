#pragma once

#include "cli/text/table.hpp"
#include "production/printing/plate_summary.hpp"

namespace runnel {

[[nodiscard]] TableRows plate_rows(const PlateSummary& summary);

}  // namespace runnel
