#include "production/files/file_profiles.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "formats/printer/layer_pattern.hpp"
#include "formats/printer/masks/refit.hpp"
#include "formats/printer/printer_formats.hpp"
#include "machines/catalogue.hpp"

namespace runnel {
namespace {

constexpr const char* unknown_resin_toml = R"(format = 1
kind = "resin"
name = "unknown-resin"
title = "The unknown resin of a converted file"
# A printer file does not say how its resin cures. These values are placeholders.
assumed = ["cure", "bottom", "density_g_ml"]
density_g_ml = 1.1

[cure]
penetration_um = 100.0
critical_time_s = 1.0
overlap_um = 0.0

[bottom]
layers = 0
exposure_s = 1.0
transition_layers = 0
)";

// For a derived printer whose file gives no motion.
constexpr Lift stand_in_lift{.height_mm = 5, .speed_mm_s = 1, .retract_mm_s = 2.5, .rest_s = 1};
constexpr double slowest_lift_mm_s = 0.001;

bool repeats_exposures(const Stack& stack) {
  return std::ranges::find(stack.layers, 0.0, &Layer::thickness_mm) != stack.layers.end();
}

bool is_printer_of(const Printer& printer, const PrinterFile& file, std::string_view format) {
  const Screen& screen = file.stack.screen;
  // Each of Anycubic's suffixes belongs to one model, and other slicers misspell its name.
  const bool named =
      lower_case(printer.file_machine_name) == lower_case(file.header.machine_name) ||
      (printer.file_format == format && (format == "pm4u" || format == "pwsz"));
  return named && same_grid(printer.screen, screen) && printer.screen.mirror_x == screen.mirror_x &&
         printer.screen.mirror_y == screen.mirror_y &&
         (printer.per_layer_settings || !file.header.per_layer_settings) &&
         (printer.repeat_exposures || !repeats_exposures(file.stack)) &&
         (printer.shifting_optic || std::ranges::none_of(file.stack.layers, &Layer::shifted)) &&
         check_layers_fit(file.stack, printer);
}

Lift completed_lift(Lift lift, const PrinterFile& file, const Lift& usual) {
  if (!file.holds_lift) {
    lift.height_mm = usual.height_mm;
  }
  if (!file.holds_lift || lift.speed_mm_s < slowest_lift_mm_s) {
    lift.speed_mm_s = usual.speed_mm_s;
  }
  if (!file.holds_lift || lift.retract_mm_s < slowest_lift_mm_s) {
    lift.retract_mm_s = usual.retract_mm_s;
  }
  if (!file.holds_rest) {
    lift.rest_s = usual.rest_s;
  }
  return lift;
}

std::string lift_toml(const Lift& lift) {
  return fmt::format("height_mm = {}\nspeed_mm_s = {}\nretract_mm_s = {}\nrest_s = {}\n",
                     lift.height_mm, lift.speed_mm_s, lift.retract_mm_s, lift.rest_s);
}

std::string toml_quoted(const std::string& text) {
  return json_text(Json(text));  // TOML reads JSON's escapes.
}

// The limits are wide enough for all that the file asks.
std::string derived_limits_toml(const PrinterFile& file) {
  double thinnest_um = 10;
  double thickest_um = 200;
  double height_mm = file.header.z_travel_mm.value_or(0);
  height_mm = height_mm > 0 && height_mm <= 10000 ? height_mm : 0;
  double speed_mm_s = 5;
  for (const Layer& layer : file.stack.layers) {
    if (layer.thickness_mm > 0) {
      thinnest_um = std::min(thinnest_um, layer.thickness_mm * 1000);
      thickest_um = std::max(thickest_um, layer.thickness_mm * 1000);
    }
    const Lift lift = completed_lift(layer.lift, file, stand_in_lift);
    height_mm = std::max(height_mm, std::ceil(layer.top_mm + lift.height_mm));
    speed_mm_s = std::max({speed_mm_s, lift.speed_mm_s, lift.retract_mm_s});
  }
  return fmt::format(
      "[layers]\nmin_um = {}\nmax_um = {}\nstep_um = 0.01\nper_layer_settings = {}\n"
      "repeat_exposures = {}\n\n[axes.z]\nmin_mm = 0\nmax_mm = {}\nspeed_mm_s = {}\n",
      thinnest_um, thickest_um, file.header.per_layer_settings, repeats_exposures(file.stack),
      height_mm, speed_mm_s);
}

std::string derived_printer_toml(const PrinterFile& file, std::string_view format) {
  const PrinterFileHeader& header = file.header;
  const Screen& screen = file.stack.screen;
  const LayerPattern pattern = layer_pattern(file.stack);
  const std::string name = header.machine_name.empty() ? "unnamed printer" : header.machine_name;
  return fmt::format(
      "format = 1\nkind = \"printer\"\nname = {}\n"
      "assumed = [{}\"layers\", {}\"axes.z\"]\n\n"
      "[screen]\npixels_x = {}\npixels_y = {}\npitch_x_um = {}\npitch_y_um = {}\n"
      "mirror_x = {}\nmirror_y = {}\ngrey_levels = {}\nshifting_optic = {}\n\n"
      "[light]\nadjustable_power = {}\n\n{}\n[lift]\ntilting_vat = {}\n{}\n[bottom_lift]\n{}\n"
      "[file]\nformat = \"{}\"\nmachine_name = {}\nportrait = {}\n",
      toml_quoted(name + " (from the file)"), file.holds_mirroring ? "" : "\"screen.mirror_x\", ",
      file.holds_lift ? "" : "\"lift\", \"bottom_lift\", ", screen.width_px, screen.height_px,
      rounded(screen.pitch_x_mm * 1000, 6), rounded(screen.pitch_y_mm * 1000, 6), screen.mirror_x,
      screen.mirror_y, header.grey_levels, std::ranges::any_of(file.stack.layers, &Layer::shifted),
      std::ranges::min(file.stack.layers, {}, &Layer::power).power < 1, derived_limits_toml(file),
      !file.holds_lift, lift_toml(completed_lift(pattern.normal.lift, file, stand_in_lift)),
      lift_toml(completed_lift(pattern.bottom.lift, file, stand_in_lift)), format,
      toml_quoted(name), header.portrait);
}

Result<Printer> printer_of_file(const PrinterFile& file, const std::string& path) {
  const std::string_view format = find_printer_format(path)->suffix.substr(1);
  RUNNEL_TRY(const std::vector<ProfileInfo> profiles, built_in_profiles());
  std::optional<Printer> found;
  for (const ProfileInfo& profile : profiles) {
    if (profile.kind != ProfileKind::printer) {
      continue;
    }
    RUNNEL_TRY(Printer printer, load_printer(profile.name));
    const bool by_name = printer.file_machine_name == file.header.machine_name;
    if (is_printer_of(printer, file, format) && (by_name || !found)) {
      found = std::move(printer);
    }
  }
  if (found) {
    return std::move(*found);
  }
  Result<Printer> derived = parse_printer({path, derived_printer_toml(file, format)});
  if (!derived) {
    return Error{.file = path,
                 .cause = "it describes no possible printer: " + derived.error().cause,
                 .remedy = "The file is damaged: copy it again, or slice it again."};
  }
  return derived;
}

Result<void> drop_spare_layer(Stack& stack) {
  RUNNEL_TRY(const Mask last, stack.masks->mask(stack.layers.back().mask));
  if (stack.layers.size() > 1 && last.runs().empty()) {
    stack.layers.pop_back();
    stack.bottom_layers = std::min(stack.bottom_layers, stack.layers.size());
    stack.transition_layers =
        std::min(stack.transition_layers, stack.layers.size() - stack.bottom_layers);
  }
  return {};
}

}  // namespace

