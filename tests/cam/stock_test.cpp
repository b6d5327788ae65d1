#include "cam/stock/comparison.hpp"
#include "cam/stock/cut_sections.hpp"
#include "cam/stock/drawn_region.hpp"
#include "tests/job/lathe_fixtures.hpp"

namespace runnel {
namespace {

// Each cut is entered and left along Z.
Job job_of_strokes(const std::vector<Cut>& cuts, const Shaping& shaping = sim_shaping()) {
  std::vector<Step> steps;
  for (const Cut& cut : cuts) {
    const Pose start = machine_pose({}, {cut.path.start, cut.z_mm});
    steps.insert(steps.end(), {Rapid{{{start[Axis::x], start[Axis::y], 1, 0, start[Axis::c]}}},
                               Feed{only(Axis::z, cut.z_mm), 1}, cut, Rapid{only(Axis::z, 1)}});
  }
  return lathe_job(steps, shaping);
}

Figure rectangle_figure(Vec2 low, Vec2 high) {
  return {{low, {high.x, low.y}, high, {low.x, high.y}, low}, {0, 0, 0, 0}};
}

// Steps the tool along the axes' own move, and looks where the point changes sides of its edge.
double stepped_depth_um(const Segment& move, const Tool& tool, Vec2 point_mm) {
  constexpr int steps = 1500;
  double depth_um = 0;
  Vec3 last;
  for (int step = 0; step <= steps; ++step) {
    const ToolOnWork tip = tool_on_work({}, move.at(1.0 * step / steps));
    const Vec2 own_mm = rotated(point_mm - tip.point.at_mm, -tip.point.heading_deg);
    const Vec3 now{own_mm.x, own_mm.y, tip.z_mm};
    if (step > 0 && (now.x > 0) != (last.x > 0)) {
      const Vec3 crossing = last + last.x / (last.x - now.x) * (now - last);
      depth_um = std::max(depth_um, -1000 * crossing.z - tool.height_um(1000 * crossing.y));
    }
    last = now;
  }
  return depth_um;
}

TEST(SweptStock, AgreesWithSteppingTheToolThroughAnyMove) {
  Random random(31);
  int cut_points = 0;
  for (int trial = 0; trial < 12; ++trial) {
    // Straight in X, Y and C, so the tool skids, sinks and turns tighter than it is wide.
    Segment move;
    for (Pose* pose : {&move.from, &move.to}) {
      *pose = {{random.between(-0.02, 0.02), random.between(-0.05, 0.05),
                random.between(-0.03, -0.01), 0, random.between(-60, 60)}};
    }
    const auto target = [](const Pose& pose, double z_mm) {
      return Target{{pose[Axis::x], pose[Axis::y], z_mm, 0, pose[Axis::c]}};
    };
    const Job job =
        lathe_job({Rapid{target(move.from, 1)}, Rapid{only(Axis::z, move.from[Axis::z])},
                   Feed{target(move.to, move.to[Axis::z]), 1}});
    const SweptStock stock = must(SweptStock::of(job));
    for (int point = 0; point < 20; ++point) {
      const Vec2 at_mm = tool_on_work({}, move.at(random.between(0, 1))).point.at_mm +
                         rotated({random.between(0, 0.018), 0}, random.between(0, 360));
      const double expected_um = stepped_depth_um(move, stock.shaping().tool(), at_mm);
      // The flanks rise 5.7 µm for each µm aside, and a sweep may be 15 nm off.
      EXPECT_NEAR(stock.depth_um(at_mm), expected_um, 0.1) << trial << " " << point;
      cut_points += expected_um > 0 ? 1 : 0;
    }
  }
  EXPECT_GT(cut_points, 100);
}

TEST(SweptStock, LeavesTheEdgesShapeAlongLinesAndBends) {
  Cut deep = shallow_cut({{{3, 1}, 20}, {{1, 0}, {2, 200}, {1, -1e-7}}});
  deep.z_mm = -0.03;
  const Job job =
      job_of_strokes({shallow_cut(deep.path), deep, shallow_cut({{{-5, 0}, 0}, {{1, 0}}})});
  const std::vector<CutLevel> levels = must(cut_levels(must(SweptStock::of(job))));
  ASSERT_EQ(levels.size(), 2);
  // A circle's segment of 120° and radius 14, under a trapezium 23 high.
  const double area_um2 = 98 * (radians(120) - std::sin(radians(120))) + 23 * (24.249 + 32.360) / 2;
  EXPECT_NEAR(levels[0].typical.depth_um, 30, 1e-6);
  EXPECT_NEAR(levels[0].typical.area_um2, area_um2, 0.1);
  EXPECT_NEAR(levels[0].least_width_um, 32.360, 0.001);
  EXPECT_NEAR(levels[0].most_width_um, 32.360, 0.001);
  EXPECT_NEAR(levels[1].typical.depth_um, 10, 1e-6);
  EXPECT_LT(levels[1].typical.at_mm.x, -4);
}

TEST(SweptStock, GivesTheChannelsWidthBesideAChamberOfManyStrokes) {
  const double stroke_um = sim_shaping().tool().width_um(10);
  for (const int side_by_side : {1, 3}) {
    std::vector<Cut> strokes;
    strokes.reserve(side_by_side + 200);
    for (int stroke = 0; stroke < side_by_side; ++stroke) {
      strokes.push_back(shallow_cut({{{0, 0.01 * stroke}, 0}, {{20, 0}}}));
    }
    for (int stroke = 0; stroke < 200; ++stroke) {
      strokes.push_back(shallow_cut({{{0, 5 + 0.01 * stroke}, 0}, {{2, 0}}}));
    }
    const Job job = job_of_strokes(strokes);
    const std::vector<CutLevel> levels = must(cut_levels(must(SweptStock::of(job))));
    ASSERT_EQ(levels.size(), 1);
    EXPECT_NEAR(levels[0].typical.width_um, stroke_um + 10 * (side_by_side - 1), 0.001);
    EXPECT_NEAR(levels[0].most_width_um, stroke_um + 1990, 0.001);
  }
}

TEST(DrawnRegion, KnowsTheInsideOfARing) {
  const auto circle = [](double radius_mm) {
    return Figure{{{radius_mm, 0}, {-radius_mm, 0}, {radius_mm, 0}}, {180, 180}};
  };
  const DrawnRegion ring({circle(2), circle(1)});
  EXPECT_NEAR(ring.area_mm2(), 3 * std::numbers::pi, 1e-3);
  Random random(32);
  for (int trial = 0; trial < 500; ++trial) {
    const double radius_mm =
        random.whole(1, 2) + (random.coin() ? 1 : -1) * std::pow(10, random.between(-4, -0.4));
    const Vec2 at_mm = rotated({radius_mm, 0}, random.between(0, 360));
    EXPECT_EQ(ring.contains(at_mm), radius_mm > 1 && radius_mm < 2) << radius_mm;
    EXPECT_NEAR(ring.walls().distance_mm(at_mm, 1), std::abs(radius_mm - std::round(radius_mm)),
                6e-6);
  }
}

TEST(StockComparison, MeasuresGougesAndLeftovers) {
  Shaping shaping = sim_shaping();
  const double half_mm = shaping.tool().width_um(10) / 2000;
  // Two strokes 10 µm apart in a box: one goes 2 µm over its wall, and 20 µm stay at the other.
  shaping.drawn = {
      {.depth_um = 10, .outlines = {rectangle_figure({0, 0.002 - half_mm}, {1, 0.03 + half_mm})}},
      {.depth_um = 7, .centre_lines = {{{{0, 5}, {2, 5}}, {0}}}}};
  const auto along = [](double y_mm) { return shallow_cut({{{0, y_mm}, 0}, {{1, 0}}}); };
  const Job job = job_of_strokes({along(0), along(0.01), along(5)}, shaping);
  const StockComparison found = must(compare_with_drawing(must(SweptStock::of(job)), 0.05));
  EXPECT_NEAR(found.gouge_aside.size_um, 2, 0.001);
  EXPECT_NEAR(found.gouge_aside.at_mm.y, -half_mm, 1e-9);
  EXPECT_NEAR(found.gouge_down.size_um, 3, 0.001);
  EXPECT_NEAR(found.leftovers.at(0).uncut_area_mm2, 0.02, 1e-4);
  EXPECT_NEAR(found.leftovers.at(0).uncut.size_um, 20, 0.01);
  EXPECT_NEAR(found.leftovers.at(1).shallow_length_mm, 1, 1e-4);
  EXPECT_NEAR(found.leftovers.at(1).shallow.size_um, 7, 1e-9);

  shaping.drawn = {
      {.depth_um = 10, .outlines = {rectangle_figure({0, -half_mm}, {1, 0.01 + half_mm})}}};
  const Job exact = job_of_strokes({along(0), along(0.01)}, shaping);
  const StockComparison clean = must(compare_with_drawing(must(SweptStock::of(exact)), 0.05));
  EXPECT_TRUE(clean.gouged_mm.empty());
  EXPECT_EQ(clean.leftovers.at(0).uncut_area_mm2, 0);
  EXPECT_NEAR(clean.leftovers.at(0).floor.size_um, 14 - std::sqrt(14 * 14 - 5 * 5), 0.001);
}

}  // namespace
}  // namespace runnel
