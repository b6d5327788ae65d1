#include <csignal>
#include <filesystem>

#include "core/text.hpp"
#include "tests/cli/lab.hpp"

namespace runnel {
namespace {

constexpr const char* swept_batch = R"([[step]]
name = "plan"
cam = "circles"
radii = [1]
lathe = "sim-lathe"
tool = "diamond-r14"
feed = 3
sweep.depths = [[5], [5, 2.5]]

[[step]]
name = "cut"
run = "plan"
machine = "sim-lathe"

[[step]]
name = "count"
each = "cut"
command = ["sh", "-c", "echo \"$0\" >> counted", "{run}:{depths}"]

[[step]]
name = "pack"
after = ["count"]
operator = "Pack them."
)";

class BatchCommand : public LabCommands {
 protected:
  Finished batch(const std::string& toml, const std::string& flags = "--speed max --yes") const {
    scratch.write("b.toml", toml);
    return runnel("batch b.toml " + flags);
  }
  static std::string edited(std::string_view from, std::string_view to) {
    return replaced(swept_batch, from, to);
  }
};

TEST_F(BatchCommand, GivesTheCommandLinesBytesAndDoesNoFinishedStepTwice) {
  const Finished unattended = batch(swept_batch, "--speed max");
  EXPECT_EQ(unattended.status, 1);
  EXPECT_TRUE(mentions(unattended.err, {"waits for the operator's word", "line 10"}));
  EXPECT_EQ(answer("runs"), Json::array());

  EXPECT_EQ(batch(swept_batch).status, 0);
  answer(
      "cam circles --radii 1 --lathe sim-lathe --tool diamond-r14 --feed 3 --depths 5,2.5 -o "
      "a.rjob");
  EXPECT_TRUE(scratch.read("a.rjob") == scratch.read("b-out/plan-2.rjob"));
  EXPECT_EQ(answer("runs 2").at("settings").at("sweep").at("depths"), "5,2.5");
  EXPECT_TRUE(mentions(batch(swept_batch).out, {"7 of 7 steps done, all of them earlier"}));
  EXPECT_EQ(scratch.read("counted"), "1:5\n2:5,2.5\n");

  EXPECT_EQ(batch(edited("[[5],", "[[4], [5],")).status, 0);
  EXPECT_EQ(scratch.read("counted"), "1:5\n2:5,2.5\n3:4\n");
  EXPECT_TRUE(mentions(batch(edited("feed = 3", "feed = 2")).err,
                       {"run 1 made it from other", "--restart"}));
  EXPECT_EQ(batch(edited("feed = 3", "feed = 2"), "--speed max --yes --restart").status, 0);
  EXPECT_EQ(column(answer("runs --batch b"), "state"), "done done done done done");
}

TEST_F(BatchCommand, PassesSwitchesAndSideOutputsAsTheCommandLineTakesThem) {
  std::filesystem::copy(project_path("examples/chip.stl"), scratch.path("chip.stl"));
  const std::string step =
      "[[step]]\nname = 'a'\nslice = 'chip.stl'\nprinter = 'sim-dlp'\nresin = 'si500'\n"
      "aa = false\noutput = 'a.rjob'\nreport = 'a.html'\n";
  EXPECT_TRUE(mentions(batch(step + "meniscus = 'yes'").err, {"line 9:", "true or false"}));
  const std::string slice = "slice chip.stl --printer sim-dlp --resin si500 --aa off";
  for (const bool on : {false, true}) {
    EXPECT_EQ(batch(step + (on ? "meniscus = true" : "meniscus = false")).status, 0);
    answer(slice + (on ? " --meniscus" : "") + " -o b.rjob");
    EXPECT_TRUE(scratch.read("a.rjob") == scratch.read("b.rjob")) << on;
  }
  EXPECT_TRUE(mentions(scratch.read("a.html"), {"<html", "chip.stl"}));
}

TEST_F(BatchCommand, GoesOnAfterAKill) {
  const std::string toml =
      edited("sweep.depths = [[5], [5, 2.5]]", "depths = 5\nsweep.finish_feed = [3, 0.1]");
  scratch.write("b.toml", replaced(toml, ":{depths}", ""));
  Process first(line("batch b.toml --yes --speed 5"), scratch);
  wait_for_checkpoint(2);
  EXPECT_TRUE(mentions(runnel("batch b.toml").err, {"running already"}));
  first.send_signal(SIGKILL);
  first.wait();
  answer("queue load sim-lathe --unattended on");
  EXPECT_TRUE(
      mentions(runnel("batch b.toml --speed max").err, {"job 2 is interrupted", "--retry"}));
  EXPECT_EQ(column(answer("queue list"), "state"), "done interrupted");
  const Json steps = answer("batch b.toml --yes --speed max").at("steps");
  EXPECT_THAT(column(steps, "done_earlier"), testing::StartsWith("true true true false"));
  EXPECT_EQ(column(answer("runs"), "state"), "done interrupted done");
  EXPECT_EQ(column(answer("queue list"), "state"), "done done");
  EXPECT_THAT(scratch.read("counted"), testing::EndsWith("1\n3\n"));
}

TEST_F(BatchCommand, ACommandThatWasCutOffRunsAgainOnlyOnTheOperatorsWord) {
  const std::string toml =
      "[[step]]\nname = 'pump'\n"
      "command = ['sh', '-c', 'echo >> pumped; [ -e once ] || {{ touch once; kill -9 $PPID; }}']\n";
  EXPECT_EQ(batch(toml, "").status, 128 + SIGKILL);
  EXPECT_TRUE(mentions(batch(toml, "").err, {"line 1", "was cut off", "--retry"}));
  EXPECT_EQ(scratch.read("pumped"), "\n");
  EXPECT_EQ(batch(toml, "--retry").status, 0);
  EXPECT_EQ(batch(toml, "--retry").status, 0);
  EXPECT_EQ(scratch.read("pumped"), "\n\n");
}

TEST_F(BatchCommand, ACancelledJobStaysSoAndAWaitingOneWaitsForANewTask) {
  batch(swept_batch, "");
  answer("queue cancel 1");
  answer("queue load sim-lathe --unattended on");
  const std::string with_task = edited("run = \"plan\"", "run = \"plan\"\nafter = \"oil\"") +
                                "[[step]]\nname = 'oil'\noperator = 'Oil it.'\n";
  EXPECT_TRUE(mentions(batch(with_task, "--speed max").err, {"oil", "nobody to ask"}));
  EXPECT_EQ(answer("runs"), Json::array());
  EXPECT_TRUE(mentions(batch(swept_batch, "--speed max").err, {"job 1 is cancelled"}));
  EXPECT_EQ(column(answer("runs"), "queue_id"), "3");
}

TEST_F(BatchCommand, AJobIsPlannedAnewFromWhatACommandWritesAgain) {
  const std::string toml = R"([[step]]
name = "check"
operator = "Check the width."
[[step]]
name = "draw"
after = "check"
command = ["cp", "source.svg", "drawn.svg"]
output = "drawn.svg"
[[step]]
name = "plan"
cam = "drawn.svg"
lathe = "sim-lathe"
tool = "diamond-r14"
depths = 5
feed = 3
)";
  const std::string line = R"(<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm"
viewBox="0 0 9 9"><path d="M1 1H3" fill="none" stroke="black"/></svg>)";
  scratch.write("source.svg", line);
  EXPECT_EQ(batch(toml).status, 0);
  const std::string first = scratch.read("b-out/plan.rjob");
  scratch.write("source.svg", replaced(line, "H3", "H5"));
  EXPECT_EQ(batch(replaced(toml, "width.", "width again.")).status, 0);
  EXPECT_TRUE(scratch.read("b-out/plan.rjob") != first);
}

