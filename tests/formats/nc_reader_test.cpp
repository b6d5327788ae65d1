#include "formats/nc/read/nc_reader.hpp"

#include <fmt/core.h>

#include "formats/nc/write_nc.hpp"
#include "tests/formats/nc_rs274.hpp"
#include "tests/job/lathe_fixtures.hpp"

namespace runnel {
namespace {

struct ReadProgram {
  std::vector<Step> steps;
  std::vector<Segment> moves;
  std::string warnings;
};

Result<ReadProgram> read_program(std::string_view text, const Post* post = nullptr) {
  ReadProgram program;
  NcReader reader({}, post, [&](const ReadStep& read) {
    program.steps.push_back(read.step);
    if (read.move) {
      program.moves.push_back(*read.move);
    }
    return Result<void>();
  });
  RUNNEL_CHECK(reader.read_whole(text));
  for (const Warning& warning : reader.warnings()) {
    program.warnings += describe(warning);
  }
  return program;
}

// Lines and arcs in every mode, of half a turn at most, so that each block is one move.
std::string random_nc_program(Random& random) {
  std::string text = "G17 G21 G90 G94\n";
  Vec3 at_mm;
  double c_deg = 0;
  for (int block = 0; block < 200; ++block) {
    const int motion = random.whole(0, 3);
    const bool relative = random.coin();
    const bool absolute_centre = random.coin();
    const Vec2 from_mm{at_mm.x, at_mm.y};
    const Vec2 arm_mm = rotated({random.between(1, 9), 0}, random.between(0, 360));
    const Vec2 way_mm = arm_mm - rotated(arm_mm, (motion == 2 ? -1 : 1) * random.between(5, 170));
    const Vec3 step_mm{way_mm.x, way_mm.y, random.between(-1, 1)};
    const double turn_deg = random.between(-400, 400);
    at_mm = at_mm + step_mm;
    c_deg += turn_deg;
    const Vec3 word = relative ? step_mm : at_mm;
    text += fmt::format("G{} G{} G{} G{} X{:.9f} Y{:.9f} Z{:.9f} C{:.9f} F{}", relative ? 91 : 90,
                        absolute_centre ? "90.1" : "91.1", random.whole(93, 94), motion, word.x,
                        word.y, word.z, relative ? turn_deg : c_deg, random.whole(10, 900));
    const Vec2 centre_mm = absolute_centre ? from_mm + arm_mm : arm_mm;
    if (motion >= 2) {
      text += random.coin() ? fmt::format(" R{:.9f}", length(arm_mm))
                            : fmt::format(" I{:.9f} J{:.9f}", centre_mm.x, centre_mm.y);
    }
    text += '\n';
  }
  return text + "M2\n";
}

TEST(NcReader, AgreesWithLinuxCncOnRandomPrograms) {
  REQUIRE_TOOL("rs274");
  Random random(21);
  const std::string text = random_nc_program(random);
  const std::vector<InterpretedMove> theirs = interpret_nc(text).moves;
  const std::vector<Segment> ours = must(read_program(text)).moves;
  ASSERT_EQ(ours.size(), theirs.size());
  for (std::size_t move = 0; move < ours.size(); ++move) {
    for (const Axis axis : all_axes) {
      EXPECT_NEAR(ours[move].at(0.3)[axis], theirs[move].at(0.3)[axis], 2e-4) << move;
    }
    const double their_s = theirs[move].rate_per_min > 0 ? theirs[move].duration_s() : 0;
    EXPECT_NEAR(ours[move].duration_s, their_s, 0.002 * their_s) << move;
  }
}

TEST(NcReader, ReadsAFileAsPeopleSaveIt) {
  const std::vector<Step> plain = must(read_program("G21 G0 X1\nG1 Y-0.5 F60\nM2\n")).steps;
  ASSERT_EQ(plain, (std::vector<Step>{Rapid{only(Axis::x, 1)}, Feed{only(Axis::y, -0.5), 1}}));
  std::string wide = "\xFF\xFE";
  for (const char letter : std::string("G21 G0 X1\r\nG1 Y-0.5 F60\r\nM2")) {
    wide += {letter, '\0'};
  }
  for (const std::string& text :
       std::vector<std::string>{"\xEF\xBB\xBF%\r\nO12 (a;b)\r\nN10 g21g00x+1.\r\n\r\nN20\tG01 Y - "
                                ".5 F 6 0 ; (\r\n%\r\nX9",
                                "G21 G0 X1\rG1 Y-0.5 (\xB5m) F60\rM30\rnotes\r\x1A", wide}) {
    const ReadProgram read = must(read_program(text));
    EXPECT_EQ(read.steps, plain) << text;
    EXPECT_EQ(read.warnings, "");
  }
}

TEST(NcReader, GivesTheSameStepsWhereverTheTextIsCut) {
  const std::string text = "G21 G0 X1\r\nG1 Y2 F60\r\n\r\nX3\r\nM2";
  std::vector<std::size_t> lines;
  NcReader reader({}, nullptr, [&](const ReadStep& read) {
    lines.push_back(read.line);
    return Result<void>();
  });
  for (const char letter : text) {
    must(reader.read({&letter, 1}));
  }
  must(reader.finish());
  EXPECT_EQ(lines, (std::vector<std::size_t>{1, 2, 4}));
}

TEST(NcReader, ReadsInchesAndStepsThatDoNotMove) {
  const ReadProgram read = must(read_program(
      "G20 G64 P0.001\n(Start of rim)\nT2 M6\nS100 M4\nG4 P0.5\nM5 M8\n(msg, Look)\nM0\nM64 P1\n"
      "G1 X1 F60\nC90\n/G0 B1\n"));
  EXPECT_EQ(read.steps, (std::vector<Step>{Checkpoint{"rim"}, SelectTool{2}, Spindle{-100},
                                           Dwell{0.5}, Spindle{0}, Prompt{"Look"},
                                           SetOutput{1, true}, Feed{only(Axis::x, 25.4), 25.4},
                                           Feed{only(Axis::c, 90), 1}, Rapid{only(Axis::b, 1)}}));
  EXPECT_TRUE(mentions(read.warnings, {"line 6: ", "coolant", "block delete", "without M2"}));
  EXPECT_TRUE(mentions(must(read_program("G0 X1\nM2")).warnings, {"read as mm"}));
}

TEST(NcReader, TakesEndsThatMeetForACircleAndMendsRoundedArcs) {
  const auto swept_deg = [](const std::string& arc) {
    const ReadProgram read = must(read_program("G21 G0 X1 Y0\nF60 " + arc));
    must(for_each_segment({.steps = read.steps}, {},
                          [](std::size_t, const Segment&) { return Result<void>(); }));
    double sum_deg = 0;
    for (const Segment& move : read.moves) {
      sum_deg += move.arc.value_or(Arc()).sweep_deg;
    }
    return sum_deg;
  };
  EXPECT_NEAR(swept_deg("G2 X1 Y0 I-1"), -360, 1e-9);
  EXPECT_NEAR(swept_deg("G3 I-1 P3"), 1080, 1e-9);
  EXPECT_NEAR(swept_deg("G3 X0 Y1 R-1"), 270, 1e-9);
  EXPECT_NEAR(swept_deg("G3 X1.001 Y-0.001 I-1"), 360 - degrees(0.001), 0.001);
  EXPECT_NEAR(swept_deg("G3 X1.001 Y0.001 I-1"), degrees(0.001), 0.001);
}

TEST(NcReader, RefusesWhatItCannotFollowWithItsLine) {
  for (const auto& [block, message] : std::vector<std::pair<std::string, std::string>>{
           {"G1 X1,5 F1", "point, not a comma"},
           {"G1 X1e-5 F1", "without an exponent"},
           {"G1 X#500 F1", "a variable"},
           {"G1 X1", "no feed"},
           {"G93 G1 X1 F0", "its own F"},
           {"X1", "before any of G0"},
           {"G0 X1 X2", "X twice"},
           {"G0 X1.2.3", "no letter with a number"},
           {"G0 A5", "other than X, Y, Z, B and C"},
           {"G43 H1", "G43 uses the control's tool offsets"},
           {"G55", "other coordinates"},
           {"G71 P10 Q20", "belongs to no code"},
           {"M98 P1", "subprogram"},
           {"M6", "no whole number in T"},
           {"G18 G2 X1 I1 F1", "not in the XY plane"},
           {"G2 X1 F1", "no centre"},
           {"G2 X5 R1 F1", "no one arc"},
           {"G2 X5 I1 F1", "ends 4 mm from it"},
           {"G0 X1 (open", "not closed"},
           {std::string("G0\0X1", 5), "no line of text"},
           {std::string(200'000, ' '), "no line of text: it has over 100000 bytes"}}) {
    EXPECT_TRUE(
        mentions(refusal_text(read_program("G21\n" + block + "\nM2\n")), {"line 2: ", message}));
  }
  EXPECT_TRUE(mentions(refusal_text(read_program("")), {"moves no axis"}));
}

TEST(NcReader, KnowsOurDialectsByTheirCommentsAndTrustsAPostsOwnLines) {
  Post post = must(load_post("fanuc-points"));
  post.dialect = {.feed_in_seconds = true, .wraps_c = true, .dwell_in_ms = true};
  const Job job = lathe_job({Feed{only(Axis::c, -400), 100}, Dwell{0.25}});
  MemorySink sink;
  must(write_nc(job, post, sink));
  EXPECT_TRUE(
      mentions(sink.bytes(), {"%\r\nO0001\r\n(JOB: TEST)\r\n", "(UNTRIED ON A MACHINE",
                              "G1 C260.000000 F1\r\nG1 C160.000000 F1\r\n", "G4 P250\r\n"}));
  const ReadProgram read = must(read_program(sink.bytes()));
  EXPECT_EQ(read.moves.back().to[Axis::c], -400);
  EXPECT_EQ(read.moves.back().duration_s, 1);
  EXPECT_EQ(read.steps.back(), Step(Dwell{0.25}));

  post.header = {"#500=1", "G28 Z0", "M80 G20"};
  const std::string text = "#500=1\nG28 Z0\nM80 G20\nG0 X1\n";
  EXPECT_EQ(must(read_program(text, &post)).steps, std::vector<Step>{Rapid{only(Axis::x, 25.4)}});
  EXPECT_TRUE(mentions(refusal_text(read_program(text + "M81", &post)), {"line 5: M81"}));
  EXPECT_TRUE(mentions(refusal_text(read_program("T1 G43 M6", &post)), {"line 1: G43"}));
}

TEST(FanucPoints, KeepsUsersTextInsideCommentsAndOffTheTapesEnd) {
  const Job job = lathe_job({Checkpoint{"5 µm) G0 Z-5 (\n%;"}, Rapid{only(Axis::z, 1)}});
  MemorySink sink;
  must(write_nc(job, must(load_post("fanuc-points")), sink));
  EXPECT_TRUE(mentions(sink.bytes(), {"\n(START OF 5 ??M] G0 Z-5 [?_,)\r\nG0 Z1.0000000\r\n"}));
}

}  // namespace
}  // namespace runnel
