#include "job/rjob/rjob.hpp"

#include "core/codec/zip_reader.hpp"
#include "core/codec/zip_writer.hpp"
#include "job/print_program.hpp"
#include "job/stream_layers.hpp"
#include "machines/catalogue.hpp"
#include "tests/support/bitmaps.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

std::string rjob_bytes(const Job& job) {
  MemorySink sink;
  must(write_rjob(job, sink));
  return sink.bytes();
}

Job three_layer_job() {
  Random random(3);
  return print_job_of(small_printer("sim-dlp", 64, 48),
                      {random_mask(random, 64, 48), Mask(64, 48), random_mask(random, 64, 48)});
}

// The message for the job with one edit in one member.
std::string rjob_complaint(const std::string& member, std::string_view from, std::string_view to) {
  const auto original = must(ZipReader::open(rjob_bytes(three_layer_job())));
  MemorySink sink;
  ZipWriter zip(sink);
  for (const std::string& name : original->names()) {
    const std::string content = must(original->read(name, 1'000'000));
    must(zip.add(name, name == member ? replaced(content, from, to) : content));
  }
  must(zip.finish());
  const auto stored = parse_rjob(sink.bytes(), "j.rjob");
  return stored ? refusal_text(measure(std::get<Print>(stored->job.process).stack))
                : refusal_text(stored);
}

TEST(Rjob, APrintComesBackWhole) {
  Job job = three_layer_job();
  job.name = "芯片 \"1\"";
  job.inputs = {{"chip.stl", "abc"}};
  job.settings = {{"layer", "50"}};
  const Job back = must(parse_rjob(rjob_bytes(job), "j.rjob")).job;
  EXPECT_EQ(back.name, job.name);
  EXPECT_EQ(back.inputs, job.inputs);
  EXPECT_EQ(back.settings, job.settings);
  EXPECT_EQ(back.program.steps, job.program.steps);
  EXPECT_EQ(back.program.screen, job.program.screen);
  EXPECT_EQ(std::get<Print>(back.process).stack.layers, std::get<Print>(job.process).stack.layers);
  for (std::size_t index = 0; index < 3; ++index) {
    EXPECT_EQ(must(back.program.masks->mask(index)), must(job.program.masks->mask(index)));
  }
  EXPECT_EQ(rjob_bytes(back), rjob_bytes(job));
}

TEST(Rjob, EveryKindOfStepComesBackToTheLastBit) {
  const Mounting mounting{{30, {0.1, 0.2, 0.3}}, {-0.01, {1e-4, 2e-4}}};
  const Figure figure{{{0, 0}, {1, 0.1}, {0, 0}}, {0, 180}};
  const Shaping shaping{
      must(load_lathe("sim-lathe")),
      {{must(load_tool("diamond-r14"))}, {must(load_tool("diamond-v60")), mounting.seat, true}},
      {{1, 2}, 3, Vec3{75, 25, 1}, mounting.face, 10, {4, 5}},
      {{"flow", 2, 30, {figure}, {figure, figure}, {}}}};
  const WorkPath path{{{0.1, 1.0 / 3}, 90}, {{2, 0}, {std::numbers::pi, -180}}};
  const Job job{.process = shaping,
                .program = {.steps = {Rapid{only(Axis::c, 1e-9)},
                                      Feed{only(Axis::x, 2), 3, Arc{{1, 0}, -180}, 50},
                                      Cut{path, -0.0125, 3, 10, 3.0, 0.01, 2, mounting},
                                      Spindle{-100}, SelectTool{2, mounting}, SetOutput{1, true},
                                      Dwell{0.5}, Prompt{"two\nlines"}, Checkpoint{"pass 1"}},
                            .frame = shaping.lathe.frame}};
  const Job back = must(parse_rjob(rjob_bytes(job), "j.rjob")).job;
  EXPECT_EQ(back.program.steps, job.program.steps);
  const auto& stored = std::get<Shaping>(back.process);
  EXPECT_EQ(stored.tool(2).info.name, "diamond-v60");
  EXPECT_EQ(stored.mounting(2), mounting);
  EXPECT_EQ(stored.slide, shaping.slide);
  EXPECT_EQ(stored.drawn, shaping.drawn);
}

