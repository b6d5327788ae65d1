#include "cam/outline/clearing/thinning.hpp"

#include <array>

#include "cam/outline/plane/in_parallel.hpp"

namespace runnel::outline {
namespace {

// Between two lengths along it.
Track part_of(const Track& track, Stretch along_mm) {
  Track part;
  double start_mm = 0;
  for (const Curve& curve : track) {
    const Stretch stretch{std::max((along_mm.from - start_mm) / curve.length_mm(), 0.0),
                          std::min((along_mm.to - start_mm) / curve.length_mm(), 1.0)};
    if (stretch.size() > 1e-9) {
      part.push_back(curve.part(stretch));
    }
    start_mm += curve.length_mm();
  }
  return part;
}

struct Thinned {
  Track track;
  int level = 0;
  Track snug;  // Its parts that touch both walls.
};

// A twin of a pass comes from the facing wall and does the same work.
class TwinFinder {
 public:
  // Earlier runs, and earlier curves of a run, are kept.
  TwinFinder(const std::vector<Run>& runs, const Walls& walls, const Blade& blade)
      : runs_(runs), walls_(walls), blade_(blade), tree_(list_curves()) {}

  std::vector<Thinned> thinned(std::size_t index) const {
    const Run& run = runs_[index];
    const Twins twins = twins_of(index);
    const double total_mm = run.length_mm;
    const double snug_mm = length_mm(twins.beside);
    const bool snug = run.level == 0 && snug_mm > std::min(total_mm / 2, blade_.width_mm());
    std::vector<Thinned> parts;
    for (const Stretch kept_mm : kept_of(twins.earlier_mm, total_mm)) {
      Thinned part{part_of(run.track, kept_mm), run.level, snug ? twins.beside : Track{}};
      if (snug && snug_mm > total_mm / 3) {
        shift(part.track, twins.area_mm2 / snug_mm / 2);
      }
      parts.push_back(std::move(part));
    }
    return parts;
  }

 private:
  static constexpr int no_level = -1;

  struct Twins {
    Track beside;
    double area_mm2 = 0;   // Between the run and its twins.
    Stretches earlier_mm;  // Lengths along the run.
  };

  std::vector<FlatBox> list_curves() {
    std::vector<FlatBox> boxes;
    for (const Run& run : runs_) {
      first_curve_.push_back(curves_.size());
      for (const Curve& curve : run.track) {
        // An inner facet answers for more than the strip up to the middle, so it has no twin.
        const bool alone = run.level > 0 && run.facets[&curve - run.track.data()];
        curves_.emplace_back(&curve, alone ? no_level : run.level);
        boxes.push_back(curve.box());
      }
    }
    return boxes;
  }

  static bool opposed(const Curve& curve, const Curve& other, double limit_deg) {
    return std::ranges::all_of(std::array{0.0, 0.5, 1.0}, [&](double share) {
      return dot(curve.tangent(share), other.tangent(other.share_of(curve.at(share)))) <
             -std::cos(radians(limit_deg));
    });
  }

  Twins twins_of(std::size_t index) const {
    const Run& run = runs_[index];
    // Inner passes that have crossed over are twins up to a step apart.
    const double crossed_mm = run.level == 0 ? blade_.tolerance_mm : blade_.step_mm;
    const double apart_mm = run.level == 0 ? blade_.tolerance_mm : 1e-5;
    Twins twins;
    double start_mm = 0;
    std::size_t number = first_curve_[index];
    for (const Curve& curve : run.track) {
      tree_.near(curve, crossed_mm, [&](std::size_t other_number) {
        const auto [other, level] = curves_[other_number];
        if (level == no_level || level != curves_[number].second || other_number == number) {
          return;
        }
        for (const Stretch stretch : stretches_beside(curve, *other, -crossed_mm, apart_mm)) {
          const Curve part = curve.part(stretch);
          if (!opposed(part, *other, level == 0 ? 15 : 3)) {
            continue;
          }
          twins.beside.push_back(part);
          twins.area_mm2 += part.length_mm() * other->left_mm(part.at(0.5));
          if (other_number < number) {
            twins.earlier_mm.push_back({start_mm + stretch.from * curve.length_mm(),
                                        start_mm + stretch.to * curve.length_mm()});
          }
        }
      });
      start_mm += curve.length_mm();
      ++number;
    }
    return twins;
  }

