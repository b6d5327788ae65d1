#include "production/cutting/cut_summary.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "formats/points/spacing.hpp"
#include "job/segment.hpp"
#include "job/shaping.hpp"
#include "motion/planner/plan.hpp"
#include "production/json_values.hpp"
#include "production/notices.hpp"

namespace runnel {
namespace {

Result<void> measure_moves(const Program& program, const Lathe& lathe, CutSummary& summary) {
  const double up = lathe.frame.sign[Axis::z];
  summary.deepest_z_mm = lathe.mechanics.home()[Axis::z];
  return for_each_segment(
      program, lathe.mechanics.home(), [&](std::size_t step, const Segment& move) {
        summary.deepest_z_mm = up * std::min(up * summary.deepest_z_mm, up * move.to[Axis::z]);
        if (!std::holds_alternative<Cut>(program.steps[step])) {
          summary.idle_turn_deg += move.peak_rate(Axis::c);
        }
        return Result<void>();
      });
}

// The pass that a cut belongs to: the last one, or a new one.
PassSummary& pass_of(const Cut& cut, const std::string& checkpoint, const Shaping& shaping,
                     std::vector<PassSummary>& passes) {
  const double depth_um = std::max(0.0, -cut.z_mm * 1000);
  if (passes.empty() || passes.back().name != checkpoint || passes.back().tool != cut.tool ||
      passes.back().depth_um != depth_um) {
    passes.push_back({.name = checkpoint,
                      .tool = cut.tool,
                      .depth_um = depth_um,
                      .width_um = shaping.tool(cut.tool).width_um(depth_um),
                      .feed_mm_s = cut.feed_mm_s,
                      .slowest_feed_mm_s = cut.feed_mm_s});
  }
  return passes.back();
}

bool goes_on_after(const Program& program, std::size_t step) {
  return step + 1 < program.steps.size() && std::holds_alternative<Cut>(program.steps[step + 1]);
}

Warning slowed_feed_warning(const SlowedFeed& slowed) {
  const SlowedStretch& worst = slowed.slowest.front();
  // Four digits, rounded down so that the remedy works.
  const double digit_mm_s = std::pow(10, std::floor(std::log10(worst.feed_mm_s)) - 3);
  const double feed_mm_s = std::floor(worst.feed_mm_s / digit_mm_s + 1e-7) * digit_mm_s;
  return {
      .code = "feed_slowed",
      .place = fmt::format("{}{}from ({}, {}) mm", worst.pass, worst.pass.empty() ? "" : ", ",
                           rounded(worst.from_mm.x, 3), rounded(worst.from_mm.y, 3)),
      .cause = fmt::format("the feed drops to {:.4g} mm/s, or {} would pass its speed limit; {} "
                           "of the job's {} lines and arcs are slowed",
                           feed_mm_s, letter_of(worst.axis), slowed.slowed_pieces, slowed.pieces),
      .remedy = "For an even feed, lower --feed to that."};
}

Json json_of_slowed(const SlowedFeed& slowed) {
  Json slowest = Json::array();
  for (const SlowedStretch& stretch : slowed.slowest) {
    slowest.push_back({{"pass", stretch.pass},
                       {"from_mm", {stretch.from_mm.x, stretch.from_mm.y}},
                       {"length_mm", stretch.length_mm},
                       {"feed_mm_s", stretch.feed_mm_s},
                       {"axis", std::string(1, key_of(stretch.axis))}});
  }
  return {{"stretches", slowed.stretches},
          {"length_mm", slowed.length_mm},
          {"added_time_s", slowed.added_time_s},
          {"slowest", std::move(slowest)}};
}

Json json_of_tools(const std::vector<MountedTool>& tools) {
  Json json = Json::array();
  for (const MountedTool& mounted : tools) {
    const Vec3 offset_mm = mounted.seat.offset_mm;
    json.push_back({{"name", mounted.tool.info.name},
                    {"faces", mounted.faces},
                    {"b_deg", mounted.seat.b_deg},
                    {"offset_mm", {offset_mm.x, offset_mm.y, offset_mm.z}}});
  }
  return json;
}

// The heading error is that of the written points, so it includes their rounding.
void warn_of_spacing(double heading_deg, CutSummary& summary) {
  const auto warn = [&](const std::string& cause) {
    summary.warnings.push_back(
        {.code = point_spacing_warning,
         .cause = "between the rounded points of a point cloud, " + cause,
         .remedy = summary.step_um ? "Use --tolerance in place of --step, or write .nc."
                                   : "Use a larger tolerance or wider bends, or write .nc."});
  };
  if (heading_deg > max_heading_error_deg) {
    warn(fmt::format("the tool faces up to {}° from its travel, which is more than {}°",
                     rounded(heading_deg, 2), max_heading_error_deg));
  }
  // A step that spans whole bends may face the right way, and still miss them.
  if (const double error_um = summary.path_error_nm / 1000;
      summary.step_um && error_um > summary.width_um / 10) {
    warn(fmt::format("the tool strays up to {} µm from a channel that is {} µm wide",
                     rounded(error_um, 3), rounded(summary.width_um, 3)));
  }
}

}  // namespace

Result<CutSummary> summarise_cut(const Job& job, const Progress& progress) {
  RUNNEL_TRY(const Shaping* shaping, checked_shaping(job));
  CutSummary summary{.lathe = shaping->lathe.info.name,
                     .tool = shaping->tool().info.name,
                     .tools = shaping->tools,
                     .slide = shaping->slide};
  const Mechanics& mechanics = shaping->lathe.mechanics;
  RUNNEL_CHECK(measure_moves(job.program, shaping->lathe, summary));
  RUNNEL_TRY(const std::vector<PlannedStep> planned,
             planned_steps(job.program, mechanics, mechanics.home(), progress));
  std::string checkpoint;
  double written_heading_deg = 0;
  for (std::size_t step = 0; step < planned.size(); ++step) {
    summary.total_time_s += planned[step].time_s;
    if (const auto* mark = std::get_if<Checkpoint>(&job.program.steps[step])) {
      checkpoint = mark->label;
    } else if (const auto* cut = std::get_if<Cut>(&job.program.steps[step])) {
      RUNNEL_CHECK(progress.check());
      RUNNEL_TRY(const Spacing spacing, measure_spacing(*cut));
      const double length_mm = cut->path.length_mm();
      PassSummary& pass = pass_of(*cut, checkpoint, *shaping, summary.passes);
      const bool goes_on =
          pass.strokes > 0 && std::holds_alternative<Cut>(job.program.steps[step - 1]);
      pass.strokes += goes_on ? 0 : 1;
      pass.length_mm += length_mm;
      pass.points += spacing.moves + 1;
      pass.slowest_feed_mm_s =
          std::min(pass.slowest_feed_mm_s,
                   summary.slowed.add(*cut, checkpoint, shaping->lathe, shaping->slide));
      pass.cutting_time_s += planned[step].time_s;
      // A stroke's last stop is its end, and no joint.
      summary.joint_stops += planned[step].stops;
      summary.joint_stops -= !goes_on_after(job.program, step) && planned[step].stops > 0 ? 1 : 0;
      summary.step_um = cut->step_um;
      summary.tolerance_nm = std::max(summary.tolerance_nm, cut->tolerance_nm);
      summary.path_error_nm = std::max(summary.path_error_nm, spacing.path_error_nm);
      summary.heading_error_deg = std::max(summary.heading_error_deg, spacing.heading_error_deg);
      summary.time_at_feed_s += length_mm / cut->feed_mm_s;
      written_heading_deg =
          std::max(written_heading_deg, spacing.heading_error_deg + spacing.heading_noise_deg);
    }
  }
  for (const PassSummary& pass : summary.passes) {
    summary.pass_length_mm = std::max(summary.pass_length_mm, pass.length_mm);
    summary.points += pass.points;
    summary.cutting_time_s += pass.cutting_time_s;
    if (pass.depth_um > summary.depth_um) {
      summary.depth_um = pass.depth_um;
      summary.width_um = pass.width_um;
    }
  }
  if (!summary.slowed.slowest.empty()) {
    summary.warnings.push_back(slowed_feed_warning(summary.slowed));
  }
  warn_of_spacing(written_heading_deg, summary);
  warn_of_assumed_values(profiles_of(job), summary.warnings);
  return summary;
}

Json json_of(const CutSummary& summary) {
  Json passes = Json::array();
  for (const PassSummary& pass : summary.passes) {
    passes.push_back({{"name", pass.name},
                      {"tool_number", pass.tool},
                      {"strokes", pass.strokes},
                      {"length_mm", pass.length_mm},
                      {"points", pass.points},
                      {"depth_um", pass.depth_um},
                      {"width_um", pass.width_um},
                      {"feed_mm_s", pass.feed_mm_s},
                      {"slowest_feed_mm_s", pass.slowest_feed_mm_s},
                      {"cutting_time_s", pass.cutting_time_s}});
  }
  return {{"drawing", nullptr},
          {"lathe", summary.lathe},
          {"tool", summary.tool},
          {"tools", json_of_tools(summary.tools)},
          {"faced_um", summary.slide.faced_um},
          {"pass_length_mm", summary.pass_length_mm},
          {"points", summary.points},
          {"step_um", value_or_null(summary.step_um)},
          {"tolerance_nm", summary.step_um ? Json() : Json(summary.tolerance_nm)},
          {"path_error_nm", summary.path_error_nm},
          {"heading_error_deg", summary.heading_error_deg},
          {"time_at_feed_s", summary.time_at_feed_s},
          {"cutting_time_s", summary.cutting_time_s},
          {"joint_stops", summary.joint_stops},
          {"time_s", summary.total_time_s},
          {"idle_turn_deg", summary.idle_turn_deg},
          {"slowed", json_of_slowed(summary.slowed)},
          {"depth_um", summary.depth_um},
          {"deepest_z_mm", summary.deepest_z_mm},
          {"width_um", summary.width_um},
          {"passes", std::move(passes)}};
}

}  // namespace runnel
