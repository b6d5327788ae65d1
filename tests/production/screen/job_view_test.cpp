#include "production/prepare/job_view.hpp"

#include "core/codec/png.hpp"
#include "core/json_fields.hpp"
#include "tests/job/lathe_fixtures.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

// An L on a screen of 10 by 8: its stem is the -X column, and its foot the -Y row.
std::vector<std::vector<int>> viewed_letter(bool mirror_x, bool mirror_y, int side_px) {
  Mask mask(10, 8);
  for (int row = 2; row < 6; ++row) {
    const bool foot = row == (mirror_y ? 2 : 5);
    const int stem = mirror_x ? 6 : 3;
    mask.add(row, foot ? 3 : stem, foot ? 7 : stem + 1, 200);
  }
  Print print;
  print.stack = {.screen = {10, 8, 0.02, 0.02, mirror_x, mirror_y},
                 .extent = {3, 2, 7, 6},
                 .masks = std::make_shared<MaskList>(std::vector{mask})};
  std::vector<std::vector<int>> rows;
  must(read_grey_png(must(job_mask_png({.process = print}, 0, side_px)), side_px, side_px,
                     [&](int, std::span<const std::uint8_t> greys) {
                       rows.emplace_back(greys.begin(), greys.end());
                       return Result<void>();
                     }));
  return rows;
}

TEST(JobView, AMaskIsShownFromAboveWhateverTheScreenMirrors) {
  using Rows = std::vector<std::vector<int>>;
  for (const int mirrors : {0, 1, 2, 3}) {
    EXPECT_EQ(viewed_letter(mirrors % 2 == 1, mirrors > 1, 4),
              (Rows{{200, 0, 0, 0}, {200, 0, 0, 0}, {200, 0, 0, 0}, {200, 200, 200, 200}}));
    EXPECT_EQ(viewed_letter(mirrors % 2 == 1, mirrors > 1, 2), (Rows{{100, 0}, {150, 100}}));
  }
}

// Straight strokes along X, 1 µm apart, each of 10 mm in so many pieces.
Json viewed_hatch(int strokes, int pieces) {
  std::vector<Step> steps;
  for (int stroke = 0; stroke < strokes; ++stroke) {
    const Job alone =
        job_of_one_cut(shallow_cut({.start = {{0, 0.001 * stroke}, 0},
                                    .pieces = std::vector<PathPiece>(pieces, {10.0 / pieces, 0})}));
    std::ranges::copy(alone.program.steps, std::back_inserter(steps));
  }
  return must(job_view_json(lathe_job(std::move(steps)))).at("cut");
}

TEST(JobView, ASmallCutIsShownWhole) {
  const Json view = viewed_hatch(2, 2);
  EXPECT_EQ(view.at("stroke_count"), 2);
  EXPECT_EQ(view.at("strokes").at(1).at("points"), (Json{0, 0.001, 0, 5, 0.001, 0, 10, 0.001, 0}));
}

TEST(JobView, ALargeCutIsThinnedEvenlyAndKeepsTheEndsOfItsStrokes) {
  const Json view = viewed_hatch(6000, 20);
  EXPECT_EQ(view.at("stroke_count"), 6000);
  ASSERT_EQ(view.at("strokes").size(), 3000);
  std::size_t points = 0;
  for (const Json& stroke : view.at("strokes")) {
    const std::vector<double> values = stroke.at("points");
    points += values.size() / 3;
    ASSERT_EQ(values.front(), 0);
    ASSERT_EQ(values[values.size() - 3], 10);
  }
  EXPECT_LE(points, 50'000);
  EXPECT_GE(points, 25'000);
  EXPECT_EQ(view.at("strokes").back().at("points").at(1), 5.998);
}

}  // namespace
}  // namespace runnel
