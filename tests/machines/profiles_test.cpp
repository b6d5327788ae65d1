#include <algorithm>
#include <filesystem>

#include "machines/catalogue.hpp"
#include "tests/support/results.hpp"
#include "tests/support/scratch.hpp"

namespace runnel {
namespace {

std::string toml_of(const std::string& name) {
  return must(load_any_profile(name)).toml;
}

// The message for a built-in profile with one edit, which must name the file and the edit's line.
std::string complaint(const std::string& name, std::string_view from, std::string_view to) {
  const Scratch scratch;
  const std::string toml = toml_of(name);
  const Error error = refusal(load_any_profile(scratch.write("my.toml", replaced(toml, from, to))));
  EXPECT_EQ(error.file, scratch.path("my.toml"));
  const auto lines_before = std::ranges::count(toml.substr(0, toml.find(from)), '\n');
  EXPECT_EQ(error.place, "line " + std::to_string(lines_before + 1)) << describe(error);
  EXPECT_NE(error.remedy, "");
  return describe(error);
}

TEST(Profiles, EveryFileIsBuiltInUnderItsOwnName) {
  std::size_t files = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator("machines")) {
    if (entry.path().extension() == ".toml") {
      ++files;
      EXPECT_EQ(must(load_any_profile(entry.path().stem())).name, entry.path().stem());
      EXPECT_EQ(must(load_any_profile(entry.path())).toml, toml_of(entry.path().stem()));
    }
  }
  EXPECT_EQ(must(built_in_profiles()).size(), files);
}

TEST(Profiles, AnUnknownKeyIsRefusedWithTheNearest) {
  EXPECT_TRUE(mentions(complaint("sim-dlp", "pitch_x_um", "pich_x_um"),
                       {"no key screen.pich_x_um", "valid key is screen.pitch_x_um"}));
  EXPECT_TRUE(mentions(complaint("reference-clear", "blur_um =", "blur ="), {"is cure.blur_um"}));
  EXPECT_TRUE(mentions(complaint("sim-dlp", "grey_levels", "rest_s"), {"is lift.rest_s"}));
  EXPECT_TRUE(mentions(complaint("sim-lathe", "max_rpm", "maxrpm"), {"is spindle.max_rpm"}));
  EXPECT_TRUE(mentions(complaint("diamond-r14", "format", "fromat"), {"is format"}));
}

TEST(Profiles, AnImpossibleValueIsRefused) {
  for (const char* value : {"0", "-20", "nan", "inf", "1e30"}) {
    EXPECT_TRUE(
        mentions(complaint("sim-dlp", "pitch_x_um = 20.0", "pitch_x_um = " + std::string(value)),
                 {"screen.pitch_x_um cannot be", "from 0.1 to 1000"}));
  }
  EXPECT_TRUE(mentions(complaint("sim-dlp", "1920", "1920.5"), {"whole number"}));
  EXPECT_TRUE(mentions(complaint("sim-dlp", "1920", "\"1920\""), {"wrong type", "without quotes"}));
  EXPECT_TRUE(mentions(complaint("sim-dlp", "20.0", "20,5"), {"point, not a comma"}));
  EXPECT_TRUE(mentions(complaint("sim-dlp", "max_um = 200.0", "max_um = 2"), {"layers.min_um"}));
  EXPECT_TRUE(mentions(complaint("sim-dlp", "speed_mm_s = 2.0", "speed_mm_s = 11"), {"to 10"}));
  EXPECT_TRUE(mentions(complaint("sim-dlp", "\"rjob\"", "\"gcode\""), {"Choose from", "goo"}));
  EXPECT_TRUE(mentions(complaint("sim-lathe", "sign = 1\n", "sign = 0\n"), {"1 or -1"}));
  EXPECT_TRUE(mentions(complaint("sim-lathe", "max_mm = 150.0", "max_mm = -151"), {"above"}));
  EXPECT_TRUE(mentions(complaint("diamond-r14", "= 20.0", "= 90"), {"hollow"}));
  EXPECT_TRUE(mentions(complaint("diamond-r14", "edge.max_depth_um", "edge.depth"), {"assumed"}));
  EXPECT_TRUE(mentions(complaint("diamond-r14", "format = 1", "format = 2"), {"newer Runnel"}));
}

TEST(Profiles, NamesWhatIsMissingOrOfAnotherKind) {
  const Scratch scratch;
  const std::string path =
      scratch.write("r.toml", replaced(toml_of("reference-clear"), "overlap_um", "#"));
  EXPECT_TRUE(mentions(refusal_text(load_resin(path)), {"table [cure]", "overlap_um is missing"}));
  EXPECT_TRUE(mentions(refusal_text(load_printer(path)), {"line 2", "\"resin\", not \"printer\""}));
  EXPECT_TRUE(mentions(refusal_text(load_machine(path)), {"\"printer\" or \"lathe\""}));
  EXPECT_TRUE(mentions(refusal_text(load_printer("simdlp")), {"nearest is sim-dlp"}));
  EXPECT_TRUE(mentions(refusal_text(load_tool(scratch.write("e.toml", ""))), {"empty"}));
}

TEST(Profiles, ReadsFilesAsEditorsSaveThem) {
  std::string windows = "\xEF\xBB\xBF";
  for (const char letter :
       replaced(toml_of("reference-clear"), "overlap_um = 15.0", "Overlap_UM = 16")) {
    windows += letter == '\n' ? "\r\n" : std::string(1, letter);
  }
  EXPECT_EQ(must(load_resin(Scratch().write("mön résine.TOML", windows))).overlap_um, 16);
}

TEST(Profiles, SayHowToSaveWhatTomlForbids) {
  const auto refused = [](std::string_view from, std::string_view to) {
    return refusal_text(
        load_resin(Scratch().write("a.toml", replaced(toml_of("reference-clear"), from, to))));
  };
  EXPECT_TRUE(mentions(refused("15.0  #", "15.0  # \xB5m"), {"line 12", "as UTF-8"}));
  EXPECT_TRUE(mentions(refused("\n", "\r"), {"line 1", "line ends"}));
  EXPECT_TRUE(mentions(refused("kind =", "kind\u00A0="), {"line 2", "no-break space"}));
  EXPECT_TRUE(mentions(refused("82.72", "82,72"), {"line 10", "with a point"}));
  EXPECT_TRUE(mentions(refused("82.72", "[4,2, 4,5]"), {"line 10", "decimal commas"}));
}

TEST(Profiles, CountThePartsOfKeysButNotTheDotsInText) {
  const std::string dots(100, '.');
  const std::string dotted =
      replaced(toml_of("reference-clear"), "\"A clear", "\"\\\"" + dots) + "# it's " + dots + "\n";
  EXPECT_EQ(must(load_resin(Scratch().write("a.toml", dotted))).overlap_um, 15);
  std::string parts;
  for (int part = 0; part < 40; ++part) {
    parts += "',#'.";
  }
  for (const std::string& line :
       {parts + "a = 1", "x = {y = \"\"\"\"z\"\"\"\", " + parts + "a = 1}",
        "[" + std::string(1001, 'a') + "]"}) {
    EXPECT_TRUE(mentions(refusal_text(load_resin(Scratch().write("a.toml", dotted + line))),
                         {"line 20", "a key passes the limit"}));
  }
}

TEST(Resin, FollowsTheWorkingCurve) {
  const Resin resin = must(load_resin("reference-clear"));
  EXPECT_NEAR(resin.exposure_s(20), 1.154, 0.0005);
  EXPECT_NEAR(resin.exposure_s(50), 1.659, 0.0005);
}

TEST(Tool, GivesTheReferenceWidths) {
  const Tool tool = must(load_tool("diamond-r14"));
  EXPECT_NEAR(tool.width_um(5), 21.448, 0.0005);
  EXPECT_NEAR(tool.width_um(12.5), 26.188, 0.0005);
  EXPECT_NEAR(tool.width_um(25), 30.596, 0.0005);
  EXPECT_NEAR(tool.width_um(30), 32.360, 0.0005);
}

TEST(Tool, TheHeightOfTheEdgeUndoesTheWidth) {
  for (const char* name : {"diamond-r14", "diamond-v60", "diamond-r500"}) {
    const Tool tool = must(load_tool(name));
    for (const double depth_um : {0.1, 6.9, 7.1, 100.0}) {
      EXPECT_NEAR(tool.height_um(-tool.width_um(depth_um) / 2), depth_um, 1e-9) << name;
    }
  }
  EXPECT_NEAR(must(load_tool("diamond-v60")).width_um(30), 60 / std::sqrt(3), 1e-9);
  const Tool flat = must(load_tool("diamond-flat6"));
  EXPECT_EQ(flat.width_um(5), 6);
  EXPECT_EQ(flat.height_um(3), 0);
  EXPECT_GT(flat.height_um(3.001), 1e9);
}

// The body of a V ends at the face in a point, which must stay inside the outer wall.
TEST(Tool, TheTightestBendOfAVeeFollowsFromItsHeel) {
  const Tool vee = must(load_tool("diamond-v60"));
  const double radius_um = vee.min_bend_radius_um(30);
  EXPECT_NEAR(std::hypot(radius_um, 30 / std::tan(radians(15))), radius_um + vee.width_um(30) / 2,
              1e-6);
  EXPECT_LT(must(load_tool("diamond-r14")).min_bend_radius_um(30), 1000);  // The paper's bends.
  EXPECT_GT(Tool({.flat_width_um = 6, .front_clearance_deg = 10}).min_bend_radius_um(5), 1e9);
}

TEST(Printer, RoundsGreysToItsLevelsAndFollowsItsResponse) {
  const Printer sixteen = must(load_printer("sim-msla"));
  EXPECT_EQ(sixteen.light_of(15), 0);
  EXPECT_DOUBLE_EQ(sixteen.light_of(143), 8.0 / 15);
  EXPECT_EQ(sixteen.light_of(240), 1);
  const Printer curved = must(parse_printer(
      {"", replaced(toml_of("sim-dlp"), "[screen]", "[screen]\ngrey_response = [0, 0.2, 1]")}));
  EXPECT_DOUBLE_EQ(curved.light_of(51), 0.08);
  EXPECT_DOUBLE_EQ(curved.light_of(204), 0.68);
  EXPECT_EQ(curved.light_of(255), 1);
}

}  // namespace
}  // namespace runnel
