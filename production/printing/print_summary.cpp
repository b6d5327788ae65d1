#include "production/printing/print_summary.hpp"

#include "core/json_fields.hpp"

namespace runnel {

PrintSummary summarise_print(const Print& print, StackFacts facts) {
  const Stack& stack = print.stack;
  const Vec3 size_mm{facts.box.width() * stack.screen.pitch_x_mm,
                     facts.box.height() * stack.screen.pitch_y_mm, stack.layers.back().top_mm};
  const double mass_g = facts.volume_mm3 / 1000 * print.resin.density_g_ml;
  return {.printer = print.printer.info.name,
          .resin = print.resin.info.name,
          .screen = stack.screen,
          .layers = stack.layers,
          .bottom_layers = stack.bottom_layers,
          .transition_layers = stack.transition_layers,
          .facts = std::move(facts),
          .size_mm = size_mm,
          .time_s = print_time_s(stack),
          .mass_g = mass_g};
}

Json json_of(const PrintSummary& summary) {
  const Screen& screen = summary.screen;
  Json layers = Json::array();
  for (std::size_t index = 0; index < summary.layers.size(); ++index) {
    const Layer& layer = summary.layers[index];
    layers.push_back(
        {{"top_mm", layer.top_mm},
         {"thickness_mm", layer.thickness_mm},
         {"exposure_s", layer.exposure_s},
         {"area_mm2", summary.facts.layers[index].lit_pixels * screen.pixel_area_mm2()},
         {"in_air", static_cast<bool>(layer.in_air)}});
  }
  return {{"printer", summary.printer},
          {"resin", summary.resin},
          {"screen",
           {{"pixels_x", screen.width_px},
            {"pixels_y", screen.height_px},
            {"pitch_x_um", screen.pitch_x_mm * 1000},
            {"pitch_y_um", screen.pitch_y_mm * 1000},
            {"mirror_x", screen.mirror_x},
            {"mirror_y", screen.mirror_y}}},
          {"size_mm", {summary.size_mm.x, summary.size_mm.y, summary.size_mm.z}},
          {"volume_mm3", summary.facts.volume_mm3},
          {"mass_g", summary.mass_g},
          {"time_s", summary.time_s},
          {"layer_count", summary.layers.size()},
          {"bottom_layers", summary.bottom_layers},
          {"transition_layers", summary.transition_layers},
          {"layers", std::move(layers)}};
}

}  // namespace runnel
