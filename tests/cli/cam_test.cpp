#include "core/json_fields.hpp"
#include "job/rjob/rjob.hpp"
#include "production/cutting/cut_summary.hpp"
#include "tests/job/lathe_fixtures.hpp"
#include "tests/support/process.hpp"

namespace runnel {
namespace {

constexpr const char* papers_cam_command =
    "cam serpentine --loops 11 --radius 1 --lead 8.2 --half-width 5 --lathe sim-lathe "
    "--tool diamond-r14 --depths 12.5,12.5,5 --feed 3";

class Cam : public testing::Test {
 protected:
  // The paper's command with more flags, and with one part changed.
  Finished cam(const std::string& flags, std::string_view from = "cam",
               std::string_view to = "cam") const {
    return run_runnel(replaced(papers_cam_command, from, to) + " " + flags, scratch);
  }

  // Through the shell, whose $0 is the program.
  Finished cam_after(const std::string& prelude, const std::string& flags) const {
    return run_program(
        {"sh", "-c", prelude + " exec \"$0\" " + papers_cam_command + " " + flags, runnel_path()},
        scratch);
  }

  void expect_only_the_old_file() const {
    EXPECT_EQ(scratch.names(), std::vector<std::string>{"old.csv"});
    EXPECT_EQ(scratch.read("old.csv"), "older");
  }

