#pragma once

#include "cli/text/table.hpp"
#include "production/printing/model_summary.hpp"

namespace runnel {

[[nodiscard]] TableRows model_rows(const ModelSummary& model);

}  // namespace runnel
