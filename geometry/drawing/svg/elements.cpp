#include "geometry/drawing/svg/elements.hpp"

#include <algorithm>
#include <unordered_map>

#include <fmt/core.h>

#include "core/code_page.hpp"
#include "core/text.hpp"
#include "geometry/drawing/nested_copies.hpp"
#include "geometry/drawing/svg/shapes.hpp"

namespace runnel {
namespace {

constexpr const char* export_svg_again = "Correct it, or export the drawing again as plain SVG.";
constexpr std::size_t max_svg_elements = 1'000'000;

bool is_svg_container(std::string_view name) {
  return name == "g" || name == "a" || name == "switch" || name == "svg";
}

bool is_unread_svg_content(std::string_view name) {
  return name == "text" || name == "image" || name == "flowroot" || name == "foreignobject";
}

Result<FlatTransform> own_svg_transform(const SvgStyle& style, Vec2 viewport) {
  RUNNEL_TRY(const FlatTransform transform, parse_svg_transform(style.transform));
  const bool only_shifts = transform.x_axis == Vec2{1, 0} && transform.y_axis == Vec2{0, 1};
  if (only_shifts || (style.transform_origin.empty() && !style.origin_in_own_box)) {
    return transform;
  }
  const std::string origin =
      style.transform_origin == "center" ? "50% 50%" : style.transform_origin;
  const std::size_t space = std::min(origin.find(' '), origin.size());
  const std::optional<SvgLength> x = parse_svg_length(origin.substr(0, space), viewport.x);
  const std::optional<SvgLength> y = parse_svg_length(origin.substr(space), viewport.y);
  if (!x || !y || style.origin_in_own_box) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "its transform-origin is not given as two lengths in the viewBox",
                 .remedy = "Apply the transform to the shape itself, and save it again."};
  }
  const Vec2 centre{x->px, y->px};
  return FlatTransform::shift(centre) * transform * FlatTransform::shift(-1 * centre);
}

bool has_comma_in(pugi::xml_node node, std::initializer_list<const char*> attributes) {
  return std::ranges::any_of(attributes, [&](const char* name) {
    return std::string_view(node.attribute(name).value()).find(',') != std::string_view::npos;
  });
}

// A length shows the habit. In a list of numbers, its commas would pass for separators.
pugi::xml_node list_with_decimal_commas(pugi::xml_node root) {
  const auto shows_habit = [](pugi::xml_node node) {
    return has_comma_in(node, {"stroke-width", "width", "height", "r", "cx", "cy", "x1", "y1"});
  };
  if (!shows_habit(root) && root.find_node(shows_habit).empty()) {
    return {};
  }
  return root.find_node(
      [](pugi::xml_node node) { return has_comma_in(node, {"d", "points", "transform"}); });
}

// Counted in the text, since the XML tree of a long file would fill the memory first.
Result<void> check_svg_element_count(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find('<', at)) != std::string_view::npos;) {
    if (!text.substr(++at).starts_with('/') && ++count > max_svg_elements) {
      return Error{
          .code = ErrorCode::past_limit,
          .place = fmt::format("line {}", 1 + std::ranges::count(text.substr(0, at), '\n')),
          .cause = fmt::format("it passes the limit of {} elements", max_svg_elements),
          .remedy = "Save only the part that is to be cut."};
    }
  }
  return {};
}

class SvgElementReader {
 public:
  explicit SvgElementReader(const std::string& text) : text_(text) {
    for (std::size_t at = 0; (at = text.find('\n', at)) != std::string::npos;) {
      line_starts_.push_back(++at);
    }
  }

  Result<SvgFile> read(const Progress& progress) && {
    RUNNEL_TRY(const pugi::xml_node root, load());
    read_svg_page(root, prologue(), file_);
    find_ids_and_styles(root);
    number_of(root, file_.page.size);
    std::vector<NestedPart> parts;
    for (std::size_t number = 0; number < found_.size(); ++number) {
      if (number % 256 == 0) {
        RUNNEL_CHECK(progress.reach(
            "reading", static_cast<double>(number) / static_cast<double>(found_.size())));
      }
      const auto [node, viewport] = found_[number];
      SvgElement element{.name = svg_element_name(node), .place = place_of(node)};
      if (Result<void> filled = fill(element, node, viewport); !filled) {
        Error& error = filled.error();
        error.place = element.place;
        error.remedy = error.remedy.empty() ? export_svg_again : error.remedy;
        return error;
      }
      NestedPart& part = parts.emplace_back(NestedPart{.place = element.place});
      for (const Mark& mark : element.marks) {
        part.pieces += 1;
        part.count(mark.spans);
      }
      for (const std::size_t child : element.children) {
        part.uses.push_back({child});
      }
      file_.elements.push_back(std::move(element));
    }
    RUNNEL_CHECK(check_nested_copies(std::move(parts)));
    return std::move(file_);
  }

