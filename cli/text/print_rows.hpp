#pragma once

#include "cli/text/table.hpp"
#include "production/printing/print_summary.hpp"

namespace runnel {

[[nodiscard]] TableRows print_rows(const PrintSummary& summary);

}  // namespace runnel
