#include <fmt/core.h>

#include "geometry/drawing/svg/elements.hpp"

namespace runnel {
namespace {

// Two makers are known to mean another size by a pixel.
std::pair<double, const char*> svg_px_per_inch(pugi::xml_node root, std::string_view prologue) {
  const std::string_view inkscape = root.attribute("inkscape:version").value();
  if (inkscape.starts_with("0.") && inkscape < "0.92") {
    return {90, "Inkscape before 0.92"};
  }
  // Its "Export As" leaves out the comment, but names layers in an attribute of its own.
  if (prologue.find("Adobe Illustrator") != std::string_view::npos ||
      (inkscape.empty() &&
       (!root.attribute("data-name").empty() || !root.child("g").attribute("data-name").empty()))) {
    return {72, "Illustrator"};
  }
  return {css_px_per_inch, "a browser"};
}

}  // namespace

void read_svg_page(pugi::xml_node root, std::string_view prologue, SvgFile& file) {
  // A share of a window that does not exist comes out as 0, like a size that is missing.
  const SvgLength width =
      parse_svg_length(root.attribute("width").value(), 0).value_or(SvgLength{});
  const SvgLength height =
      parse_svg_length(root.attribute("height").value(), 0).value_or(SvgLength{});
  const std::optional<SvgViewBox> box = parse_svg_view_box(root.attribute("viewBox").value());
  file.page = box.value_or(SvgViewBox{.size = {width.px, height.px}});
  double px_per_unit = 1;
  if (box && width.px > 0 && height.px > 0) {
    const FlatTransform fit = fit_svg_view_box(*box, {width.px, height.px},
                                               root.attribute("preserveAspectRatio").value());
    px_per_unit = fit.x_axis.x;
    file.y_stretch = fit.y_axis.y / fit.x_axis.x;
  } else if (box && (width.px > 0 || height.px > 0)) {
    px_per_unit = std::max(width.px / box->size.x, height.px / box->size.y);
  }
  if (box && (width.physical || height.physical)) {
    const double unit_mm = px_per_unit * 25.4 / css_px_per_inch;
    file.unit = {unit_mm, DrawingUnit::Source::file,
                 fmt::format("units of {:.6g} mm, as the page's size and viewBox say", unit_mm)};
    return;
  }
  const auto [px_per_inch, maker] = svg_px_per_inch(root, prologue);
  file.unit = {px_per_unit * 25.4 / px_per_inch, DrawingUnit::Source::assumed,
               fmt::format("pixels of 1/{} inch, as in {}, since the file states no scale",
                           px_per_inch, maker)};
}

}  // namespace runnel
