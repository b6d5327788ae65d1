#include <ranges>

#include "core/json_fields.hpp"
#include "production/json_values.hpp"
#include "production/printing/channel_json.hpp"
#include "production/simulation/simulation.hpp"

namespace runnel {
namespace {

Json agreement_json(const Agreement& volumes_mm3) {
  return {{"open_share", volumes_mm3.open_share()},
          {"intersection_over_union", volumes_mm3.intersection_over_union()},
          {"drawn_mm3", volumes_mm3.drawn},
          {"uncured_wall_mm3", volumes_mm3.uncured}};
}

Json narrowest_json(const ChannelPrediction& prediction, Vec3 offset_mm) {
  const CutMeasures& measures = prediction.at_narrowest;
  return {{"at_mm", point_json(prediction.narrowest.centre_mm + offset_mm)},
          {"width_um", reported_um(measures.predicted.width_mm)},
          {"height_um", reported_um(measures.predicted.height_mm)},
          {"section_um2", 1e6 * measures.predicted.area_mm2},
          {"open_share", measures.areas_mm2.open_share()},
          {"intersection_over_union", measures.areas_mm2.intersection_over_union()}};
}

Json predicted_channel_json(const ChannelPrediction& prediction, Vec3 offset_mm,
                            const FlowOptions& flow) {
  const Channel& channel = prediction.channel;
  Json json{{"number", channel.number},
            {"shape", name_of(channel.section.shape)},
            {"roofed", !channel.section.open},
            {"width_um", reported_um(channel.section.width_mm)},
            {"height_um", reported_um(channel.section.height_mm)},
            {"length_mm", to_whole_nm(channel.length_mm)},
            {"middle_mm", point_json(channel.middle_mm() + offset_mm)},
            {"closed", prediction.closed()}};
  json.update(agreement_json(prediction.volumes_mm3));
  json["narrowest"] = narrowest_json(prediction, offset_mm);
  const auto both = [&](double drawn) {
    const std::optional<double>& factor = prediction.resistance_factor;
    return Json{{"drawn", drawn}, {"predicted", factor ? Json(drawn * *factor) : Json()}};
  };
  const double resistance = resistance_pa_min_ul(channel, flow);
  json["resistance_pa_min_per_ul"] = both(resistance);
  json["pressure_drop_pa"] = flow.flow_ul_min ? both(resistance * *flow.flow_ul_min) : Json();
  return json;
}

Json predicted_part_json(const PartPrediction& part, const FlowOptions& flow) {
  Json json{{"name", part.name}, {"copy", part.copy}, {"channels", Json::array()}};
  for (const ChannelPrediction& channel : part.channels) {
    json["channels"].push_back(predicted_channel_json(channel, part.offset_mm, flow));
  }
  json["ports"] = json_of(ChannelNetwork{.ports = part.ports}, flow)["ports"];
  return json;
}

Json port_groups_json(PortGroups groups) {
  for (std::vector<std::size_t>& group : groups) {
    for (std::size_t& port : group) {
      ++port;
    }
  }
  return groups;
}

Json voxels_json(const VoxelPrediction& voxels) {
  constexpr std::size_t most_listed_gel = 100;
  Json json{{"voids", Json::array()},
            {"loose_gel", {{"count", voxels.loose_gel.size()}, {"largest", Json::array()}}}};
  for (const VoidPrediction& one : voxels.voids) {
    json["voids"].push_back({{"min_mm", point_json(one.box_mm.min)},
                             {"max_mm", point_json(one.box_mm.max)},
                             {"drawn_mm3", one.drawn_mm3},
                             {"open_share", one.open_mm3 / one.drawn_mm3},
                             {"pieces", one.pieces}});
  }
  for (const LoosePiece& gel : voxels.loose_gel | std::views::take(most_listed_gel)) {
    json["loose_gel"]["largest"].push_back({{"layer", gel.layer + 1},
                                            {"at_mm", point_json(gel.at_mm)},
                                            {"volume_mm3", gel.volume_mm3}});
  }
  return json;
}

Json cure_json(const CureModel& model) {
  Json blur = Json::array();
  for (const BlurTerm& term : model.blur) {
    blur.push_back({{"sigma_um", term.sigma_um}, {"share", term.share}});
  }
  return {{"penetration_um", model.penetration_um},
          {"critical_time_s", model.critical_time_s},
          {"blur", std::move(blur)}};
}

}  // namespace

Json json_of(const PrintSimulation& simulation) {
  const SimulateRequest& request = simulation.request;
  constexpr std::array design_names{"job", "model", "masks"};
  Json json{{"input", request.input_path},
            {"simulated", true},
            {"process", "print"},
            {"printer", simulation.printer},
            {"resin", simulation.resin},
            {"cure", cure_json(simulation.model)},
            {"dose", request.dose},
            {"assumed", simulation.assumed},
            {"design", design_names.at(static_cast<std::size_t>(simulation.design))}};
  json.update(json_of(request.flow));
  const Agreement all = agreement_mm3(simulation.parts);
  json.update(agreement_json(all));
  if (all.drawn <= 0) {
    json["open_share"] = nullptr;
    json["intersection_over_union"] = nullptr;
  }
  json["parts"] = Json::array();
  for (std::size_t index = 0; index < simulation.parts.size(); ++index) {
    Json part = predicted_part_json(simulation.parts[index], request.flow);
    part["port_groups"] = {
        {"drawn", port_groups_json(simulation.voxels.drawn_groups[index])},
        {"predicted", port_groups_json(simulation.voxels.predicted_groups[index])}};
    json["parts"].push_back(std::move(part));
  }
  json.update(voxels_json(simulation.voxels));
  json["picture"] = text_or_null(request.picture_path);
  return json;
}

}  // namespace runnel
