#include "slicer/optimise/optimise.hpp"

#include <gmock/gmock.h>

#include "core/parallel.hpp"
#include "slicer/optimise/smallest_channel.hpp"
#include "slicer/predict/dose_probe.hpp"
#include "slicer/predict/void_prediction.hpp"
#include "slicer/runs/morphology.hpp"
#include "tests/slicer/greyed_block.hpp"
#include "tests/support/carved.hpp"

namespace runnel {
namespace {

struct OptimisedChannel {
  double side_mm;
  bool round;
  double least_overlap;
};

class OptimisedSection : public testing::TestWithParam<OptimisedChannel> {};

TEST_P(OptimisedSection, IsTheDrawnOneAndHoldsWithTheDoseOff) {
  GreyedBlock block{GetParam().side_mm, GetParam().round};
  block.slice_with(GreyMethod::optimised);
  EXPECT_GE(block.overlap(), GetParam().least_overlap);
  for (const double dose : {0.9, 1.1}) {
    EXPECT_GE(block.overlap(dose), GetParam().least_overlap - 0.1) << dose;
    EXPECT_LE(block.loose_gel_um2(dose), 400) << dose;
  }
  EXPECT_LE(block.loose_gel_um2(), 400);
  EXPECT_THAT(block.sliced.warnings, testing::IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(
    Optimise, OptimisedSection,
    testing::Values(OptimisedChannel{0.44, false, 0.97}, OptimisedChannel{0.2, false, 0.95},
                    OptimisedChannel{0.12, false, 0.9}, OptimisedChannel{0.44, true, 0.95},
                    OptimisedChannel{0.2, true, 0.92}, OptimisedChannel{0.12, true, 0.88}));

Result<Sliced> optimise_part(const Facets& part, const Printer& printer, SliceOptions options = {},
                             const Progress& progress = {}) {
  options.layout.orient = false;
  options.grey.method = GreyMethod::optimised;
  return slice({{"part.stl", mesh_of(part)}}, printer, must(load_resin("reference-clear")), options,
               progress);
}

double optimised_figure(const Sliced& sliced, const std::string& name) {
  const auto& figures = sliced.grey.figures;
  const auto found = std::ranges::find(figures, name, [](auto& figure) { return figure.first; });
  return found == figures.end() ? NAN : std::get<double>(found->second);
}

std::string optimiser_warnings(const Sliced& sliced) {
  std::string text;
  for (const Warning& warning : sliced.warnings) {
    text += warning.code + " " + describe(warning) + "\n";
  }
  return text;
}

TEST(Optimise, UsesOnlyThePrintersLevelsAndFollowsItsResponse) {
  GreyedBlock block;
  block.print.printer.grey_levels = 16;
  block.print.printer.grey_response = {0, 0.1, 0.3, 0.6, 1};
  block.slice_with(GreyMethod::optimised);
  EXPECT_GE(block.overlap(), 0.95);
  EXPECT_LE(block.loose_gel_um2(), 400);
  for (const Mask& mask : must(all_masks(*block.print.stack.masks))) {
    for (const PixelRun& run : mask.runs()) {
      ASSERT_EQ(run.grey % 17, 0);
    }
  }
}

TEST(Optimise, LeavesNoLooseGelWhenTheResinIsNotAsPlanned) {
  GreyedBlock block{0.3};
  block.slice_with(GreyMethod::optimised);
  for (const double factor : {0.8, 1.2}) {
    block.print.resin.penetration_um = 82.72 * factor;
    block.print.resin.blur_um = 25 / factor;
    EXPECT_LE(block.loose_gel_um2(), 400) << factor;
  }
}

TEST(Optimise, WorksWithoutBlurAndWithAWideOne) {
  for (const double wide_share : {0.0, 0.2}) {
    GreyedBlock block;
    block.print.resin.blur_um = 100 * wide_share;
    block.print.resin.wide_blur_um = 60;
    block.print.resin.wide_blur_share = wide_share;
    EXPECT_GE(block.slice_with(GreyMethod::optimised).overlap(), 0.93) << wide_share;
  }
}

TEST(Optimise, KeepsAChannelOpenInAnyDirectionAndAcrossWindows) {
  Random random(7);
  for (int trial = 0; trial < 3; ++trial) {
    Printer printer = must(load_printer("sim-dlp"));
    printer.screen.pitch_y_mm = random.between(0.016, 0.024);
    printer.screen.mirror_x = random.coin();
    printer.screen.mirror_y = random.coin();
    const Facets part = bored_block(box_section({0, -0.1}, {0.25, 0.1}), {7, 1.5, 1.4});
    const Sliced sliced =
        must(optimise_part(turned(part, {0, 0, random.between(0, 180)}), printer));
    EXPECT_GE(optimised_figure(sliced, "intersection_over_union"), 0.95) << trial;
    EXPECT_EQ(optimiser_warnings(sliced), "") << trial;
  }
}

// Two levels that cross, a via between them, a port and a dead end.
Facets crossing_network() {
  return carved_block({3, 3, 1.8}, {{{-1, 1.4, 0.4}, {2.4, 1.6, 0.6}},
                                    {{2.2, 1.4, 0.4}, {2.4, 1.6, 1.1}},
                                    {{2.2, 0.5, 0.9}, {2.4, 1.6, 1.1}},
                                    {{1, 0.5, 0.9}, {2.4, 0.7, 1.1}},
                                    {{1, 0.5, 0.9}, {1.2, 2.6, 1.1}},
                                    {{0.9, 2.3, 0.9}, {1.3, 2.7, 2}},
                                    {{0.4, 0.5, 0.4}, {0.6, 1.6, 0.6}}});
}

TEST(Optimise, SavesANetworkInAutomaticLayersAndLeavesTheOutsideWhite) {
  const Sliced sliced = must(optimise_part(crossing_network(), must(load_printer("sim-msla"))));
  EXPECT_GE(optimised_figure(sliced, "intersection_over_union"), 0.93);
  EXPECT_EQ(optimiser_warnings(sliced), "");
  const PixelBox& box = sliced.stack.extent;
  for (const Mask& mask : must(all_masks(*sliced.stack.masks))) {
    EXPECT_EQ(mask.runs().front().grey, 255);
    EXPECT_GE(mask.runs().front().end - mask.runs().front().begin, box.width() - 4);
  }
}

TEST(Optimise, GivesTheSameMasksOnOneThread) {
  const Facets part = bored_block(round_section({}, 0.1, 24), {9, 1, 1.2});
  const auto masks = [&] {
    return must(all_masks(*must(optimise_part(part, must(load_printer("sim-dlp")))).stack.masks));
  };
  const std::vector<Mask> on_all = masks();
  limit_threads(1);
  EXPECT_EQ(masks(), on_all);
}

TEST(Optimise, LengthensAnExposureToKeepTheRimsOfOpenChannels) {
  const Facets part = carved_block({3, 1.2, 0.8}, {{{-1, 0.5, 0.6}, {4, 0.7, 1}}});
  Printer printer = must(load_printer("sim-dlp"));
  const SliceOptions options{.layers = {.thickness_um = 20}};
  for (const bool own_times : {true, false}) {
    printer.per_layer_settings = own_times;
    const Sliced sliced = must(optimise_part(part, printer, options));
    const std::vector<Layer>& layers = sliced.stack.layers;
    EXPECT_EQ(layers.back().exposure_s > 1.3 * layers[20].exposure_s, own_times);
    const DoseProbe probe = must(DoseProbe::of(
        sliced.stack, must(cure_model(printer, must(load_resin("reference-clear")), ""))));
    EXPECT_EQ(probe.is_liquid({0, 0.108, 0.785}), !own_times);
    EXPECT_TRUE(probe.is_liquid({0, 0.085, 0.785}));
  }
}

TEST(Optimise, DoesNotUndoADoseThatTheUserAsksFor) {
  const Mesh part = mesh_of(bored_block(box_section({-0.1, -0.1}, {0.1, 0.1}), {1, 1, 1.4}));
  const SliceOptions options{.layout = {.orient = false}, .grey = {GreyMethod::optimised}};
  const auto sliced_at = [&](const std::vector<double>& doses) {
    return slice({{"a.stl", part, doses}}, must(load_printer("sim-dlp")),
                 must(load_resin("reference-clear")), options);
  };
  const Sliced plain = must(sliced_at({1}));
  const Sliced more = must(sliced_at({1.25}));
  for (std::size_t layer = 10; layer < plain.stack.layers.size(); ++layer) {
    const auto light = [&](const Stack& stack) {
      const Layer& own = stack.layers[layer];
      return own.exposure_s * measure(must(stack.masks->mask(own.mask))).lit_pixels;
    };
    EXPECT_NEAR(light(more.stack) / light(plain.stack), 1.25, 0.005);
  }
  EXPECT_TRUE(mentions(refusal_text(sliced_at({1, 1.2})), {"plans for one dose", "--dose"}));
}

TEST(Optimise, NamesAChannelThatItCannotSaveAndOneThatItCan) {
  GreyedBlock block{0.04};
  block.print.resin.blur_um = 60;
  block.slice_with(GreyMethod::optimised);
  EXPECT_LT(block.overlap(1.1), least_saved_overlap);
  ASSERT_TRUE(mentions(optimiser_warnings(block.sliced),
                       {"channel_not_saved", "Z 0.8 mm", "40 x 40 µm", "The smallest square"}));
  block.side_mm = optimised_figure(block.sliced, "smallest_saved_channel_um") / 1000;
  EXPECT_GE(block.slice_with(GreyMethod::optimised).overlap(1.1), least_saved_overlap);
  EXPECT_EQ(optimiser_warnings(block.sliced), "");
}

TEST(Optimise, LightsWhatHangsInMidAirOnlyOnceItHasAHold) {
  const Facets part = carved_block({2, 2, 1.6}, {{{-1, 0.4, 0.4}, {3, 1.6, 1.2}}}) +
                      cuboid({0.85, 0.85, 0.9}, {1.15, 1.15, 1.3});
  Print print{must(load_printer("sim-dlp")), must(load_resin("reference-clear"))};
  const Sliced sliced = must(optimise_part(part, print.printer));
  const auto most_loose_um2 = [&](const Stack& stack) {
    print.stack = stack;
    PlainCure cure(print, {0.01, -0.7, 0.7, 0.3, 1.5});
    double most_um2 = 0;
    for (std::size_t layer = 1; layer <= stack.layers.size(); ++layer) {
      most_um2 = std::max(most_um2, cure.expose_up_to(layer).largest_loose_gel_um2());
    }
    return most_um2;
  };
  EXPECT_GT(most_loose_um2(sliced.drawn), 50'000);
  EXPECT_LE(most_loose_um2(sliced.stack), 400);
}

TEST(Optimise, KeepsThinWallsAndPostsStanding) {
  const Printer printer = must(load_printer("sim-dlp"));
  const CureModel model = must(cure_model(printer, must(load_resin("reference-clear")), ""));
  const auto expect_standing = [&](const Facets& part, double thickness_mm) {
    const Sliced sliced = must(optimise_part(part, printer));
    const DoseProbe probe = must(DoseProbe::of(sliced.stack, model));
    for (int z_um = 805; z_um < 1000; z_um += 10) {
      EXPECT_FALSE(probe.is_liquid({0, 0, z_um / 1000.0})) << thickness_mm << " mm, at " << z_um;
    }
    EXPECT_GE(optimised_figure(sliced, "open_share"), 0.8) << thickness_mm;
  };
  for (const double wall_mm : {0.06, 0.08, 0.1}) {
    const double half_mm = wall_mm / 2;
    expect_standing(carved_block({2, 1.6, 1.6}, {{{-1, 0.6 - half_mm, 0.8}, {3, 0.8 - half_mm, 1}},
                                                 {{-1, 0.8 + half_mm, 0.8}, {3, 1 + half_mm, 1}}}),
                    wall_mm);
  }
  for (const double post_mm : {0.08, 0.12}) {
    const double half_mm = post_mm / 2;
    expect_standing(
        carved_block({2, 1.6, 1.6}, {{{-1, 0.5, 0.8}, {3, 1.1, 1}}}) +
            cuboid({1 - half_mm, 0.8 - half_mm, 0.7}, {1 + half_mm, 0.8 + half_mm, 1.1}),
        post_mm);
  }
}

TEST(Optimise, KeepsTheRoofOnAThinWallBetweenTwoNetworks) {
  const Printer printer = must(load_printer("sim-dlp"));
  const CureModel model = must(cure_model(printer, must(load_resin("reference-clear")), ""));
  for (const double wall_mm : {0.08, 0.1, 0.14}) {
    const double far_mm = 0.7 + wall_mm;
    const Sliced sliced = must(
        optimise_part(carved_block({3, 1.6, 1.8}, {{{0.5, 0.5, 0.8}, {2.5, 0.7, 1}},
                                                   {{0.5, -1, 0.8}, {0.7, 0.7, 1}},
                                                   {{0.5, far_mm, 0.8}, {2.5, far_mm + 0.2, 1}},
                                                   {{2.3, far_mm, 0.8}, {2.5, 2, 1}}}),
                      printer));
    const auto parts =
        must(predict_parts(*sliced.plate, must(DoseProbe::of(sliced.stack, model)), 2));
    const VoxelPrediction found =
        must(predict_connections(*sliced.plate, parts, sliced.stack, model, 2));
    EXPECT_EQ(groups_text(found.predicted_groups.at(0)), "1, 2") << wall_mm;
  }
}

TEST(Optimise, LeavesAPartWithoutChannelsAsItIs) {
  const Sliced sliced = must(optimise_part(ell(), must(load_printer("sim-dlp"))));
  EXPECT_TRUE(mentions(optimiser_warnings(sliced), {"no_channels", "--grey auto"}));
  for (std::size_t layer = 0; layer < sliced.stack.layers.size(); ++layer) {
    EXPECT_EQ(must(sliced.stack.masks->mask(sliced.stack.layers[layer].mask)),
              must(sliced.drawn.masks->mask(sliced.drawn.layers[layer].mask)));
    EXPECT_EQ(sliced.stack.layers[layer].exposure_s, sliced.drawn.layers[layer].exposure_s);
  }
}

TEST(Optimise, RefusesWhatItCannotPlanFor) {
  Printer printer = must(load_printer("sim-dlp"));
  EXPECT_TRUE(
      mentions(refusal_text(optimise_part(ell(), printer, {.edges = {.pixel_shift = true}})),
               {"Leave out --pixel-shift"}));
  Resin resin = must(load_resin("reference-clear"));
  resin.vendor_table = VendorTable{.scale_s = 1};
  EXPECT_TRUE(mentions(
      refusal_text(
          slice({{"a.stl", mesh_of(ell())}}, printer, resin, {.grey = {GreyMethod::optimised}})),
      {"cure.penetration_um", "--grey auto needs a working curve", "runnel calibrate membranes"}));
  printer.grey_levels = 2;
  EXPECT_TRUE(mentions(refusal_text(optimise_part(ell(), printer)), {"only black and white"}));
}

TEST(Optimise, StopsWhenItIsCancelled) {
  std::stop_source stop;
  int reports_after = 0;
  const Progress progress{stop.get_token(), [&](std::string_view stage, double) {
                            reports_after += stop.stop_requested() ? 1 : 0;
                            if (stage == "optimising") {
                              stop.request_stop();
                            }
                          }};
  const Facets part = bored_block(round_section({}, 0.1, 24), {20, 1, 1.2});
  EXPECT_EQ(refusal(optimise_part(part, must(load_printer("sim-dlp")), {}, progress)).code,
            ErrorCode::cancelled);
  EXPECT_EQ(reports_after, 0);
}

}  // namespace
}  // namespace runnel
