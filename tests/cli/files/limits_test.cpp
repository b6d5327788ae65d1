#include <filesystem>
#include <sstream>

#include "core/json_fields.hpp"
#include "tests/cli/files/solid_files.hpp"
#include "tests/support/dxf_text.hpp"
#include "tests/support/process.hpp"

namespace runnel {
namespace {

std::string repeated(std::string_view text, int times) {
  std::string all;
  for (int time = 0; time < times; ++time) {
    all += text;
  }
  return all;
}

// Each of the objects 1 to `levels` holds so many copies of the one before it.
std::string nested_three_mf(const Facets& facets, int levels, int copies) {
  std::string objects = three_mf_object(facets);
  for (int level = 1; level <= levels; ++level) {
    objects += fmt::format("<object id='{}'><components>{}</components></object>", level,
                           repeated(fmt::format("<component objectid='{}'/>", level - 1), copies));
  }
  return three_mf_file(objects, fmt::format("objectid='{}'", levels));
}

class Limits : public testing::Test {
 protected:
  // Doing the work before refusing it would pass one of the caps, and end in another way.
  void expect_refusal(const std::string& arguments, std::string_view limit) const {
    std::vector<std::string> words{"prlimit", "--as=700000000", "--cpu=5", runnel_path()};
    std::istringstream stream(arguments + " --threads 2 --json");
    for (std::string word; stream >> word;) {
      words.push_back(word);
    }
    const std::vector<std::string> before = scratch.names();
    const Finished refused = run_program(words, scratch);
    ASSERT_EQ(refused.status, 1) << arguments << "\n" << refused.err;
    EXPECT_TRUE(mentions(refused.err, {limit}));
    EXPECT_EQ(parse_json(refused.out).at("error").at("code"), "past_limit") << refused.err;
    EXPECT_EQ(scratch.names(), before);
  }

  void expect_unread(const std::string& name, const std::string& bytes,
                     std::string_view limit) const {
    scratch.write(name, bytes);
    expect_refusal("inspect " + name, limit);
  }

  Scratch scratch;
};

TEST_F(Limits, OnTheSizeOfAFile) {
  for (const auto& [command, name, limit_mb] : {std::tuple("inspect", "a.stl", 2100),
                                                {"inspect", "a.obj", 2100},
                                                {"inspect", "a.3mf", 2100},
                                                {"inspect", "a.dxf", 500},
                                                {"inspect", "a.svg", 500},
                                                {"inspect", "a.goo", 4300},
                                                {"inspect", "a.rjob", 4300},
                                                {"profiles", "a.toml", 1},
                                                {"calibrate fit -o r.toml", "a.csv", 5}}) {
    // It is sparse, and takes no room on the disk.
    std::filesystem::resize_file(scratch.write(name, ""), limit_mb * 1'000'000LL + 1);
    expect_refusal(fmt::format("{} {}", command, name), fmt::format("limit of {} MB", limit_mb));
  }
}

TEST_F(Limits, OnTrianglesCopiesNestingAndUnpackedSize) {
  expect_unread("a.3mf", nested_three_mf(ball({}, 5, 20), 2, 200), "40000000 triangles");
  expect_unread("a.3mf", nested_three_mf(ell(), 30, 2), "100000 copies");
  expect_unread("a.3mf", nested_three_mf(ell(), 100, 1), "100 deep");
  ZipMember swollen = pack_member("<model/>");
  swollen.plain_bytes = 1'000'000'001;
  expect_unread("a.3mf", three_mf_package(swollen), "limit of 1000000000");
  expect_unread("a.obj", "v 0 0 0\nf" + repeated(" 1", 20'001), "20000 corners");
}

TEST_F(Limits, OnThePiecesOfADrawing) {
  const auto array_of = [](const std::string& entity, int side) {
    return dxf_file(dxf_insert("b", {{70, side}, {71, side}}), {.blocks = dxf_block("b", entity)});
  };
  expect_unread("a.dxf", array_of(dxf_line({}, {1, 0}), 30'000), "4000000 pieces");
  expect_unread("a.dxf", array_of(dxf_entity("ELLIPSE", {{11, 1}, {40, 0.5}}), 500),
                "200000 curves");
  expect_unread("a.svg", "<svg>" + repeated(repeated("<g/>", 1000), 15'000) + "</svg>",
                "1000000 elements");
}

TEST_F(Limits, OnTheNestingOfAProfile) {
  scratch.write("a.toml", repeated("a.", 400'000) + "b = 1");
  expect_refusal("profiles a.toml", "32 parts");
}

TEST_F(Limits, OnLayersAndParts) {
  scratch.write("tall.stl", binary_stl(cuboid({}, {5, 5, 70})));
  const std::string printer = run_runnel("profiles sim-dlp", scratch).out;
  scratch.write("fine.toml", replaced(printer, "min_um = 5.0", "min_um = 1.0"));
  const std::string rest = " --printer fine.toml --resin reference-clear --orient keep -o a.rjob";
  expect_refusal("slice tall.stl --layer 1" + rest, "70000 layers; the limit is 60000");
  expect_refusal("slice tall.stl tall.stl --copies 300,300" + rest, "500");
}

TEST_F(Limits, OnPointsStrokesAndClearing) {
  const std::string rest = " --lathe sim-lathe --tool diamond-r14 --feed 3 -o a.csv";
  const auto cut = [&](const std::string& entity, int side, const std::string& flags) {
    scratch.write("a.dxf", dxf_file(dxf_insert("b", {{70, side}, {71, side}, {44, 0.1}, {45, 0.1}}),
                                    {.blocks = dxf_block("b", entity)}));
    return "cam a.dxf " + flags + rest;
  };
  expect_refusal(cut(dxf_line({}, {50, 0}), 1, "--step 0.02 --depths 1" + repeated(",1", 29)),
                 "the limit is 50000000");
  expect_refusal(cut(dxf_line({}, {0.05, 0}), 50, "--depths 0.1" + repeated(",0.1", 899)),
                 "2250000 strokes, but the limit is 2000000");
  expect_refusal(cut(dxf_circle({}, 60), 1, "--depth 5"), "the limit is 1000 m");
}

}  // namespace
}  // namespace runnel
