#include "cam/outline/clearing/passes.hpp"

// A level runs on for as long as a disc of its offset less half a step fits. So it overshoots the
// middle of a channel or a corner by up to half a step, and no ridge is left there. The blade stays
// inside that disc.
namespace runnel::outline {
namespace {

constexpr double widest_facet_rad = radians(90.01);
constexpr double finest_facet_rad = radians(15);

class SitePlanner {
 public:
  SitePlanner(const Walls& walls, std::size_t site, const Blade& blade)
      : walls_(walls), site_(site), wall_(walls.sites()[site].curve), blade_(blade) {}

  std::vector<Pass> plan() && {
    if (!tight(0)) {
      add_wall_passes(wall_.offset(blade_.half_mm), {}, true);
    } else if (hollow()) {
      add_chords();
    } else {
      add_facets(0, {Stretch{}});
    }
    Stretches live{Stretch{}};
    for (int level = 1; !live.empty() && blade_.covers_to_mm(level - 1) < walls_.diagonal_mm();
         ++level) {
      if (hollow() && radius_mm(blade_.covers_to_mm(level - 1)) <= margin_mm) {
        break;
      }
      // Facets lie deeper than the arcs that they stand for, so a hollow is cleared to its centre.
      if (!hollow() || level == 1 || !tight(level - 1)) {
        live = still_live(live, level);
      }
      if (tight(level) && in_well_) {
        add_hatch(level);
      } else if (tight(level)) {
        add_facets(level, live);
      } else {
        for (const Stretch stretch : live) {
          passes_.push_back({wall_.part(stretch).offset(blade_.offset_mm(level)), site_, level});
        }
      }
    }
    return std::move(passes_);
  }

 private:
  // Where passes are exactly a step apart, none is needed between them.
  static constexpr double margin_mm = 1e-6;

  bool hollow() const { return wall_.turn_rad() > 0; }
  double radius_mm(double left_mm) const {
    return (wall_.length_mm() - wall_.turn_rad() * left_mm) / std::abs(wall_.turn_rad());
  }
  bool tight(int level) const {
    return wall_.turn_rad() != 0 && radius_mm(blade_.offset_mm(level)) < blade_.least_radius_mm;
  }
  bool worth_cutting(const Curve& path, Stretch stretch) const {
    return stretch.size() > 0.5 || stretch.size() * path.length_mm() > blade_.tolerance_mm;
  }
  bool roomy(const Curve& path) const {
    return !walls_.clear_stretches(path, blade_.reach_mm()).empty();
  }
  Stretches beside_wall(const Curve& path) const {
    return walls_.blade_stretches(path, blade_.half_mm - blade_.tolerance_mm / 4,
                                  blade_.reach_mm());
  }
  // Into how many the turn is divided, for facets that stay within the tolerance of the wall.
  int fine_facet_count() const {
    const double turn_rad = 2 * std::acos(radius_mm(0) / (radius_mm(0) + blade_.tolerance_mm));
    return facet_count(std::clamp(turn_rad, finest_facet_rad, widest_facet_rad));
  }
  int facet_count(double each_rad) const {
    return static_cast<int>(std::ceil(std::abs(wall_.turn_rad()) / each_rad));
  }
  bool facets_follow_wall(int count) const {
    return radius_mm(0) * (1 / std::cos(wall_.turn_rad() / count / 2) - 1) <= blade_.tolerance_mm;
  }

  Stretches still_live(const Stretches& live, int level) const {
    const double disc_mm = blade_.covers_to_mm(level - 1) + margin_mm;
    Stretches left;
    for (const Stretch stretch : live) {
      const Curve centres = wall_.part(stretch).offset(disc_mm);
      for (const Stretch clear : walls_.clear_stretches(centres, disc_mm - margin_mm / 10)) {
        // Each disc holds the one before it, so only the first can lie beyond a touching wall.
        if ((clear.size() == 1 || clear.size() * centres.length_mm() > blade_.tolerance_mm / 10) &&
            (level > 1 || walls_.in_region(centres.at(clear.at(0.5))))) {
          left.push_back({stretch.at(clear.from), stretch.at(clear.to)});
        }
      }
    }
    return left;
  }

  void add_wall_passes(const Curve& path, Stretch along_site, bool follows_wall) {
    for (const Stretch free : beside_wall(path)) {
      // Where two walls all but touch, the blade meets neither and yet lies beyond both.
      if (worth_cutting(path, free) && walls_.in_region(path.at(free.at(0.5)))) {
        const Stretch served{along_site.at(free.from), along_site.at(free.to)};
        passes_.push_back({path.part(free), site_, 0, follows_wall ? served : Stretch{0, 0},
                           roomy(path.part(free))});
      }
    }
  }

