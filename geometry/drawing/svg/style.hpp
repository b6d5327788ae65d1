#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <pugixml.hpp>

#include "core/vector.hpp"

namespace runnel {

// What an element says of how it is painted. What it leaves out comes from its parent.
struct SvgPaint {
  std::optional<std::string> fill;  // A colour, or "none".
  std::optional<std::string> stroke;
  std::optional<double> stroke_width;  // NaN if it could not be read.
  std::optional<bool> even_odd;
  std::optional<bool> visible;
  std::optional<bool> clear_fill;  // Its opacity is 0.
  std::optional<bool> clear_stroke;
  std::optional<bool> dashed;
  std::optional<bool> hairline;  // Its width is one on the screen, not in the drawing.
  std::optional<bool> capped;    // Its stroke runs on past the ends of a line.

  [[nodiscard]] SvgPaint within(const SvgPaint& parent) const;
};

struct SvgStyle {
  SvgPaint paint;
  bool displayed = true;
  bool clipped = false;
  std::string transform;
  std::string transform_origin;
  bool origin_in_own_box = false;  // And not in the viewBox.
};

// The rules of <style> elements that select by name, class or id alone.
class SvgStyleSheet {
 public:
  // Returns the first selector that it cannot follow, or nothing.
  std::string add_rules(std::string_view css);

  // From attributes, then rules, then the style attribute.
  [[nodiscard]] SvgStyle style_of(pugi::xml_node element, Vec2 viewport) const;

 private:
  struct Declaration {
    std::size_t rank = 0;  // The highest wins.
    std::string value;
  };
  using Declarations = std::map<std::string, Declaration>;

  static void declare(Declarations& all, std::string_view text, std::size_t rank);
  [[nodiscard]] Declarations declarations_for(pugi::xml_node element) const;

  std::map<std::string, Declarations> by_selector_;
  std::size_t rule_count_ = 0;
};

}  // namespace runnel
