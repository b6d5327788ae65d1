#include "production/cutting/drawing_cut.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "cam/allowed.hpp"
#include "cam/doubtful_reading.hpp"
#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "production/cutting/drawing_summary.hpp"
#include "production/cutting/drawings.hpp"
#include "production/cutting/drawn_group.hpp"

namespace runnel {
namespace {

// Layers that share a tool and its passes are read as one drawing.
struct LayerGroup {
  std::vector<std::string> layers;  // Without any, it takes all.
  Operation operation;
  std::vector<Chain> chains;
};

Result<void> check_drawing_request(const DrawingCutRequest& drawing, const CutRequest& request) {
  constexpr Allowed tolerance{"a drawing's tolerance", "--tolerance", "nm", 2.5, 1e5};
  constexpr Allowed rounding{"the rounding", "--round-corners", "µm", 0.001, 1e5, true};
  constexpr Allowed bend{"the least radius", "--min-bend", "µm", 0, 1e6};
  constexpr Allowed scallop{"the scallop's height", "--scallop", "µm", 0.001, 1e4};
  constexpr Allowed outline{"the outlines' tolerance", "--outline-tolerance", "nm",
                            min_outline_tolerance_mm * 1e6 * (1 - 1e-12), 1e5};
  if (same_file(drawing.path, request.output.output_path)) {
    return Error{.code = ErrorCode::usage,
                 .cause = "the output would replace the drawing",
                 .remedy = "Give -o another name."};
  }
  RUNNEL_CHECK(tolerance.check(request.passes.tolerance_nm));
  RUNNEL_CHECK(rounding.check(drawing.rounding_um));
  RUNNEL_CHECK(bend.check(drawing.min_bend_um.value_or(0)));
  RUNNEL_CHECK(scallop.check(drawing.scallop_um));
  return outline.check(drawing.outline_tolerance_nm);
}

DepthTarget depth_of_layer(const LayerChoice& layer, const DepthTarget& usual) {
  if (layer.depths_um.empty()) {
    return usual;
  }
  DepthTarget target{.rough_um = usual.rough_um, .finish_um = usual.finish_um};
  if (layer.depths_um.size() == 1) {
    target.depth_um = layer.depths_um[0];
  } else {
    target.depths_um = layer.depths_um;
  }
  return target;
}

bool takes_layer(const LayerGroup& group, const std::string& layer) {
  const std::string name = lower_case(layer);
  return std::ranges::any_of(group.layers,
                             [&](const std::string& own) { return lower_case(own) == name; });
}

Result<std::vector<LayerGroup>> layer_groups(const DrawingCutRequest& drawing,
                                             const CutRequest& request, CutPlan& plan) {
  std::vector<LayerGroup> groups;
  if (drawing.layers.empty()) {
    RUNNEL_TRY(groups.emplace_back().operation,
               checked_operation(request, "", request.tool, request.depth, plan));
  }
  for (const LayerChoice& layer : drawing.layers) {
    if (std::ranges::any_of(groups,
                            [&](const auto& one) { return takes_layer(one, layer.name); })) {
      return Error{.code = ErrorCode::usage,
                   .place = "--layer",
                   .cause = fmt::format("layer {} is named twice", layer.name),
                   .remedy = "Give each layer one depth and one tool."};
    }
    RUNNEL_TRY(Operation operation,
               checked_operation(request, "layer " + layer.name,
                                 layer.tool.empty() ? request.tool : layer.tool,
                                 depth_of_layer(layer, request.depth), plan));
    const auto alike = std::ranges::find_if(groups, [&](const LayerGroup& group) {
      return group.operation.tool == operation.tool &&
             group.operation.passes.depths_um == operation.passes.depths_um;
    });
    if (alike == groups.end()) {
      groups.push_back({{layer.name}, std::move(operation)});
    } else {
      alike->layers.push_back(layer.name);
      alike->operation.name = "layers " + joined(alike->layers, " + ");
    }
  }
  return groups;
}

Result<LoadedDrawing> load_for_cutting(const DrawingCutRequest& drawing, const CutRequest& request,
                                       const Progress& progress) {
  DrawingOptions options{.units = drawing.units,
                         .tolerance_mm = fit_tolerance_share * request.passes.tolerance_nm / 1e6,
                         .gap_mm = drawing.gap_um / 1000,
                         .hashed = suffix_of(request.output.output_path) == ".rjob"};
  for (const LayerChoice& layer : drawing.layers) {
    options.layers.push_back(layer.name);
  }
  return load_drawing(drawing.path, options, progress);
}

Error nothing_to_cut(const std::vector<GroupReport>& groups, const Shaping& shaping) {
  const GroupReport& group = groups.front();
  if (group.region_area_mm2 == 0) {
    return {.cause = fmt::format("it holds nothing to cut ({})", group.reading),
            .remedy = "Choose other layers, or read it in another way with --as."};
  }
  const double width_um = shaping.tool(shaping.drawn.front().tool).width_um(group.depth_um);
  return {.code = ErrorCode::past_limit,
          .cause = fmt::format("{} cuts {} µm wide at a depth of {} µm, and cannot reach into any "
                               "of the outlines ({})",
                               group.tool, rounded(width_um, 3), rounded(group.depth_um, 3),
                               group.reading),
          .remedy = "Use a narrower tool or less depth, or check the drawing's --units."};
}

Result<DrawingCutReport> cut_unnamed_drawing(const DrawingCutRequest& drawing,
                                             const CutRequest& request, const Progress& progress) {
  RUNNEL_CHECK(check_drawing_request(drawing, request));
  RUNNEL_TRY(CutPlan plan, begin_cut_plan(request, stem_of(drawing.path)));
  RUNNEL_TRY(std::vector<LayerGroup> groups, layer_groups(drawing, request, plan));
  RUNNEL_TRY(LoadedDrawing loaded, load_for_cutting(drawing, request, progress));
  plan.job.inputs = {loaded.input};
  plan.warnings = std::move(loaded.drawing.warnings);

  const FlatBox box = bounds(loaded.drawing);
  DrawingCutReport report{.unit = loaded.unit,
                          .size_mm = box.size(),
                          .centre_mm = drawing.keep_place ? Vec2{} : box.centre(),
                          .ignored = std::move(loaded.drawing.ignored)};
  plan.shaping().slide.drawn_centre_mm = report.centre_mm;
  std::vector<Chain>& chains = loaded.drawing.chains;
  if (const std::optional<std::size_t> edge = find_chip_edge(chains, drawing.read_as)) {
    report.chip_edge_mm = bounds(chains[*edge]).size();
    warn_of_doubtful_edge(chains, *edge, drawing.read_as, plan.warnings);
    chains.erase(chains.begin() + static_cast<std::ptrdiff_t>(*edge));
  }
  for (Chain& chain : chains) {
    const auto group = std::ranges::find_if(groups, [&](const LayerGroup& one) {
      return groups.size() == 1 || takes_layer(one, chain.layer);
    });
    if (group != groups.end()) {
      group->chains.push_back(std::move(chain));
    }
  }
  for (LayerGroup& group : groups) {
    RUNNEL_TRY(report.groups.emplace_back(),
               add_drawn_group(std::exchange(group.chains, {}), group.layers,
                               std::move(group.operation), drawing, plan, progress));
  }
  if (std::ranges::all_of(report.groups, [](const auto& group) { return group.strokes == 0; })) {
    return nothing_to_cut(report.groups, plan.shaping());
  }
  RUNNEL_TRY(report.cut, write_cut_plan(std::move(plan), request, progress));
  return report;
}

Json json_of_group(const GroupReport& group) {
  constexpr std::size_t most_places = 100;
  Json places = Json::array();
  for (std::size_t index = 0; index < std::min(group.unreachable.size(), most_places); ++index) {
    const UnreachedPlace& place = group.unreachable[index];
    places.push_back({{"at_mm", {place.at_mm.x, place.at_mm.y}}, {"area_mm2", place.area_mm2}});
  }
  return {{"layers", group.layers},
          {"tool", group.tool},
          {"depth_um", group.depth_um},
          {"read_as", group.reading},
          {"strokes", group.strokes},
          {"corners_lifted", group.corners.lifted},
          {"corners_rounded", group.corners.rounded},
          {"outline_area_mm2", group.region_area_mm2},
          {"step_over_um", group.step_over_um},
          {"unreachable_area_mm2", group.unreachable_area_mm2},
          {"unreachable_places", group.unreachable.size()},
          {"unreachable", std::move(places)}};
}

}  // namespace

Result<DrawingCutReport> cut_drawing(const DrawingCutRequest& drawing, const CutRequest& request,
                                     const Progress& progress) {
  return in_file(drawing.path, cut_unnamed_drawing(drawing, request, progress));
}

Json json_of(const DrawingCutReport& report) {
  const auto pair = [](Vec2 point) { return Json{point.x, point.y}; };
  Json drawing{{"unit", json_of(report.unit)},
               {"size_mm", pair(report.size_mm)},
               {"centre_mm", pair(report.centre_mm)},
               {"chip_edge_mm", report.chip_edge_mm ? pair(*report.chip_edge_mm) : Json()},
               {"ignored", json_of(report.ignored)},
               {"groups", Json::array()}};
  for (const GroupReport& group : report.groups) {
    drawing["groups"].push_back(json_of_group(group));
  }
  Json json = json_of(report.cut);
  json["drawing"] = std::move(drawing);
  return json;
}

}  // namespace runnel