TEST_F(BatchCommand, TheOrderOfItsSweepsDoesNotMakeAStepNew) {
  const std::string step = "[[step]]\nname = 'a'\ncommand = ['mkdir', '{x}{y}']\n";
  EXPECT_EQ(batch(step + "sweep.x = [1, 2]\nsweep.y = [3]\n").status, 0);
  EXPECT_TRUE(
      mentions(batch(step + "sweep.y = [3]\nsweep.x = [1, 2]\n").out, {"all of them earlier"}));
}

TEST_F(BatchCommand, TwoBatchesThatNeedEachOthersMachineBothEnd) {
  plan_cut();
  // Each has used its first machine before either asks for its second.
  const std::string toml = R"([[step]]
name = "first"
run = "cut.rjob"
machine = "OWN.toml"
[[step]]
name = "meet"
after = "first"
command = ["sh", "-c", "touch $0; until [ -e a ] && [ -e b ]; do sleep 0.05; done", "OWN"]
[[step]]
name = "second"
after = "meet"
run = "cut.rjob"
machine = "OTHER.toml"
)";
  for (const auto& [own, other] : {std::pair<std::string, std::string>{"a", "b"}, {"b", "a"}}) {
    scratch.write(own + ".toml",
                  replaced(runnel("profiles sim-lathe").out, "\"sim-lathe\"", "\"" + own + "\""));
    scratch.write(own + "-day.toml",
                  replaced(replaced(replaced(toml, "OWN", own), "OWN", own), "OTHER", other));
  }
  const auto start = [](const std::string& name) {
    std::vector<std::string> words = line("batch --speed max --yes " + name);
    words.insert(words.begin(), {"timeout", "60"});
    return words;
  };
  Process one(start("a-day.toml"), scratch);
  Process two(start("b-day.toml"), scratch);
  EXPECT_EQ(one.wait().status + two.wait().status, 0);
  EXPECT_EQ(column(answer("runs"), "state"), "done done done done");
}

