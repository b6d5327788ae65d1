#include "core/json_fields.hpp"
#include "machines/catalogue.hpp"
#include "tests/support/carved.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

// Two channels along X, off the middle: 400 µm square, and 400 µm wide but only 100 µm high.
Facets two_bores() {
  return carved_block({4, 3, 1.8},
                      {{{-1, 0.4, 0.6}, {5, 0.8, 1}}, {{-1, 1.4, 0.6}, {5, 1.8, 0.7}}});
}

class Simulate : public testing::Test {
 protected:
  Simulate() { scratch.write("chip.stl", binary_stl(two_bores())); }

  Finished slice_to(const std::string& output, const std::string& flags = "--printer sim-dlp") {
    Finished finished =
        run_runnel("slice chip.stl --resin reference-clear --layer 20 --orient keep -o " + output +
                       " " + flags,
                   scratch);
    EXPECT_EQ(finished.status, 0) << finished.err;
    return finished;
  }

  Json simulated(const std::string& arguments) {
    const Finished finished = run_runnel("simulate " + arguments + " --json", scratch);
    EXPECT_EQ(finished.status, 0) << finished.err;
    return parse_json(finished.out);
  }

  double open_height_mm(const std::string& arguments) {
    return simulated(arguments)["parts"][0]["channels"][0]["narrowest"]["height_um"].get<double>() /
           1000;
  }

  std::string refused(const std::string& arguments, int status = 1) {
    const Finished finished = run_runnel("simulate " + arguments, scratch);
    EXPECT_EQ(finished.status, status) << arguments;
    return finished.err;
  }

  Scratch scratch;
};

TEST_F(Simulate, ReportsChannelsAndPortsOfAJob) {
  slice_to("chip.rjob");
  const Json json = simulated("chip.rjob --flow 10");
  EXPECT_EQ(json["simulated"], true);
  EXPECT_EQ(json["design"], "job");
  EXPECT_EQ(json["assumed"], Json{"reference-clear: cure.blur_um"});
  const Json& part = json["parts"][0];
  ASSERT_EQ(part["channels"].size(), 2U);
  const Json& square = part["channels"][0];
  EXPECT_NEAR(square["narrowest"]["height_um"], 400 - 142, 1);
  // 28.45 viscosity * length * flow / side^4
  EXPECT_NEAR(square["pressure_drop_pa"]["drawn"], 0.7425, 0.005);
  EXPECT_GT(square["pressure_drop_pa"]["predicted"], 2);
  EXPECT_EQ(part["channels"][1]["closed"], true);
  EXPECT_TRUE(part["channels"][1]["pressure_drop_pa"]["predicted"].is_null());
  EXPECT_EQ(part["port_groups"], parse_json(R"({"drawn": [[1, 3], [2, 4]],
                                                "predicted": [[1, 3], [2], [4]]})"));
  EXPECT_EQ(json, simulated("chip.rjob --flow 10 --threads 1"));

  const Finished text = run_runnel("simulate chip.rjob", scratch);
  EXPECT_TRUE(
      mentions(text.out, {"Simulated chip.rjob", "Assumed", "x 258 µm", "closed", "1+3, 2, 4"}));
  EXPECT_TRUE(
      mentions(text.err, {"channel 2 (400 x 100 µm) is predicted to cure shut",
                          "chip.stl, X 2, Y 0.1, Z 0.65 mm: a port is predicted to be cut off"}));
}

TEST_F(Simulate, AsksWhatIfTheLightOrTheResinWereOff) {
  slice_to("chip.rjob");
  EXPECT_NEAR(open_height_mm("chip.rjob") - open_height_mm("chip.rjob --dose 1.1"),
              0.08272 * std::log(1.1), 1e-4);
  scratch.write("deep.toml",
                replaced(must(load_resin("reference-clear")).info.toml, "82.72", "100"));
  // The layers keep their 1.154 s.
  EXPECT_NEAR(open_height_mm("chip.rjob --resin deep.toml"),
              0.4 - 0.1 * std::log(1.154 / 0.756 / std::expm1(0.2)), 0.001);
}

