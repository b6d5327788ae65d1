#include <algorithm>

#include "formats/printer/masks/refit.hpp"
#include "formats/printer/masks/turns.hpp"
#include "formats/printer/nanodlp/mask_pieces.hpp"
#include "tests/formats/printer/prints.hpp"

namespace runnel {
namespace {

Mask speckled_mask(Random& random, int width_px, int height_px) {
  Bitmap bitmap(static_cast<std::size_t>(width_px) * height_px);
  std::ranges::generate(bitmap, [&] { return random.coin() ? 0 : 85 * random.whole(2, 3); });
  return mask_of(bitmap, width_px);
}

Stack stack_of_one(const Mask& mask, double pitch_x_mm, double pitch_y_mm) {
  return {.screen = {mask.width_px(), mask.height_px(), pitch_x_mm, pitch_y_mm},
          .layers = {{.top_mm = 0.05, .thickness_mm = 0.05}},
          .extent = measure(mask).box,
          .masks = std::make_shared<MaskList>(std::vector{mask})};
}

TEST(MaskTurns, AgreeWithMovingEveryPixel) {
  Random random(11);
  for (int trial = 0; trial < 30; ++trial) {
    const int width = random.whole(1, 30);
    const int height = random.whole(1, 30);
    const Mask mask =
        random.coin() ? speckled_mask(random, width, height) : random_mask(random, width, height);
    const bool in_x = random.coin();
    const bool in_y = random.coin();
    const Bitmap pixels = bitmap_of(mask);
    Bitmap upright(pixels.size());
    Bitmap mirrored(pixels.size());
    for (int at = 0; at < width * height; ++at) {
      const int row = at / width;
      const int column = at % width;
      upright[column * height + height - 1 - row] = pixels[at];
      mirrored[(in_y ? height - 1 - row : row) * width + (in_x ? width - 1 - column : column)] =
          pixels[at];
    }
    ASSERT_EQ(to_portrait(mask), mask_of(upright, height));
    ASSERT_EQ(must(from_portrait(mask_of(upright, height))), mask);
    ASSERT_EQ(mirrored_mask(mask, in_x, in_y), mask_of(mirrored, width));
  }
}

// Darkens the piece around a pixel, and gives the sum of its greys.
int flooded(Bitmap& pixels, int width, int start) {
  int sum = 0;
  for (std::vector open{start}; !open.empty();) {
    const int at = open.back();
    open.pop_back();
    if (at >= 0 && at < std::ssize(pixels) && pixels[at] != 0) {
      sum += std::exchange(pixels[at], 0);
      open.insert(open.end(), {at - width, at + width, at % width > 0 ? at - 1 : -1,
                               (at + 1) % width > 0 ? at + 1 : -1});
    }
  }
  return sum;
}

TEST(MaskPieces, AgreeWithAFloodFill) {
  Random random(12);
  for (int trial = 0; trial < 20; ++trial) {
    const Mask mask = speckled_mask(random, 17, 13);
    Bitmap pixels = bitmap_of(mask);
    std::vector<double> expected;
    for (int at = 0; at < 17 * 13; ++at) {
      if (pixels[at] != 0) {
        expected.push_back(flooded(pixels, 17, at) / 255.0);
      }
    }
    std::vector<double> found = piece_areas_px(mask);
    std::ranges::sort(expected);
    std::ranges::sort(found);
    ASSERT_THAT(found, testing::Pointwise(testing::DoubleNear(1e-9), expected));
  }
}

TEST(Refit, GivesEachPixelTheMeanOfWhatItCovers) {
  const Stack stack = stack_of_one(mask_of({240, 120, 0, 0, 0, 60}, 3), 0.02, 0.01);
  const Stack coarse = must(refitted_stack(stack, {4, 1, 0.03, 0.02}, 256));
  EXPECT_EQ(bitmap_of(must(coarse.masks->mask(0))), (Bitmap{0, 100, 40, 0}));
  EXPECT_EQ(coarse.extent, (PixelBox{1, 0, 3, 1}));
  const Stack mirrored = must(refitted_stack(stack, {4, 1, 0.03, 0.02, true}, 256));
  EXPECT_EQ(bitmap_of(must(mirrored.masks->mask(0))), (Bitmap{0, 40, 100, 0}));
}

TEST(Refit, CentresOnAnotherScreenButStaysOnTheSame) {
  const Stack stack = stack_of_one(mask_of({7, 9, 0, 0, 0, 0, 0, 0}, 4), 0.02, 0.02);
  const auto pixels_on = [&](const Screen& screen) {
    return bitmap_of(must(must(refitted_stack(stack, screen, 16)).masks->mask(0)));
  };
  EXPECT_EQ(pixels_on({4, 2, 0.02, 0.02, true, true}), (Bitmap{0, 0, 0, 0, 0, 0, 9, 7}));
  EXPECT_EQ(pixels_on({6, 1, 0.02, 0.02}), (Bitmap{0, 0, 7, 9, 0, 0}));
  EXPECT_TRUE(mentions(refusal_text(refitted_stack(stack, {3, 9, 0.01, 0.01}, 256)),
                       {"along X", "is 0.04 x 0.02 mm", "screen 0.03 x 0.09 mm"}));
}

TEST(Refit, KeepsTheAreaAtAnyPitchInThePrintersOwnGreys) {
  Random random(13);
  for (int trial = 0; trial < 30; ++trial) {
    const Mask mask = speckled_mask(random, 24, 18);
    const int levels = std::array{2, 16, 256}[trial % 3];
    const Screen screen{
        70,           60, random.between(0.007, 0.06), random.between(0.007, 0.06), random.coin(),
        random.coin()};
    const Stack stack = must(refitted_stack(stack_of_one(mask, 0.02, 0.02), screen, levels));
    const Mask refitted = must(stack.masks->mask(0));
    const MaskFacts facts = measure(refitted);
    ASSERT_NEAR(facts.lit_pixels, measure(mask).lit_pixels * 4e-4 / screen.pixel_area_mm2(),
                0.501 / (levels - 1));
    ASSERT_EQ(united(facts.box, stack.extent), stack.extent);
    ASSERT_TRUE(std::ranges::all_of(refitted.runs(), [&](const PixelRun& run) {
      return run.grey % (255 / (levels - 1)) == 0;
    }));
  }
}

}  // namespace
}  // namespace runnel