TEST_F(BatchCommand, YesConfirmsNoTaskForAJobThatIsMeantForARealMachine) {
  const std::string toml =
      "[[step]]\nname = 'slice'\nslice = '" + project_path("examples/chip.stl") + R"('
printer = "anycubic-mono-4-ultra"
resin = "reference-clear"
layer = 100
[[step]]
name = "fill"
operator = "Fill the vat."
[[step]]
name = "print"
after = "fill"
run = "slice"
)";
  EXPECT_TRUE(mentions(batch(toml).err, {"step \"fill\"", "waits for the operator"}));
}

TEST_F(BatchCommand, AFailedStepHoldsUpOnlyThoseThatWaitForIt) {
  const std::string toml = edited("echo \\\"$0\\\"", "[ $0 != 1:5 ] || ls go && echo $0");
  const Finished failed = batch(toml);
  EXPECT_EQ(failed.status, 1);
  EXPECT_TRUE(mentions(failed.err, {"line 15", "count[depths=5]", "status 2", "go"}));
  EXPECT_EQ(scratch.read("counted"), "2:5,2.5\n");
  scratch.write("go", "");
  EXPECT_EQ(batch(toml).status, 0);
  EXPECT_EQ(scratch.read("counted"), "2:5,2.5\n1:5\n");
  EXPECT_EQ(answer("runs").size(), 2U);
}

TEST_F(BatchCommand, NothingMovesIfOneOfItsJobsCannotBeMadeOrRun) {
  EXPECT_TRUE(mentions(batch(edited("[5, 2.5]", "[-5]")).err, {"line 1", "plan[depths=-5]"}));
  EXPECT_TRUE(mentions(batch(edited("machine = \"sim-lathe\"", "machine = \"sim-dlp\"")).err,
                       {"line 10", "on sim-dlp"}));
  EXPECT_EQ(answer("queue list"), Json::array());
}

