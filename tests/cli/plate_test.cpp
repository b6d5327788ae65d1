#include "core/json_fields.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"
#include "tests/support/shapes.hpp"

namespace runnel {
namespace {

Finished slice_two_parts(const std::string& rest) {
  const Scratch scratch;
  scratch.write("ell.stl", binary_stl(turned(ell(), {180, 0, 0})));
  scratch.write("chip.stl",
                binary_stl(turned(bored_block(box_section({-0.1, -0.1}, {0.1, 0.1}), {10, 5, 2}),
                                  {90, 0, 30})));
  return run_runnel("slice --printer sim-dlp --resin reference-clear -o a.rjob " + rest, scratch);
}

TEST(PlateFlags, ByDefaultThePartIsLaidFlatAndItsLayersFollowIt) {
  EXPECT_TRUE(mentions(slice_two_parts("chip.stl").out,
                       {"10 x 5 x 2 mm", "28 of 20 to 100 µm", "10 through features, 1 closing",
                        "3 of 3 within 0.5 µm", "chip.stl, turned"}));
}

TEST(PlateFlags, ARotationReplacesTheAutomaticOneUnlessBothAreGiven) {
  EXPECT_TRUE(mentions(slice_two_parts("chip.stl --rotate 0,0,-30").out, {"10 x 2 x 5 mm"}));
  EXPECT_TRUE(
      mentions(slice_two_parts("chip.stl --rotate 0,0,90 --orient auto").out, {"5 x 10 x 2 mm"}));
}

TEST(PlateFlags, ModelsGetTheirCopiesAndDoses) {
  const Finished sliced = slice_two_parts(
      "ell.stl chip.stl --copies 1,2 --dose 1,0.5,2 --spacing 1 --position -1.5,0 --json");
  const Json reply = parse_json(sliced.out);
  std::vector<std::string> parts;
  for (const Json& part : reply.at("parts")) {
    parts.push_back(json_text({part.at("name"), part.at("copy"), part.at("dose")}));
  }
  EXPECT_THAT(parts, testing::ElementsAre(R"(["ell.stl",1,1.0])", R"(["chip.stl",1,0.5])",
                                          R"(["chip.stl",2,2.0])"));
  EXPECT_TRUE(
      mentions(slice_two_parts("ell.stl --dose 0.9,1.1").out, {"Part 2", "copy 2", "dose 1.1"}));
}

TEST(PlateFlags, RangesRepeatAndAreRecorded) {
  const Scratch scratch;
  scratch.write("ell.stl", binary_stl(ell()));
  run_runnel(
      "slice ell.stl --printer sim-dlp --resin reference-clear --layer 100 "
      "--layer-range 0:0.1:10 --layer-range 0.4:0.5:50 -o a.rjob",
      scratch);
  EXPECT_TRUE(mentions(run_runnel("inspect a.rjob", scratch).out,
                       {"15 of 10 to 100 µm", "--layer-range 0:0.1:10 --layer-range 0.4:0.5:50"}));
}

TEST(PlateFlags, BadValuesAreRefusedByName) {
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"--rotate 90", 2, "--rotate: it takes X,Y,Z, not \"90\""},
      {"--layer thin", 2, "it takes auto|UM"},
      {"--copies 2 --dose 1,1,1", 2, "3 numbers for 2 parts"},
      {"--scale -1", 1, "--scale: it cannot be -1"},
      {"--dose nan", 1, "--dose: it cannot be nan"},
      {"--copies 100000", 1, "from 1 to 500"},
      {"--copies 40", 1, "40 parts, 2 mm apart, do not fit"},
      {"--position 14,0", 1, "within 13.2 mm of the middle in X"}};
  for (const auto& [flags, status, message] : cases) {
    const Finished sliced = slice_two_parts("ell.stl " + flags);
    EXPECT_EQ(sliced.status, status) << flags;
    EXPECT_TRUE(mentions(sliced.err, {message}));
  }
}

}  // namespace
}  // namespace runnel
