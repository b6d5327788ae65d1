#include "cli/flags/plate_flags.hpp"

#include "cli/flags/noted_flags.hpp"
#include "production/printing/models.hpp"

namespace runnel {
namespace {

void add_pose_flags(NotedFlags flags, SliceRequest& request) {
  LayoutOptions& layout = request.options.layout;
  flags.word("units", joined(unit_names(), "|"), "The models' unit (default: their own, or mm)",
             [&](const std::string& unit) {
               request.units = unit;
               return std::ranges::count(unit_names(), unit) > 0;
             });
  flags.word("orient", "auto|keep", "Lay the channels flat (default, unless --rotate), or do not",
             [&](const std::string& mode) {
               layout.orient = mode == "auto";
               return layout.orient || mode == "keep";
             });
  flags.numbers("rotate", "X,Y,Z", "Degrees about each axis in turn", {3}, [&](const Numbers& deg) {
    layout.rotate_deg = {deg[0], deg[1], deg[2]};
    layout.orient = layout.orient && request.settings.contains("orient");
  });
  flags.numbers(
      "scale", "S|X,Y,Z", "A factor, or one for each of the file's axes", {1, 3},
      [&](const Numbers& by) { layout.scale = {by.front(), by[by.size() / 2], by.back()}; });
  flags.numbers("position", "X,Y", "In mm from the middle of the screen", {2},
                [&](const Numbers& mm) { layout.placement.position_mm = {mm[0], mm[1]}; });
  flags.word("copies", "N,...", "For all models, or for each", [&](const std::string& text) {
    return std::ranges::all_of(CLI::detail::split(text, ','), [&](const std::string& piece) {
      return CLI::detail::lexical_cast(without_leading_zeros(piece), request.copies.emplace_back());
    });
  });
  flags.numbers("dose", "FACTOR,...", "Times the resin's dose, for each model or copy", {},
                [&](const Numbers& factors) { request.doses = factors; });
  flags.number("spacing", "MM", "Between parts (default: 2)", layout.placement.gap_mm);
}

void add_layer_flags(NotedFlags flags, SliceOptions& options) {
  LayerOptions& layers = options.layers;
  flags.word("layer", "auto|UM", "Follow the part (default), or one thickness",
             [&](const std::string& text) {
               layers.thickness_um = parse_number(text);
               return layers.thickness_um || text == "auto";
             });
  flags
      .numbers(
          "layer-range", "MM:MM:UM", "A thickness between two heights; may be repeated", {3},
          [&](const Numbers& range) { layers.ranges.push_back({range[0], range[1], range[2]}); })
      ->take_all();
  flags.number("max-step", "UM", "Halve layers whose outline steps sideways by more",
               layers.max_step_um);
  flags.number("feature-layer", "UM", "The thickest through channels (default: 20)",
               layers.feature_um);
  flags.number("bulk-layer", "UM", "The thickest elsewhere (default: 100)", layers.bulk_um);
  flags.number("closing-layer", "UM", "The thinnest over a roof (default: 40)", layers.closing_um);
  flags.number("feature-gap", "UM", "Faces this near each other are a channel (default: 500)",
               options.layout.features.gap_um);
  flags.number("feature-angle", "DEG", "... if this near to parallel (default: 15)",
               options.layout.features.angle_deg);
}

}  // namespace

void add_plate_flags(CLI::App& parser, SliceRequest& request) {
  add_pose_flags(NotedFlags(parser, "Parts", request.settings), request);
  add_layer_flags(NotedFlags(parser, "Layers", request.settings), request.options);
}

}  // namespace runnel
