#include "slicer/checks/checks.hpp"

#include "machines/catalogue.hpp"
#include "slicer/slice.hpp"
#include "tests/support/carved.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

// One line for each finding: its code, and then its message.
std::string finding_lines(const std::vector<Finding>& findings) {
  std::string text;
  for (const Finding& finding : findings) {
    text += (text.empty() ? "" : "\n") + finding.warning.code + " " + describe(finding.warning);
  }
  return text;
}

std::string findings_with(const Facets& facets, const std::string& printer,
                          const SliceOptions& options, std::size_t copies = 1) {
  const Sliced sliced =
      must(slice({{"a.stl", mesh_of(facets), std::vector<double>(copies, 1)}},
                 must(load_printer(printer)), must(load_resin("reference-clear")), options));
  std::vector<Finding> findings =
      check_islands(*sliced.plate, must(IslandWatch(sliced.stack).islands()));
  std::ranges::copy(must(check_parts(*sliced.plate, sliced.stack)), std::back_inserter(findings));
  return finding_lines(findings);
}

// As it is drawn, on pixels of 20 µm.
std::string findings_in(const Facets& facets, double layer_um = 50, std::size_t copies = 1) {
  return findings_with(facets, "sim-dlp",
                       {.layout = {.orient = false}, .layers = {.thickness_um = layer_um}}, copies);
}

testing::AssertionResult is_one_finding(const std::string& text,
                                        std::initializer_list<std::string_view> parts) {
  return text.find('\n') == std::string::npos ? mentions(text, parts)
                                              : testing::AssertionFailure() << text;
}

TEST(Checks, FindAHangingTipAsAnIsland) {
  const Facets gallows =
      carved_block({10, 4, 2}, {{{8, -1, -1}, {11, 5, 1}}, {{8, -1, -1}, {9, 5, 1.5}}});
  EXPECT_TRUE(is_one_finding(
      findings_in(gallows), {"island a.stl, layer 21, X 4.5, Y 0, Z 1.0", "4 mm²", "no supports"}));
  EXPECT_TRUE(is_one_finding(findings_in(gallows, 50, 3), {"island a.stl, layer 21"}));
}

TEST(Checks, CountSealedCavitiesAndNameTheLargest) {
  const Facets block = carved_block(
      {10, 6, 3}, {{{1, 1, 1}, {2, 2, 2}}, {{6, 2, 1}, {8, 4, 2}}, {{3, 1, 1}, {4, 2, 2}}});
  EXPECT_TRUE(is_one_finding(
      findings_in(block), {"sealed_cavity a.stl, X 2, Y 0, Z 1.5 mm and 2 more places", "4 mm³"}));
}

