#include "geometry/drawing/sketch.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace runnel {

Mark transformed(const Mark& mark, const FlatTransform& transform) {
  Mark moved = mark;
  moved.spans = transformed(mark.spans, transform);
  moved.width_mm *= transform.mean_scale();
  return moved;
}

void IgnoredTally::add(const std::string& what, const std::string& place, std::size_t count) {
  IgnoredThings& things = kinds_[what];
  if (things.count == 0) {
    things = {.what = what, .first_place = place};
  }
  things.count += count;
}

std::vector<IgnoredThings> IgnoredTally::list() const {
  std::vector<IgnoredThings> all;
  all.reserve(kinds_.size());
  for (const auto& [what, things] : kinds_) {
    all.push_back(things);
  }
  return all;
}

void Sketch::warn_once(Warning warning) {
  if (std::ranges::find(warnings, warning.code, &Warning::code) == warnings.end()) {
    warnings.push_back(std::move(warning));
  }
}

Error too_many_pieces(std::string place) {
  return {
      .code = ErrorCode::past_limit,
      .place = std::move(place),
      .cause = fmt::format("with every copy placed it passes the limit of {} pieces or {} curves",
                           max_drawing_pieces, max_drawing_curves),
      .remedy = "Save only the part that is to be cut."};
}

Warning clip_not_applied(std::string place) {
  return {.code = "clip_not_applied",
          .place = std::move(place),
          .cause = "a clip path or mask is not applied, so all that it hides is read",
          .remedy = "Check the picture. Cut the shapes themselves to size if need be."};
}

}  // namespace runnel
