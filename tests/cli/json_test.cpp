#include <array>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"
#include "tests/support/shapes.hpp"

namespace runnel {
namespace {

class JsonAnswers : public testing::Test {
 protected:
  JsonAnswers() {
    scratch.write("ell.stl", binary_stl(ell()));
    scratch.write("line.svg",
                  R"(<svg width="9mm" height="9mm" viewBox="0 0 9 9">)"
                  R"(<path d="M1 1H8" fill="none" stroke="black" stroke-width="0.01"/></svg>)");
  }

  Json answer(const std::string& arguments) {
    const Finished finished = run_runnel(arguments + " --json", scratch);
    EXPECT_EQ(finished.status, 0) << arguments << ": " << finished.err;
    return parse_json(finished.out);
  }

  static std::vector<std::string> keys(const Json& object) {
    std::vector<std::string> names;
    for (const auto& item : object.items()) {
      names.push_back(item.key());
    }
    return names;
  }

  const std::string slice = "slice ell.stl --printer sim-dlp --resin reference-clear -o print.rjob";
  const std::string cam =
      "cam line.svg --lathe sim-lathe --tool diamond-r14 --depth 5 --feed 3 -o cut.rjob";
  Scratch scratch;
};

TEST_F(JsonAnswers, NameAWrittenFileByItsFlagAndAreNullWithoutIt) {
  for (const auto& [command, flag, path] : std::vector<std::array<std::string, 3>>{
           {slice, "report", "a.html"},
           {cam, "report", "b.html"},
           {"inspect print.rjob", "picture", "c.png"},
           {"inspect print.rjob", "mask", "d.png"},
           {"inspect cut.rjob", "picture", "e.png"},
           {"simulate cut.rjob", "picture", "f.png"},
           {"run cut.rjob --machine sim-lathe --speed max", "trace", "g.csv"},
           {"run print.rjob --machine sim-dlp --speed max", "exposed", "h.rjob"}}) {
    const Json without = answer(command);
    const Json with = answer(fmt::format("{} --{} {}", command, flag, path));
    EXPECT_TRUE(without.at(flag).is_null()) << command;
    EXPECT_EQ(with.at(flag), path) << command;
    EXPECT_EQ(keys(without), keys(with)) << command;
  }
}

TEST_F(JsonAnswers, GiveOneThingOneNameForPrintsAndCuts) {
  for (const auto& [command, process, machine] : std::vector<std::array<std::string, 3>>{
           {slice, "print", "sim-dlp"}, {cam, "cut", "sim-lathe"}}) {
    const Json planned = answer(command);
    const std::string job = planned.at("output");
    const Json inspected = answer("inspect " + job);
    const Json simulated = answer("simulate " + job);
    EXPECT_NEAR(inspected.at("time_s"), planned.at("time_s"), 1e-6);
    EXPECT_EQ(inspected.at("input"), job);
    EXPECT_EQ(simulated.at("input"), job);
    EXPECT_EQ(simulated.at("process"), process);
    EXPECT_TRUE(simulated.at("picture").is_null());
    EXPECT_EQ(answer(fmt::format("queue add {} --machine {}", job, machine)).at("process"),
              process);
  }
}

TEST_F(JsonAnswers, DescribeADrawingAlikeInInspectAndCam) {
  const Json inspected = answer("inspect line.svg --gap 3 --tolerance 20");
  const Json cut = answer(cam).at("drawing");
  for (const char* key : {"unit", "size_mm", "ignored"}) {
    EXPECT_EQ(cut.at(key), inspected.at(key)) << key;
  }
  EXPECT_DOUBLE_EQ(inspected.at("gap_um"), 3);
  EXPECT_DOUBLE_EQ(inspected.at("tolerance_nm"), 20);
}

}  // namespace
}  // namespace runnel
