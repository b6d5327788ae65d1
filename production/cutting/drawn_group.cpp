#include "production/cutting/drawn_group.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "cam/doubtful_reading.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

Vec2 placed_mm(Vec2 drawn_mm, const Slide& slide) {
  return slide.from_spindle_mm(drawn_mm - slide.drawn_centre_mm);
}

std::vector<Figure> placed_figures(const std::vector<Chain>& chains, const Slide& slide) {
  std::vector<Figure> figures;
  for (const Chain& chain : chains) {
    Figure& figure = figures.emplace_back(Figure{{placed_mm(chain.start_mm(), slide)}});
    for (const DrawnPiece& piece : chain.pieces) {
      figure.corners_mm.push_back(placed_mm(piece.to_mm, slide));
      figure.turns_deg.push_back(piece.turn_deg);
    }
  }
  return figures;
}

std::vector<Figure> placed_polygons(const std::vector<std::vector<Vec2>>& polygons,
                                    const Slide& slide) {
  std::vector<Figure> figures;
  for (const std::vector<Vec2>& polygon : polygons) {
    Figure& figure = figures.emplace_back(Figure{.turns_deg = std::vector(polygon.size(), 0.0)});
    for (std::size_t corner = 0; corner <= polygon.size(); ++corner) {
      figure.corners_mm.push_back(placed_mm(polygon[corner % polygon.size()], slide));
    }
  }
  return figures;
}

Result<void> add_placed_strokes(const std::vector<Chain>& chains, const CornerRules& rules,
                                const Slide& slide, std::vector<Stroke>& strokes,
                                CornerCounts& counts, const Progress& progress) {
  for (const Chain& chain : chains) {
    RUNNEL_CHECK(progress.check());
    std::size_t added = strokes.size();
    add_strokes(chain, rules, strokes, counts);
    for (; added < strokes.size(); ++added) {
      PathPoint& start = strokes[added].path.start;
      start = {placed_mm(start.at_mm, slide), start.heading_deg + slide.turn_deg};
      if (chain.place.empty()) {
        strokes[added].place = "an outline";
      }
    }
  }
  return {};
}

// Each corner costs several strokes, and clearing would take minutes to find that they are too
// many.
Result<void> check_outline_corners(const Regions& regions) {
  constexpr std::size_t most_corners = max_program_strokes / 3;
  constexpr double corner_from_deg = 15;
  std::size_t corners = 0;
  for (const Chain& loop : regions.loops) {
    const DrawnPiece* before = &loop.pieces.back();
    for (const DrawnPiece& piece : loop.pieces) {
      corners +=
          std::abs(corner_deg(*std::exchange(before, &piece), piece)) > corner_from_deg ? 1 : 0;
    }
  }
  if (corners <= most_corners) {
    return {};
  }
  return Error{.code = ErrorCode::past_limit,
               .cause = fmt::format("its {} outlines have {} corners, but the limit is {}",
                                    regions.loops.size(), corners, most_corners),
               .remedy = "Cut fewer layers in one job, or export one device of the drawing."};
}

void warn_of_group(const GroupReport& group, double width_um, std::vector<Warning>& warnings) {
  constexpr std::size_t many_corners = 10;
  const std::string layers = group.layers.empty() ? "" : "layer " + joined(group.layers, " + ");
  if (!group.unreachable.empty()) {
    const Vec2 at_mm = group.unreachable.front().at_mm;
    warnings.push_back(
        {.code = "cannot_reach",
         .place = layers,
         .cause = fmt::format(
             "{} cuts {} µm wide, and cannot reach {:.3g} mm² ({:.2g}% of the outlines) in {}; the "
             "largest is at ({}, {}) mm",
             group.tool, rounded(width_um, 3), group.unreachable_area_mm2,
             100 * group.unreachable_area_mm2 / group.region_area_mm2,
             counted(group.unreachable.size(), "place"), rounded(at_mm.x, 3), rounded(at_mm.y, 3)),
         .remedy = "These stay uncut. A narrower tool or less depth reaches more."});
  }
  if (group.corners.shallow >= many_corners) {
    warnings.push_back(
        {.code = "shallow_corners",
         .place = layers,
         .cause = fmt::format("the tool leaves and enters again at {} shallow corners, as of a "
                              "curve that is drawn with straight pieces",
                              group.corners.shallow),
         .remedy = "Allow --round-corners, or export the curves as arcs or splines."});
  }
  if (group.corners.specks > 0) {
    warnings.push_back({.code = "specks_skipped",
                        .place = layers,
                        .cause = fmt::format("{} of under {} nm cannot be cut",
                                             counted(group.corners.specks, "stroke"),
                                             rounded(shortest_stroke_mm * 1e6, 0))});
  }
}

}  // namespace

