#include "cli/text/meniscus_rows.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {

TableRows meniscus_rows(const MeniscusSummary& summary) {
  TableRows rows;
  if (summary.slopes == 0) {
    rows.push_back({"Up-facing", "no slope gets a meniscus"});
  } else {
    rows.push_back({"Up-facing",
                    fmt::format("{} mm² on {} get a meniscus, in {} and with {}",
                                rounded(summary.smoothed_mm2, 2), counted(summary.slopes, "slope"),
                                counted(summary.dips_mm.size(), "dip"),
                                counted(summary.added_slices_mm.size(), "added slice"))});
  }
  for (const auto& [area_mm2, reason] :
       {std::pair{summary.channel_mm2, "in or over a channel or another void"},
        std::pair{summary.thin_mm2, "so thin that the light would cure the underside"},
        std::pair{summary.fine_mm2, "within the tolerance as they are"}}) {
    if (area_mm2 >= 0.005) {
      rows.push_back(
          {"", fmt::format("{} mm² keep their steps: {}", rounded(area_mm2, 2), reason)});
    }
  }
  if (summary.slopes > 0) {
    const auto error_text = [](const SurfaceError& error) {
      return fmt::format("{} and {} µm", fixed(error.largest_um, 1), fixed(error.mean_um, 1));
    };
    rows.push_back({"", fmt::format("largest and mean error {} (predicted, with sharp edges)",
                                    error_text(summary.planned))});
    rows.push_back(
        {"", fmt::format("against {} for layers alone, and {} for one dip",
                         error_text(summary.layers_alone), error_text(summary.one_dip))});
  }
  return rows;
}

}  // namespace runnel
