#include <algorithm>
#include <cmath>

#include "core/code_page.hpp"
#include "geometry/drawing/svg/elements.hpp"

namespace runnel {
namespace {

// One copy of an element, with what it has from those around it.
struct SvgCopy {
  const SvgElement* element = nullptr;
  FlatTransform transform;
  SvgPaint paint;
  const SvgElement* layer = nullptr;
  const SvgElement* outermost_use = nullptr;
  bool hidden_layer = false;
};

bool is_svg_background(const SvgCopy& copy, const FlatBox& page_mm) {
  const std::vector<Mark>& marks = copy.element->marks;
  const auto is_line = [](const CurveSpan& span) {
    const auto* piece = std::get_if<DrawnPiece>(&span);
    return piece && !piece->is_arc();
  };
  const bool four_sided = marks.size() == 1 && marks[0].spans.size() <= 4 &&
                          std::ranges::all_of(marks[0].spans, is_line);
  if ((copy.element->name != "rect" && !four_sided) || copy.paint.fill != "#ffffff") {
    return false;
  }
  const FlatBox box = rough_bounds(transformed(marks.front().spans, copy.transform));
  const Vec2 slack = 0.01 * page_mm.size();
  return box.min.x <= page_mm.min.x + slack.x && box.min.y <= page_mm.min.y + slack.y &&
         box.max.x >= page_mm.max.x - slack.x && box.max.y >= page_mm.max.y - slack.y &&
         slack.x > 0;
}

double svg_stroke_width_mm(const SvgCopy& copy, Sketch& sketch) {
  const double width = copy.paint.hairline == true ? 0 : copy.paint.stroke_width.value_or(1);
  if (std::isnan(width)) {  // Too narrow a cut can be mended, and too wide a one cannot.
    sketch.warn_once(
        {.code = "width_unread",
         .place = copy.element->place,
         .cause = "its stroke-width is no length that SVG knows, so the line has no width",
         .remedy = "Give it as a plain number, or in mm."});
    return 0;
  }
  return width * copy.transform.mean_scale();
}

void place_svg_shape(const SvgCopy& copy, const FlatBox& page_mm, Sketch& sketch) {
  const SvgElement& element = *copy.element;
  const SvgPaint& paint = copy.paint;
  const bool stroked = paint.stroke.value_or("none") != "none" && paint.clear_stroke != true;
  const bool filled = paint.fill != "none" && paint.clear_fill != true;
  // An open path with no paint at all comes from a script that means a line.
  const bool bare = !paint.fill && !paint.stroke;
  if (paint.visible == false || (!stroked && (!filled || (element.name == "line" && !bare)))) {
    sketch.ignored.add("invisible", element.place);
    return;
  }
  if (!stroked && is_svg_background(copy, page_mm)) {
    sketch.ignored.add("white background", element.place);
    return;
  }
  const std::string colour = stroked ? *paint.stroke : paint.fill.value_or("#000000");
  const FillRule rule = paint.even_odd == true ? FillRule::even_odd : FillRule::non_zero;
  const double width_mm = stroked ? svg_stroke_width_mm(copy, sketch) : 0;
  const std::string& layer = copy.layer ? copy.layer->layer : colour;
  const std::string use = copy.outermost_use ? ", used at " + copy.outermost_use->place : "";
  for (const Mark& subpath : element.marks) {
    const bool closed = subpath.closed || (!stroked && !bare);
    if (!closed && width_mm > 0 && paint.capped == true) {
      sketch.ignored.add("caps on a line's ends", element.place);
    }
    sketch.marks.push_back({.spans = transformed(subpath.spans, copy.transform),
                            .closed = closed,
                            .layer = layer,
                            .width_mm = width_mm,
                            .fill = closed && filled ? rule : FillRule::none,
                            .same_shape = &subpath != element.marks.data(),
                            .hidden = copy.hidden_layer,
                            .dashed = stroked && paint.dashed == true && !(closed && filled),
                            .place = element.place + use});
  }
}

// On the page, white wipes out what lies beneath, which is a common way to draw a pillar.
class WhiteFills {
 public:
  void check(const SvgCopy& copy, const Mark& mark, Sketch& sketch) {
    if (mark.fill == FillRule::none || mark.hidden || mark.spans.empty()) {
      return;
    }
    const FlatBox box = rough_bounds(mark.spans);
    const Vec2 middle = box.centre();
    if (copy.paint.fill != "#ffffff") {
      coloured_.include(box);
    } else if (middle.x > coloured_.min.x && middle.x < coloured_.max.x &&
               middle.y > coloured_.min.y && middle.y < coloured_.max.y) {
      sketch.warn_once({.code = "white_as_filled",
                        .place = mark.place,
                        .cause = "a white shape among coloured ones is read as filled like them, "
                                 "and not as a hole",
                        .remedy = "If it is a pillar, subtract it from the shape beneath."});
    }
  }

