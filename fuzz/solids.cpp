#include <algorithm>

#include "core/codec/bytes.hpp"
#include "fuzz/archive.hpp"
#include "fuzz/target.hpp"
#include "geometry/read/model.hpp"

namespace runnel::fuzz {
namespace {

Result<void> check_model(Result<Model> read) {
  RUNNEL_TRY(const Model model, std::move(read));
  insist(!model.mesh.triangles.empty(), "a model has a triangle");
  for (const Vec3 vertex : model.mesh.vertices) {
    insist(std::isfinite(length(vertex)), "a vertex is finite");
  }
  for (const Triangle& triangle : model.mesh.triangles) {
    insist(std::ranges::max(triangle) < model.mesh.vertices.size(), "a corner is a vertex");
  }
  return {};
}

Seeds binary_stl_seeds() {
  constexpr std::array<Vec3, 4> corners{{{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {0, 0, 1}}};
  LittleEndianWriter stl;
  stl.text("solid", 80).u32(4);
  for (const Triangle& face : {Triangle{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}) {
    stl.zeros(12);
    for (const std::uint32_t corner : face) {
      stl.f32(corners[corner].x).f32(corners[corner].y).f32(corners[corner].z);
    }
    stl.u16(0);
  }
  return {{"binary", stl.bytes()}};
}

}  // namespace

FuzzTargets solid_targets() {
  return {
      {"stl", [](std::string_view bytes) { return check_model(parse_stl(bytes)); },
       binary_stl_seeds},
      {"obj", [](std::string_view bytes) { return check_model(parse_obj(bytes)); }},
      {"3mf", [](std::string_view bytes) { return check_model(parse_3mf(zipped(bytes))); }},
  };
}

}  // namespace runnel::fuzz