TEST_F(BatchCommand, AFaultyFileIsRefusedWithItsLineBeforeAnythingRuns) {
  struct Fault {
    const char* from;
    const char* to;
    const char* line;
    const char* cause;
  };
  for (const Fault& fault : {
           Fault{"feed =", "fead =", "line 7:", "nearest is feed"},
           Fault{"feed = 3", "feed = \"fast\"", "line 7:", "MM_PER_S"},
           Fault{"feed = 3", "feed = 3,5", "line 7:", "a point, not a comma"},
           Fault{"[1]", "[1,5, 2,5]", "line 4:", "decimal commas"},
           Fault{"[1]", "['1,5', '2,5']", "line 4:", "decimal commas"},
           Fault{"[[5], [5, 2.5]]", "[2,5, 7,5]", "line 8:", "decimal commas"},
           Fault{"\"circles\"", "“circles”", "line 3:", "curly quotes"},
           Fault{"feed = 3", "feed\u00A0= 3", "line 7:", "no-break space"},
           Fault{"Pack them", "5 \xB5m", "line 23:", "as UTF-8"},
           Fault{"\"diamond-r14\"", R"("my\diamond.toml")", "line 6:", "single quotes"},
           Fault{"\"diamond-r14\"", R"("my\tool.toml")", "line 6:", "single quotes"},
           Fault{"\"diamond-r14\"", R"('C:\lab\tool.toml')", "line 6:", "Windows"},
           Fault{"\"circles\"", "\"circle\"", "line 3:", "neither a pattern"},
           Fault{"operator = \"Pack them.\"", "run = \"Plan\"", "line 23:", "nearest is \"plan\""},
           Fault{"sweep.depths", "sweep.dephts", "line 8:", "nearest is depths"},
           Fault{"[[5], [5, 2.5]]", "{ from = 1, to = 1e12, step = 1 }",
                 "line 8:", "more than 1000"},
           Fault{"[[5], [5, 2.5]]", "{ from = 1, to = 2, step = 0 }", "line 8:", "from a start"},
           Fault{"[[5], [5, 2.5]]", "[5, 5.0]", "line 8:", "5 twice"},
           Fault{"feed = 3", "sweep.feed = { from = 1, to = 501, step = 1 }",
                 "line 8:", "1002 points"},
           Fault{"feed = 3", "output = \"x.rjob\"", "line 7:", "{n}"},
           Fault{"\"diamond-r14\"", "\"gone.toml\"", "line 6:", "gone.toml"},
           Fault{"\"diamond-r14\"", "\"si500\"", "line 6:", "not a tool"},
           Fault{"run = \"plan\"", "run = \"gone.rjob\"\nsweep.copies = [1]",
                 "line 19:", "{depths}"},
           Fault{"operator = \"Pack them.\"", "run = \"gone.rjob\"", "line 23:", "gone.rjob"},
           Fault{"machine =", "mashine =", "line 13:", "nearest is machine"},
           Fault{"machine = \"sim-lathe\"", "machine = \"sim\"", "line 13:", "no built-in"},
           Fault{"machine = \"sim-lathe\"", "copies = 0", "line 13:", "from 1 to 1000"},
           Fault{"feed = 3", "after = \"pack\"",
                 "line 7:", "\"plan\" waits for \"pack\" waits for"},
           Fault{"[\"count\"]", "[\"cont\"]", "line 22:", "nearest is \"count\""},
           Fault{"operator =", "operater =", "line 23:", "nearest is operator"},
           Fault{"name = \"pack\"", "name = \"cut\"", "line 20:", "also called"},
           Fault{"[\"sh\",", "[\"sh -c\",", "line 18:", "No shell"},
           Fault{"feed = 3", "feed = 3\nFeed = 4", "line ", "also set on line"},
           Fault{"feed = 3", "feed = nan", "line 7:", "no setting takes"},
           Fault{"feed = 3", "feed = ''", "line 7:", "feed is empty"},
           Fault{"feed = 3", "feed = 3\nsweep.feed = [1]", "line 8:", "already has a value"},
           Fault{"feed = 3", "run = 'a.rjob'", "line 7:", "both cam and run"},
           Fault{"[[5], [5, 2.5]]", "5", "line 8:", "no list of values"},
           Fault{"sweep.depths =", "sweep =", "line 8:", "name of what it varies"},
           Fault{"name = \"pack\"", "name = 4", "line 21:", "one line of text"},
           Fault{"name = \"pack\"", "", "line 20:", "has no name"},
           Fault{"run = \"plan\"", "run = ['a', 'b']", "line 12:", "run takes one text"},
           Fault{"[[step]]", "format = 2\n[[step]]", "line 1:", "format 1"},
           Fault{"[[step]]", "[[steps]]", "line 1:", "does not know steps"},
       }) {
    const Finished refused = batch(edited(fault.from, fault.to));
    EXPECT_EQ(refused.status, 1) << fault.to;
    EXPECT_TRUE(mentions(refused.err, {"b.toml", fault.line, fault.cause})) << fault.to;
    EXPECT_THAT(scratch.names(), testing::ElementsAre("b.toml")) << fault.to;
  }
}

