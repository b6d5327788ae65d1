#include "cli/text/job_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/text/table.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

std::string job_remark(const QueuedJob& job) {
  if (job.run_id != 0) {
    return fmt::format("run {}", job.run_id);
  }
  return job.still_waits_for.empty() || job.state == "cancelled"
             ? job.cause
             : fmt::format("waits for {}", fmt::join(job.still_waits_for, ", "));
}

}  // namespace

std::string jobs_text(const std::vector<QueuedJob>& jobs) {
  TableRows rows{{"ID", "STATE", "MACHINE", "JOB", "PRIORITY", "PREDICTED", ""}};
  for (const QueuedJob& job : jobs) {
    const std::string named = job.machines.empty() ? "any" : joined(job.machines, " or ");
    rows.push_back(
        {std::to_string(job.id), job.state,
         job.run_id == 0 ? named : job.run_machine + (job.run_simulated ? " (simulated)" : ""),
         (job.batch_step.empty() ? job.job.name : job.batch_step) +
             (job.copies > 1 ? fmt::format(" ({} of {})", job.copy, job.copies) : ""),
         std::to_string(job.priority), duration_text(job.job.time_s), job_remark(job)});
  }
  return table_text(rows);
}

}  // namespace runnel
