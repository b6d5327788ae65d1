#include <algorithm>

#include "formats/nc/read/arcs.hpp"
#include "formats/nc/read/nc_reader.hpp"

// The part of NcReader that follows G0 to G3.
namespace runnel {
namespace {

constexpr double most_arc_turns = 10'000;

// Whole turns are added to the word, so that rounding does not add up from block to block.
double nearest_turn_deg(double word_deg, double from_deg) {
  return word_deg + 360 * std::round((from_deg - word_deg) / 360);
}

}  // namespace

Result<void> NcReader::follow_motion(bool has_feed_word) {
  Segment move{.from = at_, .to = at_};
  Target named;
  for (const Axis axis : all_axes) {
    if (const std::optional<double> word = block_.take(letter_of(axis))) {
      double position = *word * (is_rotary(axis) ? 1 : modes_.mm_per_unit.value_or(1));
      if (modes_.incremental) {
        position += at_[axis];
      } else if (axis == Axis::c && dialect_.wraps_c) {
        position = nearest_turn_deg(position, at_[axis]);
      }
      named[axis] = move.to[axis] = position;
    }
  }
  const bool arc = modes_.motion >= 2;
  if (named == Target() && !(arc && (block_.has('I') || block_.has('J')))) {
    return {};
  }
  if (!modes_.motion) {
    return Error{.cause = "an axis moves before any of G0 to G3", .remedy = "Add G0 or G1."};
  }
  if (!std::exchange(has_moves_, true) && !modes_.mm_per_unit) {
    warn({.code = "unit_assumed",
          .cause = "neither G20 nor G21 comes before the first move, so lengths are read as mm"});
  }
  at_ = move.to;
  if (arc) {
    return follow_arc(move, has_feed_word);
  }
  if (modes_.motion == 1) {
    RUNNEL_TRY(move.duration_s, feed_time_s(move.linear_length_mm(), move, has_feed_word));
    if (move.to == move.from) {
      return {};
    }
  }
  return visit_(read_move(line(), move, named));
}

Result<void> NcReader::follow_arc(const Segment& chord, bool has_feed_word) {
  const double turns = block_.take('P').value_or(1);
  if (!modes_.in_xy_plane || turns < 1 || turns > most_arc_turns || turns != std::floor(turns)) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = modes_.in_xy_plane ? "the arc's P is no count of turns from 1 to 10000"
                                             : "the arc is not in the XY plane (G17)",
                 .remedy = "Post such arcs as straight moves."};
  }
  const int direction = modes_.motion == 3 ? 1 : -1;
  const double unit_mm = modes_.mm_per_unit.value_or(1);
  Vec2 centre_mm;
  if (block_.has('I') || block_.has('J')) {
    centre_mm = unit_mm * Vec2{block_.take('I').value_or(0), block_.take('J').value_or(0)};
    if (!modes_.absolute_centres) {
      centre_mm = centre_mm + Vec2{chord.from[Axis::x], chord.from[Axis::y]};
    }
  } else if (const std::optional<double> radius = block_.take('R')) {
    RUNNEL_TRY(centre_mm, centre_from_radius(chord, *radius * unit_mm, direction));
  } else {
    return Error{.cause = "the arc has no centre", .remedy = "Give I and J, or R."};
  }
  if (block_.values['K' - 'A'] == 0) {
    block_.take('K');
  }
  RUNNEL_TRY(std::vector<Segment> arcs,
             arcs_along(chord, centre_mm, direction, static_cast<int>(turns)));
  const auto count = static_cast<double>(arcs.size());
  RUNNEL_TRY(const double time_s,
             feed_time_s(count * arcs.front().linear_length_mm(), chord, has_feed_word));
  for (Segment& arc : arcs) {
    arc.duration_s = time_s / count;
    Target named;
    for (const Axis axis : all_axes) {
      if (axis == Axis::x || axis == Axis::y || arc.to[axis] != arc.from[axis]) {
        named[axis] = arc.to[axis];
      }
    }
    RUNNEL_CHECK(visit_(read_move(line(), arc, named)));
  }
  return {};
}

Result<double> NcReader::feed_time_s(double length_mm, const Segment& chord,
                                     bool has_feed_word) const {
  const bool inverse = modes_.inverse_time && !dialect_.feed_in_seconds;
  if (modes_.feed <= 0 || (inverse && !has_feed_word)) {
    return Error{.cause = "the move has no feed",
                 .remedy = inverse ? "Under G93 every feed move needs its own F, above 0."
                                   : "Give an F above 0."};
  }
  if (dialect_.feed_in_seconds) {
    return modes_.feed;
  }
  if (inverse) {
    return 60 / modes_.feed;
  }
  const double way = length_mm > 0 ? length_mm / modes_.mm_per_unit.value_or(1)
                                   : std::hypot(chord.peak_rate(Axis::b), chord.peak_rate(Axis::c));
  return 60 * way / modes_.feed;
}

}  // namespace runnel
