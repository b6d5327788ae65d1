#include "production/printing/model_summary.hpp"

#include "core/json_fields.hpp"
#include "production/printing/channel_json.hpp"

namespace runnel {

ModelSummary summarise_model(const LoadedModel& loaded, ChannelNetwork network,
                             const FlowOptions& flow) {
  const Mesh& mesh = loaded.model.mesh;
  return {.format = loaded.model.format,
          .triangles = mesh.triangles.size(),
          .box = bounds(mesh),
          .volume_mm3 = signed_volume_mm3(mesh),
          .overlapping = loaded.overlapping,
          .shells = loaded.topology.shells.size(),
          .bodies = loaded.topology.bodies,
          .network = std::move(network),
          .flow = flow};
}

Json json_of(const ModelSummary& summary) {
  const auto triple = [](Vec3 point) { return Json{point.x, point.y, point.z}; };
  Json cavities = Json::array();
  for (const Cavity& cavity : summary.network.cavities) {
    cavities.push_back({{"min_mm", triple(cavity.box.min)},
                        {"max_mm", triple(cavity.box.max)},
                        {"volume_mm3", cavity.volume_mm3}});
  }
  Json json{{"format", summary.format},
            {"triangles", summary.triangles},
            {"min_mm", triple(summary.box.min)},
            {"max_mm", triple(summary.box.max)},
            {"size_mm", triple(summary.box.size())},
            {"volume_mm3", summary.volume_mm3},
            {"overlaps_counted_twice", summary.overlapping},
            {"shells", summary.shells},
            {"bodies", summary.bodies},
            {"tunnels", summary.network.tunnels},
            {"cavities", cavities}};
  json.update(json_of(summary.network, summary.flow));
  json.update(json_of(summary.flow));
  return json;
}

}  // namespace runnel
