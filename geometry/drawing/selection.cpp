#include "geometry/drawing/selection.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {
namespace {

constexpr double longest_drawing_mm = 1000;
constexpr double furthest_drawing_mm = 1e6;  // Beyond it a double cannot hold a tenth of a nm.

std::string short_list(std::vector<std::string> items) {
  constexpr std::size_t most = 12;
  if (const std::size_t count = items.size(); count > most) {
    items.resize(most);
    items.push_back(fmt::format("and {} more", count - most));
  }
  return joined(items, ", ");
}

Result<void> check_layer_names(const Sketch& sketch, const std::vector<std::string>& names) {
  std::map<std::string, std::string> known;
  for (const Mark& mark : sketch.marks) {
    known.try_emplace(lower_case(mark.layer), mark.layer);
  }
  for (const std::string& name : names) {
    if (!known.empty() && !known.contains(lower_case(name))) {
      std::vector<std::string> spellings;
      spellings.reserve(known.size());
      for (const auto& [key, spelling] : known) {
        spellings.push_back('"' + spelling + '"');
      }
      return Error{.cause = fmt::format("it has no lines on a layer \"{}\"", name),
                   .remedy = fmt::format("Choose from: {}.", short_list(spellings))};
    }
  }
  return {};
}

// Dashed lines are guides, unless nothing else is drawn, or nothing else on a layer that is named.
// Gives the layers that this leaves empty.
std::set<std::string> drop_dashed_guides(Sketch& sketch, bool layers_named) {
  std::set<std::string> with_whole_lines;
  for (const Mark& mark : sketch.marks) {
    if (!mark.dashed && !mark.spans.empty()) {
      with_whole_lines.insert(mark.layer);
    }
  }
  std::set<std::string> emptied;
  std::erase_if(sketch.marks, [&](const Mark& mark) {
    if (!mark.dashed) {
      return false;
    }
    if (layers_named ? !with_whole_lines.contains(mark.layer) : with_whole_lines.empty()) {
      sketch.warn_once({.code = "dashes_as_lines",
                        .place = mark.place,
                        .cause = "a dashed line is read as a whole one",
                        .remedy = "If it is only a guide, hide it or leave it out with --layers."});
      return false;
    }
    sketch.warn_once({.code = "dashes_left_out",
                      .place = mark.place,
                      .cause = "dashed lines are taken for construction lines, and left out",
                      .remedy = "To cut them, draw them whole, or keep them on a layer of their "
                                "own and name it with --layers."});
    sketch.ignored.add("dashed", mark.place);
    emptied.insert(mark.layer);
    return true;
  });
  std::erase_if(emptied, [&](const std::string& name) { return with_whole_lines.contains(name); });
  return emptied;
}

bool is_finite_span(const CurveSpan& span) {
  const auto* curve = std::get_if<Bezier>(&span);
  if (curve) {
    return std::ranges::all_of(curve->weighted, [](Vec3 p) { return std::isfinite(length(p)); });
  }
  const auto& piece = std::get<DrawnPiece>(span);
  return std::isfinite(length(piece.from_mm) + length(piece.to_mm) + piece.turn_deg);
}

Result<FlatBox> sketch_bounds(const Sketch& sketch) {
  FlatBox box;
  for (const Mark& mark : sketch.marks) {
    if (!std::ranges::all_of(mark.spans, is_finite_span) || !std::isfinite(mark.width_mm)) {
      return Error{.place = mark.place,
                   .cause = "a coordinate is NaN, infinite or absurdly large",
                   .remedy = "Export the drawing again."};
    }
    box.include(rough_bounds(mark.spans));
  }
  return box;
}

}  // namespace

