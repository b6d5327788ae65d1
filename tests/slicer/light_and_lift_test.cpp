#include <limits>

#include "job/print_program.hpp"
#include "tests/slicer/drawn_plate.hpp"

namespace runnel {
namespace {

Result<Stack> lifted_stack(const LightAndLift& options, const Printer& printer) {
  DrawnPlate drawn{.printer = printer, .light_and_lift = options};
  drawn.add(square_post(0.8));
  return drawn.draw(9);
}

Result<Stack> lifted_stack(const LightAndLift& options) {
  return lifted_stack(options, must(load_printer("sim-dlp")));
}

TEST(LightAndLift, SetsTheLiftAndNeverMakesTheBottomsHarsher) {
  const Stack quick = must(
      lifted_stack({.lift_mm = 1, .lift_speed_mm_s = 5, .retract_speed_mm_s = 6, .rest_s = 0.5}));
  EXPECT_EQ(quick.layers[1].lift, (Lift{3, 1, 2, 2}));
  EXPECT_EQ(quick.layers[2].lift, (Lift{1, 5, 6, 0.5}));
  const Stack gentle = must(
      lifted_stack({.lift_mm = 7, .lift_speed_mm_s = 0.5, .retract_speed_mm_s = 0.6, .rest_s = 4}));
  EXPECT_EQ(gentle.layers[1].lift, (Lift{7, 0.5, 0.6, 4}));
  const Stack settled = must(lifted_stack({.bottom_rest_s = 30}));
  EXPECT_EQ(settled.layers[1].lift.rest_s, 30);
  EXPECT_EQ(settled.layers[2].lift.rest_s, 1);
}

TEST(LightAndLift, KeepsTheDoseAtLowerPower) {
  const Stack full = must(lifted_stack({}));
  const Stack dim = must(lifted_stack({.power_percent = 40}));
  for (std::size_t layer = 0; layer < 9; ++layer) {
    EXPECT_EQ(dim.layers[layer].power, 0.4);
    EXPECT_NEAR(0.4 * dim.layers[layer].exposure_s, full.layers[layer].exposure_s, 1e-6);
  }
}

TEST(LightAndLift, RefusesAnExposureOfOverAnHour) {
  DrawnPlate drawn{.light_and_lift = {.power_percent = 10}};
  drawn.add(square_post(0.8));
  drawn.resin.bottom_exposure_s = 359;
  EXPECT_EQ(must(drawn.draw(1)).layers[0].exposure_s, 3590);
  drawn.resin.bottom_exposure_s = 361;
  EXPECT_TRUE(mentions(refusal_text(drawn.draw(1)), {"layer 1", "over 3600 s", "higher --power"}));
  EXPECT_TRUE(mentions(refusal_text(exposed_stack({0.05, 1.05}, drawn.printer, drawn.resin, {})),
                       {"layer 2", "curing 1000 µm", "thinner layers"}));
}

TEST(LightAndLift, DrainsOutOfTheVatEverySoManyLayers) {
  const Stack stack =
      must(lifted_stack({.drain_every = 3, .drain_lift_mm = 22, .drain_wait_s = 7}));
  const std::vector<Step> steps = print_program(stack).steps;
  std::vector<double> waited_at_mm;
  for (std::size_t step = 1; step < steps.size(); ++step) {
    if (steps[step] == Step(Dwell{7})) {
      waited_at_mm.push_back(std::get<Feed>(steps[step - 1]).to[Axis::z].value());
    }
  }
  EXPECT_THAT(waited_at_mm, testing::ElementsAre(0.15 + 22, 0.3 + 22));
  EXPECT_NEAR(print_time_s(stack) - print_time_s(must(lifted_stack({}))),
              2 * (20 / 2.0 + 7 + 20 / 4.0), 1e-9);
}

TEST(LightAndLift, RefusesWhatPassesTheLimits) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (const auto& [options, words] : std::vector<std::pair<LightAndLift, std::string>>{
           {{.lift_mm = 0}, "--lift: 0 mm is out of range. Give 0.2 to 100 mm."},
           {{.lift_mm = 99.8}, "layer 5: a lift of 99.8 mm would reach 100.05 mm"},
           {{.lift_speed_mm_s = 11},
            "--lift-speed: 11 mm/s is out of range. Give 0.01 to 10 mm/s."},
           {{.retract_speed_mm_s = -1}, "--retract-speed: -1 mm/s"},
           {{.rest_s = nan}, "--rest: nan s"},
           {{.bottom_rest_s = 1e9}, "--bottom-rest"},
           {{.power_percent = 101}, "Give 10 to 100%."},
           {{.drain_every = -1}, "--drain-every: -1 layers"},
           {{.drain_every = 3, .drain_lift_mm = 1},
            "--drain-lift: 1 mm is out of range. Give 2 to"},
           {{.drain_every = 3, .drain_lift_mm = 99.8}, "layer 6: a lift of 99.8 mm"},
           {{.drain_every = 3, .drain_wait_s = -1}, "--drain-wait: -1 s"},
           {{.drain_wait_s = 5}, "Give --drain-every too."}}) {
    EXPECT_TRUE(mentions(refusal_text(lifted_stack(options)), {words}));
  }
}

TEST(LightAndLift, RefusesWhatThePrinterWouldIgnore) {
  Printer printer = must(load_printer("sim-dlp"));
  printer.per_layer_settings = printer.adjustable_power = false;
  EXPECT_TRUE(mentions(refusal_text(lifted_stack({.drain_every = 3}, printer)),
                       {"layers.per_layer_settings"}));
  EXPECT_TRUE(mentions(refusal_text(lifted_stack({.power_percent = 50}, printer)),
                       {"light.adjustable_power"}));
  EXPECT_EQ(must(lifted_stack({.lift_mm = 5}, printer)).layers[8].lift.height_mm, 5);
  printer.tilting_vat = true;
  EXPECT_TRUE(mentions(refusal_text(lifted_stack({.lift_mm = 5}, printer)), {"tilts its vat"}));
  EXPECT_EQ(must(lifted_stack({.rest_s = 5}, printer)).layers[8].lift.rest_s, 5);
}

}  // namespace
}  // namespace runnel
