#pragma once

#include <optional>
#include <string>

#include "job/job.hpp"
#include "motion/realtime/stream_timing.hpp"
#include "motion/simulated/workpiece.hpp"

namespace runnel {

// The JSON object that the run log stores: what a simulated machine made of the job, and how the
// real-time thread kept time.
[[nodiscard]] std::string run_outcome(const Job& job, bool dry_run,
                                      const std::optional<Workpiece>& workpiece,
                                      const std::optional<StreamTiming>& timing);

void warn_of_timing(const StreamTiming& timing, bool simulated, std::vector<Warning>& warnings);

// The print with the exposures that a simulated printer gave in its vat, for the cure simulator.
// The part must have kept its masks.
[[nodiscard]] Print print_as_exposed(Print print, const PrintedPart& part);

}  // namespace runnel