Result<GroupReport> add_drawn_group(const std::vector<Chain>& chains,
                                    const std::vector<std::string>& layers, Operation operation,
                                    const DrawingCutRequest& drawing, CutPlan& plan,
                                    const Progress& progress) {
  const Tool& tool = plan.shaping().tool(operation.tool);
  const Slide& slide = plan.shaping().slide;
  GroupReport report{
      .layers = layers, .tool = tool.info.name, .depth_um = full_depth_um(operation)};
  const double width_mm = tool.width_um(report.depth_um) / 1000;
  const double outline_tolerance_mm = drawing.outline_tolerance_nm / 1e6;
  CornerRules rules{
      .tolerance_mm = kink_tolerance_share * operation.passes.tolerance_nm / 1e6,
      .rounding_mm = drawing.rounding_um / 1000,
      .min_bend_mm = drawing.min_bend_um.value_or(tool.min_bend_radius_um(report.depth_um)) / 1000,
      .tool_width_mm = width_mm};
  operation.passes.tolerance_nm *= 1 - fit_tolerance_share - kink_tolerance_share;

  RUNNEL_TRY(
      DrawingReading reading,
      interpret_chains(chains, {drawing.read_as, width_mm, outline_tolerance_mm, false}, progress));
  RUNNEL_CHECK(check_outline_corners(reading.regions));
  report.reading = reading.summary;
  warn_of_doubtful_reading(reading, drawing.read_as, plan.warnings);
  std::ranges::move(reading.warnings, std::back_inserter(plan.warnings));
  DrawnGroup drawn{.name = joined(layers, " + "),
                   .tool = operation.tool,
                   .depth_um = report.depth_um,
                   .centre_lines = placed_figures(reading.centre_lines, slide),
                   .outlines = placed_figures(reading.regions.loops, slide)};
  RUNNEL_CHECK(add_placed_strokes(reading.centre_lines, rules, slide, operation.strokes,
                                  report.corners, progress));
  if (!reading.regions.loops.empty()) {
    report.step_over_um = tool.step_over_um(std::min(drawing.scallop_um, report.depth_um));
    RUNNEL_TRY(Clearing clearing, clear_regions(reading.regions,
                                                {width_mm, report.step_over_um / 1000,
                                                 outline_tolerance_mm, rules.min_bend_mm},
                                                progress));
    rules.rounding_mm = 0;  // It could carry the tool over an outline.
    RUNNEL_CHECK(add_placed_strokes(clearing.paths, rules, slide, operation.strokes, report.corners,
                                    progress));
    drawn.unreachable = placed_polygons(clearing.unreached.outlines, slide);
    report.region_area_mm2 = clearing.area_mm2;
    report.unreachable_area_mm2 = clearing.unreached.area_mm2;
    report.unreachable = std::move(clearing.unreached.places);
  }
  report.strokes = operation.strokes.size();
  warn_of_group(report, 1000 * width_mm, plan.warnings);
  plan.shaping().drawn.push_back(std::move(drawn));
  plan.operations.push_back(std::move(operation));
  return report;
}

}  // namespace runnel