Result<std::vector<DrawingLayer>> choose_layers(Sketch& sketch,
                                                const std::vector<std::string>& names) {
  using State = DrawingLayer::State;
  RUNNEL_CHECK(check_layer_names(sketch, names));
  std::set<std::string> wanted;
  for (const std::string& name : names) {
    wanted.insert(lower_case(name));
  }
  std::map<std::string, State> states;
  const bool any_hidden = std::ranges::any_of(sketch.marks, &Mark::hidden);
  std::erase_if(sketch.marks, [&](const Mark& mark) {
    const State unread = mark.hidden ? State::hidden : State::not_chosen;
    const bool read = names.empty() ? !mark.hidden : wanted.contains(lower_case(mark.layer));
    State& state = states.try_emplace(mark.layer, unread).first->second;
    if (read) {
      state = State::read;
    } else {
      sketch.ignored.add(mark.hidden ? "on a hidden layer" : "on a layer not chosen", mark.place);
    }
    return !read;
  });
  for (const std::string& emptied : drop_dashed_guides(sketch, !names.empty())) {
    states[emptied] = State::hidden;
  }
  if (std::ranges::all_of(sketch.marks, &CurveSpans::empty, &Mark::spans)) {
    const std::string ignored = ignored_text(sketch.ignored.list());
    return Error{
        .cause = "it holds no line or curve that can be read" +
                 (ignored.empty() ? "" : "; ignored: " + ignored),
        .remedy = any_hidden ? "Name a hidden layer with --layers to read it."
                             : "Draw the channels as lines, arcs or curves, and export it again."};
  }
  std::vector<DrawingLayer> layers;
  layers.reserve(states.size());
  for (const auto& [name, state] : states) {
    layers.push_back({name, state});
  }
  return layers;
}

Result<void> check_drawing_size(Sketch& sketch) {
  using Source = DrawingUnit::Source;
  RUNNEL_TRY(const FlatBox box, sketch_bounds(sketch));
  const DrawingUnit& unit = sketch.unit;
  const double longest_mm = std::max(box.size().x, box.size().y);
  const bool given = unit.source == Source::given;
  const std::string reading =
      fmt::format("it is {} when read in {}", flat_size_text(box.size()),
                  unit.reason.empty() ? "the unit that was given" : unit.reason);
  if (longest_mm > longest_drawing_mm || longest_mm < (given ? 0.001 : 0.1)) {
    return Error{
        .cause = fmt::format("{}; that is too {} for a chip", reading,
                             longest_mm > 1 ? "large" : "small"),
        .remedy = fmt::format("Give the right unit with --units: it spans {:.6g} x {:.6g} units.{}",
                              box.size().x / unit.mm, box.size().y / unit.mm,
                              longest_mm > 1 ? " Or leave out a frame with --layers." : "")};
  }
  if (length(box.centre()) > furthest_drawing_mm) {
    return Error{.cause = fmt::format("it lies {:.6g} mm from its origin, too far to be exact",
                                      length(box.centre())),
                 .remedy = "Move it to the origin, or check --units."};
  }
  if (unit.source == Source::assumed || (!given && (longest_mm < 1 || longest_mm > 300))) {
    sketch.warnings.push_back({.code = unit.source == Source::assumed ? "unit_assumed" : "odd_size",
                               .cause = reading,
                               .remedy = "If that is wrong, give --units."});
  }
  return {};
}

std::string flat_size_text(Vec2 size_mm) {
  const double longest_mm = std::max(size_mm.x, size_mm.y);
  if (longest_mm < 0.1 || longest_mm > 1e12) {
    return fmt::format("{:.3g} x {:.3g} mm", size_mm.x, size_mm.y);
  }
  return fmt::format("{} x {} mm", rounded(size_mm.x, 3), rounded(size_mm.y, 3));
}

std::string ignored_text(const std::vector<IgnoredThings>& ignored) {
  std::vector<std::string> items;
  items.reserve(ignored.size());
  for (const IgnoredThings& things : ignored) {
    items.push_back(fmt::format("{} ({})", things.what, things.count));
  }
  return short_list(items);
}

}  // namespace runnel
