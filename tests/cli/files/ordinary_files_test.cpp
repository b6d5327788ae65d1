#include <filesystem>

#include "core/codec/bytes.hpp"
#include "core/json_fields.hpp"
#include "formats/printer/printer_formats.hpp"
#include "machines/catalogue.hpp"
#include "tests/cli/files/solid_files.hpp"
#include "tests/support/bitmaps.hpp"
#include "tests/support/carved.hpp"
#include "tests/support/dxf_text.hpp"
#include "tests/support/process.hpp"

namespace runnel {
namespace {

using Words = std::vector<std::string>;

struct SavedPart {
  std::string name;
  std::string bytes;
  Words flags;
};

std::string with_each(const std::string& text, char from, std::string_view to) {
  std::string changed;
  for (const char letter : text) {
    changed += letter == from ? to : std::string_view(&letter, 1);
  }
  return changed;
}

std::string in_utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) {
    bytes += {letter, '\0'};
  }
  return bytes;
}

Words and_then(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Words slicing_of(const std::string& model, const std::string& output) {
  return {runnel_path(), "slice",           model, "--printer", "sim-dlp",
          "--resin",     "reference-clear", "-o",  output,      "--json"};
}

Words cutting_of(const std::string& drawing, const std::string& output) {
  return {runnel_path(), "cam",  drawing,  "--lathe", "sim-lathe", "--tool", "diamond-r14",
          "--depth",     "12.5", "--feed", "2.5",     "-o",        output,   "--json"};
}

// 6 x 3 x 1.5 mm with a channel of 1 x 0.5 mm along X: 24 mm³.
Facets half_block(double length_mm = 6) {
  return carved_block({length_mm, 3, 1.5}, {{{-1, 1, 0.5}, {7, 2, 1}}});
}

Facets half_block_in(double unit_mm) {
  return scaled_by(half_block(), (1 / unit_mm) * Vec3{1, 1, 1});
}

std::vector<SavedPart> half_block_as_saved() {
  const std::string binary = binary_stl(half_block());
  const std::string ascii = ascii_stl(half_block());
  std::string capitals = ascii;
  std::ranges::transform(ascii, capitals.begin(), ::toupper);
  Facets flipped = half_block();
  std::swap(flipped[3][0], flipped[3][1]);
  Facets cracked = half_block();
  cracked[5][0].x += 0.003;
  std::string wrong_normals = binary;
  for (std::size_t facet_at = 84; facet_at < binary.size(); facet_at += 50) {
    wrong_normals.replace(facet_at, 12, LittleEndianWriter().f32(0).f32(0).f32(-1).bytes());
  }
  return {
      {"plain.stl", binary},
      {"Chip v2 (final).STL", std::string(binary).replace(0, 10, "solid chip")},
      {"uncounted.stl", std::string(binary).replace(80, 4, 4, '\0')},
      {"流路.stl", binary + "\r\n"},
      {"Kanäle.stl", "\xEF\xBB\xBF" + with_each(with_each(ascii, '.', ","), '\n', "\r\n")},
      {"CAPITALS.STL", capitals},
      {"канал.stl", in_utf16(ascii)},
      {"inside out.stl", binary_stl(inside_out(half_block()))},
      {"flipped.stl", binary_stl(flipped)},
      {"cracked.stl", binary_stl(cracked)},
      {"normals.stl", wrong_normals},
      {"two solids.stl", ascii_stl(half_block(4)) + ascii_stl(moved(half_block(3), {3, 0, 0}))},
      {"y up.stl", binary_stl(moved(turned(half_block(), {90, 0, 0}), {-120, 300, 45}))},
      {"inches.stl", binary_stl(half_block_in(25.4)), {"--units", "in"}},
      {"قناة.obj", with_each(obj_text(half_block()), '\n', "\r\n")},
      {"µm.3mf", three_mf_file(three_mf_object(half_block_in(0.001)), "objectid='0'", "micron")},
      {"mirrored.3MF", three_mf_file(three_mf_object(half_block_in(25.4)),
                                     "objectid='0' transform='-1 0 0 0 1 0 0 0 1 2 0 0'", "inch")},
      {"part #1.STEP", with_each(step_text(half_block(), "MILLI"), '\n', "\r\n")},
      {"cm.stp", "\xEF\xBB\xBF" + step_text(half_block_in(10), "CENTI")}};
}

// The part's faces lie on the edges of pixels and layers, so its masks hold it exactly.
TEST(OrdinaryFiles, OnePartSavedInManyWaysGivesOneVolume) {
  const Scratch scratch;
  std::filesystem::create_directory(scratch.path("Meine Entwürfe 设计"));
  for (const auto& [name, bytes, flags] : half_block_as_saved()) {
    const std::string path = "Meine Entwürfe 设计/" + name;
    scratch.write(path, bytes);
    const Finished sliced = run_program(and_then(slicing_of(path, path + ".goo"), flags), scratch);
    ASSERT_EQ(sliced.status, 0) << sliced.err;
    const Finished masks =
        run_program({runnel_path(), "inspect", path + ".goo", "--json"}, scratch);
    EXPECT_NEAR(parse_json(masks.out).at("volume_mm3").get<double>(), 24, 1e-5) << name;
  }
}

// On pixels of 5 µm, the triangles that `inspect` is content with would miss by most of a pixel.
TEST(OrdinaryFiles, AStepFilesCurvesAreSlicedToAQuarterPixel) {
  const Scratch scratch;
  const std::string coarse = small_printer("sim-dlp", 1400, 1400).info.toml;
  scratch.write("fine.toml", replaced(replaced(coarse, "x_um = 20.0", "x_um = 5.0"), "y_um = 20.0",
                                      "y_um = 5.0"));
  const Finished sliced =
      run_program({runnel_path(), "slice", project_path("tests/geometry/step/bored-disc.step"),
                   "--printer", "fine.toml", "--resin", "reference-clear", "--orient", "keep",
                   "--layer", "200", "-o", "disc.goo"},
                  scratch);
  ASSERT_EQ(sliced.status, 0) << sliced.err;
  const Bitmap pixels =
      bitmap_of(must(must(read_printer_file(scratch.path("disc.goo"))).stack.masks->mask(0)));
  double worst_px = 0;
  for (int row = 0; row < 1400; ++row) {
    for (int column = 0; column < 1400; ++column) {
      // The disc's radius is 3 mm. Its bore, 2 mm from the middle, is 50 µm across.
      const Vec2 at_px{column - 699.5, row - 699.5};
      const double inside_px = std::min(600 - length(at_px), length(at_px - Vec2{400, 0}) - 5);
      if ((pixels.at(1400 * row + column) > 0) != (inside_px > 0)) {
        worst_px = std::max(worst_px, std::abs(inside_px));
      }
    }
  }
  EXPECT_LE(worst_px, 0.25);
}

TEST(OrdinaryFiles, ProfilesSheetsAndBatchesMayHaveAnyName) {
  const Scratch scratch;
  const std::string folder = "Müller's 50% {neu}, 设计/";
  std::filesystem::create_directory(scratch.path(folder));
  scratch.write(folder + "מדידה 1.csv", "time_s,thickness_um\n1.5,57\n2.5,98\n4,138\n6.5,177\n");
  scratch.write(folder + "принтер (2).TOML", must(load_printer("sim-dlp")).info.toml);
  scratch.write(folder + "流路 v1.2.stl", binary_stl(half_block()));
  scratch.write(folder + "σειρά 🧪.toml",
                "format = 1\n[[step]]\nname = 'slice'\nslice = '流路 v1.2.stl'\nlayer = 100\n"
                "printer = 'принтер (2).TOML'\nresin = 'résine claire.toml'\n"
                "[[step]]\nname = 'print'\nrun = 'slice'\nmachine = 'принтер (2).TOML'\n");
  const std::string log = folder + "سجل.db";
  for (const Words& command :
       {Words{"calibrate", "fit", folder + "מדידה 1.csv", "-o", folder + "résine claire.toml"},
        Words{"batch", folder + "σειρά 🧪.toml", "--speed", "max", "--yes", "--db", log}}) {
    const Finished done = run_program(and_then({runnel_path()}, command), scratch);
    ASSERT_EQ(done.status, 0) << done.err;
  }
  const Finished run = run_program({runnel_path(), "runs", "1", "--db", log}, scratch);
  EXPECT_TRUE(mentions(run.out, {"done", "流路 v1.2", "24 mm³"}));
}

TEST(OrdinaryFiles, SpoiltOnesAreRefusedAndLeaveNothing) {
  const auto cut_short = [](const std::string& bytes) { return bytes.substr(0, bytes.size() / 2); };
  const std::string package = three_mf_file(three_mf_object(half_block()), "objectid='0'");
  const std::string svg = "<svg viewBox='0 0 90 90'><circle r='9'/><circle r='5'/></svg>";
  const std::string page = "<!DOCTYPE html>\n<html><body>Please sign in</body></html>\n";
  for (const auto& [name, bytes, cause] : std::vector<std::array<std::string, 3>>{
           {"a.stl", cut_short(binary_stl(half_block())), "cut short"},
           {"a.stl", cut_short(ascii_stl(half_block())), "cut short"},
           {"a.stl", page, "no STL"},
           {"a.obj", obj_text(half_block()) + "f 1 2", "this one has 2"},
           {"a.obj", page, "empty"},
           {"a.3mf", cut_short(package), "not a whole ZIP"},
           {"a.3mf", std::string(package).replace(100, 4, "????"), "checksum"},
           {"a.step", cut_short(step_text(half_block(), "MILLI")), "cut short"},
           {"a.step", "", "empty"},
           {"a.dxf", replaced(dxf_file(dxf_circle({}, 1)), "ENTITIES", "ENTIT"), "ends before"},
           {"a.dxf", std::string("AC1032\0\0", 8), "DWG"},
           {"a.svg", cut_short(svg), "cut short"},
           {"a.svg", page, "no SVG"},
           {"a.csv", "x,y\n0,0\n1,#REF!\n", "not a number"},
           {"a.csv", package, "Save it as CSV"}}) {
    const Scratch scratch;
    scratch.write(name, bytes);
    const bool drawn = name == "a.dxf" || name == "a.svg" || name == "a.csv";
    const Finished refused =
        run_program(drawn ? cutting_of(name, "out.nc") : slicing_of(name, "out.goo"), scratch);
    EXPECT_EQ(refused.status, 1) << name;
    EXPECT_TRUE(mentions(refused.err, {"error: " + name, cause}));
    EXPECT_THAT(scratch.names(), testing::ElementsAre(name));
  }
}

// Turkish has the decimal comma, and a lower case of I that is not i.
TEST(OrdinaryFiles, OutputIsTheSameInATurkishLocale) {
  const Scratch scratch;
  if (run_program({"localedef", "-i", "tr_TR", "-f", "ISO-8859-9", "./tr_TR"}, scratch).status !=
      0) {
    ASSERT_FALSE(in_ci()) << "the package locales is missing";
    GTEST_SKIP() << "the package locales is missing";
  }
  const Words turkish{"LOCPATH=" + scratch.folder(), "LC_ALL=tr_TR"};
  ASSERT_EQ(run_program(and_then(turkish, {"locale", "decimal_point"}), scratch).out, ",\n");
  scratch.write("I.STEP", step_text(half_block(), "MILLI"));
  scratch.write("I.DXF", dxf_file(dxf_line({0.5, 0}, {1.5, 2.25}) + dxf_circle({4, 0}, 0.25)));
  scratch.write("I.CSV", "TIME_S;THICKNESS_UM\n1,5;57,2\n2,5;98,5\n4;138,1\n6,5;177,4\n");
  for (const auto& [command, output] : std::vector<std::pair<Words, std::string>>{
           {slicing_of("I.STEP", "out.sl1"), "out.sl1"},
           {and_then(slicing_of("I.STEP", "out.rjob"), {"--report", "out.html"}), "out.html"},
           {cutting_of("I.DXF", "out.nc"), "out.nc"},
           {cutting_of("I.DXF", "out.csv"), "out.csv"},
           {{runnel_path(), "calibrate", "fit", "I.CSV", "-o", "out.toml"}, "out.toml"}}) {
    const Finished plain = run_program(and_then({"LC_ALL=C"}, command), scratch);
    ASSERT_EQ(plain.status, 0) << plain.err;
    const std::string written = scratch.read(output);
    std::filesystem::remove(scratch.path(output));
    const Finished abroad = run_program(and_then(turkish, command), scratch);
    EXPECT_EQ(abroad.out + abroad.err, plain.out + plain.err);
    EXPECT_TRUE(scratch.read(output) == written) << output;
  }
}

}  // namespace
}  // namespace runnel