  // Lifting the tool over a short stretch would cost more than cutting it again.
  Stretches kept_of(Stretches twinned_mm, double total_mm) const {
    const double slack_mm = 2 * blade_.tolerance_mm;
    const double overlap_mm = blade_.half_mm / 2;
    std::ranges::sort(twinned_mm, {}, &Stretch::from);
    Stretches dropped;
    for (std::size_t index = 0; index < twinned_mm.size();) {
      Stretch stretch = twinned_mm[index];
      for (; index < twinned_mm.size() && twinned_mm[index].from <= stretch.to + slack_mm;
           ++index) {
        stretch.to = std::max(stretch.to, twinned_mm[index].to);
      }
      const bool first = stretch.from < slack_mm;
      const bool last = stretch.to > total_mm - slack_mm;
      if ((first && last) || stretch.size() > (first || last ? 1 : 10) * blade_.width_mm()) {
        dropped.push_back({first ? 0 : (stretch.from + overlap_mm) / total_mm,
                           last ? 1 : (stretch.to - overlap_mm) / total_mm});
      }
    }
    Stretches kept_mm = all_but(std::move(dropped));
    for (Stretch& stretch : kept_mm) {
      stretch = {stretch.from * total_mm, stretch.to * total_mm};
    }
    return kept_mm;
  }

  void shift(Track& track, double left_mm) const {
    Track shifted;
    for (const Curve& curve : track) {
      shifted.push_back(curve.offset(left_mm));
      if (!walls_.blade_passes(shifted.back(), blade_.reach_mm())) {
        return;
      }
    }
    track = std::move(shifted);
  }

  const std::vector<Run>& runs_;
  const Walls& walls_;
  const Blade& blade_;
  std::vector<std::pair<const Curve*, int>> curves_;  // With the level.
  std::vector<std::size_t> first_curve_;
  BoxTree tree_;
};

// What the single passes of channels of the tool's width sweep, in and near those channels.
class SnugSweep {
 public:
  SnugSweep(const std::vector<Thinned>& parts, const Blade& blade) : blade_(blade) {
    for (const Thinned& part : parts) {
      if (!part.snug.empty()) {
        passes_.insert(passes_.end(), part.track.begin(), part.track.end());
        snug_.insert(snug_.end(), part.snug.begin(), part.snug.end());
      }
    }
    pass_tree_ = BoxTree(passes_);
    snug_tree_ = BoxTree(snug_);
  }

  bool does_the_work_of(const Thinned& part) const {
    if (!part.snug.empty() || length_mm(part.track) > 3 * blade_.width_mm()) {
      return false;
    }
    constexpr int across = 8;
    const double reach_mm =
        std::min(part.level == 0 ? blade_.half_mm : blade_.step_mm / 2, blade_.reach_mm());
    Latest latest;
    for (const Curve& curve : part.track) {
      const int along = 1 + static_cast<int>(across * curve.length_mm() / blade_.half_mm);
      for (int index = 0; index < along * (across + 1); ++index) {
        const int row = index / along;
        if (!sweeps(
                curve.beside((index % along + 0.5) / along, reach_mm * (2.0 * row / across - 1)),
                latest)) {
          return false;
        }
      }
    }
    return true;
  }

 private:
  // The curves that served the point before. They mostly serve its neighbour too.
  struct Latest {
    const Curve* pass = nullptr;
    const Curve* snug = nullptr;
  };

  bool sweeps(Vec2 point_mm, Latest& latest) const {
    const auto any_within = [&](const Track& curves, const BoxTree& tree, double reach_mm,
                                bool facing, const Curve*& found) {
      const auto serves = [&](const Curve& curve) {
        return (!facing || curve.faces(point_mm)) && curve.distance_mm(point_mm) <= reach_mm;
      };
      if (!found || !serves(*found)) {
        found = nullptr;
        tree.near(point_mm, reach_mm, [&](std::size_t index) {
          if (!found && serves(curves[index])) {
            found = &curves[index];
          }
        });
      }
      return found != nullptr;
    };
    return any_within(passes_, pass_tree_, blade_.half_mm + blade_.tolerance_mm, true,
                      latest.pass) &&
           any_within(snug_, snug_tree_, 3 * blade_.half_mm, false, latest.snug);
  }

  const Blade& blade_;
  Track passes_;
  Track snug_;
  BoxTree pass_tree_{Track{}};
  BoxTree snug_tree_{Track{}};
};

}  // namespace

Result<std::vector<Track>> needed_tracks(std::vector<Run> runs, const Walls& walls,
                                         const Blade& blade, const Progress& progress) {
  std::ranges::stable_sort(runs, std::greater{}, &Run::length_mm);
  const TwinFinder finder(runs, walls, blade);
  RUNNEL_TRY(std::vector<Thinned> parts,
             gathered(runs.size(), progress, "dropping repeated passes",
                      [&](std::size_t index) { return finder.thinned(index); }));
  const SnugSweep sweep(parts, blade);
  return gathered(parts.size(), progress, "checking junctions", [&](std::size_t index) {
    std::vector<Track> kept;
    if (!parts[index].track.empty() && !sweep.does_the_work_of(parts[index])) {
      kept.push_back(std::move(parts[index].track));
    }
    return kept;
  });
}

}  // namespace runnel::outline
