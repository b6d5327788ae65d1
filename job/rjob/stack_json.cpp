#include "job/rjob/stack_json.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"

namespace runnel {
namespace {

std::optional<VatSlide> vat_slide_from_json(const Json& layer) {
  if (!layer.contains("in_air")) {
    return std::nullopt;
  }
  const Json& slide = layer.at("in_air");
  return VatSlide{.travel_mm = slide.at("slide_mm"), .speed_mm_s = slide.at("slide_mm_s")};
}

// These ranges hold whatever a profile allows, and keep every sum finite.
bool is_layer_length(double length_mm) {
  return length_mm >= 0 && length_mm <= 20'000;
}

bool is_layer_speed(double speed_mm_s) {
  return speed_mm_s >= 1e-6 && speed_mm_s <= 1e6;
}

bool is_layer_pause(double time_s) {
  return time_s >= 0 && time_s <= 24 * 3600;
}

// The part must be lifted out of the vat for both slides.
bool can_slide_vat(const Layer& before, const Layer& layer) {
  return !layer.in_air ||
         (layer.in_air->travel_mm > 0 && is_layer_length(layer.in_air->travel_mm) &&
          is_layer_speed(layer.in_air->speed_mm_s) && layer.thickness_mm == 0 &&
          before.lift.height_mm > 0 && layer.lift.height_mm > 0);
}

Layer layer_from_json(const Json& json) {
  return {.top_mm = json.at("top_mm"),
          .thickness_mm = json.at("thickness_mm"),
          .exposure_s = json.at("exposure_s"),
          .power = json.at("power"),
          .lift = {.height_mm = json.at("lift_mm"),
                   .speed_mm_s = json.at("lift_mm_s"),
                   .retract_mm_s = json.at("retract_mm_s"),
                   .rest_s = json.at("rest_s"),
                   .wait_s = json.at("wait_s")},
          .mask = static_cast<std::size_t>(count_at(json, "mask")),
          .shifted = json.at("shifted"),
          .in_air = vat_slide_from_json(json)};
}

bool is_possible(const Layer& layer, double below_mm, std::size_t mask_count) {
  const Lift& lift = layer.lift;
  return layer.thickness_mm >= 0 && is_layer_length(layer.top_mm) &&
         std::abs(below_mm + layer.thickness_mm - layer.top_mm) < 1e-6 && layer.exposure_s >= 0 &&
         layer.exposure_s <= max_exposure_s && layer.power >= 0 && layer.power <= 1 &&
         is_layer_length(lift.height_mm) && is_layer_speed(lift.speed_mm_s) &&
         is_layer_speed(lift.retract_mm_s) && is_layer_pause(lift.rest_s) &&
         is_layer_pause(lift.wait_s) && layer.mask < mask_count;
}

}  // namespace

Json stack_to_json(const Stack& stack) {
  Json layers = Json::array();
  for (const Layer& layer : stack.layers) {
    layers.push_back({{"top_mm", layer.top_mm},
                      {"thickness_mm", layer.thickness_mm},
                      {"exposure_s", layer.exposure_s},
                      {"power", layer.power},
                      {"rest_s", layer.lift.rest_s},
                      {"lift_mm", layer.lift.height_mm},
                      {"lift_mm_s", layer.lift.speed_mm_s},
                      {"wait_s", layer.lift.wait_s},
                      {"retract_mm_s", layer.lift.retract_mm_s},
                      {"mask", layer.mask},
                      {"shifted", layer.shifted}});
    if (layer.in_air) {
      layers.back()["in_air"] = {{"slide_mm", layer.in_air->travel_mm},
                                 {"slide_mm_s", layer.in_air->speed_mm_s}};
    }
  }
  const PixelBox& box = stack.extent;
  return {{"bottom_layers", stack.bottom_layers},
          {"transition_layers", stack.transition_layers},
          {"extent_px",
           {{"left", box.left}, {"top", box.top}, {"right", box.right}, {"bottom", box.bottom}}},
          {"layers", std::move(layers)}};
}

Stack stack_from_json(const Json& json, const Screen& screen, std::size_t mask_count) {
  const Json& box = json.at("extent_px");
  Stack stack{.screen = screen,
              .bottom_layers = static_cast<std::size_t>(count_at(json, "bottom_layers")),
              .transition_layers = static_cast<std::size_t>(count_at(json, "transition_layers")),
              .extent = {count_at(box, "left"), count_at(box, "top"), count_at(box, "right"),
                         count_at(box, "bottom")}};
  for (const Json& row : json.at("layers")) {
    const Layer before = stack.layers.empty() ? Layer{} : stack.layers.back();
    const Layer& layer = stack.layers.emplace_back(layer_from_json(row));
    if (!is_possible(layer, before.top_mm, mask_count) || !can_slide_vat(before, layer)) {
      throw std::invalid_argument(fmt::format("layer {} is impossible", stack.layers.size()));
    }
  }
  if (stack.layers.empty() || stack.layers.size() > max_layers ||
      stack.bottom_layers + stack.transition_layers > stack.layers.size() ||
      stack.extent.width() < 0 || stack.extent.height() < 0 ||
      stack.extent.right > screen.width_px || stack.extent.bottom > screen.height_px) {
    throw std::invalid_argument("the number of layers, or their extent, is impossible");
  }
  return stack;
}

}  // namespace runnel
