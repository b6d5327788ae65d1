#include "slicer/calibration/bridge_tests.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "core/text.hpp"
#include "slicer/calibration/test_piece.hpp"
#include "slicer/edges/grey_scale.hpp"
#include "slicer/timer_steps.hpp"

namespace runnel {
namespace {

constexpr double bridge_pitch_mm = 3.2;
constexpr double tile_depth_mm = 5;
constexpr double tile_gap_mm = 0.4;
constexpr int bridge_strips = 3;

// Bases with a number, and bridges flush with their back edge.
struct BridgeBuilder {
  TestPiece piece;
  LayerSpan base;
  LayerSpan numbers;
  LayerSpan bridges;

  void add_tile(Vec2 corner_mm, double width_mm, std::size_t number) {
    piece.add_block(corner_mm, {width_mm, tile_depth_mm}, base);
    piece.add_text(std::to_string(number), corner_mm + Vec2{width_mm / 2, 0.5}, 0.3, numbers);
  }

  void add_bridge(Vec2 middle_of_front_mm, double width_mm, std::uint8_t grey) {
    const Vec2 size_mm = TestPiece::bridge_size_mm;
    const Vec2 corner_mm = middle_of_front_mm + Vec2{-size_mm.x / 2, tile_depth_mm - size_mm.y};
    const Vec2 pier_mm{TestPiece::pier_width_mm, size_mm.y};
    piece.add_block(corner_mm, pier_mm, bridges);
    piece.add_block(corner_mm + Vec2{size_mm.x - pier_mm.x, 0}, pier_mm, bridges);
    piece.add_block(corner_mm + Vec2{0, (size_mm.y - width_mm) / 2}, {size_mm.x, width_mm},
                    {bridges.end - 1, bridges.end}, grey);
  }
};

struct BridgeColumn {
  double width_mm = TestPiece::bridge_size_mm.y;
  std::uint8_t grey = 255;
  std::string text;  // For the sheet.
};

std::vector<BridgeColumn> grey_columns(const Printer& printer) {
  const GreyScale scale(printer);
  std::set<std::uint8_t> greys;
  for (const int grey : {34, 51, 68, 85, 119, 153, 187, 221, 238}) {
    greys.insert(scale.at_least(grey));
  }
  greys.erase(255);
  std::vector<BridgeColumn> columns;
  columns.reserve(greys.size() + 2);
  for (const std::uint8_t grey : greys) {
    columns.push_back({.grey = grey, .text = std::to_string(grey)});
  }
  // Every grey is compared with white, so white is measured twice as often.
  columns.insert(columns.end(), 2, {.text = "255"});
  return columns;
}

std::vector<BridgeColumn> blur_columns(const Screen& screen) {
  std::set<double> pixels;
  for (const double width_mm : {0.02, 0.035, 0.05, 0.07, 0.1, 0.14, 0.2, 0.4}) {
    pixels.insert(std::max(1.0, std::round(width_mm / screen.pitch_y_mm)));
  }
  std::vector<BridgeColumn> columns;
  columns.reserve(pixels.size() + 2);
  for (const double count : pixels) {
    columns.push_back({.width_mm = count * screen.pitch_y_mm});
  }
  columns.insert(columns.end(), 2, {});
  for (BridgeColumn& column : columns) {
    column.text = rounded(1000 * column.width_mm, 2);
  }
  return columns;
}

void add_bridge_strips(const std::vector<BridgeColumn>& columns, std::string_view heading,
                       BridgeBuilder& builder, BridgeTest& test) {
  test.sheet = fmt::format("strip,column,{},thickness_um\n", heading);
  for (int strip = 0; strip < bridge_strips; ++strip) {
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const Vec2 corner_mm{static_cast<double>(index) * bridge_pitch_mm,
                           strip * (tile_depth_mm + 2)};
      // Tiles overlap a little, so that rounding leaves no crack between them.
      builder.add_tile(corner_mm, bridge_pitch_mm + 0.01, index + 1);
      builder.add_bridge(corner_mm + Vec2{bridge_pitch_mm / 2, 0}, columns[index].width_mm,
                         columns[index].grey);
      test.sheet += fmt::format("{},{},{},\n", strip + 1, index + 1, columns[index].text);
    }
  }
  test.layout = fmt::format("{} strips of {} columns", bridge_strips, columns.size());
}

// Columns and rows count in the masks' own order, as the profile's map does.
Result<void> add_light_tiles(const Printer& printer, BridgeBuilder& builder, BridgeTest& test) {
  const Screen& screen = printer.screen;
  constexpr double width_mm = 2 * bridge_pitch_mm;
  const int columns = std::min(7, static_cast<int>(screen.width_mm() / (width_mm + tile_gap_mm)));
  const int rows =
      std::min(5, static_cast<int>(screen.height_mm() / (tile_depth_mm + tile_gap_mm)));
  if (columns < 3 || rows < 3) {
    return Error{.code = ErrorCode::does_not_fit,
                 .file = printer.info.name,
                 .cause = "its screen has no room for 3 by 3 tiles of 6.8 x 5.4 mm",
                 .remedy = "Check the screen's size in the profile."};
  }
  test.sheet = "tile,column,row,thickness_um\n";
  for (int tile = 0; tile < columns * rows; ++tile) {
    const int column = tile % columns;
    const int row = tile / columns;
    const Vec2 middle_mm{
        ((column + 0.5) / columns - 0.5) * screen.width_mm() * (screen.mirror_x ? -1 : 1),
        ((row + 0.5) / rows - 0.5) * screen.height_mm() * (screen.mirror_y ? 1 : -1)};
    builder.add_tile(middle_mm - 0.5 * Vec2{width_mm, tile_depth_mm}, width_mm, tile + 1);
    for (const double side : {-1, 1}) {
      builder.add_bridge(middle_mm + 0.5 * Vec2{side * bridge_pitch_mm, -tile_depth_mm},
                         TestPiece::bridge_size_mm.y, 255);
      test.sheet += fmt::format("{},{},{},\n", tile + 1, column + 1, row + 1);
    }
  }
  test.layout = fmt::format("{} by {} tiles of 2 membranes", columns, rows);
  return {};
}

// Times a layer's own exposure. A membrane forms down to the inverse of this, as a share of white.
double bridge_time_factor(BridgeTestKind kind) {
  switch (kind) {
    case BridgeTestKind::grey:
      return 16;
    case BridgeTestKind::blur:
      return 8;
    case BridgeTestKind::light:
      break;
  }
  return 4;
}

}  // namespace

