#include "production/printing/plate_summary.hpp"

#include "core/json_fields.hpp"

namespace runnel {

PlateSummary summarise_plate(const Sliced& sliced) {
  PlateSummary summary{.reasons = sliced.plan.reasons};
  for (const PlacedPart& part : *sliced.plate) {
    PartSummary& row = summary.parts.emplace_back(PartSummary{.name = part.name,
                                                              .copy = part.copy,
                                                              .dose = part.dose,
                                                              .turned_deg = part.turned_deg,
                                                              .box = bounds(part.mesh)});
    for (const Feature& feature : part.features) {
      row.feature_area_mm2 += feature.area_mm2;
    }
  }
  for (const Flat& flat : sliced.plan.flats) {
    summary.flats.push_back({flat, 1000 * height_error_mm(flat.height_mm, sliced.plan.tops_mm)});
  }
  return summary;
}

Json json_of(const PlateSummary& summary) {
  Json json{{"parts", Json::array()}, {"flats", Json::array()}, {"layer_reasons", Json::array()}};
  for (const PartSummary& part : summary.parts) {
    const Vec3 size_mm = part.box.size();
    json["parts"].push_back(
        {{"name", part.name},
         {"copy", part.copy},
         {"dose", part.dose},
         {"turned_deg", {part.turned_deg.x, part.turned_deg.y, part.turned_deg.z}},
         {"position_mm", {to_whole_nm(part.box.centre().x), to_whole_nm(part.box.centre().y)}},
         {"size_mm", {to_whole_nm(size_mm.x), to_whole_nm(size_mm.y), to_whole_nm(size_mm.z)}},
         {"feature_area_mm2", part.feature_area_mm2}});
  }
  for (const auto& [flat, error_um] : summary.flats) {
    json["flats"].push_back({{"height_mm", flat.height_mm},
                             {"floor_mm2", flat.floor_mm2},
                             {"roof_mm2", flat.roof_mm2},
                             {"error_um", error_um}});
  }
  for (const LayerReason reason : summary.reasons) {
    json["layer_reasons"].push_back(name_of(reason));
  }
  return json;
}

}  // namespace runnel
