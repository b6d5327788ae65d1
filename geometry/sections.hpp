#pragma once

#include <cstdint>
#include <vector>

#include "geometry/mesh.hpp"

namespace runnel {

// A piece of a section's outline, with the material to its left. Neighbours share their ends
// exactly.
struct OutlineEdge {
  Vec2 from;
  Vec2 to;
};

// Horizontal sections of a mesh. Any of them can be asked for, from any thread, at a cost that
// follows its own outline. The mesh must outlive this.
class Sections {
 public:
  // The heights rise. A vertex exactly at a height counts as below it.
  Sections(const Mesh& mesh, std::vector<double> heights_mm);

  [[nodiscard]] double height_mm(std::size_t section) const { return heights_mm_[section]; }
  // Adds the section's edges, in no useful order.
  void append_outline(std::size_t section, std::vector<OutlineEdge>& edges) const;
  // The same, but only of walls that lean further than this from the vertical.
  void append_sloped(std::size_t section, double lean_deg, std::vector<OutlineEdge>& edges) const;
  // Whether only upright walls lie between this section and the one below, so that they are equal.
  [[nodiscard]] bool repeats_previous(std::size_t section) const { return repeats_[section]; }

 private:
  struct Crossing {
    Triangle triangle{};
    std::uint32_t first = 0;  // It crosses the sections [first, end).
    std::uint32_t end = 0;
  };

  void file_triangles(const std::vector<std::uint32_t>& below);
  template <typename Visit>
  void for_each_triangle(std::size_t section, Visit visit) const;

  const Mesh* mesh_;
  std::vector<double> heights_mm_;
  // Tier t holds the triangles that cross at most 2^t sections, in buckets by first >> t. A section
  // then meets two buckets a tier, and each triangle is stored once however tall it is.
  std::vector<std::vector<std::vector<Crossing>>> tiers_;
  std::vector<bool> repeats_;
};

// On a flat face, rounding in the file would decide the section, triangle by triangle. So a height
// within 50 nm of one moves to 100 nm lower.
constexpr double on_flat_mm = 50e-6;
[[nodiscard]] std::vector<double> clear_of_flats(const Mesh& mesh, std::vector<double> heights_mm);

}  // namespace runnel
