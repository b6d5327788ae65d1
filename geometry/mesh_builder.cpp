#include "geometry/mesh_builder.hpp"

#include <algorithm>
#include <bit>

#include "geometry/scramble.hpp"

namespace runnel {
namespace {

std::size_t hash_of(Vec3 point) {
  // Adding 0 turns -0 into 0.
  const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value + 0.0); };
  return scramble(bits(point.x) + 3 * std::rotr(bits(point.y), 21) +
                  5 * std::rotr(bits(point.z), 42));
}

}  // namespace

MeshBuilder::MeshBuilder(std::size_t expected_triangles)
    : slots_(std::bit_ceil(expected_triangles * 3 / 2 + 1024)) {
  mesh_.triangles.reserve(expected_triangles);
  mesh_.vertices.reserve(expected_triangles / 2 + 512);
}

// The callers prefetch it: GCC drops a call to a function that does nothing else.
const std::uint32_t* MeshBuilder::first_slot_for(Vec3 point) const {
  return &slots_[hash_of(point) & (slots_.size() - 1)];
}

std::uint32_t& MeshBuilder::slot_for(Vec3 point) {
  for (std::size_t at = hash_of(point);; ++at) {
    std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
    if (slot == 0 || mesh_.vertices[slot - 1] == point) {
      return slot;
    }
  }
}

std::uint32_t MeshBuilder::vertex_at(Vec3 point) {
  if (2 * mesh_.vertices.size() >= slots_.size()) {
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t vertex = 0; vertex < mesh_.vertices.size(); ++vertex) {
      slot_for(mesh_.vertices[vertex]) = vertex + 1;
    }
  }
  std::uint32_t& slot = slot_for(point);
  if (slot == 0) {
    mesh_.vertices.push_back(point);
    slot = static_cast<std::uint32_t>(mesh_.vertices.size());
  }
  return slot - 1;
}

void MeshBuilder::add(const std::array<Vec3, 3>& corners) {
  const auto& [a, b, c] = corners;
  if (a == b || b == c || c == a) {
    return;
  }
  for (const Vec3& corner : corners) {
    __builtin_prefetch(first_slot_for(corner));
  }
  waiting_.push_back(corners);
  if (waiting_.size() == 32) {
    weld_waiting();
  }
}

void MeshBuilder::add(const Mesh& piece) {
  weld_waiting();
  constexpr std::size_t fetch_ahead = 16;
  std::vector<std::uint32_t> numbers(piece.vertices.size());
  for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
    const Vec3 later = piece.vertices[std::min(vertex + fetch_ahead, numbers.size() - 1)];
    __builtin_prefetch(first_slot_for(later));
    numbers[vertex] = vertex_at(piece.vertices[vertex]);
  }
  for (const auto& [a, b, c] : piece.triangles) {
    mesh_.triangles.push_back({numbers[a], numbers[b], numbers[c]});
  }
}

void MeshBuilder::weld_waiting() {
  for (const auto& [a, b, c] : waiting_) {
    mesh_.triangles.push_back({vertex_at(a), vertex_at(b), vertex_at(c)});
  }
  waiting_.clear();
}

Mesh MeshBuilder::finish() && {
  weld_waiting();
  return std::move(mesh_);
}

void append_body(Mesh& mesh, const Mesh& body) {
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), body.vertices.begin(), body.vertices.end());
  for (const auto& [a, b, c] : body.triangles) {
    mesh.triangles.push_back({first + a, first + b, first + c});
  }
}

}  // namespace runnel