TEST(Rjob, DamageIsNamed) {
  EXPECT_TRUE(mentions(rjob_complaint("manifest.json", "\"version\": 1", "\"version\": 2"),
                       {"j.rjob", "version 2", "newer"}));
  EXPECT_TRUE(
      mentions(rjob_complaint("manifest.json", "[]", std::string(100'000, '[')), {"nests"}));
  EXPECT_TRUE(mentions(rjob_complaint("program.jsonl", "dwell", "dance"),
                       {"j.rjob, program.jsonl, line 3", "dance"}));
  EXPECT_TRUE(
      mentions(rjob_complaint("program.jsonl", "z_mm", "w_mm"), {"line 2", "unknown axis"}));
  EXPECT_TRUE(mentions(rjob_complaint("program.jsonl", "\"mask\":1", "\"mask\":3"),
                       {"layer 2, step 9", "impossible"}));
  EXPECT_TRUE(mentions(rjob_complaint("stack.json", "0.05", "-1"), {"stack.json", "layer 1"}));
  EXPECT_TRUE(mentions(rjob_complaint("masks/00001.runs", "\x18", "\x17"),
                       {"j.rjob, masks/00001.runs", "2944 pixels", "3072"}));
  EXPECT_TRUE(mentions(rjob_complaint("profiles/resin.toml", "0.756", "0"),
                       {"j.rjob, profiles/resin.toml, line"}));
}

TEST(Rjob, ALayerThatWouldNeverEndIsRefused) {
  for (const auto& [from, to] :
       {std::pair{R"("lift_mm":3.0)", R"("lift_mm":1e308)"},
        {R"("lift_mm_s":1.0)", R"("lift_mm_s":1e-320)"},
        {R"("retract_mm_s":2.0)", R"("retract_mm_s":1e-320)"},
        {R"("rest_s":2.0)", R"("rest_s":1e308)"},
        {R"("wait_s":0.0)", R"("wait_s":1e308)"},
        {R"(0.05,"thickness_mm":0.05)", R"(1e300,"thickness_mm":1e300)"}}) {
    EXPECT_TRUE(
        mentions(rjob_complaint("stack.json", from, to), {"stack.json: layer 1 is impossible"}));
  }
}

TEST(Rjob, AnExtentThatIsInsideOutIsRefused) {
  EXPECT_TRUE(mentions(rjob_complaint("stack.json", R"("top":0)", R"("top":1000000000)"),
                       {"stack.json", "their extent, is impossible"}));
}

TEST(Rjob, AFileCutShortAnywhereIsRefused) {
  const std::string whole = rjob_bytes(three_layer_job());
  for (std::size_t size = 0; size < whole.size(); size += 7) {
    EXPECT_TRUE(mentions(refusal_text(parse_rjob(whole.substr(0, size), "j.rjob")), {"cut short"}));
  }
}

TEST(PrintProgram, RestsExposesAndLiftsAtEachLayer) {
  const Job job = three_layer_job();
  const std::vector<Step> second(job.program.steps.begin() + 5, job.program.steps.begin() + 10);
  const std::vector<Step> expected{Checkpoint{"layer 2"}, Feed{only(Axis::z, 0.1), 2}, Dwell{1},
                                   Expose{1, 2}, Feed{only(Axis::z, 2.1), 2}};
  EXPECT_EQ(second, expected);
  const double bottom_s = 2 + 20 + 3 / 1.0 + 3 / 2.0;
  const double normal_s = 1 + 2 + 2 / 2.0;
  EXPECT_DOUBLE_EQ(print_time_s(std::get<Print>(job.process).stack),
                   bottom_s + 2 * normal_s + 2 / 4.0);
}

TEST(PrintProgram, SlidesTheVatAwayAtTheTopOfALiftToExposeInAir) {
  Job job = three_layer_job();
  Stack& stack = std::get<Print>(job.process).stack;
  const double plain_s = print_time_s(stack);
  Layer dip = stack.layers[1];
  dip.thickness_mm = 0;
  dip.in_air = VatSlide{.travel_mm = 80, .speed_mm_s = 20};
  stack.layers.insert(stack.layers.begin() + 2, dip);
  job.program = print_program(stack);
  const std::vector<Step> steps(job.program.steps.begin() + 9, job.program.steps.begin() + 17);
  const std::vector<Step> expected{Feed{only(Axis::z, 2.1), 2},
                                   Checkpoint{"layer 3"},
                                   Feed{only(Axis::x, 80), 20},
                                   Feed{only(Axis::z, 0.1), 4},
                                   Dwell{1},
                                   Expose{1, 2, 1, true},
                                   Feed{only(Axis::z, 2.1), 2},
                                   Feed{only(Axis::x, 0), 20}};
  EXPECT_EQ(steps, expected);
  EXPECT_DOUBLE_EQ(print_time_s(stack) - plain_s, 2 * 80 / 20.0 + 1 + 2 + 2 / 2.0 + 2 / 4.0);
  const StoredJob stored = must(parse_rjob(rjob_bytes(job), "j.rjob"));
  EXPECT_EQ(std::get<Print>(stored.job.process).stack.layers, stack.layers);

  stack.layers[1].lift.height_mm = 0;
  EXPECT_TRUE(mentions(refusal_text(parse_rjob(rjob_bytes(job), "j.rjob")), {"layer 3"}));
}

TEST(StreamLayers, EndsWhenCancelled) {
  std::stop_source source;
  const Progress progress{source.get_token(), [&](auto, auto) { source.request_stop(); }};
  EXPECT_EQ(refusal(measure(std::get<Print>(three_layer_job().process).stack, progress)).code,
            ErrorCode::cancelled);
}

}  // namespace
}  // namespace runnel
