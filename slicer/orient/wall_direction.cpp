#include "slicer/orient/wall_direction.hpp"

#include <boost/sort/pdqsort/pdqsort.hpp>

namespace runnel {

void WallDirections::add(Vec3 area_normal) {
  const Vec3 normal = level_(area_normal);
  const double sideways = length(Vec2{normal.x, normal.y});
  if (sideways > 0.3 * std::abs(normal.z)) {
    const double angle_deg = degrees(std::atan2(normal.y, normal.x));
    walls_.push_back({angle_deg - 90 * std::floor(angle_deg / 90), sideways});
  }
}

double WallDirections::dominant_deg(double usual_deg) {
  constexpr double window_deg = 0.1;
  // A chip has millions of walls in a few directions, and this sort is linear in equal keys.
  boost::sort::pdqsort(walls_.begin(), walls_.end(), [](const Wall& one, const Wall& other) {
    return std::pair(one.angle_deg, one.weight) < std::pair(other.angle_deg, other.weight);
  });
  // Indices go on past the end, into a second quarter turn, since 90 is 0 again.
  const std::size_t count = walls_.size();
  const auto angle_deg = [&](std::size_t at) {
    return at < count ? walls_[at].angle_deg : walls_[at - count].angle_deg + 90;
  };
  const auto weight = [&](std::size_t at) { return walls_[at < count ? at : at - count].weight; };

  double total = 0;
  double usual = 0;
  double in_window = 0;
  double most = 0;
  std::size_t best = 0;
  for (std::size_t first = 0, end = 0; first < count; ++first) {
    for (; angle_deg(end) <= angle_deg(first) + window_deg; ++end) {
      in_window += weight(end);
    }
    if (in_window > most) {
      most = in_window;
      best = first;
    }
    in_window -= weight(first);
    total += weight(first);
    const double off_deg = angle_deg(first) - usual_deg;
    usual += std::abs(off_deg - 90 * std::nearbyint(off_deg / 90)) < 0.005 ? weight(first) : 0;
  }
  if (most <= 0.1 * total || 3 * usual >= most) {
    return usual_deg;
  }
  // The median, so that a wall drawn slightly askew does not turn all the others.
  for (double passed = weight(best); passed < most / 2; passed += weight(best)) {
    ++best;
  }
  return walls_[best % count].angle_deg;
}

}  // namespace runnel
