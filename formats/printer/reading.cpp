#include "formats/printer/reading.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {
namespace {

constexpr std::size_t max_mask_member_bytes = 100'000'000;
constexpr double max_file_screen_px = 500e6;

class DecodedMasks final : public MaskSource {
 public:
  DecodedMasks(std::size_t count, std::function<Result<Mask>(std::size_t)> decode)
      : count_(count), decode_(std::move(decode)) {}

  [[nodiscard]] std::size_t count() const override { return count_; }
  [[nodiscard]] Result<Mask> mask(std::size_t index) const override { return decode_(index); }

 private:
  std::size_t count_;
  std::function<Result<Mask>(std::size_t)> decode_;
};

Result<Mask> mask_with_place(Result<Mask> mask, const std::string& place) {
  if (!mask) {
    mask.error().place = place;
  }
  return mask;
}

Result<void> check_layer_values(const Layer& layer, std::size_t index) {
  struct Value {
    const char* name;
    double value;
    double most;
    const char* unit;
  };
  const std::array values{Value{"thickness", layer.thickness_mm, 2, "mm"},
                          Value{"exposure", layer.exposure_s, max_exposure_s, "s"},
                          Value{"light power", layer.power * 100, 100, "per cent"},
                          Value{"lift", layer.lift.height_mm, 1000, "mm"},
                          Value{"lift speed", layer.lift.speed_mm_s, 1000, "mm/s"},
                          Value{"retract speed", layer.lift.retract_mm_s, 1000, "mm/s"},
                          Value{"rest", layer.lift.rest_s, 3600, "s"},
                          Value{"wait", layer.lift.wait_s, 3600, "s"}};
  for (const auto& [name, value, most, unit] : values) {
    if (std::isnan(value) || value < 0 || value > most) {
      return damaged_printer_file(
          layer_place(index),
          fmt::format("its {} is {:g} {}, outside 0 to {}", name, value, unit, most));
    }
  }
  for (const double speed_mm_s : {layer.lift.speed_mm_s, layer.lift.retract_mm_s}) {
    if (speed_mm_s > 0 && speed_mm_s < 1e-6) {
      return damaged_printer_file(
          layer_place(index),
          fmt::format("at {:g} mm/s its lift would never come to an end", speed_mm_s));
    }
  }
  return {};
}

// Long equal exposures, then a steady fall to less than half, are bottom layers and their ramp.
void find_ramp(Stack& stack) {
  const std::vector<Layer>& layers = stack.layers;
  std::size_t bottom = 1;
  while (bottom < layers.size() && layers[bottom].exposure_s == layers.front().exposure_s) {
    ++bottom;
  }
  std::size_t normal = bottom;
  const auto fall_s = [&](std::size_t to) {
    return layers[to - 1].exposure_s - layers[to].exposure_s;
  };
  while (normal + 1 < layers.size() && fall_s(normal + 1) > fall_s(normal) / 2) {
    ++normal;
  }
  if (normal < layers.size() && bottom >= stack.bottom_layers &&
      layers[normal].exposure_s < layers.front().exposure_s / 2) {
    stack.bottom_layers = bottom;
    stack.transition_layers = normal - bottom;
  }
}

}  // namespace

Error damaged_printer_file(std::string place, std::string cause) {
  return {.place = std::move(place),
          .cause = std::move(cause),
          .remedy = "The file is damaged or of another kind: copy it again, or slice it again."};
}

std::string layer_place(std::size_t index) {
  return fmt::format("layer {}", index + 1);
}

Result<std::string_view> bytes_at(std::string_view file, std::uint64_t offset, std::uint64_t size,
                                  const std::string& place) {
  if (offset > file.size() || size > file.size() - offset) {
    return damaged_printer_file(
        place, fmt::format("the file is cut short: it has {} bytes, and this needs {} from byte {}",
                           file.size(), size, offset));
  }
  return file.substr(offset, size);
}

std::string field_text(std::string_view field) {
  return printable(trimmed(field.substr(0, std::min<std::size_t>(field.find('\0'), 80))));
}

double float_decimal(float value) {
  return parse_number(fmt::format("{}", value)).value_or(value);
}

double thickness_between_mm(float below_mm, float top_mm, double usual_mm) {
  const double step_mm = static_cast<double>(top_mm) - below_mm;
  const double noise_mm = 2.5e-7 * top_mm;
  for (const double plain_mm :
       {usual_mm, std::round(step_mm * 1e3) / 1e3, std::round(step_mm * 1e4) / 1e4}) {
    if (std::abs(plain_mm - step_mm) <= noise_mm) {
      return plain_mm;
    }
  }
  return step_mm;
}

double two_stage_speed(double first_mm, double first_speed, double second_mm, double second_speed) {
  if (second_mm <= 0 || second_speed <= 0 || first_speed <= 0) {
    return first_speed;
  }
  return (first_mm + second_mm) / (first_mm / first_speed + second_mm / second_speed);
}

