#include "production/cutting/drawing_summary.hpp"

#include <array>

#include "core/json_fields.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

void count_chain(const Chain& chain, ChainCounts& counts) {
  ++(chain.closed ? counts.closed : counts.open);
  counts.filled += chain.filled() ? 1 : 0;
  for (const DrawnPiece& piece : chain.pieces) {
    ++(piece.is_arc() ? counts.arcs : counts.lines);
  }
  counts.length_mm += chain.length_mm();
  if (chain.width_mm > 0) {
    ++counts.with_width;
    counts.least_width_mm =
        counts.most_width_mm > 0 ? std::min(counts.least_width_mm, chain.width_mm) : chain.width_mm;
    counts.most_width_mm = std::max(counts.most_width_mm, chain.width_mm);
  }
}

Json chain_counts_json(const ChainCounts& counts) {
  return {{"open_chains", counts.open},
          {"closed_chains", counts.closed},
          {"filled_chains", counts.filled},
          {"chains_with_width", counts.with_width},
          {"lines", counts.lines},
          {"arcs", counts.arcs},
          {"length_mm", counts.length_mm},
          {"widths_mm",
           counts.most_width_mm > 0 ? Json{counts.least_width_mm, counts.most_width_mm} : Json()}};
}

}  // namespace

DrawingSummary summarise_drawing(const LoadedDrawing& loaded, const DrawingOptions& options) {
  DrawingSummary summary{.format = loaded.format,
                         .unit = loaded.unit,
                         .taken = loaded.taken,
                         .box = bounds(loaded.drawing),
                         .tolerance_mm = options.tolerance_mm,
                         .gap_mm = options.gap_mm,
                         .ignored = loaded.drawing.ignored};
  std::map<std::string, ChainCounts> by_layer;
  for (const Chain& chain : loaded.drawing.chains) {
    count_chain(chain, summary.counts);
    count_chain(chain, by_layer[chain.layer]);
  }
  for (const DrawingLayer& layer : loaded.layers) {
    summary.layers.emplace_back(layer, by_layer[layer.name]);
  }
  return summary;
}

Json json_of(const DrawingUnit& unit) {
  constexpr std::array sources{"file", "assumed", "given"};
  return {{"mm", unit.mm},
          {"source", sources.at(static_cast<std::size_t>(unit.source))},
          {"reason", unit.reason}};
}

Json json_of(const std::vector<IgnoredThings>& ignored) {
  Json json = Json::array();
  for (const auto& [what, count, first_place] : ignored) {
    json.push_back({{"what", what}, {"count", count}, {"first_place", first_place}});
  }
  return json;
}

Json json_of(const DrawingSummary& summary) {
  constexpr std::array states{"read", "hidden", "not_chosen"};
  const auto pair = [](Vec2 point) { return Json{point.x, point.y}; };
  Json json{{"format", summary.format},
            {"unit", json_of(summary.unit)},
            {"taken", text_or_null(summary.taken)},
            {"min_mm", pair(summary.box.min)},
            {"max_mm", pair(summary.box.max)},
            {"size_mm", pair(summary.box.size())},
            {"tolerance_nm", 1e6 * summary.tolerance_mm},
            {"gap_um", reported_um(summary.gap_mm)}};
  json.update(chain_counts_json(summary.counts));
  json["layers"] = Json::array();
  for (const auto& [layer, counts] : summary.layers) {
    Json entry{{"name", layer.name}, {"state", states.at(static_cast<std::size_t>(layer.state))}};
    entry.update(chain_counts_json(counts));
    json["layers"].push_back(std::move(entry));
  }
  json["ignored"] = json_of(summary.ignored);
  return json;
}

}  // namespace runnel
