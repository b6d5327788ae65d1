#include "tests/cam/outline/drawn_shapes.hpp"

namespace runnel::drawn {
namespace {

constexpr ClearingOptions diamond{.cut_width_mm = 0.032, .step_over_mm = 0.008};

Clearing cleared(const std::vector<Chain>& chains, const ClearingOptions& options = diamond) {
  return must(clear_regions(regions_of(chains), options));
}

std::vector<DrawnPiece> s_curve(double left) {
  return {{{0, left}, {2, left}},
          {{2, left}, {2, 2 - left}, 180},
          {{2, 2 - left}, {1, 2 - left}},
          {{1, 2 - left}, {1, 3 + left}, -180},
          {{1, 3 + left}, {3, 3 + left}}};
}

Chain s_outline(double width, double end_turn_deg) {
  Chain outline{.pieces = s_curve(-width / 2), .closed = true};
  Chain back{.pieces = s_curve(width / 2)};
  back.reverse();
  outline.pieces.push_back({outline.end_mm(), back.start_mm(), end_turn_deg});
  outline.pieces.insert(outline.pieces.end(), back.pieces.begin(), back.pieces.end());
  outline.pieces.push_back({outline.end_mm(), outline.start_mm(), end_turn_deg});
  return outline;
}

double farthest_mm(const std::vector<DrawnPiece>& from, const std::vector<DrawnPiece>& to) {
  double farthest = 0;
  for (const Vec2 point : flattened(from, 1e-4)) {
    double nearest = 1e9;
    for (const DrawnPiece& piece : to) {
      nearest = std::min(nearest, piece.distance_mm(point));
    }
    farthest = std::max(farthest, nearest);
  }
  return farthest;
}

Chain wide(Chain line, double width) {
  line.width_mm = width;
  return line;
}

TEST(Clearing, CutsAChannelOfTheToolsWidthInOnePassOnItsCentreLine) {
  for (const double width : {0.032, 0.0316, 0.0324}) {
    for (const double end_turn_deg : {0, 180}) {
      SCOPED_TRACE(testing::Message() << width << " mm, ends of " << end_turn_deg);
      const Clearing clearing = cleared({s_outline(width, end_turn_deg)});
      ASSERT_EQ(clearing.paths.size(), 1);
      EXPECT_EQ(clearing.paths[0].pieces.size(), 5);
      EXPECT_LT(farthest_mm(clearing.paths[0].pieces, s_curve(0)), 1e-6);
      EXPECT_LT(farthest_mm(s_curve(0), clearing.paths[0].pieces), 1e-6);
      const double caps = end_turn_deg == 0 ? 0 : std::numbers::pi * width * width / 4;
      EXPECT_NEAR(clearing.unreached.area_mm2, caps, 2 * width * diamond.tolerance_mm);
    }
  }
}

TEST(Clearing, RecoversCentreLineAndWidthWhateverTheTool) {
  for (const double width : {0.02, 0.032, 0.2}) {
    const Clearing clearing = cleared({s_outline(width, 0)});
    ASSERT_EQ(clearing.centre_lines.size(), 1);
    EXPECT_DOUBLE_EQ(clearing.centre_lines[0].width_mm, width);
    EXPECT_LT(farthest_mm(s_curve(0), clearing.centre_lines[0].pieces), 1e-6);
  }
}

TEST(Clearing, LeavesAChannelNarrowerThanTheToolAndSaysSo) {
  const Chain outline = s_outline(0.03, 0);
  const Clearing clearing = cleared({outline});
  EXPECT_TRUE(clearing.paths.empty());
  ASSERT_EQ(clearing.unreached.places.size(), 1);
  EXPECT_NEAR(clearing.unreached.area_mm2 / outline.signed_area_mm2(), 1, 0.005);
}

TEST(Clearing, TakesTheFewestPassesAlongAWideChannel) {
  for (const double width : {0.033, 0.04, 0.0405, 0.047, 0.048, 0.05, 0.1}) {
    const Clearing clearing = cleared({s_outline(width, 0)});
    const auto along = std::ranges::count_if(
        clearing.paths, [](const Chain& path) { return path.length_mm() > 1; });
    EXPECT_EQ(along, 1 + std::ceil((width - 0.032) / 0.008 - 1e-9)) << width;
    EXPECT_EQ(clearing.unreached.area_mm2, 0) << width;
  }
}

TEST(Clearing, CutsEachArmOfAJunctionOnce) {
  const Chain across = rectangle({-1, -0.016}, {1, 0.016});
  const std::vector<std::vector<Chain>> junctions{
      {across, rectangle({-0.016, -1}, {0.016, 1})},
      {across, rectangle({-0.016, 0}, {0.016, 1})},
      {across, rectangle({0.968, 0}, {1, 1})},
      {across, wide(polyline({{0, 0}, {0.5, 0.8}}, false), 0.032)}};
  for (const std::vector<Chain>& junction : junctions) {
    const Clearing clearing = cleared(junction);
    EXPECT_EQ(clearing.paths.size(), 2) << &junction - junctions.data();
    EXPECT_EQ(clearing.unreached.area_mm2, 0);
  }
}

TEST(Clearing, CutsARingInOneClosedPass) {
  const Clearing clearing = cleared({circle({}, 1.016), circle({}, 0.984)});
  ASSERT_EQ(clearing.paths.size(), 1);
  EXPECT_TRUE(clearing.paths[0].closed);
  EXPECT_NEAR(clearing.paths[0].length_mm(), 2 * std::numbers::pi, 1e-6);
}

TEST(Clearing, FollowsAFacetedChannelWithoutLifting) {
  std::vector<Vec2> corners;
  for (const double radius : {1.016, 0.984}) {
    std::ranges::reverse(corners);
    corners.push_back({radius, 0});
    for (int step = 0; step < 36; ++step) {
      corners.push_back(rotated({radius / std::cos(radians(2.5)), 0}, 2.5 + 5 * step));
    }
    corners.push_back({-radius, 0});
  }
  const Clearing clearing = cleared({polyline(corners)});
  EXPECT_EQ(clearing.paths.size(), 1);
  EXPECT_EQ(clearing.unreached.area_mm2, 0);
}

TEST(Clearing, FollowsAFinelyFacetedBendOfNearlyTheLeastRadius) {
  std::vector<Vec2> corners{{0.075, -1}};
  for (int step = 0; step <= 32; ++step) {
    const Vec2 exact = rotated({0.075, 0}, 180.0 * step / 32);
    corners.push_back({std::round(exact.x * 5e4) / 5e4, std::round(exact.y * 5e4) / 5e4});
  }
  corners.push_back({-0.075, -1});
  const Chain line = wide(polyline(corners, false), 0.04);
  const Clearing clearing = cleared({line}, {0.032, 0.01, 5e-4, 0.055});
  std::size_t along = 0;
  for (const Chain& path : clearing.paths) {
    if (std::min(path.start_mm().y, path.end_mm().y) > -0.9 || path.length_mm() > 1) {
      ++along;
      EXPECT_LT(farthest_mm(path.pieces, line.pieces), 0.004 + 5e-4);
    }
  }
  EXPECT_EQ(along, 2);
  EXPECT_EQ(clearing.unreached.area_mm2, 0);
}

TEST(Clearing, ReachesBetweenPillarsOnlyWithANarrowTool) {
  std::vector<Chain> chains{rectangle({0, 0}, {0.13, 0.13})};
  for (int row = 0; row < 4; ++row) {
    for (int column = 0; column < 4; ++column) {
      chains.push_back(circle({0.02 + 0.03 * column, 0.02 + 0.03 * row}, 0.01));
    }
  }
  const Clearing coarse = cleared(chains);
  EXPECT_TRUE(coarse.paths.empty());
  EXPECT_NEAR(coarse.unreached.area_mm2 / (0.13 * 0.13 - 16e-4 * std::numbers::pi), 1, 0.02);
  EXPECT_EQ(cleared(chains, {.cut_width_mm = 0.006, .step_over_mm = 0.005}).unreached.area_mm2, 0);
}

TEST(Clearing, TurnsABendThatIsTooTightIntoStraightStrokes) {
  const Clearing clearing = cleared({circle({}, 0.2)}, {0.032, 0.008, 5e-4, 0.1});
  std::size_t rings = 0;
  for (const Chain& path : clearing.paths) {
    rings += path.closed ? 1 : 0;
    EXPECT_TRUE(path.closed || (path.pieces.size() == 1 && !path.pieces[0].is_arc()));
  }
  EXPECT_EQ(rings, 11);  // Of radius 184 µm down to 104 µm.
  EXPECT_EQ(clearing.unreached.area_mm2, 0);
}

TEST(Clearing, HatchesTheMiddleOfAWellWithTheFewestStrokes) {
  const Clearing clearing = cleared({circle({}, 1)}, {0.032, 0.008, 5e-4, 0.9});
  // 11 rings, of radius 984 µm down to 904 µm, leave a disc of radius 900 µm.
  EXPECT_NEAR(static_cast<double>(clearing.paths.size()), 11 + 2 * 900.0 / 8, 1);
  EXPECT_EQ(clearing.unreached.area_mm2, 0);
  for (int point = 0; point < 2000; ++point) {
    const Vec2 at_mm = rotated({0.984 * std::sqrt(point / 2000.0), 0}, 137.508 * point);
    double nearest_mm = 1;
    for (const Chain& path : clearing.paths) {
      for (const DrawnPiece& piece : path.pieces) {
        nearest_mm = std::min(nearest_mm, piece.distance_mm(at_mm));
      }
    }
    EXPECT_LE(nearest_mm, 0.004 + 1e-6) << point;
  }
}

TEST(Clearing, RefusesImpossibleFiguresAndEndlessWork) {
  const Regions slide = regions_of({rectangle({0, 0}, {75, 25})});
  EXPECT_TRUE(mentions(refusal_text(clear_regions(slide, {0.032, 0.04})), {"step-over", "32 µm"}));
  EXPECT_TRUE(mentions(refusal_text(clear_regions(slide, {0.032, 0.01, 0.01})), {"tolerance"}));
  EXPECT_EQ(refusal(clear_regions(slide, {std::nan(""), 0.01})).code, ErrorCode::usage);
  EXPECT_TRUE(mentions(refusal_text(clear_regions(slide, {0.032, 0.001})), {"1875 m", "--units"}));
}

TEST(Clearing, CanBeCancelled) {
  const std::stop_source source;
  source.request_stop();
  const Regions regions = regions_of({circle({}, 1)});
  EXPECT_EQ(refusal(clear_regions(regions, diamond, {.cancel = source.get_token()})).code,
            ErrorCode::cancelled);
}

}  // namespace
}  // namespace runnel::drawn
