#include "slicer/calibration/wetting.hpp"

#include <fmt/core.h>

#include "core/sheet.hpp"
#include "core/text.hpp"
#include "slicer/calibration/least_squares.hpp"
#include "slicer/calibration/test_piece.hpp"
#include "slicer/timer_steps.hpp"

namespace runnel {
namespace {

// A meniscus is far deeper than a layer, and only its skin can be cured.
constexpr double wetting_air_time_ratio = 10;

struct WettingColumn {
  const char* name;
  double min;
  double max;
  double tested;  // What the test print can show, or 0.
  Estimate WettingFit::* estimate;
};

Result<void> fit_wetting_column(const std::vector<SheetRow>& rows, std::size_t index,
                                const WettingColumn& column, WettingFit& fit) {
  std::vector<double> values;
  for (const SheetRow& row : rows) {
    if (const std::optional<double> value = row.numbers[index]) {
      if (*value < column.min || *value > column.max) {
        return Error{
            .place = fmt::format("line {}", row.line),
            .cause = fmt::format("{} cannot be {}", column.name, *value),
            .remedy = fmt::format("Give {} to {}, or leave it empty.", column.min, column.max)};
      }
      values.push_back(*value);
    }
  }
  const std::optional<LinearFit> mean = fit_linear({std::vector(values.size(), 1.0)}, values);
  if (!mean) {
    return Error{.cause = fmt::format("{} has {}, and needs two", column.name,
                                      counted(values.size(), "reading")),
                 .remedy = "Measure it on at least two strips."};
  }
  const double value = mean->coefficients[0];
  const double margin = critical_t(0.05, mean->degrees_of_freedom) * mean->standard_errors[0];
  fit.*column.estimate = {value, value - margin, value + margin};
  if (margin > 0.2 * value) {
    fit.warnings.push_back(
        {.code = "wide_interval",
         .place = column.name,
         .cause = fmt::format("its mean is known only to {}%", fixed(100 * margin / value, 0)),
         .remedy = "Look for a slip in the sheet, or measure more strips."});
  }
  if (column.tested > 0 && value > 0.9 * column.tested) {
    fit.warnings.push_back(
        {.code = "test_too_small",
         .place = column.name,
         .cause = fmt::format("the resin nearly reached the test's end at {} mm, so the "
                              "true value may be larger",
                              column.tested)});
  }
  return {};
}

}  // namespace

Result<Stack> wetting_test(const Printer& printer, const Resin& resin,
                           const WettingTestOptions& options) {
  RUNNEL_CHECK(check_dip_steps(printer, options.dip));
  const double layer_um = nearest_layer_um(50, printer);
  RUNNEL_TRY(const double walls_s, wall_exposure_s(options.wall_exposure_s, layer_um, resin));
  const std::size_t base = base_layer_count(layer_um, resin);
  const std::size_t top = base + layers_for(wetting_wall_mm, layer_um);

  // The strips lie two by two, back to back. A layer above them all draws the mask for the air.
  constexpr double wall_mm = 1;
  constexpr double width_mm = 4;
  constexpr double gap_mm = 5;
  TestPiece piece;
  for (int strip = 0; strip < wetting_test_strips; ++strip) {
    const int row = strip / 2;
    const bool faces_right = strip % 2 == 0;
    const Vec2 wall{faces_right ? gap_mm / 2 : -gap_mm / 2 - wall_mm, row * (width_mm + gap_mm)};
    const Vec2 floor = wall + Vec2{faces_right ? wall_mm : -wetting_floor_mm, 0};
    piece.add_block(wall, {wall_mm, width_mm}, {0, top});
    piece.add_block(floor, {wetting_floor_mm, width_mm}, {0, base});
    piece.add_block(floor, {wetting_floor_mm, width_mm}, {top, top + 1});
  }
  RUNNEL_TRY(Stack stack, test_layers(std::vector(top + 1, layer_um), walls_s, printer, resin));
  RUNNEL_TRY(stack, piece.drawn_into(std::move(stack), printer));
  RUNNEL_TRY(Mask floors, stack.masks->mask(stack.layers.back().mask));
  stack.layers.pop_back();
  const double air_s =
      on_timer_step(std::min(wetting_air_time_ratio * walls_s, max_exposure_s), printer);
  RUNNEL_CHECK(insert_dips({{stack.layers.back().top_mm, air_s, std::move(floors)}}, printer,
                           options.dip, stack));
  return stack;
}

std::string blank_wetting_sheet() {
  std::string sheet = "strip,angle_deg,height_mm,reach_mm\n";
  for (int strip = 1; strip <= wetting_test_strips; ++strip) {
    sheet += fmt::format("{},,,\n", strip);
  }
  return sheet;
}

Result<WettingFit> fit_wetting(std::string_view sheet) {
  const std::vector<SheetUnit> lengths{{"mm", 1}, {"um", 0.001}};
  RUNNEL_TRY(const std::vector<SheetRow> rows,
             read_sheet(sheet, {{{"angle", "contact_angle"}, {{"deg", 1}, {"degrees", 1}}},
                                {{"height", "capillary_height", "hc"}, lengths},
                                {{"reach", "wetting_width", "b0"}, lengths}}));
  const std::array columns{
      WettingColumn{"angle_deg", 1, 80, 0, &WettingFit::contact_angle_deg},
      WettingColumn{"height_mm", 0.05, 10, wetting_wall_mm, &WettingFit::capillary_height_mm},
      WettingColumn{"reach_mm", 0.05, 20, wetting_floor_mm, &WettingFit::wetting_width_mm}};
  WettingFit fit;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    RUNNEL_CHECK(fit_wetting_column(rows, index, columns[index], fit));
  }
  return fit;
}

}  // namespace runnel
