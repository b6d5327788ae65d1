#include "tests/motion/rig.hpp"

namespace runnel {
namespace {

std::string refusal_on(const Machine& profile, const Program& program) {
  EventLoop loop;
  const auto machine = simulate(loop, profile, max_speed);
  return refusal_text(CheckedProgram::check(program, *machine));
}

class CheckedPrograms : public testing::Test {
 protected:
  Printer dlp = must(load_printer("sim-dlp"));
  Printer msla = must(load_printer("sim-msla"));
  Lathe lathe = must(load_lathe("sim-lathe"));
  Program cut = cut_program(
      {.path = {.pieces = {{2, 90}}}, .z_mm = -0.01, .feed_mm_s = 3, .tolerance_nm = 10},
      lathe.frame);
};

TEST_F(CheckedPrograms, NeedTheRightProcess) {
  EXPECT_TRUE(mentions(refusal_on(lathe, block_print(dlp.screen, 1)), {"has no light"}));
  EXPECT_TRUE(mentions(refusal_on(dlp, cut), {"no cutting tool"}));
  lathe.frame.sign[Axis::c] = -1;
  EXPECT_TRUE(mentions(refusal_on(lathe, cut), {"+B +C and", "+B -C and"}));
}

TEST_F(CheckedPrograms, NeedTheSameScreen) {
  const Program print = block_print(dlp.screen, 1);
  EXPECT_TRUE(mentions(refusal_on(msla, print), {"1920 x 1080", "9024 x 5120"}));
  dlp.screen.mirror_y = true;
  EXPECT_TRUE(mentions(refusal_on(dlp, print), {"mirrored in Y"}));
  dlp.screen.mirror_y = false;
  dlp.screen.pitch_y_mm = 0.021;
  EXPECT_TRUE(mentions(refusal_on(dlp, print), {"20 x 21 µm"}));
}

TEST_F(CheckedPrograms, NeedLayersThatTheMachineMakes) {
  for (const double thickness_mm : {0.009, 0.101, 0.0205}) {
    EXPECT_TRUE(mentions(refusal_on(msla, block_print(msla.screen, 2, thickness_mm)),
                         {"layer 1, step 4", "10 to 100 µm in steps of 1 µm"}));
  }
  Program uneven = block_print(msla.screen, 1);
  uneven.steps.insert(uneven.steps.end(), {Rapid{only(Axis::z, 0.07)}, Expose{.time_s = 1}});
  msla.per_layer_settings = false;
  EXPECT_TRUE(mentions(refusal_on(msla, uneven), {"is 20 µm thick", "first layer's 50 µm"}));
}

TEST_F(CheckedPrograms, NeedExposuresThatTheLightCanGive) {
  const LightEngine light{.timer_step_s = 0.01, .longest_s = 60, .dims = false};
  must(check_light({.time_s = 60}, light));
  must(check_light({.time_s = 0.07}, light));
  EXPECT_TRUE(mentions(refusal_text(check_light({.time_s = 60.01}, light)), {"reaches 60 s"}));
  EXPECT_TRUE(mentions(refusal_text(check_light({.time_s = 0.075}, light)), {"steps of 0.01 s"}));
  EXPECT_TRUE(mentions(refusal_text(check_light({.time_s = 1, .power = 0.5}, light)),
                       {"50% power", "cannot be dimmed"}));
}

TEST_F(CheckedPrograms, NeedAxesAndTravelFromHome) {
  EXPECT_TRUE(mentions(refusal_on(msla, {.steps = {Rapid{only(Axis::x, 1)}}}), {"X, an axis"}));
  const Program circle{.steps = {Feed{.speed = 1, .arc = Arc{{0, 0}, 360}}}};
  lathe.mechanics.axes[Axis::x]->home = 120;
  lathe.mechanics.axes[Axis::y]->home = 160;
  EXPECT_TRUE(mentions(refusal_on(lathe, circle), {"step 1", "X would reach -200 mm"}));
}

TEST_F(CheckedPrograms, NeedTheSpindleToolsAndOutputs) {
  EXPECT_TRUE(mentions(refusal_on(dlp, {.steps = {Spindle{10}}}), {"10 rpm", "has none"}));
  EXPECT_TRUE(mentions(refusal_on(lathe, {.steps = {Spindle{-3001}}}), {"reaches 3000 rpm"}));
  EXPECT_TRUE(mentions(refusal_on(lathe, {.steps = {Spindle{10}, Rapid{only(Axis::c, 5)}}}),
                       {"step 2", "moves C while the spindle turns"}));
  EXPECT_TRUE(mentions(refusal_on(lathe, {.steps = {SelectTool{5}}}), {"tool 5", "holds 4 tools"}));
  EXPECT_TRUE(mentions(refusal_on(lathe, {.steps = {SetOutput{0, true}}}), {"has 0 outputs"}));
  Program in_air = block_print(msla.screen, 1);
  in_air.steps.emplace_back(Expose{.time_s = 1, .in_air = true});
  EXPECT_TRUE(mentions(refusal_on(msla, in_air), {"cannot slide its vat"}));
}

TEST_F(CheckedPrograms, NeedTheVatWhereTheExposureSays) {
  Program print = block_print(dlp.screen, 1);
  print.steps.emplace_back(Expose{.time_s = 1, .in_air = true});
  EXPECT_TRUE(mentions(refusal_on(dlp, print), {"step 6", "in air", "X = 0 mm"}));
  dlp.mechanics.axes[Axis::x]->home = 30;
  EXPECT_TRUE(mentions(refusal_on(dlp, print), {"step 4", "in the vat", "X = 30 mm"}));
}

TEST_F(CheckedPrograms, NeedPossibleValuesAndAnEnd) {
  EXPECT_TRUE(mentions(refusal_on(lathe, {.steps = {Dwell{std::nan("")}}}), {"impossible"}));
  EXPECT_TRUE(mentions(refusal_on(lathe, {.steps = {Feed{only(Axis::x, 86.4), 1e-6}}}),
                       {"would take 1000 days", "limit is 90"}));
}

TEST_F(CheckedPrograms, NeedEveryMaskToFitTheScreen) {
  Program print = block_print(dlp.screen, 1);
  print.masks = std::make_shared<MaskList>(
      std::vector{block_mask(dlp.screen, 1, 1), block_mask(msla.screen, 1, 1)});
  EXPECT_TRUE(mentions(refusal_on(dlp, print), {"mask 1", "size is not the screen's"}));
}

}  // namespace
}  // namespace runnel
