#include "machines/light_map.hpp"
#include "slicer/slice.hpp"
#include "tests/slicer/drawn_plate.hpp"
#include "tests/support/carved.hpp"

namespace runnel {
namespace {

constexpr int ring_screen_px = 40;

// Parts on a screen of 0.8 mm, in layers of 20 µm, without a long first exposure.
struct RingedPlate {
  Printer printer = small_printer("sim-dlp", ring_screen_px, ring_screen_px);
  Resin resin = must(load_resin("reference-clear"));
  SliceOptions options;
  std::vector<Part> parts;

  RingedPlate(Vec3 block_mm, const std::vector<Box>& cuts) {
    parts.push_back({"part.stl", mesh_of(carved_block(block_mm, cuts)), {1}});
    resin.bottom_layers = resin.transition_layers = 0;
    options.layout.orient = false;
    options.layers.thickness_um = 20;
  }

  [[nodiscard]] Result<Sliced> sliced(GreyOptions grey, const Progress& progress = {}) const {
    SliceOptions with_grey = options;
    with_grey.grey = grey;
    return slice(parts, printer, resin, with_grey, progress);
  }
  [[nodiscard]] Sliced ringed(std::optional<Rings> rings) const {
    return must(sliced({.method = GreyMethod::rings, .rings = rings}));
  }
};

std::vector<Bitmap> exposure_bitmaps(const Stack& stack) {
  std::vector<Bitmap> bitmaps(stack.layers.size());
  for (std::size_t index = 0; index < bitmaps.size(); ++index) {
    bitmaps[index] = bitmap_of(exposed_mask(stack, index));
  }
  return bitmaps;
}

// The block's own pixels, on the screen.
bool within_ring_block(int at, int side_px) {
  const auto within = [&](int place) { return std::abs(2 * place + 1 - ring_screen_px) < side_px; };
  return within(at % ring_screen_px) && within(at / ring_screen_px);
}

int neighbours_marked(const Bitmap& bitmap, int at, bool corners) {
  constexpr int row = ring_screen_px;
  int count = 0;
  for (const int step :
       corners ? std::array{-row - 1, -row + 1, row - 1, row + 1} : std::array{-row, -1, 1, row}) {
    count += at + step >= 0 && at + step < row * row && bitmap[at + step] > 0 ? 1 : 0;
  }
  return count;
}

Bitmap peeled_once_more(const Bitmap& gone) {
  Bitmap more = gone;
  for (int at = 0; at < std::ssize(gone); ++at) {
    more[at] = gone[at] + neighbours_marked(gone, at, false) + neighbours_marked(gone, at, true) > 0
                   ? 1
                   : 0;
  }
  return more;
}

// Pixel by pixel, where all that is dark within the block is channel.
Bitmap slow_rings(const std::vector<Bitmap>& plain, int layer, const Rings& rings, int side_px) {
  Bitmap gone(plain[0].size());
  for (int at = 0; at < std::ssize(gone); ++at) {
    bool seed = plain[layer][at] == 0;
    for (int below = std::max(0, layer - rings.roof_layers); below < layer; ++below) {
      seed = seed || (plain[below][at] == 0 && plain[below + 1][at] > 0);
    }
    gone[at] = seed && within_ring_block(at, side_px) ? 1 : 0;
  }
  for (int ring = 0; ring < rings.wall_pixels; ++ring) {
    gone = peeled_once_more(gone);
  }
  Bitmap expected = plain[layer];
  for (int at = 0; at < std::ssize(gone); ++at) {
    if (neighbours_marked(plain[layer], at, false) == 0 &&
        neighbours_marked(plain[layer], at, true) < 2) {
      expected[at] = 0;
    } else if (expected[at] > 0 && gone[at] > 0) {
      expected[at] = static_cast<std::uint8_t>(rings.grey);
    }
  }
  return expected;
}

TEST(Rings, MatchPeeledBitmapsOnRandomNetworks) {
  Random random(5);
  for (int trial = 0; trial < 8; ++trial) {
    // A tunnel that cuts its layers in two, a pillar of one pixel, a via, and boxes at random.
    std::vector<Box> cuts{{{-1, 0.1, 0.06}, {1, 0.16, 0.12}},
                          {{-1, 0.18, 0.06}, {0.3, 0.22, 0.12}},
                          {{0.1, 0.1, 0.06}, {0.14, 0.2, 0.12}},
                          {{0.16, 0.1, 0.06}, {0.2, 0.2, 0.12}},
                          {{0.4, 0.1, 0.06}, {0.46, 0.16, 1}}};
    for (int box = 0; box < 5; ++box) {
      const Vec3 min = 0.02 * Vec3{1.0 * random.whole(2, 20), 1.0 * random.whole(2, 20),
                                   1.0 * random.whole(1, 10)};
      cuts.push_back({min, min + 0.02 * Vec3{1.0 * random.whole(1, 8), 1.0 * random.whole(1, 8),
                                             1.0 * random.whole(1, 4)}});
    }
    for (Box& cut : cuts) {
      for (Vec3* corner : {&cut.min, &cut.max}) {
        *corner = {to_whole_nm(corner->x), to_whole_nm(corner->y), to_whole_nm(corner->z)};
      }
    }
    const RingedPlate plate({0.6, 0.6, 0.3}, cuts);
    const Rings rings{trial % 4, random.whole(0, 6), random.whole(1, 254)};
    const std::vector<Bitmap> plain = exposure_bitmaps(must(plate.sliced({})).stack);
    const std::vector<Bitmap> ringed = exposure_bitmaps(plate.ringed(rings).stack);
    for (int layer = 0; layer < std::ssize(plain); ++layer) {
      ASSERT_EQ(ringed[layer], slow_rings(plain, layer, rings, 30)) << trial << " " << layer;
    }
  }
}

// A square channel along X, under a roof.
RingedPlate square_channel(double side_mm, double roof_mm, double wall_mm) {
  return {{0.4, side_mm + 2 * wall_mm, 0.1 + side_mm + roof_mm},
          {{{-1, wall_mm, 0.1}, {1, wall_mm + side_mm, 0.1 + side_mm}}}};
}

// Across the channel, from its middle outwards.
std::vector<int> greys_across(const Stack& stack, std::size_t exposure, int first, int count) {
  const Mask mask = exposed_mask(stack, exposure);
  std::vector<int> greys(count);
  for (int index = 0; index < count; ++index) {
    greys[index] = grey_at(mask, ring_screen_px / 2, ring_screen_px / 2 + first + index);
  }
  return greys;
}

TEST(Rings, KeepTheirShareOfLightWithAntiAliasingAndFewLevels) {
  RingedPlate plate = square_channel(0.21, 0.2, 0.2);
  plate.options.edges.anti_alias = true;
  EXPECT_THAT(greys_across(plate.ringed(Rings{2, 0, 128}).stack, 8, 4, 4),
              testing::ElementsAre(0, 96, 128, 255));
  plate.printer.grey_levels = 16;
  EXPECT_THAT(greys_across(plate.ringed(Rings{2, 0, 128}).stack, 8, 4, 4),
              testing::ElementsAre(0, 102, 136, 255));
}

TEST(Rings, FollowOffsetWallsAndEveryExposureOfALayer) {
  RingedPlate plate = square_channel(0.2, 0.2, 0.2);
  plate.options.edges.xy_offset_um = -40;
  EXPECT_THAT(greys_across(plate.ringed(Rings{2, 0, 99}).stack, 8, 6, 4),
              testing::ElementsAre(0, 99, 99, 255));
  plate.options.edges = {.pixel_shift = true};
  plate.printer.repeat_exposures = true;
  const Stack stack = plate.ringed(Rings{1, 2, 99}).stack;
  EXPECT_THAT(greys_across(stack, 16, 4, 4), testing::ElementsAre(0, 99, 255, 255));
  EXPECT_THAT(greys_across(stack, 17, 4, 4), testing::ElementsAre(0, 0, 99, 255));
  EXPECT_THAT(greys_across(stack, 33, 0, 1), testing::ElementsAre(99));
  EXPECT_THAT(greys_across(stack, 34, 0, 1), testing::ElementsAre(255));
}

TEST(Rings, DimALowerDoseByTheSameShare) {
  RingedPlate plate({0.2, 0.2, 0.2}, {{{0.08, 0.08, -1}, {0.12, 0.12, 1}}});
  plate.parts.front().doses = {1, 2};
  plate.options.layout.placement.gap_mm = 0.1;
  plate.printer.repeat_exposures = false;
  std::map<int, int> pixels;
  for (const int grey : bitmap_of(exposed_mask(plate.ringed(Rings{1, 0, 100}).stack, 5))) {
    ++pixels[grey];
  }
  EXPECT_EQ(pixels, (std::map<int, int>{{0, 1408}, {50, 12}, {100, 12}, {128, 84}, {255, 84}}));
}

template <typename Value>
Value grey_figure(const Sliced& sliced, const std::string& key) {
  return std::get<Value>(std::ranges::find(sliced.grey.figures, key, [](const auto& figure) {
                           return figure.first;
                         })->second);
}

TEST(Rings, AreChosenToOpenWhatPlainMasksClose) {
  const RingedPlate plate = square_channel(0.2, 0.5, 0.2);
  const Sliced chosen = plate.ringed({});
  EXPECT_NEAR(grey_figure<double>(chosen, "plain_intersection_over_union"), 0.17, 0.02);
  EXPECT_GT(grey_figure<double>(chosen, "intersection_over_union"), 0.85);
  EXPECT_THAT(chosen.warnings, testing::IsEmpty());
  EXPECT_LT(grey_figure<double>(plate.ringed(Rings{2, 2, 204}), "intersection_over_union"), 0.3);
}

std::string ring_warnings(const Sliced& sliced) {
  std::string text;
  for (const Warning& warning : sliced.warnings) {
    text += describe(warning) + "\n";
  }
  return text;
}

TEST(Rings, WarnOfWallsAndRoofsThatTheyGoThrough) {
  RingedPlate plate = square_channel(0.2, 0.1, 0.06);
  EXPECT_TRUE(mentions(ring_warnings(plate.ringed(Rings{6, 50, 20})),
                       {"LXY is 6, and a wall is only 3 pixels thick", "LXY of at most 2",
                        "a wall of 3 pixels is predicted not to cure",
                        "a roof of 5 layers is predicted not to cure", "Raise G to at least"}));
  EXPECT_EQ(ring_warnings(plate.ringed(Rings{2, 2, 204})), "");
  EXPECT_EQ(ring_warnings(plate.ringed({})), "");

  plate.resin.vendor_table = VendorTable{.scale_s = 2};
  EXPECT_TRUE(mentions(ring_warnings(plate.ringed(Rings{1, 5, 20})), {"LZ of at most 4"}));
  EXPECT_TRUE(mentions(refusal_text(plate.sliced({.method = GreyMethod::rings})),
                       {"working curve", "--rings 2,2,204"}));
  EXPECT_TRUE(mentions(ring_warnings(RingedPlate({0.2, 0.2, 0.1}, {}).ringed({})), {"no channel"}));
}

TEST(Rings, RefuseWhatCannotBeShownAndStopWhenAsked) {
  RingedPlate plate = square_channel(0.2, 0.2, 0.2);
  EXPECT_TRUE(mentions(refusal_text(plate.sliced({.rings = Rings{}})), {"--grey rings too"}));
  EXPECT_TRUE(
      mentions(refusal_text(plate.sliced({.method = GreyMethod::rings, .rings = Rings{1, 1, 256}})),
               {"G of --rings", "1 to 255"}));
  std::stop_source stop;
  const Progress progress{stop.get_token(), [&](std::string_view stage, double) {
                            if (stage == "choosing rings") {
                              stop.request_stop();
                            }
                          }};
  EXPECT_EQ(refusal(plate.sliced({.method = GreyMethod::rings}, progress)).code,
            ErrorCode::cancelled);
  plate.printer.grey_levels = 2;
  EXPECT_TRUE(
      mentions(refusal_text(plate.sliced({.method = GreyMethod::rings})), {"black and white"}));
}

TEST(EvenLight, GivesEveryPixelTheDoseOfAnEvenScreen) {
  RingedPlate plate({6, 4, 0.04}, {});
  plate.printer = small_printer("sim-dlp", 400, 300);
  EXPECT_TRUE(mentions(refusal_text(plate.sliced({.even_light = true})), {"no light.map"}));
  plate.printer.light_map = {3, {3.2, 3.6, 3.4, 3.6, 4, 4.2, 3.3, 3.7, 3.5}};
  EXPECT_DOUBLE_EQ(relative_light(plate.printer, 0, 0), 0.8);
  EXPECT_DOUBLE_EQ(relative_light(plate.printer, 200, 100), 0.95);

  const Stack stack = must(plate.sliced({.even_light = true})).stack;
  const Mask mask = exposed_mask(stack, 1);
  int pixels = 0;
  for (const PixelRun& run : mask.runs()) {
    for (int column = run.begin; column < run.end; ++column, ++pixels) {
      const double dose_s = stack.layers[1].exposure_s * run.grey / 255 *
                            relative_light(plate.printer, column + 0.5, run.row + 0.5);
      ASSERT_NEAR(dose_s / plate.resin.exposure_s(20), 1, 0.025);
    }
  }
  EXPECT_EQ(pixels, 300 * 200);
  plate.printer.grey_levels = 16;
  EXPECT_TRUE(
      mentions(ring_warnings(must(plate.sliced({.even_light = true}))), {"only to within"}));
}

}  // namespace
}  // namespace runnel