 private:
  FlatBox coloured_;  // Round all the other fills so far.
};

// Takes up the element's own style. False if it is left out.
bool enter_svg_element(SvgCopy& copy, Sketch& sketch) {
  const SvgElement& element = *copy.element;
  if (!element.ignored_as.empty() || (!element.style.displayed && element.layer.empty())) {
    sketch.ignored.add(element.ignored_as.empty() ? "invisible" : element.ignored_as,
                       element.place);
    return false;
  }
  copy.transform = copy.transform * element.transform;
  copy.paint = element.style.paint.within(copy.paint);
  copy.hidden_layer = copy.hidden_layer || !element.style.displayed;
  if (!element.layer.empty()) {
    copy.layer = &element;
    sketch.layers_are_colours = false;
  }
  if (element.name == "use" && !copy.outermost_use) {
    copy.outermost_use = &element;
  }
  if (element.style.clipped) {
    sketch.warn_once(clip_not_applied(element.place));
  }
  return true;
}

}  // namespace

Result<Sketch> parse_svg(std::string_view bytes, std::optional<double> unit_mm,
                         const Progress& progress) {
  if (bytes.starts_with("\x1F\x8B")) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "this SVG file is compressed",
                 .remedy = "Save it as plain SVG, or unpack it with gunzip."};
  }
  RUNNEL_TRY(const SvgFile file, read_svg_elements(guessed_utf8(bytes), progress));
  Sketch sketch{.format = "SVG",
                .unit = unit_mm ? DrawingUnit{*unit_mm, DrawingUnit::Source::given} : file.unit,
                .layers_are_colours = true,
                .warnings = file.warnings};
  const FlatTransform upright =
      FlatTransform::scale(sketch.unit.mm, -sketch.unit.mm * (unit_mm ? 1 : file.y_stretch));
  FlatBox page_mm;
  page_mm.include(upright(file.page.corner));
  page_mm.include(upright(file.page.corner + file.page.size));

  WhiteFills white_fills;
  std::vector<SvgCopy> waiting{{.element = file.elements.data(), .transform = upright}};
  while (!waiting.empty()) {
    RUNNEL_CHECK(progress.check());
    SvgCopy copy = std::move(waiting.back());
    waiting.pop_back();
    const SvgElement& element = *copy.element;
    if (!enter_svg_element(copy, sketch)) {
      continue;
    }
    if (!element.marks.empty()) {
      const std::size_t first = sketch.marks.size();
      place_svg_shape(copy, page_mm, sketch);
      for (std::size_t placed = first; placed < sketch.marks.size(); ++placed) {
        white_fills.check(copy, sketch.marks[placed], sketch);
      }
    }
    for (std::size_t left = element.children.size(); left > 0; --left) {
      waiting.emplace_back(copy).element = &file.elements[element.children[left - 1]];
    }
  }
  return sketch;
}

}  // namespace runnel