TEST_F(BatchCommand, AFilePastALimitIsRefusedWithItsLine) {
  const auto steps = [](int count, const std::string& keys) {
    std::string toml;
    for (int step = 0; step < count; ++step) {
      toml += "[[step]]\nname = '" + std::to_string(step) + "'\n" + keys + "\n";
    }
    return toml;
  };
  const std::string sweep = "operator = '{x}'\nsweep.x = { from = 1, to = 1000, step = 1 }";
  const std::string last = "[[step]]\nname = 'z'\n";
  const std::string waiting_sweep = last + "after = ['0', '1', '2']\n" + sweep;
  EXPECT_EQ(batch(steps(10, sweep), "--dry-run").status, 0);
  for (const auto& [toml, cause] : std::vector<std::pair<std::string, std::string>>{
           {steps(10, sweep) + last + "operator = 'a'",
            "line 41: here the batch passes its limit of 10000 steps"},
           {steps(11, "run = 'a.rjob'\ncopies = 1000"),
            "line 41: here the batch passes its limit of 10000 jobs"},
           {steps(3, sweep) + waiting_sweep,
            "line 15: here the batch passes its limit of 2000000 waits"},
           {last + "operator = '" + std::string(10'001, 'a') + "'",
            "line 3: operator has more than 10000 bytes"},
           {joined(std::vector<std::string>(400'000, "a"), ".") + " = 1", "line 1"},
           {std::string(1'000'001, '#'), "1 MB"}}) {
    const Json error = parse_json(batch(toml, "--json").out).at("error");
    EXPECT_EQ(error.at("code"), "past_limit");
    EXPECT_TRUE(mentions(error.at("message"), {"b.toml", cause}));
  }
}

TEST_F(BatchCommand, ReadsTheSameHoweverItIsSaved) {
  std::filesystem::create_directory(scratch.path("my 工具"));
  scratch.write("my 工具/é.toml", runnel("profiles diamond-r14").out);
  const std::string plain = replaced(edited("\"diamond-r14\"", "'my 工具/é.toml'"),
                                     "[[5], [5, 2.5]]", "{ from = 2.5, to = 5, step = 2.5 }");
  const Finished expected = batch(plain, "--dry-run --json");
  EXPECT_EQ(expected.status, 0);
  std::string classic_mac = plain;
  std::ranges::replace(classic_mac, '\n', '\r');
  for (const std::string& saved :
       {classic_mac, replaced(plain, "/", "\\"),
        replaced(replaced(plain, "circles", "Circles"), "from", "From")}) {
    EXPECT_EQ(batch(saved, "--dry-run --json").out, expected.out) << saved;
  }
}

TEST_F(BatchCommand, NamesStayTextInAFileAsWindowsSavesIt) {
  const Finished finished = batch(
      "\xEF\xBB\xBF[[Step]]\r\nName = \"'; drop table\"\r\n"
      "Command = ['touch', '--', '{what}']\r\n"
      "sweep.what = ['=1+1', '$(touch x) `y`; z', '{n}']\r\n");
  EXPECT_EQ(finished.status, 0) << finished.err;
  EXPECT_THAT(scratch.names(), testing::ElementsAre("$(touch x) `y`; z", "=1+1", "b.toml", "lab.db",
                                                    "lab.db-locks", "{n}"));
}

TEST_F(BatchCommand, TheDryRunLeavesNothingAndPredictsTheRuns) {
  scratch.write("b.toml", std::string(swept_batch) + "minutes = 2\n");
  const Json forecast = answer("batch b.toml --dry-run");
  EXPECT_THAT(scratch.names(), testing::ElementsAre("b.toml"));
  answer("queue load sim-lathe --tool diamond-v60");
  EXPECT_TRUE(mentions(runnel("batch b.toml --dry-run").err, {"the job needs diamond-r14"}));
  answer("queue load sim-lathe --tool none");
  answer("batch b.toml --speed max --yes --log own.log");
  EXPECT_TRUE(mentions(scratch.read("own.log"), {": cam"}));
  const Json runs = answer("runs");
  const double time_s =
      runs[0].at("machine_time_s").get<double>() + runs[1].at("machine_time_s").get<double>();
  const Json& lathe = forecast.at("machines").at(0);
  EXPECT_NEAR(lathe.at("busy_s"), time_s, 0.05 * time_s);
  EXPECT_EQ(lathe.at("timeline")[1].at("start_s"), lathe.at("timeline")[0].at("end_s"));
  EXPECT_DOUBLE_EQ(forecast.at("time_s"), lathe.at("busy_s").get<double>() + 120);
}

TEST_F(BatchCommand, OnlyASoundFileIsRegistered) {
  scratch.write("b.toml", edited("feed", "fead"));
  EXPECT_TRUE(mentions(runnel("batch register daily b.toml").err, {"line 7"}));
  scratch.write("b.toml", swept_batch);
  EXPECT_EQ(column(answer("batch register daily b.toml"), "name"), "daily");
  EXPECT_EQ(answer("batch unregister daily"), Json::array());
}

}  // namespace
}  // namespace runnel
