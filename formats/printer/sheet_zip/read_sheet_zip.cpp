#include <cmath>

#include <fmt/core.h>
#include <pugixml.hpp>

#include "core/text.hpp"
#include "formats/printer/layer_pattern.hpp"
#include "formats/printer/losses.hpp"
#include "formats/printer/masks/png_mask.hpp"
#include "formats/printer/reading.hpp"
#include "formats/printer/sheet_zip/sheet_zip.hpp"

namespace runnel {
namespace {

// Hands out the attributes of one element, and keeps the first fault for check().
class SheetElement {
 public:
  SheetElement(pugi::xml_node node, std::string place) : node_(node), place_(std::move(place)) {}

  double number(const char* key) {
    const std::optional<double> value = parse_number(node_.attribute(key).value());
    const bool is_sound = value && std::isfinite(*value);
    require(is_sound, key, "a number");
    return is_sound ? *value : 0;
  }
  std::size_t count(const char* key) {
    const double value = number(key);
    const bool is_sound = value >= 0 && value <= 1e9 && value == std::floor(value);
    require(is_sound, key, "a count");
    return is_sound ? static_cast<std::size_t>(value) : 0;
  }
  bool flag(const char* key) {
    const std::string_view value = node_.attribute(key).value();
    require(value == "true" || value == "false", key, "true or false");
    return value == "true";
  }
  [[nodiscard]] Result<void> check() const { return fault_; }

 private:
  void require(bool holds, const char* key, const char* kind) {
    if (!holds && fault_) {
      fault_ = damaged_printer_file(fmt::format("{}, {}", sheet_member, place_),
                                    fmt::format("{} is missing or not {}", key, kind));
    }
  }

  pugi::xml_node node_;
  std::string place_;
  Result<void> fault_;
};

Result<pugi::xml_node> parse_sheet(const ZipReader& zip, pugi::xml_document& sheet) {
  if (!zip.has(sheet_member)) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = fmt::format("this ZIP has no {}, so it is not Runnel's", sheet_member),
                 .remedy = "If it is a printer file of another kind, give it its own suffix."};
  }
  RUNNEL_TRY(const std::string text, zip.read(sheet_member, max_settings_bytes));
  if (const auto parsed = sheet.load_buffer(text.data(), text.size()); !parsed) {
    return damaged_printer_file(fmt::format("{}, byte {}", sheet_member, parsed.offset),
                                fmt::format("this is not XML ({})", parsed.description()));
  }
  const pugi::xml_node root = sheet.child(sheet_root);
  SheetElement element(root, fmt::format("<{}>", sheet_root));
  const std::size_t version = element.count("version");
  RUNNEL_CHECK(element.check());
  if (version != sheet_version) {
    return Error{.code = ErrorCode::unsupported,
                 .place = sheet_member,
                 .cause = fmt::format("the sheet has version {}, but this Runnel reads {}", version,
                                      sheet_version),
                 .remedy = "Use a newer Runnel."};
  }
  return root;
}

Result<Screen> read_sheet_screen(pugi::xml_node node) {
  SheetElement element(node, "<screen>");
  const double width_px = element.number("pixels_x");
  const double height_px = element.number("pixels_y");
  const double pitch_x_um = element.number("pitch_x_um");
  const double pitch_y_um = element.number("pitch_y_um");
  const bool mirror_x = element.flag("mirror_x");
  const bool mirror_y = element.flag("mirror_y");
  RUNNEL_CHECK(element.check());
  RUNNEL_TRY(Screen screen,
             checked_screen(width_px, height_px, pitch_x_um / 1000, pitch_y_um / 1000));
  screen.mirror_x = mirror_x;
  screen.mirror_y = mirror_y;
  return screen;
}

// Gives the name of each layer's mask.
Result<std::vector<std::string>> read_sheet_layers(pugi::xml_node list, Stack& stack) {
  SheetElement counts(list, "<layers>");
  stack.bottom_layers = counts.count("bottom");
  stack.transition_layers = counts.count("transition");
  RUNNEL_CHECK(counts.check());
  std::vector<std::string> names;
  std::vector<double> tops_mm;
  for (const pugi::xml_node node : list.children("layer")) {
    SheetElement row(node, layer_place(names.size()));
    names.emplace_back(node.attribute("mask").value());
    tops_mm.push_back(row.number("top_mm"));
    stack.layers.push_back({.thickness_mm = row.number("thickness_mm"),
                            .exposure_s = row.number("exposure_s"),
                            .power = row.number("power"),
                            .lift = {.height_mm = row.number("lift_mm"),
                                     .speed_mm_s = row.number("lift_mm_s"),
                                     .retract_mm_s = row.number("retract_mm_s"),
                                     .rest_s = row.number("rest_s"),
                                     .wait_s = row.number("wait_s")},
                            .shifted = row.flag("shifted")});
    RUNNEL_CHECK(row.check());
  }
  RUNNEL_CHECK(check_layer_count(names.size()));
  RUNNEL_CHECK(finish_stack(stack));
  for (std::size_t index = 0; index < names.size(); ++index) {
    const double step_mm = tops_mm[index] - (index == 0 ? 0 : tops_mm[index - 1]);
    if (std::abs(step_mm - stack.layers[index].thickness_mm) > 1e-5) {
      return damaged_printer_file(fmt::format("{}, {}", sheet_member, layer_place(index)),
                                  "top_mm is not thickness_mm above the layer before");
    }
  }
  return names;
}

}  // namespace

Result<PrinterFile> read_sheet_zip(std::string bytes, const Progress& progress) {
  RUNNEL_TRY(const auto zip, ZipReader::open(std::move(bytes)));
  pugi::xml_document sheet;
  RUNNEL_TRY(const pugi::xml_node root, parse_sheet(*zip, sheet));
  const pugi::xml_node printer = root.child("printer");
  PrinterFile file{
      .header = {.format = fmt::format("Runnel ZIP version {}", sheet_version),
                 .software = field_text(root.attribute("written_by").value()),
                 .machine_name = field_text(printer.attribute("name").value()),
                 .z_travel_mm = parse_number(printer.attribute("z_travel_mm").value()),
                 .volume_mm3 = parse_number(root.child("resin").attribute("volume_mm3").value())}};
  Stack& stack = file.stack;
  RUNNEL_TRY(stack.screen, read_sheet_screen(root.child("screen")));
  RUNNEL_TRY(const std::vector<std::string> names, read_sheet_layers(root.child("layers"), stack));
  file.header.per_layer_settings = !same_settings(stack.layers, layers_by_header(stack));
  const auto decode = [screen = stack.screen](std::string_view png) {
    return decode_png_mask(png, screen.width_px, screen.height_px);
  };
  RUNNEL_CHECK(attach_members(stack, zip, names, decode, progress));
  return file;
}

}  // namespace runnel