Result<Print> print_of_file(const PrinterFile& file, const std::string& path) {
  Print print{.stack = file.stack};
  RUNNEL_TRY(print.printer, printer_of_file(file, path));
  RUNNEL_TRY(print.resin, parse_resin({unknown_resin_name, unknown_resin_toml}));
  print.stack.screen = print.printer.screen;
  for (std::size_t index = 0; index < print.stack.layers.size(); ++index) {
    Lift& lift = print.stack.layers[index].lift;
    lift = completed_lift(lift, file, usual_lift(print, index));
  }
  return print;
}

Result<Job> job_from_printer_file(const std::string& path, bool hashed, const Progress& progress,
                                  std::vector<Warning>& warnings) {
  RUNNEL_TRY(PrinterFile file, read_printer_file(path, progress));
  if (file.may_end_in_spare_layer) {
    RUNNEL_CHECK(drop_spare_layer(file.stack));
  }
  warnings = file.warnings;
  if (!file.holds_mirroring) {
    warnings.push_back({.code = "mirroring_assumed",
                        .place = path,
                        .cause = "it does not say how its masks are mirrored, so X is assumed",
                        .remedy = "Check the part's hand with `runnel inspect --picture`."});
  }
  if (file.motion_simplified) {
    warnings.push_back({.code = "motion_simplified",
                        .place = path,
                        .cause = "its lifts become single stages, and any pause or wait before a "
                                 "lift is left out"});
  }
  Job job{.name = stem_of(path)};
  RUNNEL_TRY(job.process, print_of_file(file, path));
  if (hashed) {
    RUNNEL_TRY(const std::string bytes, read_file(path, max_printer_file_bytes));
    job.inputs = {{file_name_of(path), sha256_hex(bytes)}};
  }
  return job;
}

Result<void> check_layers_fit(const Stack& stack, const Printer& printer) {
  constexpr double same_um = 1e-3;
  const LayerLimits& limits = printer.layers;
  for (std::size_t index = 0; index < stack.layers.size(); ++index) {
    const double thickness_um = stack.layers[index].thickness_mm * 1000;
    if (thickness_um > 0 &&
        (thickness_um < limits.min_um - same_um || thickness_um > limits.max_um + same_um ||
         std::abs(std::remainder(thickness_um, limits.step_um)) > same_um)) {
      return Error{
          .code = ErrorCode::unsupported,
          .place = fmt::format("layer {}", index + 1),
          .cause = fmt::format("it is {} µm thick, but {} makes {} to {} µm in steps of {} µm",
                               rounded(thickness_um, 3), printer.info.name, limits.min_um,
                               limits.max_um, limits.step_um),
          .remedy = "Slice the model again for this printer."};
    }
  }
  if (const double top_mm = stack.layers.back().top_mm; top_mm > printer.z_travel_mm()) {
    return Error{
        .code = ErrorCode::does_not_fit,
        .place = "along Z",
        .cause = fmt::format("the part does not fit: it is {} mm high, and {} reaches {} mm",
                             rounded(top_mm, 3), printer.info.name, printer.z_travel_mm()),
        .remedy = "Choose a taller printer."};
  }
  return {};
}

}  // namespace runnel
