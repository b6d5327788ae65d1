#include "slicer/calibration/membranes.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/text.hpp"
#include "slicer/calibration/test_piece.hpp"
#include "slicer/timer_steps.hpp"

namespace runnel {
namespace {

constexpr int usual_columns = 10;
constexpr int usual_strips = 3;
constexpr int most_columns = 99;
constexpr double usual_time_ratio = 12;  // The thickest membrane is then 2.5 Dp over the thinnest.

constexpr double column_pitch_mm = 3.2;
constexpr double column_step_mm = 0.2;
constexpr double strip_width_mm = 5;
constexpr double strip_pitch_mm = 7;
constexpr double number_dot_mm = 0.3;
constexpr double number_height_mm = 0.3;

struct TestCount {
  const char* noun;
  double pitch_mm;
  double room_mm;
  int usual;
};

Result<int> count_that_fits(std::optional<int> asked, const TestCount& count) {
  const int most = std::min(static_cast<int>(count.room_mm / count.pitch_mm), most_columns);
  const int chosen = asked.value_or(std::clamp(most, 1, count.usual));
  if (chosen >= 1 && chosen <= most) {
    return chosen;
  }
  return Error{.code = chosen < 1 ? ErrorCode::bad_input : ErrorCode::does_not_fit,
               .cause = fmt::format("the test cannot have {} {}s: the screen has room for {}",
                                    chosen, count.noun, most),
               .remedy = most < 1 ? "Check the screen's size in the printer's profile."
                                  : fmt::format("Ask for 1 to {}.", most)};
}

Result<std::vector<double>> times_in_equal_ratios(const MembraneOptions& options, int columns,
                                                  double layer_time_s) {
  double usual_s = std::ceil(10 * layer_time_s - 1e-9) / 10;
  if (options.longest_s) {
    RUNNEL_TRY(const double asked_s, test_exposure_s(*options.longest_s, "--longest"));
    usual_s = asked_s / usual_time_ratio;
  }
  RUNNEL_TRY(const double shortest_s,
             test_exposure_s(options.shortest_s.value_or(std::max(0.05, usual_s)), "--shortest"));
  RUNNEL_TRY(
      const double longest_s,
      test_exposure_s(options.longest_s.value_or(usual_time_ratio * shortest_s), "--longest"));
  if (longest_s <= shortest_s) {
    return Error{.cause = fmt::format("the longest time, {} s, is not above the shortest, {} s",
                                      longest_s, shortest_s),
                 .remedy = "Give --shortest below --longest."};
  }
  std::vector<double> times_s(columns);
  for (int column = 0; column < columns; ++column) {
    times_s[column] =
        shortest_s * std::pow(longest_s / shortest_s, column / std::max(columns - 1.0, 1.0));
  }
  return times_s;
}

// Rising, and each only once.
Result<std::vector<double>> membrane_times(const MembraneOptions& options, const Printer& printer,
                                           double layer_time_s) {
  const Screen& screen = printer.screen;
  std::vector<double> times_s = options.times_s;
  const std::optional<int> asked =
      times_s.empty() ? options.columns : static_cast<int>(times_s.size());
  RUNNEL_TRY(const int columns,
             count_that_fits(asked, {"column", column_pitch_mm, screen.width_mm(), usual_columns}));
  if (times_s.empty()) {
    RUNNEL_TRY(times_s, times_in_equal_ratios(options, columns, layer_time_s));
  }
  for (double& time_s : times_s) {
    RUNNEL_TRY(time_s, test_exposure_s(time_s, "--times"));
    time_s = on_timer_step(time_s, printer);
  }
  std::ranges::sort(times_s);
  times_s.erase(std::ranges::unique(times_s).begin(), times_s.end());
  return times_s;
}

Result<double> membrane_layer_um(std::optional<double> asked_um, const Printer& printer) {
  const double layer_um = nearest_layer_um(asked_um.value_or(50), printer);
  if (!asked_um || std::abs(layer_um - *asked_um) < 1e-6) {
    return layer_um;
  }
  const LayerLimits& limits = printer.layers;
  return Error{
      .code = ErrorCode::unsupported,
      .place = fmt::format("--layer {}", *asked_um),
      .cause = fmt::format("{} makes layers of {} to {} µm, in steps of {} µm", printer.info.name,
                           limits.min_um, limits.max_um, limits.step_um),
      .remedy = "Give such a thickness, in micrometres."};
}

TestPiece membrane_piece(const MembraneTest& test, std::size_t base_layers, double layer_um) {
  const LayerSpan numbers{base_layers, base_layers + layers_for(number_height_mm, layer_um)};
  const double length_mm = column_pitch_mm * static_cast<double>(test.membranes.size());
  const Vec2 bridge_mm = TestPiece::bridge_size_mm;
  TestPiece piece;
  for (int strip = 0; strip < test.strips; ++strip) {
    const double front_mm = strip * strip_pitch_mm;
    piece.add_block({0, front_mm}, {length_mm, strip_width_mm}, {0, base_layers});
    for (std::size_t column = 0; column < test.membranes.size(); ++column) {
      const double middle_mm = (static_cast<double>(column) + 0.5) * column_pitch_mm;
      piece.add_text(std::to_string(column + 1), {middle_mm, front_mm + 0.5}, number_dot_mm,
                     numbers);
      // Flush with the back edge, so that a strip lies level on its back under a microscope.
      piece.add_bridge({middle_mm - bridge_mm.x / 2, front_mm + strip_width_mm - bridge_mm.y},
                       {base_layers, test.membranes[column].layer + 1});
    }
  }
  return piece;
}

}  // namespace

Result<MembraneTest> membrane_test(const Printer& printer, const Resin& resin,
                                   const MembraneOptions& options) {
  RUNNEL_TRY(const double layer_um, membrane_layer_um(options.layer_um, printer));
  RUNNEL_TRY(double walls_s, wall_exposure_s(options.wall_exposure_s, layer_um, resin));
  RUNNEL_TRY(const auto times_s, membrane_times(options, printer, walls_s / 2));
  MembraneTest test{.membranes = std::vector<Membrane>(times_s.size())};
  const double room_mm = printer.screen.height_mm() + strip_pitch_mm - strip_width_mm;
  RUNNEL_TRY(test.strips,
             count_that_fits(options.strips, {"strip", strip_pitch_mm, room_mm, usual_strips}));
  if (!test.needs_layer_settings()) {
    walls_s = times_s.front();
    if (options.wall_exposure_s) {
      test.warnings.push_back({.code = "exposure_unused",
                               .place = "--exposure",
                               .cause = "a test of one time gives the walls that time too"});
    }
  }

  // A membrane's exposure also falls on the piers of all taller columns. So the shortest time comes
  // last: where it is too short to cure a layer, it spoils no column with a longer one.
  const std::size_t base_layers = base_layer_count(layer_um, resin);
  std::size_t height = layers_for(membrane_gap_mm(times_s.back(), resin), layer_um);
  for (std::size_t column = times_s.size(); column-- > 0;) {
    test.membranes[column] = {.time_s = times_s[column],
                              .layer = base_layers + height - 1,
                              .gap_mm = static_cast<double>(height) * layer_um / 1000};
    height += layers_for(column_step_mm, layer_um);
  }

  const std::vector<double> thicknesses_um(test.membranes.front().layer + 1, layer_um);
  RUNNEL_TRY(Stack stack, test_layers(thicknesses_um, walls_s, printer, resin));
  for (const Membrane& membrane : test.membranes) {
    stack.layers[membrane.layer].exposure_s = membrane.time_s;
  }
  RUNNEL_TRY(test.stack,
             membrane_piece(test, base_layers, layer_um).drawn_into(std::move(stack), printer));
  return test;
}

}  // namespace runnel
