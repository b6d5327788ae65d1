#pragma once

#include "cli/text/table.hpp"
#include "production/cutting/cut_request.hpp"

namespace runnel {

// The summary of a cutting job, for summary_text.
[[nodiscard]] TableRows cut_rows(const CutSummary& summary);

// All that `cam` says of a file that it wrote, after the given rows.
[[nodiscard]] std::string written_cut_text(const CutReport& report, TableRows rows = {});

}  // namespace runnel
