#include <map>

#include <fmt/core.h>

#include "core/text.hpp"
#include "formats/printer/masks/png_mask.hpp"
#include "formats/printer/masks/turns.hpp"
#include "formats/printer/reading.hpp"
#include "formats/printer/sl1/sl1.hpp"

namespace runnel {
namespace {

// Lines of "key = value".
class IniSettings {
 public:
  IniSettings(const char* member, std::string_view text) : member_(member) {
    while (!text.empty()) {
      const std::string_view line = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(line.size() + 1, text.size()));
      if (const std::size_t equals = line.find('='); equals != std::string_view::npos) {
        values_[std::string(trimmed(line.substr(0, equals)))] = trimmed(line.substr(equals + 1));
      }
    }
  }

  [[nodiscard]] std::string text(const std::string& key) const {
    const auto found = values_.find(key);
    return found == values_.end() ? "" : found->second;
  }
  [[nodiscard]] std::optional<double> number_if_any(const std::string& key) const {
    return parse_number(text(key));
  }
  [[nodiscard]] Result<double> number(const std::string& key) const {
    const std::optional<double> value = number_if_any(key);
    if (!value || !std::isfinite(*value)) {
      return damaged_printer_file(member_, key + " is missing or not a number");
    }
    return *value;
  }
  [[nodiscard]] Result<std::size_t> count(const std::string& key, double least) const {
    RUNNEL_TRY(const double value, number(key));
    if (value < least || value > 1e15 || value != std::floor(value)) {
      return damaged_printer_file(member_, fmt::format("{} cannot be {}", key, value));
    }
    return static_cast<std::size_t>(value);
  }

 private:
  const char* member_;
  std::map<std::string, std::string> values_;
};

// Prusa's own printers need no word about their screen.
Result<std::string> sl1_slicer_settings(const ZipReader& zip, const std::string& model) {
  if (zip.has(sl1_slicer_member) || (model != "SL1" && model != "SL1S")) {
    return zip.read(sl1_slicer_member, max_settings_bytes);
  }
  return std::string(
             "display_orientation = portrait\ndisplay_mirror_x = 1\ndisplay_mirror_y = 0\n"
             "display_pixels_x = 2560\n") +
         (model == "SL1" ? "display_pixels_y = 1440\ndisplay_width = 120.96\ndisplay_height = 68.04"
                         : "display_pixels_y = 1620\ndisplay_width = 128\ndisplay_height = 81");
}

Result<void> read_sl1_screen(const IniSettings& slicer, PrinterFile& file) {
  const std::string orientation = slicer.text("display_orientation");
  if (orientation != "portrait" && orientation != "landscape") {
    return damaged_printer_file(sl1_slicer_member,
                                "display_orientation is neither portrait nor landscape");
  }
  file.header.portrait = orientation == "portrait";
  RUNNEL_TRY(const double width_px, slicer.number("display_pixels_x"));
  RUNNEL_TRY(const double height_px, slicer.number("display_pixels_y"));
  RUNNEL_TRY(const double width_mm, slicer.number("display_width"));
  RUNNEL_TRY(const double height_mm, slicer.number("display_height"));
  RUNNEL_TRY(const double flag_x, slicer.number("display_mirror_x"));
  RUNNEL_TRY(const double flag_y, slicer.number("display_mirror_y"));
  Screen& screen = file.stack.screen;
  RUNNEL_TRY(screen,
             checked_screen(width_px, height_px, width_mm / width_px, height_mm / height_px));
  const Sl1Mirroring mirroring = sl1_mirroring({flag_x != 0, flag_y != 0}, file.header.portrait);
  screen.mirror_x = mirroring.x;
  screen.mirror_y = mirroring.y;
  return {};
}

Result<void> read_sl1_layers(const IniSettings& job, const IniSettings& slicer, PrinterFile& file) {
  Sl1Layers told;
  RUNNEL_TRY(told.thickness_mm, job.number("layerHeight"));
  RUNNEL_TRY(told.exposure_s, job.number("expTime"));
  RUNNEL_TRY(told.first_exposure_s, job.number("expTimeFirst"));
  RUNNEL_TRY(told.ramp_layers, job.count("numFade", 2));
  const std::optional<double> told_first_mm = job.number_if_any("layerHeightFirst");
  told.first_thickness_mm = told_first_mm.value_or(
      slicer.number_if_any("initial_layer_height").value_or(told.thickness_mm));
  if (!told_first_mm && std::abs(told.first_thickness_mm - 0.05) > 1e-6) {
    file.warnings.push_back(
        {.code = "first_layer_untold",
         .place = layer_place(0),
         .cause = fmt::format("it was sliced {:g} µm thick, but without layerHeightFirst Prusa's "
                              "printers take 50 µm",
                              told.first_thickness_mm * 1000)});
  }
  RUNNEL_TRY(const std::size_t fast, job.count("numFast", 0));
  RUNNEL_TRY(const std::size_t slow, job.count("numSlow", 0));
  RUNNEL_CHECK(check_layer_count(fast + slow));
  Stack& stack = file.stack;
  for (std::size_t index = 0; index < fast + slow; ++index) {
    stack.layers.push_back(told.layer(index));
  }
  stack.bottom_layers = 1;
  stack.transition_layers = told.ramp_layers - 2;
  return finish_stack(stack);
}

}  // namespace

Result<PrinterFile> read_sl1(std::string bytes, const Progress& progress) {
  RUNNEL_TRY(const auto zip, ZipReader::open(std::move(bytes)));
  RUNNEL_TRY(const std::string job_text, zip->read(sl1_job_member, max_settings_bytes));
  const IniSettings job(sl1_job_member, job_text);
  RUNNEL_TRY(const std::string slicer_text, sl1_slicer_settings(*zip, job.text("printerModel")));
  const IniSettings slicer(sl1_slicer_member, slicer_text);

  PrinterFile file{.header = {.format = "SL1",
                              .software = field_text(job.text("prusaSlicerVersion")),
                              .machine_name = field_text(job.text("printerModel")),
                              .z_travel_mm = slicer.number_if_any("max_print_height")},
                   .holds_lift = false,
                   .holds_rest = false};
  if (const auto volume_ml = job.number_if_any("usedMaterial")) {
    file.header.volume_mm3 = *volume_ml * 1000;
  }
  RUNNEL_CHECK(read_sl1_screen(slicer, file));
  RUNNEL_CHECK(read_sl1_layers(job, slicer, file));

  const std::string prefix = job.text("jobDir").substr(0, 1000);
  const auto name_of_layer = [&](std::size_t index) {
    return fmt::format("{}{:05}.png", prefix, index);
  };
  std::vector<std::string> names(file.stack.layers.size());
  for (std::size_t index = 0; index < names.size(); ++index) {
    names[index] = name_of_layer(index);
  }
  if (zip->has(name_of_layer(names.size()))) {
    return damaged_printer_file(sl1_job_member,
                                "there are more masks than numFast and numSlow say");
  }
  const auto decode = [screen = file.stack.screen,
                       portrait = file.header.portrait](std::string_view png) -> Result<Mask> {
    if (!portrait) {
      return decode_png_mask(png, screen.width_px, screen.height_px);
    }
    const int columns = screen.height_px;
    const int rows = screen.width_px;
    RUNNEL_TRY(const Mask upright, decode_png_mask(png, columns, rows));
    return from_portrait(upright);
  };
  RUNNEL_CHECK(attach_members(file.stack, zip, names, decode, progress));
  return file;
}

}  // namespace runnel
