#include "geometry/drawing/svg/style.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include <fmt/core.h>

#include "core/text.hpp"
#include "geometry/drawing/svg/shapes.hpp"
#include "geometry/drawing/svg/values.hpp"

namespace runnel {
namespace {

// A rank is a rule's number, plus steps for how specific it is.
constexpr std::size_t css_rank_step = std::size_t{1} << 32;

bool is_known_css_property(std::string_view name) {
  constexpr std::array<std::string_view, 17> names{
      "fill",          "stroke",         "stroke-width",     "fill-rule",     "visibility",
      "display",       "opacity",        "clip-path",        "mask",          "transform",
      "fill-opacity",  "stroke-opacity", "stroke-dasharray", "vector-effect", "transform-origin",
      "transform-box", "stroke-linecap"};
  return std::ranges::find(names, name) != names.end();
}

// Takes the text up to the mark, and the mark.
std::string_view take_css_part(std::string_view& text, char mark) {
  const std::string_view part = text.substr(0, text.find(mark));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return trimmed(part);
}

std::string without_css_comments(std::string_view css) {
  std::string plain;
  for (std::size_t start = 0; (start = css.find("/*")) != std::string_view::npos;) {
    plain += css.substr(0, start);
    css.remove_prefix(std::min(css.find("*/", start + 2), css.size() - 2) + 2);
  }
  return plain.append(css);
}

// Takes the text up to the brace that closes the one just passed.
std::string_view take_css_block(std::string_view& text) {
  std::size_t end = 0;
  for (int depth = 1; end < text.size(); ++end) {
    depth += int{text[end] == '{'} - int{text[end] == '}'};
    if (depth == 0) {
      break;
    }
  }
  const std::string_view block = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return block;
}

bool is_simple_selector(std::string_view selector) {
  const auto is_mark = [](char letter) { return letter == '.' || letter == '#'; };
  return selector.find_first_of(" \t\r\n>+~[:") == std::string_view::npos &&
         std::ranges::count_if(selector, is_mark) <= 1;
}

// Whatever units they have.
std::vector<double> css_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (SvgScanner scanner(text.substr(0, 200)); !scanner.rest().empty();) {
    if (const std::optional<double> number = scanner.number()) {
      numbers.push_back(*number);
    } else {
      scanner.skip(1);
    }
  }
  return numbers;
}

// Dashes and gaps take turns, and an odd list is gone through twice.
bool has_svg_gaps(std::string_view pattern) {
  const std::vector<double> lengths = css_numbers(pattern);
  for (std::size_t gap = 1; gap < 2 * lengths.size(); gap += 2) {
    if (lengths[gap % lengths.size()] > 0) {
      return true;
    }
  }
  return false;
}

// One spelling for each colour, since it may name a layer.
std::string plain_svg_colour(const std::string& text) {
  const std::vector<double> parts = css_numbers(text.starts_with("rgb") ? text : "");
  if (parts.size() == 3 || parts.size() == 4) {
    const double full = std::ranges::count(text, '%') >= 3 ? 100 : 255;
    const auto byte = [&](int at) {
      return std::lround(255 * std::clamp(parts[at] / full, 0.0, 1.0));
    };
    return parts.size() == 4 && parts[3] == 0
               ? "none"
               : fmt::format("#{:02x}{:02x}{:02x}", byte(0), byte(1), byte(2));
  }
  if (text.size() == 9 && text[0] == '#') {
    return text.ends_with("00") ? "none" : printable(text.substr(0, 7));
  }
  if (text.size() == 4 && text[0] == '#') {
    return printable(std::string{'#', text[1], text[1], text[2], text[2], text[3], text[3]});
  }
  static const std::map<std::string, std::string> common{
      {"black", "#000000"}, {"currentcolor", "#000000"}, {"white", "#ffffff"},
      {"red", "#ff0000"},   {"blue", "#0000ff"},         {"transparent", "none"}};
  const auto found = common.find(text);
  return found == common.end() ? printable(text.substr(0, 40)) : found->second;
}

void apply_svg_property(SvgStyle& style, const std::string& name, const std::string& value,
                        Vec2 viewport) {
  SvgPaint& paint = style.paint;
  const bool zero = parse_number(value) == 0.0 || value == "0%";
  if (name == "fill" || name == "stroke") {
    (name == "fill" ? paint.fill : paint.stroke) = plain_svg_colour(value);
  } else if (name == "stroke-width") {
    if (const auto width = parse_svg_length(value, length(viewport) / std::numbers::sqrt2)) {
      paint.stroke_width = std::max(width->px, 0.0);
    } else {
      paint.stroke_width = std::numeric_limits<double>::quiet_NaN();
    }
  } else if (name == "fill-rule") {
    paint.even_odd = value == "evenodd";
  } else if (name == "visibility") {
    paint.visible = value == "visible";
  } else if (name == "fill-opacity") {
    paint.clear_fill = zero;
  } else if (name == "stroke-opacity") {
    paint.clear_stroke = zero;
  } else if (name == "stroke-dasharray") {
    paint.dashed = has_svg_gaps(value);
  } else if (name == "stroke-linecap") {
    paint.capped = value != "butt";
  } else if (name == "vector-effect") {
    paint.hairline = value == "non-scaling-stroke";
  } else if (name == "transform") {
    style.transform = value;
  } else if (name == "transform-origin") {
    style.transform_origin = value;
  } else if (name == "transform-box") {
    style.origin_in_own_box = value != "view-box";
  } else if (name == "display" || name == "opacity") {
    style.displayed = style.displayed && value != "none" && !zero;
  } else {
    style.clipped = style.clipped || value != "none";
  }
}

}  // namespace