Result<BridgeTest> bridge_test(BridgeTestKind kind, const Printer& printer, const Resin& resin,
                               const BridgeOptions& options) {
  if (kind == BridgeTestKind::grey && printer.grey_levels == 2) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = fmt::format("{} shows only black and white", printer.info.name),
                 .remedy = "If it does show greys, set screen.grey_levels in its profile."};
  }
  const double layer_um = nearest_layer_um(50, printer);
  BridgeTest test;
  const double usual_s = std::ceil(10 * bridge_time_factor(kind) * resin.exposure_s(layer_um)) / 10;
  RUNNEL_TRY(test.time_s, test_exposure_s(options.time_s.value_or(usual_s), "--time"));
  test.time_s = on_timer_step(test.time_s, printer);
  RUNNEL_TRY(const double walls_s, wall_exposure_s(options.wall_exposure_s, layer_um, resin));
  if (!options.own_time && options.wall_exposure_s) {
    test.warnings.push_back(
        {.code = "exposure_unused",
         .place = "--exposure",
         .cause = "without per-layer settings, the walls get the membranes' time too"});
  }

  const std::size_t base = base_layer_count(layer_um, resin);
  BridgeBuilder builder{
      .base = {0, base},
      .numbers = {base, base + layers_for(0.3, layer_um)},
      .bridges = {base, base + layers_for(membrane_gap_mm(test.time_s, resin), layer_um)}};
  if (kind == BridgeTestKind::grey) {
    add_bridge_strips(grey_columns(printer), "grey", builder, test);
  } else if (kind == BridgeTestKind::blur) {
    add_bridge_strips(blur_columns(printer.screen), "width_um", builder, test);
  } else {
    RUNNEL_CHECK(add_light_tiles(printer, builder, test));
  }
  RUNNEL_TRY(Stack stack, test_layers(std::vector(builder.bridges.end, layer_um),
                                      options.own_time ? walls_s : test.time_s, printer, resin));
  stack.layers.back().exposure_s = test.time_s;
  RUNNEL_TRY(test.stack, builder.piece.drawn_into(std::move(stack), printer));
  return test;
}

}  // namespace runnel
