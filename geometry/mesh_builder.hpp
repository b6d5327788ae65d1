#pragma once

#include "geometry/mesh.hpp"

namespace runnel {

// Makes a Mesh from loose triangles. Corners that are exactly equal become one vertex, and a
// triangle with two equal corners is dropped.
class MeshBuilder {
 public:
  explicit MeshBuilder(std::size_t expected_triangles = 0);

  void add(const std::array<Vec3, 3>& corners);
  // The same as adding the triangles that another builder made `piece` from, but faster.
  void add(const Mesh& piece);
  [[nodiscard]] Mesh finish() &&;

 private:
  void weld_waiting();
  [[nodiscard]] const std::uint32_t* first_slot_for(Vec3 point) const;
  [[nodiscard]] std::uint32_t& slot_for(Vec3 point);
  [[nodiscard]] std::uint32_t vertex_at(Vec3 point);

  Mesh mesh_;
  // Triangles wait a moment, while their slots are fetched from memory.
  std::vector<std::array<Vec3, 3>> waiting_;
  std::vector<std::uint32_t> slots_;  // An open hash table of vertex numbers, counted from 1.
};

// Adds a body that shares no vertex with what is there, even where they touch.
void append_body(Mesh& mesh, const Mesh& body);

}  // namespace runnel