TEST(Checks, FindASealedCavityInADenseMeshToo) {
  const Facets dense = ball({0, 0, 1}, 1, 170);
  ASSERT_GT(dense.size(), 100'000U);
  EXPECT_FALSE(mentions(findings_in(dense), {"sealed_cavity"}));
  const Facets cavity = inside_out(cuboid({-0.25, -0.25, 0.75}, {0.25, 0.25, 1.25}));
  EXPECT_TRUE(mentions(findings_in(dense + cavity), {"sealed cavity of 0.125 mm³"}));
}

TEST(Checks, FindChannelsUnderFourPixelsAtAnyAngle) {
  const auto block = [](double width_mm, double angle_deg) {
    return turned(carved_block({6, 4, 2}, {{{-1, 1, 1}, {7, 1 + width_mm, 3}},
                                           {{-1, 3, 1}, {7, 3 + width_mm, 1.3}}}),
                  {0, 0, angle_deg});
  };
  for (const double angle_deg : {0, 33, 90}) {
    EXPECT_TRUE(
        is_one_finding(findings_in(block(0.07, angle_deg)),
                       {"narrow_channel", "and 1 more place", "70 µm wide", "least 80 µm"}));
    EXPECT_EQ(findings_in(block(0.08, angle_deg)), "");
  }
}

TEST(Checks, FindWallsAndPostsUnderFourPixels) {
  const Facets base = cuboid({0, 0, 0}, {6, 4, 1});
  for (const double length_mm : {0.08, 3.0}) {
    const auto part = [&](double thickness_mm) {
      return turned(base + cuboid({1, 2, 1}, {1 + length_mm, 2 + thickness_mm, 1.5}), {0, 0, 40});
    };
    EXPECT_TRUE(is_one_finding(findings_in(part(0.06)), {"thin_wall", "60 µm thick"}));
    EXPECT_EQ(findings_in(part(0.08)), "");
  }
  // Two blocks that overlap by a hair have no thin wall between them.
  EXPECT_EQ(findings_in(base + cuboid({5.99, 0, 0}, {9, 4, 1})), "");
}

TEST(Checks, CallWhatIsUnderHalfAPixelALeftover) {
  const Facets cracked = carved_block({6, 4, 2}, {{{-1, 1, 1}, {7, 1.003, 3}}});
  EXPECT_TRUE(is_one_finding(findings_in(cracked), {"narrow_channel", "only 3 µm", "unite"}));
  const Facets skinned =
      carved_block({6, 4, 2}, {{{-1, 1, 1}, {3, 1.6, 3}}, {{3.002, 1, 1}, {7, 1.6, 3}}});
  EXPECT_TRUE(is_one_finding(findings_in(skinned), {"thin_wall", "only 2 µm", "remove it"}));
}

TEST(Checks, FindRoundChannelsUnder24Layers) {
  const auto block = [](double diameter_mm) {
    return bored_block(round_section({}, diameter_mm / 2, 48), {5, 3, 3});
  };
  EXPECT_TRUE(is_one_finding(
      findings_in(block(0.8), 50),
      {"coarse_round_channel", "Y 0, Z 1.5 mm: a round", "only 16 layers", "at most 33.3 µm"}));
  EXPECT_TRUE(is_one_finding(findings_in(block(0.44), 20), {"only 22 layers"}));
  EXPECT_EQ(findings_in(block(0.48), 20), "");
  EXPECT_EQ(findings_in(turned(block(0.8), {0, 90, 0}), 50), "");
  EXPECT_EQ(findings_in(bored_block({{0.4, 0}, {0, 0.4}, {-0.4, 0}, {0, -0.4}}, {5, 3, 3})), "");
}

TEST(Checks, FindAChannelInTheLongLayers) {
  const auto block = [](double floor_mm) {
    return carved_block({6, 4, 2}, {{{-1, 1, floor_mm}, {7, 1.3, floor_mm + 0.3}}});
  };
  EXPECT_TRUE(is_one_finding(findings_in(block(0.2)), {"channel_in_bottom_layers", "Z 0.2 mm: ",
                                                       "first 5 layers", "at least 0.25 mm"}));
  EXPECT_EQ(findings_in(block(0.25)), "");
}

TEST(Checks, FindAPartThatBarelyTouchesOrHangs) {
  EXPECT_TRUE(is_one_finding(findings_in(ball({}, 3)), {"small_contact", "no supports"}));
  const Facets shelf = carved_block({10, 4, 2}, {{{4, -1, -1}, {11, 5, 1}}});
  EXPECT_TRUE(is_one_finding(findings_in(shelf), {"hanging_underside", "Z 1 mm", "about 24 mm²"}));
  // A wide roof is not an underside.
  EXPECT_EQ(findings_in(carved_block({10, 4, 3}, {{{1, -1, 1}, {9, 5, 2}}})), "");
}

TEST(Checks, FindADeadEndAndFastFlow) {
  const Mesh mesh =
      mesh_of(carved_block({10, 6, 2}, {{{-1, 1, 1}, {11, 1.5, 1.5}}, {{4, 1, 1}, {4.4, 5, 1.4}}}));
  const SurveyedPart part{0, "a.stl", must(survey_channels(mesh, topology_of(mesh)))};
  EXPECT_TRUE(is_one_finding(finding_lines(check_channels(part, {.flow_ul_min = 19'000})),
                             {"dead_end a.stl, X 4.2, Y 5, Z 1.2 mm", "channel 2 (400 x 400 µm)"}));
  // In a square of side s, Re is Q / (s v).
  EXPECT_TRUE(mentions(finding_lines(check_channels(part, {.flow_ul_min = 30'000})),
                       {"high_reynolds", "1 more place", "channel 2", "of 1245", "under 1927"}));
}

TEST(Checks, FindADeadEndOfAnySizeInAnyPose) {
  Random random(4);
  for (const double side_mm : {0.03, 0.1, 0.4, 1.5}) {
    const Facets blind = carved_block({12, 4, 4}, {{{-1, 1, 1}, {9, 1 + side_mm, 1 + side_mm}}});
    const Mesh mesh = mesh_of(in_any_pose(blind, random));
    const SurveyedPart part{0, "a.stl", must(survey_channels(mesh, topology_of(mesh)))};
    EXPECT_TRUE(is_one_finding(finding_lines(check_channels(part, {})), {"dead_end"})) << side_mm;
  }
}

TEST(Checks, LeaveTheExampleChipInPeace) {
  EXPECT_EQ(findings_with(stl_facets(project_path("examples/chip.stl")), "sim-msla", {}), "");
}

TEST(Checks, FindOnlyTheRealFaultsOfRealChips) {
  const auto findings_of = [](const std::string& name) {
    return findings_with(stl_facets(shared_path("data/chips/" + name + ".stl")),
                         "anycubic-mono-4-ultra", {});
  };
  REQUIRE_SHARED("data/chips/elisa.stl");
  EXPECT_EQ(findings_of("mixer"), "");
  EXPECT_EQ(findings_of("spheroid-trap"), "");
  // Its mesh has skins of 1.1 µm across some channels.
  EXPECT_TRUE(is_one_finding(findings_of("elisa"), {"thin_wall", "only 1.1 µm", "remove it"}));
  // Its open channels are in its only large flat face.
  EXPECT_TRUE(is_one_finding(findings_of("organoid-chip"), {"channel_in_bottom_layers"}));
}

}  // namespace
}  // namespace runnel