TEST_F(Simulate, LaysADesignOverAPrinterFile) {
  const std::string flags = "--printer anycubic-mono-4-ultra --rotate 0,0,90 --position 17,-3.4";
  slice_to("chip.rjob", flags);
  slice_to("chip.pm4u", flags);
  const Json json = simulated("chip.pm4u --resin reference-clear --design chip.stl");
  const Json own = simulated("chip.rjob");
  EXPECT_EQ(json["design"], "model");
  EXPECT_NEAR(json["intersection_over_union"], own["intersection_over_union"], 0.005);
  EXPECT_NEAR(json["parts"][0]["channels"][0]["middle_mm"][0],
              own["parts"][0]["channels"][0]["middle_mm"][0], 0.017);

  scratch.write("other.stl", binary_stl(carved_block({4, 3, 1.8}, {{{1, -1, 0.6}, {1.4, 4, 1}}})));
  EXPECT_TRUE(mentions(refused("chip.pm4u --resin reference-clear --design other.stl"),
                       {"other.stl", "does not match the masks", "differ"}));
  EXPECT_TRUE(mentions(refused("chip.pm4u --resin reference-clear --design chip.stl --units in"),
                       {"does not match the masks", "101.6 x 76.2"}));
}

TEST_F(Simulate, TakesTheLitPixelsWithoutADesign) {
  slice_to("chip.zip");
  const Json json = simulated("chip.zip --resin reference-clear");
  EXPECT_EQ(json["design"], "masks");
  ASSERT_EQ(json["voids"].size(), 2U);
  EXPECT_NEAR(json["voids"][0]["drawn_mm3"], 0.64, 1e-6);
  EXPECT_EQ(json["voids"][0]["pieces"], 1);
  EXPECT_EQ(json["voids"][1]["pieces"], 0);
  EXPECT_TRUE(mentions(run_runnel("simulate chip.zip --resin reference-clear", scratch).out,
                       {"lit pixels", "--design"}));
}

TEST_F(Simulate, FindsGelThatHangsOnNothing) {
  // A peg hangs 300 µm down from the roof of a wide channel, so its tip comes before the roof.
  scratch.write("chip.stl",
                binary_stl(carved_block({3, 2.4, 2.4}, {{{-1, 0.4, 0.6}, {4, 2, 1.5}},
                                                        {{-1, 0.4, 0.6}, {4, 1, 1.8}},
                                                        {{-1, 1.4, 0.6}, {4, 2, 1.8}},
                                                        {{-1, 0.4, 0.6}, {1.3, 2, 1.8}},
                                                        {{1.7, 0.4, 0.6}, {4, 2, 1.8}}})));
  slice_to("chip.rjob");
  const Json json = simulated("chip.rjob");
  const Json& gel = json["loose_gel"]["largest"].at(0);
  EXPECT_NEAR(gel["at_mm"][0], 0, 0.25);
  EXPECT_NEAR(gel["at_mm"][2], 1.66, 0.15);
  EXPECT_EQ(json["warnings"].back()["code"], "loose_gel");
}

TEST_F(Simulate, DrawsSections) {
  slice_to("chip.rjob");
  simulated("chip.rjob --picture both.png");
  simulated("chip.rjob --picture one.png --channel 2");
  EXPECT_TRUE(scratch.read("both.png").starts_with("\x89PNG"));
  EXPECT_LT(scratch.read("one.png").size(), scratch.read("both.png").size());
  const std::string before = scratch.read("one.png");
  EXPECT_TRUE(mentions(refused("chip.rjob --picture one.png --channel 3"), {"no channel 3"}));
  EXPECT_EQ(scratch.read("one.png"), before);
}

TEST_F(Simulate, RefusesWhatItCannotCure) {
  slice_to("chip.zip");
  EXPECT_TRUE(mentions(refused("chip.zip", 2), {"chip.zip", "--resin"}));
  EXPECT_TRUE(mentions(refused("chip.stl", 2), {"a model", "runnel slice"}));
  EXPECT_TRUE(mentions(refused("chip.zip --dose nan"), {"--dose", "0.01 to 100"}));
  EXPECT_TRUE(mentions(refused("chip.zip --picture a.jpg", 2), {"a.jpg", ".png"}));
  EXPECT_TRUE(
      mentions(refused("chip.zip --resin reference-clear --picture a.png", 2), {"--design"}));
  EXPECT_TRUE(mentions(refused("chip.zip --resin reference-clear --printer sim-msla"),
                       {"--printer", "1920 x 1080", "9024 x 5120"}));
}

TEST_F(Simulate, SliceWarnsOfAChannelThatWillCloseUnlessMasksAreGreyed) {
  EXPECT_TRUE(
      mentions(slice_to("chip.rjob").err, {"chip.stl, X", "Z 0.65 mm", "cures 142 µm deep",
                                           "100 µm high", "close", "--grey auto", "290 µm"}));
  EXPECT_FALSE(mentions(slice_to("chip.rjob", "--printer sim-dlp --grey rings --rings 1,4,100").err,
                        {"light through its roof"}));
}

}  // namespace
}  // namespace runnel