  Scratch scratch;
};

TEST_F(Cam, SumsUpThePapersJob) {
  const Finished finished = cam("--step 3 -o a.rjob");
  EXPECT_EQ(finished.status, 0);
  EXPECT_TRUE(mentions(finished.out,
                       {"Wrote a.rjob", "350.6566 mm a pass", "12.5, 25, 30 µm",
                        "26.188, 30.596, 32.36 µm, predicted", "116886 steps of 3 µm", "25.9 nm",
                        "6 min 00 s, predicted; 5 min 51 s at an even 3 mm/s", "-0.03 mm"}));
  EXPECT_EQ(finished.err,
            "warning: diamond-r14: assumed or untried on hardware: edge.max_depth_um.\n");
}

TEST_F(Cam, GivesTheSameFiguresAsItsStoredJob) {
  Json said = parse_json(cam("-o a.rjob --json").out);
  EXPECT_NEAR(said.at("time_at_feed_s"), 3 * 116.9, 0.05);
  EXPECT_EQ(said.at("tolerance_nm"), 10);
  // Stopping at every joint takes 1.027 times as long; plunges and returns add about 8 s.
  EXPECT_NEAR(said.at("passes").at(0).at("cutting_time_s"), 116.9 * 1.027, 0.05);
  EXPECT_NEAR(said.at("time_s"), 3 * 116.9 * 1.027 + 8, 1);
  const Job job = must(read_rjob(scratch.path("a.rjob"))).job;
  EXPECT_EQ(job.settings.at("depths"), "12.5,12.5,5");
  for (const char* key :
       {"output", "format", "post", "sha256", "verification", "report", "warnings"}) {
    EXPECT_EQ(said.erase(key), 1);
  }
  EXPECT_EQ(said, json_of(must(summarise_cut(job))));
}

TEST_F(Cam, PredictsTheTimesThatARunTakes) {
  // On bends this short, the ramps take a quarter of the time.
  const Json said =
      parse_json(cam("-o a.rjob --json", "--loops 11 --radius 1 --lead 8.2 --half-width 5",
                     "--loops 2 --radius 0.15 --lead 0 --half-width 0")
                     .out);
  const Json ran =
      parse_json(run_runnel("run a.rjob --machine sim-lathe --speed max --json", scratch).out);
  // A run ends each move on a whole servo period. A pass has 9 cutting moves and 6 others.
  EXPECT_NEAR(said.at("cutting_time_s"), ran.at("outcome").at("cutting_time_s"), 3 * 9 * 0.001);
  EXPECT_NEAR(said.at("time_s"), ran.at("machine_time_s"), 3 * 15 * 0.001);
}

TEST_F(Cam, WritesTheSameBytesOnOneThreadAndOnTwo) {
  for (const std::string name : {"a.csv", "a.NC", "a.rjob"}) {
    ASSERT_EQ(cam("--tolerance 500 --threads 1 -o " + name).status, 0);
    const std::string first = scratch.read(name);
    ASSERT_EQ(cam("--tolerance 500 --threads 2 -o " + name).status, 0);
    EXPECT_TRUE(scratch.read(name) == first) << name;
  }
}

TEST_F(Cam, SaysWhereTheFeedDropsAndToWhatFeedItNeedNot) {
  const Finished fast = cam("-o a.nc", "--feed 3", "--feed 10");
  // The farthest bend swings Y 23.02 times as fast as the feed, and Y goes 100 mm/s.
  EXPECT_TRUE(mentions(fast.err, {"pass 1, from (0, -23) mm", "drops to 4.343 mm/s", "Y would"}));
  EXPECT_TRUE(mentions(fast.out, {"1 min 45 s at an even 10 mm/s", "untried on a machine"}));
  EXPECT_FALSE(mentions(cam("-o a.nc", "--feed 3", "--feed 4.343").err, {"drops"}));
}

TEST_F(Cam, WarnsOfMergingLegsAndOfCoarseOrUnusedSteps) {
  EXPECT_TRUE(mentions(cam("-o a.nc", "--radius 1", "--radius 0.016").err,
                       {"legs lie 32 µm apart and the channel is 32.36 µm wide"}));
  EXPECT_FALSE(mentions(cam("-o a.nc", "--radius 1", "--radius 0.017").err, {"legs"}));
  EXPECT_TRUE(mentions(cam("--step 20 -o a.csv").err, {"faces up to 0.57°", "Use --tolerance"}));
  EXPECT_FALSE(mentions(cam("--step 17 -o a.csv").err, {"faces"}));
  EXPECT_TRUE(mentions(cam("--step 400000 -o a.csv").err, {"strays up to", "32.36 µm wide"}));
  const std::string of_program = cam("--step 20 -o a.nc").err;
  EXPECT_TRUE(mentions(of_program, {"--step: an .nc file holds exact"}));
  EXPECT_FALSE(mentions(of_program, {"faces"}));
}

TEST_F(Cam, NamesNoBOnALatheWithoutOne) {
  std::string toml = sim_shaping().lathe.info.toml;
  toml.erase(toml.find("[axes.b]"), toml.find("[axes.c]") - toml.find("[axes.b]"));
  scratch.write("plain.toml", replaced(toml, "endless = true", "min_deg = 100\nmax_deg = 500"));
  ASSERT_EQ(cam("-o a.nc", "sim-lathe", "plain.toml").status, 0);
  EXPECT_TRUE(mentions(scratch.read("a.nc"), {"\nG0 X0.0000000 Y-31.2000000 C360.00000000\n"}));
}

TEST_F(Cam, ReadsLoopsAsDecimalAndShortensALongListOfPasses) {
  EXPECT_TRUE(mentions(cam("-o a.nc", "--loops 11", "--loops 011").out, {"350.6566 mm"}));
  EXPECT_TRUE(mentions(cam("-o a.nc", "12.5,12.5,5", "1,1,1,1,1,1,1,1,1,1").out,
                       {"1, 2, 3, ..., 8, 9, 10 µm"}));
}

TEST_F(Cam, RefusesBadInputAndKeepsTheOlderOutput) {
  struct Case {
    const char* from;
    const char* to;
    int status;
    const char* message;
  };
  scratch.write("old.csv", "older");
  for (const Case& bad : std::initializer_list<Case>{
           {"--lead 8.2", "--lead 130", 1,
            "sim-lathe, pass 1, step 3: Y would reach -153 mm, but its travel is -150 to 150 mm. "
            "Make"},
           {"--half-width 5", "--half-width 150", 1, "pass 1, step 6: "},
           {"--radius 1", "--radius nan", 1,
            "old.csv, --radius: the radius cannot be nan mm. Give"},
           {"--loops 11", "--loops 2000000000000", 1, "from 1 to 10000"},
           {"--feed 3", "--feed -3", 1, "the feed cannot be -3 mm/s"},
           {"12.5,12.5,5", "150,60", 1, "pass 2: the channel would be 210 µm deep"},
           {"--feed 3", "--feed 3 --step 0.02", 1, "points, but the limit is 50000000"},
           {"--feed 3", "--feed 3 --tolerance 0.01", 1, "the tolerance cannot be 0.01 nm"},
           {"sim-lathe", "sim-dlp", 1, "sim-dlp"},
           {"--feed 3", "--feed 3 --step 3 --tolerance 10", 2, "excludes"},
           {"--feed 3", "--feed 3 --post fanuc", 1, "The nearest is fanuc-points"},
           {"--feed 3", "", 2, "--feed is required"},
           {"--loops 11", "--loops 2.5", 2, "--loops"}}) {
    const Finished finished = cam("-o old.csv", bad.from, bad.to);
    EXPECT_EQ(finished.status, bad.status) << bad.to;
    EXPECT_TRUE(mentions(finished.err, {"error: ", bad.message}));
    EXPECT_EQ(finished.out, "");
  }
  const Finished unknown = cam("-o a.stl");
  EXPECT_EQ(unknown.status, 2);
  EXPECT_TRUE(mentions(unknown.err, {"a.stl", ".csv", ".nc", ".rjob"}));
  expect_only_the_old_file();
}

TEST_F(Cam, KeepsTheOlderOutputWhenTheDiskFills) {
  scratch.write("old.csv", "older");
  const Finished finished = cam_after("trap '' XFSZ; ulimit -f 100;", "-o old.csv");
  EXPECT_EQ(finished.status, 1);
  EXPECT_TRUE(mentions(finished.err, {"old.csv, byte ", "cannot be written", "Free some space"}));
  expect_only_the_old_file();
}

TEST_F(Cam, HasHelpWhoseExampleRuns) {
  const std::string help = run_runnel("cam serpentine --help", scratch).out;
  const std::string example = replaced(help.substr(help.rfind("cam serpentine")), "\\", "");
  EXPECT_TRUE(mentions(run_runnel(example, scratch).out, {"Wrote mixer.nc"}));
}

}  // namespace
}  // namespace runnel
