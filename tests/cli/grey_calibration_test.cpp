#include <cmath>
#include <sstream>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "machines/catalogue.hpp"
#include "machines/light_map.hpp"
#include "tests/support/carved.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

// `light` gets the number before each row's empty cell.
void fill_light_sheet(const Scratch& scratch, const std::string& name, double (*light)(double)) {
  std::istringstream lines(scratch.read(name));
  std::string filled;
  std::getline(lines, filled);
  for (std::string line; std::getline(lines, line);) {
    const double key = std::stod(line.substr(line.rfind(',', line.size() - 2) + 1));
    filled += "\n" + line + fixed(400 + 82.72 * std::log(light(key)), 2);
  }
  scratch.write(name, filled);
}

std::string grey_command_output(const std::string& line, const Scratch& scratch) {
  const Finished finished = run_runnel(line, scratch);
  EXPECT_EQ(finished.status, 0) << line << "\n" << finished.err;
  return finished.out;
}

TEST(GreyCalibration, GoesFromThreeTestPrintsToProfilesThatSliceUses) {
  const Scratch scratch;
  for (const char* test : {"grey -o g.goo", "blur -o b.goo", "light -o l.goo"}) {
    EXPECT_TRUE(mentions(
        grey_command_output(std::string("calibrate ") + test + " --printer elegoo-saturn", scratch),
        {".csv", "lit for", "runnel calibrate fit-"}));
  }
  fill_light_sheet(scratch, "g.csv", [](double grey) { return std::pow(grey / 255, 2); });
  fill_light_sheet(scratch, "b.csv",
                   [](double width) { return std::erf(width / std::sqrt(8.0) / 60); });
  fill_light_sheet(scratch, "l.csv", [](double row) { return std::exp(0.05 * row); });
  EXPECT_TRUE(mentions(run_runnel("calibrate grey -o g.goo --printer sim-dlp", scratch).err,
                       {"g.csv", "may hold measurements"}));

  const std::string fit = "calibrate fit-";
  EXPECT_TRUE(
      mentions(grey_command_output(fit + "blur b.csv --resin reference-clear -o r.toml", scratch),
               {"60.0 µm"}));
  EXPECT_TRUE(
      mentions(grey_command_output(
                   fit + "grey g.csv --resin r.toml --printer elegoo-saturn -o g.toml", scratch),
               {"Gamma", "2.00"}));
  const Json map = parse_json(grey_command_output(
      fit + "light l.csv --resin r.toml --printer g.toml -o p.toml --json", scratch));
  EXPECT_EQ(map["map"].size(), 35);
  EXPECT_TRUE(mentions(
      run_runnel(fit + "light l.csv --resin r.toml --printer g.toml -o g.toml", scratch).err,
      {"would replace"}));

  EXPECT_THAT(must(load_resin(scratch.path("r.toml"))).info.assumed,
              testing::ElementsAre("bottom", "density_g_ml"));
  const Printer before = must(load_printer("elegoo-saturn"));
  const Printer after = must(load_printer(scratch.path("p.toml")));
  EXPECT_EQ(after.screen, before.screen);
  EXPECT_EQ(after.lift, before.lift);
  EXPECT_EQ(after.file_machine_name, before.file_machine_name);
  EXPECT_EQ(after.info.assumed, before.info.assumed);
  EXPECT_NEAR(after.light_of(102), 0.16, 1e-3);
  EXPECT_NEAR(relative_light(after, 0, 0), std::exp(-0.1), 1e-3);

  scratch.write("c.stl", binary_stl(carved_block({3, 3, 2}, {{{-1, 1, 0.6}, {4, 1.5, 1.1}}})));
  const Json grey = parse_json(grey_command_output(
      "slice c.stl --printer p.toml --resin r.toml --orient keep --position 0,45 --grey rings "
      "--even-light on -o c.goo --json",
      scratch))["grey"];
  EXPECT_EQ(grey["method"], "rings");
  EXPECT_GT(grey["intersection_over_union"], grey["plain_intersection_over_union"]);
  EXPECT_NEAR(grey["even_light_time_factor"].get<double>(), std::exp(0.1), 0.01);
}

TEST(GreyCalibration, PredictsACouponAndKeepsItsFilledSheet) {
  const Scratch scratch;
  const std::string line = "calibrate coupon --printer sim-dlp --resin reference-clear -o c.rjob";
  const Json coupon = parse_json(grey_command_output(line + " --json", scratch));
  ASSERT_EQ(coupon["channels"].size(), 18);
  const auto share = [&](int block, int channel) {
    return coupon["channels"][6 * (block - 1) + channel]["predicted_open_share"].get<double>();
  };
  // Plain masks, by an independent simulation of the section.
  EXPECT_NEAR(share(1, 0), 0, 0.02);
  EXPECT_NEAR(share(1, 2), 0.17, 0.02);
  EXPECT_NEAR(share(1, 5), 0.63, 0.02);
  EXPECT_GT(share(2, 2), 0.8);
  EXPECT_GT(share(3, 0), 0.8);
  EXPECT_THAT(coupon["assumed"].dump(), testing::HasSubstr("cure.blur_um"));

  scratch.write("c.csv", replaced(scratch.read("c.csv"), ",,\n", ",95,\n"));
  EXPECT_TRUE(mentions(run_runnel(line + " --layer 50", scratch).err, {"may hold measurements"}));
}

TEST(GreyFlags, TakeThreeWholeNumbersForRings) {
  const Scratch scratch;
  scratch.write("c.stl", binary_stl(carved_block({2, 2, 1}, {{{1, 1, -1}, {1.4, 1.4, 2}}})));
  const std::string slice = "slice c.stl --printer sim-dlp --resin reference-clear -o c.rjob ";
  EXPECT_TRUE(mentions(grey_command_output(slice + "--grey rings --rings 6,50,128", scratch),
                       {"6 pixels beside channels and 50 layers above them at grey 128\n"}));
  for (const char* wrong : {"--rings 2,2", "--rings 2,2.5,9", "--rings 2,2,nan", "--grey ring"}) {
    const Finished refused = run_runnel(slice + wrong, scratch);
    EXPECT_EQ(refused.status, 2);
    EXPECT_TRUE(mentions(refused.err, {"it takes"}));
  }
}

}  // namespace
}  // namespace runnel
