#include "tests/cam/outline/drawn_shapes.hpp"

namespace runnel::drawn {
namespace {

DrawingReading read_as(ReadAs as, const std::vector<Chain>& chains) {
  return must(interpret_chains(chains, {.read_as = as, .cut_width_mm = 0.03}));
}

Chain filled(Chain loop, FillRule rule, std::uint32_t shape) {
  loop.fill = rule;
  loop.shape = shape;
  return loop;
}

TEST(Reading, TellsCentreLinesOutlinesAndTheEdgeApart) {
  const std::vector<Chain> chains{polyline({{1, 1}, {9, 1}}, false), rectangle({0, 0}, {75, 25}),
                                  circle({20, 10}, 2), circle({20, 10}, 1)};
  EXPECT_EQ(read_as(ReadAs::automatic, chains).summary,
            "1 centre line; 2 outlines as 1 region with 1 pillar; the chip's edge, 75 x 25 mm, is "
            "not cut");
  EXPECT_EQ(read_as(ReadAs::centre_line, chains).centre_lines.size(), 3);
  EXPECT_TRUE(mentions(refusal_text(interpret_chains(chains, {.read_as = ReadAs::outline})),
                       {"open between (1, 1) and (9, 1)", "--as auto"}));
}

TEST(Reading, TakesOnlyARectangleOrACircleRoundAllTheRestForTheEdge) {
  const auto is_edge = [](const Chain& frame, ReadAs as = ReadAs::automatic) {
    return find_chip_edge({circle({}, 1), frame}, as) == 1;
  };
  EXPECT_TRUE(is_edge(circle({1, 0}, 50)));
  EXPECT_TRUE(is_edge(RoundedBox{.half = {30, 10}, .radius = 2, .turn_deg = 25}.chain()));
  EXPECT_TRUE(is_edge(polyline({{-9, -9}, {9, -9}, {9, 9}, {-9, 9}, {-9, -8.995}}, false)));
  EXPECT_FALSE(is_edge(RoundedBox{.half = {30, 0}, .radius = 2}.chain()));
  EXPECT_FALSE(is_edge(polyline({{-9, -9}, {9, -9}, {8, 9}, {-9, 9}})));
  EXPECT_FALSE(is_edge(rectangle({0, -9}, {9, 9})));
  EXPECT_FALSE(is_edge(circle({}, 3), ReadAs::outline));
  EXPECT_TRUE(is_edge(rectangle({-30, -10}, {30, 10}), ReadAs::outline));
  EXPECT_FALSE(find_chip_edge({rectangle({0, 0}, {9, 9})}, ReadAs::automatic));
}

TEST(Reading, UnitesOverlappingShapesAndKeepsTheirArcs) {
  const Regions lens = regions_of({circle({}, 1), circle({1, 0}, 1)});
  ASSERT_EQ(lens.loops.size(), 1);
  EXPECT_LE(lens.loops[0].pieces.size(), 4);
  EXPECT_NEAR(lens.area_mm2(), 4 * std::numbers::pi / 3 + std::sqrt(3.0) / 2, 1e-9);

  const Regions port = regions_of({rectangle({0, -0.2}, {3, 0.2}), circle({}, 0.2)});
  ASSERT_EQ(port.loops.size(), 1);
  EXPECT_EQ(port.loops[0].pieces.size(), 4);
  EXPECT_NEAR(port.area_mm2(), 1.2 + 0.02 * std::numbers::pi, 1e-9);
}

TEST(Reading, WeldsShapesThatAreDrawnEdgeToEdge) {
  const Regions tee = regions_of({RoundedBox{.half = {2, 0.1}, .turn_deg = 17}.chain(),
                                  RoundedBox{rotated({0, 1.1}, 17), {0.1, 1}, 0, 17}.chain()});
  ASSERT_EQ(tee.loops.size(), 1);
  EXPECT_EQ(tee.loops[0].pieces.size(), 8);
}

TEST(Reading, ClosesBendsThatAreDrawnAsTwoLooseWalls) {
  const auto wall = [](Vec2 centre, double radius, double start_deg, double turn_deg) {
    return Chain{.pieces = arc_about(centre, radius, start_deg, turn_deg)};
  };
  const DrawingReading reading = read_as(
      ReadAs::automatic,
      {rectangle({-3, -2}, {0, -1}), rectangle({1, 0}, {2, 3}), rectangle({-3, 4}, {0, 5}),
       wall({}, 1, -90, 90), wall({}, 2, 0, -90), wall({0, 3}, 1, 0, 90), wall({0, 3}, 2, 0, 90)});
  EXPECT_EQ(reading.summary, "3 outlines and 2 pairs of loose walls as 1 region");
  EXPECT_NEAR(reading.regions.area_mm2(), 9 + 1.5 * std::numbers::pi, 1e-9);
}

TEST(Reading, FindsPillarsByNestingOrByTheFillRule) {
  const Chain outer = rectangle({0, 0}, {5, 5});
  const Chain inner = rectangle({1, 1}, {4, 4});
  EXPECT_NEAR(regions_of({inner, rectangle({2, 2}, {3, 3}), outer}).area_mm2(), 17, 1e-9);
  const auto area_mm2 = [&](FillRule rule, std::uint32_t inner_shape) {
    return regions_of({filled(outer, rule, 1), filled(inner, rule, inner_shape)}).area_mm2();
  };
  EXPECT_NEAR(area_mm2(FillRule::even_odd, 1), 16, 1e-9);
  EXPECT_NEAR(area_mm2(FillRule::non_zero, 1), 25, 1e-9);
  EXPECT_NEAR(area_mm2(FillRule::even_odd, 2), 25, 1e-9);
}

TEST(Reading, MakesARegionOfALineWiderThanTheTool) {
  Chain line{.pieces = {{{0, 0}, {2, 0}}, {{2, 0}, {3, 1}, 90}, {{3, 1}, {5, 1}}},
             .width_mm = 0.03};
  EXPECT_EQ(read_as(ReadAs::automatic, {line}).centre_lines.size(), 1);
  line.width_mm = 0.2;
  const DrawingReading reading = read_as(ReadAs::automatic, {line});
  EXPECT_EQ(reading.summary, "1 line wider than the tool as 1 region");
  // At the corner the two bands share about a square, and the join adds a quarter of a disc.
  EXPECT_NEAR(reading.regions.area_mm2(), 0.2 * line.length_mm() - 0.01 + std::numbers::pi / 400,
              3e-4);
  EXPECT_LE(reading.regions.loops[0].pieces.size(), 9);
}

TEST(Reading, AClosedBandIsARingUnlessOutlinesAreAskedFor) {
  Chain ring = circle({}, 2);
  ring.width_mm = 0.1;
  EXPECT_NEAR(read_as(ReadAs::automatic, {ring}).regions.area_mm2(), 4 * std::numbers::pi, 1e-6);
  ring.band = true;
  EXPECT_NEAR(read_as(ReadAs::automatic, {ring}).regions.area_mm2(), 0.4 * std::numbers::pi, 1e-6);
  EXPECT_NEAR(read_as(ReadAs::outline, {ring}).regions.area_mm2(), 4 * std::numbers::pi, 1e-6);
  ring.width_mm = 4;  // AutoCAD's DONUT without a hole.
  EXPECT_NEAR(read_as(ReadAs::automatic, {ring}).regions.area_mm2(), 16 * std::numbers::pi, 1e-6);
  ring.width_mm = 0.03;
  EXPECT_EQ(read_as(ReadAs::automatic, {ring}).summary, "1 centre line");
}

TEST(Reading, DoubtsALineOfADrawingProgramsUsualStroke) {
  const auto warned = [](double width_mm) {
    const auto warnings =
        read_as(ReadAs::automatic, {{.pieces = {{{0, 0}, {5, 0}}}, .width_mm = width_mm}}).warnings;
    return warnings.empty() ? "" : describe(warnings[0]);
  };
  EXPECT_TRUE(mentions(warned(0.264583), {"1 px", "265 µm"}));
  EXPECT_TRUE(mentions(warned(0.352778), {"1 pt", "353 µm"}));
  EXPECT_EQ(warned(0.265), "");
}

}  // namespace
}  // namespace runnel::drawn
