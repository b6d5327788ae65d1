#include "cam/stock/cut_sections.hpp"

#include <algorithm>
#include <map>

namespace runnel {
namespace {

constexpr double level_step_um = 0.1;
constexpr std::size_t sections_per_level = 101;
constexpr std::size_t most_levels = 32;

// How far from `from_mm` the cut ends. Empty if it goes on for thousands of steps.
std::optional<double> rim_distance_mm(const SweptStock& stock, Vec2 from_mm, Vec2 way,
                                      double step_mm) {
  constexpr int most_steps = 10'000;
  for (int steps = 1; steps <= most_steps; ++steps) {
    double outside_mm = steps * step_mm;
    if (stock.depth_um(from_mm + outside_mm * way) > 0) {
      continue;
    }
    double inside_mm = outside_mm - step_mm;
    while (outside_mm - inside_mm > 1e-8) {
      const double middle_mm = (inside_mm + outside_mm) / 2;
      (stock.depth_um(from_mm + middle_mm * way) > 0 ? inside_mm : outside_mm) = middle_mm;
    }
    return outside_mm;
  }
  return std::nullopt;
}

struct SawCut {
  Vec2 tip_mm;
  Vec2 left;
  double step_mm = 0;
  double right_mm = 0;
  double width_mm = 0;
};

std::optional<SawCut> saw_across(const SweptStock& stock, const Sweep& sweep, double share) {
  SawCut saw{.tip_mm = sweep.at_mm(share), .step_mm = stock.half_width_mm(sweep, share) / 4};
  saw.left = sweep.at_mm(share, 1) - saw.tip_mm;
  const auto left_mm = rim_distance_mm(stock, saw.tip_mm, saw.left, saw.step_mm);
  const auto right_mm = rim_distance_mm(stock, saw.tip_mm, -1 * saw.left, saw.step_mm);
  if (!left_mm || !right_mm) {
    return std::nullopt;
  }
  saw.right_mm = *right_mm;
  saw.width_mm = *left_mm + *right_mm;
  return saw;
}

StockSection section_at(const SweptStock& stock, const SawCut& saw) {
  const int samples = static_cast<int>(std::clamp(4 * saw.width_mm / saw.step_mm, 1000.0, 8000.0));
  StockSection section{.at_mm = saw.tip_mm + (saw.width_mm / 2 - saw.right_mm) * saw.left,
                       .rim_mm = saw.tip_mm - saw.right_mm * saw.left,
                       .depth_um = stock.depth_um(saw.tip_mm),
                       .width_um = 1000 * saw.width_mm};
  section.profile_um.push_back({-section.width_um / 2, 0});
  for (int sample = 0; sample < samples; ++sample) {
    const double aside_um = ((sample + 0.5) / samples - 0.5) * section.width_um;
    const double depth_um = stock.depth_um(section.at_mm + aside_um / 1000 * saw.left);
    section.profile_um.push_back({aside_um, depth_um});
    section.area_um2 += depth_um * section.width_um / samples;
  }
  section.profile_um.push_back({section.width_um / 2, 0});
  return section;
}

struct StrokePlace {
  const Sweep* sweep = nullptr;
  double share = 0;
};

// Of so many, evenly spread along the sweeps, those that no deeper stroke has cut away.
std::vector<StrokePlace> standing_places(const SweptStock& stock,
                                         const std::vector<const Sweep*>& sweeps, int count) {
  double length_mm = 0;
  for (const Sweep* sweep : sweeps) {
    length_mm += sweep->length_mm();
  }
  std::vector<StrokePlace> places;
  const double pitch_mm = length_mm / count;
  double ahead_mm = pitch_mm / 2;
  for (const Sweep* sweep : sweeps) {
    while (ahead_mm < sweep->length_mm()) {
      const double share = ahead_mm / sweep->length_mm();
      const double depth_um = stock.depth_um(sweep->at_mm(share));
      if (depth_um > 0 && depth_um <= sweep->depth_um(share) + level_step_um / 2) {
        places.push_back({sweep, share});
      }
      ahead_mm += pitch_mm;
    }
    ahead_mm -= sweep->length_mm();
  }
  return places;
}

// Each place, once for each wall that the tool leaves there.
std::vector<StrokePlace> beside_walls(const SweptStock& stock,
                                      const std::vector<StrokePlace>& places) {
  std::vector<StrokePlace> beside;
  for (const StrokePlace& place : places) {
    const double past_edge_mm = 1.02 * stock.half_width_mm(*place.sweep, place.share);
    for (const double left_mm : {past_edge_mm, -past_edge_mm}) {
      if (stock.depth_um(place.sweep->at_mm(place.share, left_mm)) <= 0) {
        beside.push_back(place);
      }
    }
  }
  return beside;
}

// Spread along the walls, since one well takes more strokes than all the channels of a chip.
std::vector<StrokePlace> places_to_saw(const SweptStock& stock,
                                       const std::vector<const Sweep*>& sweeps) {
  std::vector<StrokePlace> standing;
  std::vector<StrokePlace> beside;
  for (const int count : {1'009, 10'007, 100'003}) {
    standing = standing_places(stock, sweeps, count);
    beside = beside_walls(stock, standing);
    if (standing.empty() || beside.size() >= sections_per_level) {
      break;
    }
  }
  return beside.empty() ? standing : beside;
}

std::optional<CutLevel> level_of(const SweptStock& stock, const std::vector<const Sweep*>& sweeps) {
  const std::vector<StrokePlace> places = places_to_saw(stock, sweeps);
  const std::size_t count = std::min(places.size(), sections_per_level);
  std::vector<SawCut> saws;
  for (std::size_t index = 0; index < count; ++index) {
    const StrokePlace& place = places[(2 * index + 1) * places.size() / (2 * count)];
    if (const auto saw = saw_across(stock, *place.sweep, place.share)) {
      saws.push_back(*saw);
    }
  }
  if (saws.empty()) {
    return std::nullopt;
  }
  std::ranges::stable_sort(saws, {}, &SawCut::width_mm);
  return CutLevel{.tool = sweeps.front()->tool,
                  .typical = section_at(stock, saws[saws.size() / 2]),
                  .least_width_um = 1000 * saws.front().width_mm,
                  .most_width_um = 1000 * saws.back().width_mm,
                  .sections = saws.size()};
}

// Under a hundredth of a micrometre in a millimetre, or what a sloping face leaves in Z.
bool is_level(const Sweep& sweep) {
  return std::abs(sweep.to_depth_um - sweep.from_depth_um) < 0.01;
}

}  // namespace

Result<std::vector<CutLevel>> cut_levels(const SweptStock& stock, const Progress& progress) {
  const bool has_level = std::ranges::any_of(stock.sweeps(), is_level);
  std::map<std::pair<long, int>, std::vector<const Sweep*>, std::greater<>> by_depth;
  for (const Sweep& sweep : stock.sweeps()) {
    // The odd offset keeps round depths away from the bounds between levels.
    if (const double depth_um = sweep.depth_um(0.5); depth_um > 0 && is_level(sweep) == has_level) {
      by_depth[{std::lround(depth_um / level_step_um + 0.123), sweep.tool}].push_back(&sweep);
    }
  }
  std::vector<CutLevel> levels;
  for (const auto& [key, sweeps] : by_depth) {
    RUNNEL_CHECK(progress.check());
    if (std::optional<CutLevel> level = level_of(stock, sweeps)) {
      levels.push_back(std::move(*level));
    }
    if (levels.size() == most_levels) {
      break;
    }
  }
  return levels;
}

}  // namespace runnel
