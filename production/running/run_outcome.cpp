#include "production/running/run_outcome.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

void add_workpiece(Json& outcome, const Workpiece& workpiece, const Job& job) {
  if (const auto* printed = std::get_if<PrintedPart>(&workpiece)) {
    outcome["layers"] = printed->layers;
    outcome["exposures"] = printed->exposures.size();
    outcome["lit_time_s"] = printed->lit_s;
    outcome["height_mm"] = printed->height_mm;
    outcome["volume_mm3"] = printed->volume_mm3;
    return;
  }
  const auto& shaped = std::get<ShapedPart>(workpiece);
  const double depth_um = std::max(0.0, -1000 * shaped.deepest_z_mm);
  outcome["length_mm"] = shaped.length_mm;
  outcome["cutting_time_s"] = shaped.cutting_s;
  outcome["deepest_z_mm"] = shaped.deepest_z_mm;
  outcome["depth_um"] = depth_um;
  if (const auto* shaping = std::get_if<Shaping>(&job.process);
      shaping && shaping->has_tool(shaped.deepest_tool)) {
    outcome["width_um"] = shaping->tool(shaped.deepest_tool).width_um(depth_um);
  }
  if (shaped.following_error_um > 0) {
    outcome["following_error_um"] = shaped.following_error_um;
  }
}

Json stream_timing_json(const StreamTiming& timing) {
  const Lateness& lateness = timing.ticks.lateness;
  return {{"ticks", lateness.ticks},
          {"late_median_us", lateness.median_us},
          {"late_p99_us", lateness.p99_us},
          {"late_p999_us", lateness.p999_us},
          {"late_worst_us", lateness.worst_us},
          {"set_points", timing.set_points},
          {"missing_set_points", timing.missed_periods},
          {"slowdowns", timing.slowdowns},
          {"real_time_priority", timing.ticks.real_time_priority},
          {"memory_locked", timing.ticks.memory_locked}};
}

}  // namespace

std::string run_outcome(const Job& job, bool dry_run, const std::optional<Workpiece>& workpiece,
                        const std::optional<StreamTiming>& timing) {
  Json outcome{{"simulated", workpiece.has_value()}};
  if (workpiece) {
    add_workpiece(outcome, *workpiece, job);
  }
  if (dry_run) {
    outcome["dry_run"] = true;
  }
  if (timing) {
    outcome["timing"] = stream_timing_json(*timing);
  }
  return json_text(outcome);
}

void warn_of_timing(const StreamTiming& timing, bool simulated, std::vector<Warning>& warnings) {
  const TickReport& ticks = timing.ticks;
  if (!simulated && (!ticks.real_time_priority || !ticks.memory_locked)) {
    const char* const without_priority =
        ticks.memory_locked ? "real-time priority" : "real-time priority or locked memory";
    warnings.push_back(
        {.code = "not_real_time",
         .cause = fmt::format("the system allowed the set-point thread no {}",
                              ticks.real_time_priority ? "locked memory" : without_priority),
         .remedy = "Give this user an rtprio limit of 40 and an unlimited memlock."});
  }
  if (timing.slowdowns > 0) {
    warnings.push_back(
        {.code = "planning_fell_behind",
         .cause = fmt::format("planning fell behind, and the axes made {} on the path",
                              counted(timing.slowdowns, "extra stop")),
         .remedy = "Look for marks on the work, and give the computer less to do."});
  }
  if (timing.missed_periods > 0) {
    warnings.push_back({.code = "set_points_missing",
                        .cause = fmt::format("the machine had no set-point in {}",
                                             counted(timing.missed_periods, "servo period")),
                        .remedy = "Give the computer less to do, or use a real-time kernel."});
  }
}

Print print_as_exposed(Print print, const PrintedPart& part) {
  Stack& stack = print.stack;
  const Lift lift = stack.layers.empty() ? print.printer.lift : stack.layers.back().lift;
  std::vector<Mask> masks;
  stack.layers.clear();
  double top_mm = 0;
  for (const RecordedExposure& exposure : part.exposures) {
    if (!exposure.in_vat || exposure.lit_s == 0) {
      continue;
    }
    stack.layers.push_back({.top_mm = exposure.z_mm,
                            .thickness_mm = std::max(0.0, exposure.z_mm - top_mm),
                            .exposure_s = exposure.lit_s,
                            .power = exposure.power,
                            .lift = lift,
                            .mask = masks.size(),
                            .shifted = exposure.shifted});
    masks.push_back(exposure.mask);
    top_mm = exposure.z_mm;
  }
  stack.bottom_layers = std::min(stack.bottom_layers, stack.layers.size());
  stack.transition_layers =
      std::min(stack.transition_layers, stack.layers.size() - stack.bottom_layers);
  stack.masks = std::make_shared<MaskList>(std::move(masks));
  return print;
}

}  // namespace runnel
