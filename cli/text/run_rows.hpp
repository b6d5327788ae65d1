#pragma once

#include "cli/text/table.hpp"
#include "database/run_record.hpp"
#include "production/machine/start_order.hpp"

namespace runnel {

// "sim-dlp (simulated)"
[[nodiscard]] std::string machine_label(const RunSubject& subject);
// "Simulated run 3: done"
[[nodiscard]] std::string run_headline(const RunSummary& summary);
// The job, the machine, the time and the outcome.
[[nodiscard]] TableRows run_rows(const RunSummary& summary);

// The same, and where its files are and how it could go on.
[[nodiscard]] std::string report_text(const RunReport& report, const std::string& database_path);
// The time, the deepest Z and the way in.
[[nodiscard]] std::string preview_text(const StartPreview& preview);

}  // namespace runnel