Result<Screen> checked_screen(double width_px, double height_px, double pitch_x_mm,
                              double pitch_y_mm) {
  const auto is_count = [](double pixels) { return pixels >= 1 && pixels == std::floor(pixels); };
  const auto is_pitch = [](double pitch_mm) { return pitch_mm >= 1e-4 && pitch_mm <= 1; };
  const std::string size = fmt::format("{:.10g} x {:.10g} pixels", width_px, height_px);
  if (std::max(width_px, height_px) > max_screen_side_px ||
      width_px * height_px > max_file_screen_px) {
    return Error{.code = ErrorCode::past_limit,
                 .place = "screen",
                 .cause = fmt::format("it has {}; the limits are {} a side and {} million in all",
                                      size, max_screen_side_px, max_file_screen_px / 1e6),
                 .remedy = "Check that it is the right file."};
  }
  if (!is_count(width_px) || !is_count(height_px) || !is_pitch(pitch_x_mm) ||
      !is_pitch(pitch_y_mm)) {
    return damaged_printer_file("screen", fmt::format("{} of {:g} x {:g} µm are impossible", size,
                                                      pitch_x_mm * 1000, pitch_y_mm * 1000));
  }
  // Worked out as for a profile, so that equal screens compare equal.
  const auto as_in_profile = [](double pitch_mm) {
    return std::round(pitch_mm * 1e9) / 1e6 / 1000;
  };
  return Screen{.width_px = static_cast<int>(width_px),
                .height_px = static_cast<int>(height_px),
                .pitch_x_mm = as_in_profile(pitch_x_mm),
                .pitch_y_mm = as_in_profile(pitch_y_mm)};
}

Result<void> check_layer_count(std::size_t count) {
  if (count == 0) {
    return damaged_printer_file("", "the file has no layers");
  }
  if (count > max_layers) {
    return Error{.code = ErrorCode::past_limit,
                 .cause = fmt::format("the file has {} layers; the limit is {}", count, max_layers),
                 .remedy = "Check that it is the right file, or slice it with thicker layers."};
  }
  return {};
}

void attach_masks(Stack& stack, std::function<Result<Mask>(std::size_t layer)> decode) {
  for (std::size_t index = 0; index < stack.layers.size(); ++index) {
    stack.layers[index].mask = index;
  }
  stack.masks = std::make_shared<DecodedMasks>(
      stack.layers.size(), [decode = std::move(decode)](std::size_t layer) {
        return mask_with_place(decode(layer), layer_place(layer));
      });
}

Result<void> attach_members(Stack& stack, std::shared_ptr<const ZipReader> zip,
                            const std::vector<std::string>& names,
                            std::function<Result<Mask>(std::string_view code)> decode,
                            const Progress& progress) {
  std::vector<std::string> distinct;
  std::string before;
  for (std::size_t index = 0; index < names.size(); ++index) {
    RUNNEL_CHECK(progress.check());
    if (index == 0 || names[index] != names[index - 1]) {
      RUNNEL_TRY(std::string code, zip->read(names[index], max_mask_member_bytes));
      if (index == 0 || code != before) {
        distinct.push_back(names[index]);
      }
      before = std::move(code);
    }
    stack.layers[index].mask = distinct.size() - 1;
  }
  stack.masks = std::make_shared<DecodedMasks>(
      distinct.size(),
      [zip = std::move(zip), distinct,
       decode = std::move(decode)](std::size_t mask) -> Result<Mask> {
        RUNNEL_TRY(const std::string code, zip->read(distinct[mask], max_mask_member_bytes));
        return mask_with_place(decode(code), printable(distinct[mask]));
      });
  return {};
}

void take_bottom_exposure(PrinterFile& file, double exposure_s) {
  std::vector<Layer>& layers = file.stack.layers;
  bool warned = false;
  for (std::size_t index = 0; index < std::min(file.stack.bottom_layers, layers.size()); ++index) {
    const double listed_s = std::exchange(layers[index].exposure_s, exposure_s);
    if (std::abs(listed_s - exposure_s) > 1e-3 && !std::exchange(warned, true)) {
      file.warnings.push_back(
          {.code = "bottom_by_header",
           .place = layer_place(index),
           .cause = fmt::format("the table of layers has {:g} s, but the header makes it a bottom "
                                "layer of {:g} s, and the header counts",
                                listed_s, exposure_s)});
    }
  }
}

Result<void> finish_stack(Stack& stack) {
  const auto whole_nm = [](double length_mm) { return std::round(length_mm * 1e6) / 1e6; };
  double top_mm = 0;
  for (std::size_t index = 0; index < stack.layers.size(); ++index) {
    Layer& layer = stack.layers[index];
    RUNNEL_CHECK(check_layer_values(layer, index));
    layer.thickness_mm = std::abs(whole_nm(layer.thickness_mm));  // Never -0.
    top_mm = whole_nm(top_mm + layer.thickness_mm);
    layer.top_mm = top_mm;
  }
  if (stack.layers.front().thickness_mm == 0) {
    return damaged_printer_file(layer_place(0), "it has no thickness");
  }
  stack.bottom_layers = std::min(stack.bottom_layers, stack.layers.size());
  stack.transition_layers =
      std::min(stack.transition_layers, stack.layers.size() - stack.bottom_layers);
  stack.extent = {0, 0, stack.screen.width_px, stack.screen.height_px};
  return {};
}

void reconcile_with_header(PrinterFile& file, double thickness_mm, double exposure_s) {
  Stack& stack = file.stack;
  if (file.header.per_layer_settings) {
    if (stack.transition_layers == 0) {
      find_ramp(stack);
    }
    return;
  }
  for (std::size_t index = 0; index < stack.layers.size(); ++index) {
    const Layer& layer = stack.layers[index];
    const bool is_normal = index >= stack.bottom_layers + stack.transition_layers;
    if (std::abs(layer.thickness_mm - thickness_mm) > 1e-4 ||
        (is_normal && std::abs(layer.exposure_s - exposure_s) > 1e-3)) {
      file.warnings.push_back(
          {.code = "table_ignored",
           .place = layer_place(index),
           .cause = fmt::format("it has settings of its own, but the file tells the printer to use "
                                "{:g} µm and {:g} s",
                                thickness_mm * 1000, exposure_s),
           .remedy = "Runnel goes by the layers' own settings; a printer may not."});
      return;
    }
  }
}

}  // namespace runnel