  void add_chords() {
    if (radius_mm(blade_.half_mm) <= blade_.tolerance_mm) {
      return;
    }
    const int count = fine_facet_count();
    for (int index = 0; index < count; ++index) {
      const Stretch stretch{static_cast<double>(index) / count, (index + 1.0) / count};
      const Curve chord(wall_.at(stretch.from), wall_.at(stretch.to));
      add_wall_passes(chord.offset(blade_.half_mm), stretch, facets_follow_wall(count));
    }
  }

  // Whether the wall is a wide arc of a circle that holds no other wall.
  bool bounds_a_well() const {
    if (wall_.turn_rad() <= widest_facet_rad) {
      return false;
    }
    const double disc_mm = radius_mm(blade_.tolerance_mm);
    return disc_mm > blade_.half_mm &&
           walls_.disc_radius_mm(wall_.at(0.5), left_of(wall_.tangent(0.5)), disc_mm) >=
               disc_mm - blade_.tolerance_mm;
  }

  // One line right across what the rounds have left of the sector. Facets would take two.
  void add_hatch(int level) {
    const double inner_mm = std::max(radius_mm(blade_.covers_to_mm(level)), 0.0);
    const double outer_mm = radius_mm(blade_.covers_to_mm(level - 1));
    hatched_radius_mm_ = std::max(hatched_radius_mm_, outer_mm);
    const double to_rim_mm =
        std::sqrt(hatched_radius_mm_ * hatched_radius_mm_ - inner_mm * inner_mm);
    const double to_side_mm = outer_mm * std::abs(std::tan(wall_.turn_rad() / 2));
    add_facet({wall_.beside(0.5, blade_.offset_mm(level)), wall_.tangent(0.5),
               2 * std::min(to_rim_mm, to_side_mm), 0},
              level, {0, 0}, false);
  }

  // Tangents instead of an arc. The first and the last carry on the neighbours' passes.
  void add_facets(int level, const Stretches& live) {
    const int count = hollow() ? facet_count(widest_facet_rad) : fine_facet_count();
    const double outer_mm = radius_mm(blade_.covers_to_mm(hollow() ? level - 1 : level));
    const double arm_mm = outer_mm * std::tan(std::abs(wall_.turn_rad()) / count / 2);
    for (int index = 0; index <= count; ++index) {
      const Stretch sector{std::max(index - 0.5, 0.0) / count,
                           std::min((index + 0.5) / count, 1.0)};
      if (std::ranges::none_of(live, [&](Stretch stretch) {
            return stretch.from < sector.to && stretch.to > sector.from;
          })) {
        continue;
      }
      const double share = static_cast<double>(index) / count;
      const double back_mm = index == 0 ? 0 : arm_mm;
      const double on_mm = index == count ? 0 : arm_mm;
      const Vec2 along = wall_.tangent(share);
      const Vec2 touch_mm = wall_.beside(share, blade_.offset_mm(level));
      const bool starts_inside = !hollow() && std::ranges::any_of(live, [&](Stretch stretch) {
        return stretch.from <= share && share <= stretch.to;
      });
      add_facet({touch_mm + (on_mm - back_mm) / 2 * along, along, back_mm + on_mm, 0}, level,
                facets_follow_wall(count) ? sector : Stretch{0, 0}, starts_inside);
    }
  }

  void add_facet(const Curve& facet, int level, Stretch sector, bool starts_inside) {
    for (const Stretch free :
         level == 0 ? beside_wall(facet) : walls_.clear_stretches(facet, blade_.half_mm)) {
      const Curve path = facet.part(free);
      const bool whole = free.size() > 1 - 1e-6;
      if (worth_cutting(facet, free) &&
          ((whole && starts_inside && level > 0) || walls_.in_region(path.at(0.5)))) {
        passes_.push_back({path, site_, level, whole && level == 0 ? sector : Stretch{0, 0},
                           level > 0 || roomy(path), true});
      }
    }
  }

  const Walls& walls_;
  std::size_t site_;
  const Curve& wall_;
  const Blade& blade_;
  bool in_well_ = bounds_a_well();
  double hatched_radius_mm_ = 0;
  std::vector<Pass> passes_;
};

}  // namespace

std::vector<Pass> passes_beside(const Walls& walls, std::size_t site, const Blade& blade) {
  return SitePlanner(walls, site, blade).plan();
}

}  // namespace runnel::outline
