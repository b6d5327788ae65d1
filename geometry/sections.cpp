#include "geometry/sections.hpp"

#include <bit>

#include "core/parallel.hpp"

namespace runnel {
namespace {

// For each vertex, how many of the heights lie below it.
std::vector<std::uint32_t> sections_below(const Mesh& mesh, const std::vector<double>& heights_mm) {
  std::vector<std::uint32_t> below(mesh.vertices.size());
  for_each_piece(below.size(), 65536, [&](std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      below[vertex] = static_cast<std::uint32_t>(
          std::ranges::lower_bound(heights_mm, mesh.vertices[vertex].z) - heights_mm.begin());
    }
  });
  return below;
}

// The first section that cuts a triangle, and the one after the last.
std::pair<std::uint32_t, std::uint32_t> sections_across(const Triangle& triangle,
                                                        const std::vector<std::uint32_t>& below) {
  const auto [a, b, c] = triangle;
  const auto lower = std::min(below[b], below[c]);
  const auto upper = std::max(below[b], below[c]);
  return {std::min(below[a], lower), std::max(below[a], upper)};
}

// For each section, whether only upright walls lie between it and the one before.
std::vector<bool> repeated_sections(const Mesh& mesh, const std::vector<std::uint32_t>& below,
                                    std::size_t count) {
  std::vector<int> slopes_begun(count + 2);
  for (const Triangle& triangle : mesh.triangles) {
    if (mesh.area_normal(triangle).z != 0) {
      const auto [first, end] = sections_across(triangle, below);
      ++slopes_begun[first];
      --slopes_begun[end + 1];
    }
  }
  std::vector<bool> repeats;
  int slopes = 0;
  for (std::size_t section = 0; section < count; ++section) {
    slopes += slopes_begun[section];
    repeats.push_back(section > 0 && slopes == 0);
  }
  return repeats;
}

// Always from the lower end, so that both triangles on an edge get the very same point.
Vec2 point_at_height(Vec3 lower, Vec3 upper, double height_mm) {
  const double share = (height_mm - lower.z) / (upper.z - lower.z);
  return {lower.x + share * (upper.x - lower.x), lower.y + share * (upper.y - lower.y)};
}

OutlineEdge edge_at_height(const std::array<Vec3, 3>& corners, double height_mm) {
  OutlineEdge edge;
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const Vec3& start = corners[corner];
    const Vec3& end = corners[corner == 2 ? 0 : corner + 1];
    if (start.z > height_mm && end.z <= height_mm) {
      edge.from = point_at_height(end, start, height_mm);
    } else if (start.z <= height_mm && end.z > height_mm) {
      edge.to = point_at_height(start, end, height_mm);
    }
  }
  return edge;
}

}  // namespace

Sections::Sections(const Mesh& mesh, std::vector<double> heights_mm)
    : mesh_(&mesh), heights_mm_(std::move(heights_mm)) {
  const std::size_t count = heights_mm_.size();
  for (std::size_t tier = 0; tier <= std::bit_width(count); ++tier) {
    tiers_.emplace_back((count >> tier) + 1);
  }
  const std::vector<std::uint32_t> below = sections_below(mesh, heights_mm_);
  const std::size_t jobs_a_thread = mesh.triangles.size() < 100'000 ? 2 : 1;
  for_each_piece(2, jobs_a_thread, [&](std::size_t begin, std::size_t end) {
    if (begin == 0) {
      file_triangles(below);
    }
    if (end == 2) {
      repeats_ = repeated_sections(mesh, below, count);
    }
  });
}

void Sections::file_triangles(const std::vector<std::uint32_t>& below) {
  for (const Triangle& triangle : mesh_->triangles) {
    if (const auto [first, end] = sections_across(triangle, below); first < end) {
      const auto tier = static_cast<std::size_t>(std::bit_width(end - first - 1));
      tiers_[tier][first >> tier].push_back({triangle, first, end});
    }
  }
}

template <typename Visit>
void Sections::for_each_triangle(std::size_t section, Visit visit) const {
  // In a dense mesh a section's vertices lie scattered, and waiting for them was most of the time.
  constexpr std::size_t fetch_ahead = 8;
  for (std::size_t tier = 0; tier < tiers_.size(); ++tier) {
    const std::size_t own = section >> tier;
    for (std::size_t bucket = own == 0 ? 0 : own - 1; bucket <= own; ++bucket) {
      const std::vector<Crossing>& crossings = tiers_[tier][bucket];
      for (std::size_t at = 0; at < crossings.size(); ++at) {
        const Crossing& later = crossings[std::min(at + fetch_ahead, crossings.size() - 1)];
        for (const std::uint32_t vertex : later.triangle) {
          __builtin_prefetch(&mesh_->vertices[vertex]);
        }
        if (crossings[at].first <= section && section < crossings[at].end) {
          visit(crossings[at].triangle);
        }
      }
    }
  }
}

void Sections::append_outline(std::size_t section, std::vector<OutlineEdge>& edges) const {
  for_each_triangle(section, [&](const Triangle& triangle) {
    edges.push_back(edge_at_height(mesh_->corners(triangle), heights_mm_[section]));
  });
}

void Sections::append_sloped(std::size_t section, double lean_deg,
                             std::vector<OutlineEdge>& edges) const {
  const double sine = std::sin(radians(lean_deg));
  for_each_triangle(section, [&](const Triangle& triangle) {
    if (const Vec3 normal = mesh_->area_normal(triangle);
        std::abs(normal.z) > sine * length(normal)) {
      edges.push_back(edge_at_height(mesh_->corners(triangle), heights_mm_[section]));
    }
  });
}

std::vector<double> clear_of_flats(const Mesh& mesh, std::vector<double> heights_mm) {
  std::vector<bool> on_flat(heights_mm.size());
  for (const Triangle& triangle : mesh.triangles) {
    const auto [a, b, c] = mesh.corners(triangle);
    const auto [lowest_mm, highest_mm] = std::minmax({a.z, b.z, c.z});
    if (highest_mm - lowest_mm <= on_flat_mm) {
      const auto near = std::ranges::lower_bound(heights_mm, highest_mm - on_flat_mm);
      if (near != heights_mm.end() && *near <= lowest_mm + on_flat_mm) {
        on_flat[near - heights_mm.begin()] = true;
      }
    }
  }
  for (std::size_t index = 0; index < heights_mm.size(); ++index) {
    heights_mm[index] -= on_flat[index] ? 2 * on_flat_mm : 0;
  }
  return heights_mm;
}

}  // namespace runnel
