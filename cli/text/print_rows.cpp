#include "cli/text/print_rows.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "core/text.hpp"
#include "geometry/mesh.hpp"

namespace runnel {
namespace {

// "20", or "10 to 100"
std::string range_text(std::span<const Layer> layers, double Layer::* field, double factor) {
  const auto [least, most] = std::ranges::minmax(layers, {}, field);
  const std::string from = rounded(least.*field * factor, 3);
  const std::string to = rounded(most.*field * factor, 3);
  return from == to ? from : from + " to " + to;
}

// With each repeat exposure's time added to its layer's.
std::vector<Layer> whole_layers(std::span<const Layer> exposures) {
  std::vector<Layer> layers;
  for (const Layer& exposure : exposures) {
    if (exposure.in_air) {
      continue;
    }
    if (exposure.thickness_mm == 0 && !layers.empty()) {
      layers.back().exposure_s += exposure.exposure_s;
    } else {
      layers.push_back(exposure);
    }
  }
  return layers;
}

std::string layers_text(std::span<const Layer> exposures) {
  const std::vector<Layer> layers = whole_layers(exposures);
  return fmt::format(
      "{} of {} µm{}", layers.size(), range_text(layers, &Layer::thickness_mm, 1000),
      layers.size() < exposures.size() ? ", in " + counted(exposures.size(), "exposure") : "");
}

std::string exposure_text(const PrintSummary& summary) {
  const std::span<const Layer> all = summary.layers;
  const auto bottom = whole_layers(all.first(summary.bottom_layers));
  const auto transition =
      whole_layers(all.subspan(summary.bottom_layers, summary.transition_layers));
  const auto normal = whole_layers(all.subspan(summary.bottom_layers + summary.transition_layers));
  std::vector<std::string> parts;
  if (!normal.empty()) {
    parts.push_back(range_text(normal, &Layer::exposure_s, 1) + " s");
  }
  if (!bottom.empty()) {
    parts.push_back(fmt::format("{} at {} s", counted(bottom.size(), "bottom layer"),
                                range_text(bottom, &Layer::exposure_s, 1)));
  }
  if (!transition.empty()) {
    parts.push_back(counted(transition.size(), "transition layer"));
  }
  return joined(parts, "; ");
}

}  // namespace

TableRows print_rows(const PrintSummary& summary) {
  const double volume_mm3 = summary.facts.volume_mm3;
  return {
      {"Printer", fmt::format("{}: {}", summary.printer, describe(summary.screen))},
      {"Size", size_text(summary.size_mm)},
      {"Layers", layers_text(summary.layers)},
      {"Exposure", exposure_text(summary)},
      {"Time", duration_text(summary.time_s) + " (predicted)"},
      {"Resin", fmt::format("{} ml ({} mm³) of {}", rounded(volume_mm3 / 1000, 3),
                            rounded(volume_mm3, 3), summary.resin)},
  };
}

}  // namespace runnel