 private:
  [[nodiscard]] std::string_view prologue() const {
    return std::string_view(text_).substr(0, 1000);
  }

  // Programs write whole drawings on one line, where the column is needed too.
  [[nodiscard]] std::string place_at(std::size_t offset) const {
    const auto after = std::ranges::upper_bound(line_starts_, offset);
    const std::size_t column = offset - after[-1];
    return fmt::format("line {}", after - line_starts_.begin()) +
           (column > 80 ? fmt::format(", column {}", column) : "");
  }

  [[nodiscard]] std::string place_of(pugi::xml_node node) const {
    return place_at(std::max<std::ptrdiff_t>(node.offset_debug(), 0));
  }

  Result<pugi::xml_node> load() {
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      return Error{.place = place_at(parsed.offset),
                   .cause = trimmed(text_).empty()
                                ? "the file is empty"
                                : fmt::format("its XML is damaged or cut short ({})",
                                              lower_case(parsed.description())),
                   .remedy = export_svg_again};
    }
    const pugi::xml_node root = document_.document_element();
    if (svg_element_name(root) != "svg") {
      return Error{.place = place_of(root),
                   .cause = "this is no SVG file: its outermost element is not <svg>",
                   .remedy = export_svg_again};
    }
    // Decimal commas show here, but in a path they would pass for other numbers.
    if (const std::string_view box = trimmed(root.attribute("viewBox").value());
        !box.empty() && SvgScanner(box).numbers().size() != 4) {
      return Error{
          .place = place_of(root),
          .cause = fmt::format("its viewBox \"{}\" is not four numbers with decimal points",
                               printable(box.substr(0, 60))),
          .remedy = export_svg_again};
    }
    if (const pugi::xml_node list = list_with_decimal_commas(root); !list.empty()) {
      return Error{.place = place_of(list),
                   .cause =
                       "the file's lengths have decimal commas, so the commas here could be read "
                       "in two ways",
                   .remedy = "Export it with decimal points."};
    }
    return root;
  }

  void find_ids_and_styles(pugi::xml_node root) {
    // It finds nothing, and so visits every node without recursion.
    root.find_node([&](pugi::xml_node node) {
      if (const pugi::xml_attribute id = node.attribute("id")) {
        by_id_.emplace(id.value(), node);
      }
      std::string skipped;
      if (const std::string_view style = node.attribute("style").value(); style.starts_with('&')) {
        skipped = printable(style.substr(0, 60));  // Illustrator can keep styles in XML entities.
      } else if (node.type() != pugi::node_element && svg_element_name(node.parent()) == "style") {
        skipped = sheet_.add_rules(node.value());
      }
      if (!skipped.empty() && file_.warnings.empty()) {
        file_.warnings.push_back(
            {.code = "css_not_followed",
             .place = place_of(node),
             .cause = fmt::format("the style rule for \"{}\" was not followed", skipped),
             .remedy = "Check widths and fills in the picture, or export with inline styles."});
      }
      return false;
    });
  }

  std::size_t number_of(pugi::xml_node node, Vec2 viewport) {
    const auto [entry, fresh] = numbers_.try_emplace(node.internal_object(), found_.size());
    if (fresh) {
      found_.emplace_back(node, viewport);
    }
    return entry->second;
  }

  // Inkscape marks its layers. Illustrator's are the outermost groups.
  [[nodiscard]] std::string layer_begun_by(pugi::xml_node group) const {
    const bool marked = std::string_view(group.attribute("inkscape:groupmode").value()) == "layer";
    const bool outermost = group.parent() == document_.document_element();
    const bool illustrator = !group.attribute("data-name").empty() ||
                             prologue().find("Adobe Illustrator") != std::string::npos;
    if (!marked && (!outermost || !illustrator)) {
      return "";
    }
    for (const char* key : {"inkscape:label", "data-name", "id"}) {
      if (const std::string_view name = group.attribute(key).value(); !name.empty()) {
        return from_code_page(name.substr(0, 255), "CP1252");
      }
    }
    return "";
  }

  // For a <symbol> or an inner <svg>. The <use> that places it may give the size.
  static Result<FlatTransform> viewport_transform(pugi::xml_node node, pugi::xml_node user,
                                                  Vec2 viewport) {
    SvgLengths own(node, viewport);
    SvgLengths given(user, viewport);
    const Vec2 size{given.across("width", own.across("width", viewport.x)),
                    given.down("height", own.down("height", viewport.y))};
    const FlatTransform shift = FlatTransform::shift(own.point("x", "y"));
    RUNNEL_CHECK(own.check());
    RUNNEL_CHECK(given.check());
    const auto box = parse_svg_view_box(node.attribute("viewBox").value());
    return box && size.x > 0 && size.y > 0
               ? shift * fit_svg_view_box(*box, size, node.attribute("preserveAspectRatio").value())
               : shift;
  }

  Result<void> fill_use(SvgElement& element, pugi::xml_node node, Vec2 viewport) {
    std::string_view target;
    for (const pugi::xml_attribute attribute : node.attributes()) {
      const std::string_view name = attribute.name();
      target = name == "href" || name.ends_with(":href") ? trimmed(attribute.value()) : target;
    }
    const auto found = target.starts_with('#') ? by_id_.find(target.substr(1)) : by_id_.end();
    if (found == by_id_.end()) {
      element.ignored_as = "use of a missing or external element";
      return {};
    }
    SvgLengths lengths(node, viewport);
    element.transform = element.transform * FlatTransform::shift(lengths.point("x", "y"));
    if (svg_element_name(found->second) == "symbol") {
      RUNNEL_TRY(const FlatTransform fit, viewport_transform(found->second, node, viewport));
      element.transform = element.transform * fit;
    }
    element.children.push_back(number_of(found->second, viewport));
    return lengths.check();
  }

  Result<void> fill_container(SvgElement& element, pugi::xml_node node, Vec2 viewport) {
    if (element.name == "svg" && node != document_.document_element()) {
      RUNNEL_TRY(const FlatTransform fit, viewport_transform(node, {}, viewport));
      element.transform = element.transform * fit;
      SvgLengths own(node, viewport);
      viewport = {own.across("width", viewport.x), own.down("height", viewport.y)};
    }
    if (const auto box = parse_svg_view_box(node.attribute("viewBox").value())) {
      viewport = box->size;
    }
    element.layer = element.name == "g" ? layer_begun_by(node) : "";
    for (const pugi::xml_node child : node.children()) {
      const std::string name = svg_element_name(child);
      const bool drawn = is_svg_container(name) || is_svg_shape(name) || name == "use";
      if ((drawn || is_unread_svg_content(name)) && child.attribute("requiredExtensions").empty()) {
        element.children.push_back(number_of(child, viewport));
        if (element.name == "switch") {
          break;
        }
      }
    }
    return {};
  }

  Result<void> fill(SvgElement& element, pugi::xml_node node, Vec2 viewport) {
    element.style = sheet_.style_of(node, viewport);
    const bool contains = is_svg_container(element.name) || element.name == "symbol";
    if (!contains && !is_svg_shape(element.name) && element.name != "use") {
      element.ignored_as = printable(element.name.substr(0, 40));
      return {};
    }
    RUNNEL_TRY(element.transform, own_svg_transform(element.style, viewport));
    if (contains) {
      return fill_container(element, node, viewport);
    }
    if (element.name == "use") {
      return fill_use(element, node, viewport);
    }
    RUNNEL_TRY(element.marks, svg_shape_marks(node, viewport));
    return {};
  }

  const std::string& text_;
  std::vector<std::size_t> line_starts_{0};
  pugi::xml_document document_;
  SvgStyleSheet sheet_;
  std::unordered_map<std::string_view, pugi::xml_node> by_id_;
  std::unordered_map<const void*, std::size_t> numbers_;
  std::vector<std::pair<pugi::xml_node, Vec2>> found_;  // Each with the size that 100% stands for.
  SvgFile file_;
};

}  // namespace

Result<SvgFile> read_svg_elements(const std::string& text, const Progress& progress) {
  RUNNEL_CHECK(check_svg_element_count(text));
  return SvgElementReader(text).read(progress);
}

}  // namespace runnel
