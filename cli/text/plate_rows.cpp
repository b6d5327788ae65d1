#include "cli/text/plate_rows.hpp"

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

std::string part_text(const PartSummary& part, bool several) {
  const std::string angles =
      fmt::format("{},{},{}", rounded(part.turned_deg.x, 3), rounded(part.turned_deg.y, 3),
                  rounded(part.turned_deg.z, 3));
  std::vector<std::string> facts{file_name_of(part.name)};
  if (part.copy > 1) {
    facts.push_back(fmt::format("copy {}", part.copy));
  } else {
    facts.push_back(angles == "0,0,0" ? "not turned" : "turned " + angles + "° about X,Y,Z");
  }
  if (several) {
    facts.push_back(fmt::format("at X {} Y {} mm", rounded(part.box.centre().x, 2),
                                rounded(part.box.centre().y, 2)));
  }
  if (several || part.dose != 1) {
    facts.push_back(fmt::format("dose {}", part.dose));
  }
  return joined(facts, ", ");
}

std::string reasons_text(const std::vector<LayerReason>& reasons) {
  std::vector<std::string> counts;
  for (const auto& [reason, words] :
       {std::pair(LayerReason::feature, "through features"),
        std::pair(LayerReason::closing, "closing"), std::pair(LayerReason::slope, "on slopes"),
        std::pair(LayerReason::bulk, "in bulk"), std::pair(LayerReason::user, "as asked")}) {
    if (const auto count = std::ranges::count(reasons, reason); count > 0) {
      counts.push_back(fmt::format("{} {}", count, words));
    }
  }
  return joined(counts, ", ");
}

std::string flats_text(const std::vector<FlatSummary>& flats) {
  const auto miss_um = [](const FlatSummary& flat) { return std::abs(flat.error_um); };
  const FlatSummary& worst = *std::ranges::max_element(flats, {}, miss_um);
  const auto met = std::ranges::count_if(flats, [](double um) { return um < 0.51; }, miss_um);
  std::string text = fmt::format("{} of {} within 0.5 µm of a layer boundary", met, flats.size());
  if (met < std::ssize(flats)) {
    text += fmt::format("; at worst {} µm off, at Z {} mm", rounded(miss_um(worst), 1),
                        rounded(worst.flat.height_mm, 3));
  }
  return text;
}

}  // namespace

TableRows plate_rows(const PlateSummary& summary) {
  TableRows rows;
  if (std::ranges::count(summary.reasons, LayerReason::user) < std::ssize(summary.reasons)) {
    rows.push_back({"Layer plan", reasons_text(summary.reasons)});
  }
  if (!summary.flats.empty()) {
    rows.push_back({"Flats", flats_text(summary.flats)});
  }
  const bool several = summary.parts.size() > 1;
  for (std::size_t index = 0; index < summary.parts.size(); ++index) {
    rows.push_back({several ? fmt::format("Part {}", index + 1) : "Part",
                    part_text(summary.parts[index], several)});
  }
  return rows;
}

}  // namespace runnel
