#include "cli/text/model_rows.hpp"

#include <fmt/core.h>

#include "cli/text/channel_rows.hpp"
#include "core/text.hpp"
#include "geometry/repair/places.hpp"

namespace runnel {

TableRows model_rows(const ModelSummary& model) {
  const std::vector<Cavity>& cavities = model.network.cavities;
  TableRows rows{
      {"Format", fmt::format("{}, {}", model.format, counted(model.triangles, "triangle"))},
      {"Size", size_text(model.box.size())},
      {"Volume",
       fmt::format("{} mm³{}", rounded(model.volume_mm3, 3),
                   model.overlapping ? " (shells overlap, and overlaps count twice)" : "")},
      {"Topology",
       fmt::format("{} {}, {}, {} sealed {}{}", model.bodies, model.bodies == 1 ? "body" : "bodies",
                   counted(model.network.tunnels, "tunnel"), cavities.size(),
                   cavities.size() == 1 ? "cavity" : "cavities",
                   model.overlapping ? " (shells that overlap are counted one by one)" : "")}};
  constexpr std::size_t most_listed = 5;
  for (std::size_t index = 0; index < std::min(cavities.size(), most_listed); ++index) {
    const Cavity& cavity = cavities[index];
    rows.push_back({fmt::format("Cavity {}", index + 1),
                    fmt::format("{} mm³, {}, {}", rounded(cavity.volume_mm3, 6),
                                size_text(cavity.box.size()), place_near(cavity.box.centre()))});
  }
  if (cavities.size() > most_listed) {
    rows.push_back(
        {"", fmt::format("and {} more, which --json lists", cavities.size() - most_listed)});
  }
  std::ranges::move(network_rows(model.network), std::back_inserter(rows));
  return rows;
}

}  // namespace runnel