SvgPaint SvgPaint::within(const SvgPaint& parent) const {
  const auto either = [&](auto member) { return this->*member ? this->*member : parent.*member; };
  return {either(&SvgPaint::fill),         either(&SvgPaint::stroke),
          either(&SvgPaint::stroke_width), either(&SvgPaint::even_odd),
          either(&SvgPaint::visible),      either(&SvgPaint::clear_fill),
          either(&SvgPaint::clear_stroke), either(&SvgPaint::dashed),
          either(&SvgPaint::hairline),     either(&SvgPaint::capped)};
}

void SvgStyleSheet::declare(Declarations& all, std::string_view text, std::size_t rank) {
  while (!text.empty()) {
    std::string_view rest = take_css_part(text, ';');
    const std::string name = lower_case(take_css_part(rest, ':'));
    const std::string_view value = take_css_part(rest, '!');
    const std::size_t own_rank = rank + (rest.empty() ? 0 : 16 * css_rank_step);  // !important
    if (is_known_css_property(name) && own_rank >= all[name].rank) {
      all[name] = {own_rank, lower_case(value.substr(0, 1000))};
    }
  }
}

std::string SvgStyleSheet::add_rules(std::string_view css) {
  const std::string plain = without_css_comments(css);
  std::string skipped;
  for (std::string_view rest = plain; !rest.empty();) {
    std::string_view selectors = take_css_part(rest, '{');
    selectors.remove_prefix(selectors.rfind(';') + 1);  // Such as @import.
    Declarations block;
    if (!trimmed(selectors).starts_with('@')) {
      declare(block, take_css_block(rest), ++rule_count_);
    } else {
      take_css_block(rest);
    }
    while (!selectors.empty() && !block.empty()) {
      const std::string selector(take_css_part(selectors, ','));
      if (!is_simple_selector(selector)) {
        skipped = skipped.empty() ? printable(selector.substr(0, 60)) : skipped;
        continue;
      }
      for (const auto& [name, declaration] : block) {
        Declaration& held = by_selector_[selector][name];
        held = declaration.rank >= held.rank ? declaration : held;
      }
    }
  }
  return skipped;
}

SvgStyleSheet::Declarations SvgStyleSheet::declarations_for(pugi::xml_node element) const {
  Declarations all;
  for (const pugi::xml_attribute attribute : element.attributes()) {
    if (is_known_css_property(attribute.name())) {
      all[attribute.name()].value = lower_case(trimmed(attribute.value()));
    }
  }
  const auto apply = [&](const std::string& selector, std::size_t steps) {
    const auto rule = by_selector_.find(selector);
    if (rule == by_selector_.end()) {
      return;
    }
    for (const auto& [name, declaration] : rule->second) {
      if (const std::size_t rank = declaration.rank + steps * css_rank_step;
          rank > all[name].rank) {
        all[name] = {rank, declaration.value};
      }
    }
  };
  apply("*", 0);
  for (const std::string& name : {std::string(), svg_element_name(element)}) {
    const std::size_t named = name.empty() ? 0 : 1;
    apply(name, named);
    for (std::string_view classes = element.attribute("class").value(); !classes.empty();) {
      apply(name + "." + std::string(take_css_part(classes, ' ')), 2 + named);
    }
    apply(name + "#" + element.attribute("id").value(), 4 + named);
  }
  declare(all, element.attribute("style").value(), 8 * css_rank_step);
  return all;
}

SvgStyle SvgStyleSheet::style_of(pugi::xml_node element, Vec2 viewport) const {
  SvgStyle style;
  for (const auto& [name, declaration] : declarations_for(element)) {
    if (!declaration.value.empty() && declaration.value != "inherit") {
      apply_svg_property(style, name, declaration.value, viewport);
    }
  }
  // Only FreeCAD writes a space before the unit. The width is that of its pen, whatever is drawn.
  if (std::string_view(element.attribute("stroke-width").value()).ends_with(" px")) {
    style.paint.hairline = true;
  }
  return style;
}

}  // namespace runnel
