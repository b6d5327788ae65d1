#include "production/printing/channel_json.hpp"

#include "core/json_fields.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

// Its centre line, without the points that lie within a few degrees of straight on.
Json channel_line_json(const ChannelPath& path) {
  constexpr double straight_cosine = 0.998;
  Vec3 last_mm = path.front().centre_mm;
  Json line = Json::array({point_json(last_mm)});
  for (std::size_t at = 1; at + 1 < path.size(); ++at) {
    const Vec3 come_mm = path[at].centre_mm - last_mm;
    const Vec3 go_mm = path[at + 1].centre_mm - path[at].centre_mm;
    if (dot(come_mm, go_mm) < straight_cosine * length(come_mm) * length(go_mm)) {
      last_mm = path[at].centre_mm;
      line.push_back(point_json(last_mm));
    }
  }
  line.push_back(point_json(path.back().centre_mm));
  return line;
}

Json channel_json(const Channel& channel, const FlowOptions& options) {
  const ChannelSection& section = channel.section;
  Json json{{"number", channel.number},
            {"roofed", !section.open},
            {"shape", name_of(section.shape)},
            {"width_um", reported_um(section.width_mm)},
            {"height_um", reported_um(section.height_mm)},
            {"length_mm", to_whole_nm(channel.length_mm)},
            {"section_um2", 1e6 * section.area_mm2},
            {"hydraulic_diameter_um", reported_um(section.hydraulic_diameter_mm())},
            {"from_mm", point_json(channel.path.front().centre_mm)},
            {"middle_mm", point_json(channel.middle_mm())},
            {"to_mm", point_json(channel.path.back().centre_mm)},
            {"line_mm", channel_line_json(channel.path)},
            {"dead_ends", channel.dead_ends_mm.size()},
            {"friction_constant", friction_constant(section)}};
  Json& predicted = json["predicted"];
  predicted["resistance_pa_min_per_ul"] = resistance_pa_min_ul(channel, options);
  const std::optional<ChannelFlow> flow = flow_through(channel, options);
  predicted["speed_mm_s"] = flow ? Json(flow->speed_mm_s) : Json();
  predicted["reynolds"] = flow ? Json(flow->reynolds) : Json();
  predicted["pressure_drop_pa"] = flow ? Json(flow->pressure_drop_pa) : Json();
  return json;
}

}  // namespace

Json point_json(Vec3 at) {
  return {to_whole_nm(at.x), to_whole_nm(at.y), to_whole_nm(at.z)};
}

Json json_of(const ChannelNetwork& network, const FlowOptions& flow) {
  Json json{{"channels", Json::array()}, {"ports", Json::array()}};
  for (const Channel& channel : network.channels) {
    json["channels"].push_back(channel_json(channel, flow));
  }
  for (const Port& port : network.ports) {
    json["ports"].push_back({{"at_mm", point_json(port.at_mm)},
                             {"outwards", point_json(port.outwards)},
                             {"diameter_mm", to_whole_nm(port.diameter_mm)}});
  }
  return json;
}

Json json_of(const FlowOptions& flow) {
  Json json{{"flow", nullptr}};
  if (flow.flow_ul_min) {
    json["flow"] = {{"flow_ul_min", *flow.flow_ul_min},
                    {"viscosity_mpa_s", flow.viscosity_mpa_s},
                    {"density_g_ml", flow.density_g_ml}};
  }
  return json;
}

Json json_of(const CheckedPrint& checked) {
  const FlowOptions& flow = checked.options.flow;
  Json json = json_of(flow);
  json["report"] = text_or_null(checked.options.report_path);
  json["networks"] = nullptr;
  for (const SurveyedPart& part : checked.parts) {
    Json network{{"part", part.name},
                 {"tunnels", part.network.tunnels},
                 {"sealed_cavities", part.network.cavities.size()}};
    network.update(json_of(part.network, flow));
    json["networks"].push_back(std::move(network));
  }
  return json;
}

}  // namespace runnel
