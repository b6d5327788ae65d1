#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/vector.hpp"

// A flat drawing of exact lines and circular arcs, in millimetres, with Y up.
namespace runnel {

// The ends of a longer arc say little of its radius, so it is held as two halves. So is a circle.
constexpr double max_piece_turn_deg = 270;

// A line, or an arc that turns left (positive) or right. Its ends differ.
// On the work it starts at {from_mm, heading_deg(0)} and is the PathPiece{length_mm(), turn_deg}.
struct DrawnPiece {
  Vec2 from_mm;
  Vec2 to_mm;
  double turn_deg = 0;

  [[nodiscard]] bool is_arc() const { return turn_deg != 0; }
  [[nodiscard]] double length_mm() const;
  // A share runs from 0 at the start to 1 at the end, in proportion to length.
  [[nodiscard]] Vec2 at(double share) const;
  // Counter-clockwise from +x. It is continuous along one piece only.
  [[nodiscard]] double heading_deg(double share) const;
  [[nodiscard]] Vec2 tangent(double share) const;  // Of length 1.
  [[nodiscard]] double nearest_share(Vec2 point_mm) const;
  [[nodiscard]] double distance_mm(Vec2 point_mm) const;
  [[nodiscard]] DrawnPiece part(double from_share, double to_share) const;
  [[nodiscard]] DrawnPiece reversed() const { return {to_mm, from_mm, -turn_deg}; }
  // Only for arcs. The radius is positive if the centre lies to the left.
  [[nodiscard]] double signed_radius_mm() const;
  [[nodiscard]] Vec2 centre_mm() const;

  friend bool operator==(const DrawnPiece&, const DrawnPiece&) = default;
};

// How far one must turn to the left between two pieces, from -180 to 180.
[[nodiscard]] double corner_deg(const DrawnPiece& before, const DrawnPiece& after);

// One piece, or two above max_piece_turn_deg. A turn of 360 ends exactly where it starts.
[[nodiscard]] std::vector<DrawnPiece> arc_about(Vec2 centre_mm, double radius_mm, double start_deg,
                                                double turn_deg);

// Which points the loops of a filled shape enclose.
enum class FillRule { none, even_odd, non_zero };

// Each piece starts exactly where the last one ended, but may leave in any direction.
struct Chain {
  std::vector<DrawnPiece> pieces;  // At least one.
  bool closed = false;             // The last piece ends exactly where the first starts.
  std::string layer;
  double width_mm = 0;  // Of the stroke or polyline; 0 if the file gives none.
  // The width belongs to the shape, as in DXF. An SVG stroke may be there only to show an outline.
  bool band = false;
  FillRule fill = FillRule::none;
  std::uint32_t shape = 0;  // The loops of one filled shape, such as its holes, share it.
  std::string place;        // In the file, for messages: "line 212"

  [[nodiscard]] bool filled() const { return fill != FillRule::none; }
  [[nodiscard]] Vec2 start_mm() const { return pieces.front().from_mm; }
  [[nodiscard]] Vec2 end_mm() const { return pieces.back().to_mm; }
  [[nodiscard]] double length_mm() const;
  // Only for closed chains. Positive if it runs counter-clockwise.
  [[nodiscard]] double signed_area_mm2() const;
  void reverse();

  friend bool operator==(const Chain&, const Chain&) = default;
};

// Corners on the pieces, from start to end, whose chords stay within the tolerance.
[[nodiscard]] std::vector<Vec2> flattened(const std::vector<DrawnPiece>& pieces,
                                          double tolerance_mm);

// Things of one kind that the file holds and the drawing does not.
struct IgnoredThings {
  std::string what;  // "TEXT", "duplicate piece"
  std::size_t count = 0;
  std::string first_place;
};

struct Drawing {
  std::vector<Chain> chains;
  std::vector<IgnoredThings> ignored;
  std::vector<Warning> warnings;
};

struct FlatBox {
  Vec2 min{std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  Vec2 max = -1 * min;

  void include(Vec2 point);
  void include(const FlatBox& box);
  [[nodiscard]] bool empty() const { return min.x > max.x; }
  [[nodiscard]] Vec2 size() const { return max - min; }
  [[nodiscard]] Vec2 centre() const { return 0.5 * (min + max); }
};

// Exact, and without the widths.
[[nodiscard]] FlatBox bounds(const DrawnPiece& piece);
[[nodiscard]] FlatBox bounds(const Chain& chain);
[[nodiscard]] FlatBox bounds(const Drawing& drawing);

}  // namespace runnel
