#include "cli/text/drawing_rows.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {
namespace {

std::string chain_counts_text(const ChainCounts& counts) {
  std::string text = fmt::format("{} open, {} closed", counts.open, counts.closed);
  if (counts.filled > 0) {
    text += fmt::format(" ({} filled)", counts.filled);
  }
  if (counts.most_width_mm > 0) {
    const std::string least = rounded(counts.least_width_mm * 1000, 2);
    const std::string most = rounded(counts.most_width_mm * 1000, 2);
    text += fmt::format("; {} drawn {} µm wide", counts.with_width,
                        least == most ? most : least + " to " + most);
  }
  return text;
}

std::string drawing_layer_text(const DrawingLayer& layer, const ChainCounts& counts) {
  if (layer.state == DrawingLayer::State::read) {
    return chain_counts_text(counts);
  }
  return layer.state == DrawingLayer::State::hidden ? "hidden; --layers reads it" : "not chosen";
}

}  // namespace

TableRows drawing_rows(const DrawingSummary& drawing) {
  const ChainCounts& counts = drawing.counts;
  TableRows rows{
      {"Format", drawing.format + (drawing.taken.empty() ? "" : "; took " + drawing.taken)},
      {"Unit", drawing.unit.reason},
      {"Size", fmt::format("{}, from ({}, {})", flat_size_text(drawing.box.size()),
                           rounded(drawing.box.min.x, 3), rounded(drawing.box.min.y, 3))},
      {"Chains", chain_counts_text(counts)},
      {"Pieces", fmt::format("{} and {}, {} mm in all", counted(counts.lines, "line"),
                             counted(counts.arcs, "arc"), rounded(counts.length_mm, 3))},
      {"Within",
       fmt::format("{} nm of any curve; gaps up to {} µm are closed",
                   rounded(drawing.tolerance_mm * 1e6, 1), rounded(drawing.gap_mm * 1000, 3))}};
  constexpr std::size_t most_listed = 12;
  for (std::size_t index = 0; index < std::min(drawing.layers.size(), most_listed); ++index) {
    const auto& [layer, its_counts] = drawing.layers[index];
    rows.push_back({index == 0 ? "Layers" : "",
                    fmt::format("\"{}\": {}", layer.name, drawing_layer_text(layer, its_counts))});
  }
  if (drawing.layers.size() > most_listed) {
    rows.push_back(
        {"", fmt::format("and {} more, which --json lists", drawing.layers.size() - most_listed)});
  }
  rows.push_back({"Ignored", drawing.ignored.empty() ? "nothing" : ignored_text(drawing.ignored)});
  return rows;
}

}  // namespace runnel
