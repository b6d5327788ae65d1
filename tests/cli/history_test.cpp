#include <cmath>
#include <filesystem>
#include <numbers>

#include "tests/cli/lab.hpp"

namespace runnel {
namespace {

class HistoryCommands : public LabCommands {
 protected:
  HistoryCommands() {
    plan_cut();
    answer("queue load sim-lathe --tool diamond-r14 --tool-id D-17");
    answer("queue add cut.rjob");
    answer("queue work --speed max --yes --operator", {"=1+1"});
  }

  // By Python's reader.
  Json csv_rows(const std::string& name) const {
    return parse_json(
        run_program({"/usr/bin/python3", "-c",
                     "import csv, json, sys; "
                     "print(json.dumps(list(csv.DictReader(open(sys.argv[1], newline='')))))",
                     name},
                    scratch)
            .out);
  }
};

TEST_F(HistoryCommands, TextStaysTextInSqlSheetsAndPages) {
  const std::string note = "'; drop table runs; --\n<script>\"a\",b</script>";
  answer("runs note 1", {note});
  answer("runs measure 1 offset_um=-2 @x=1");
  answer("runs measure 1 offset_um=-3,5");
  EXPECT_EQ(answer("runs 1").at("notes")[0].at("text"), note);
  EXPECT_EQ(answer("runs --job", {"' or 1=1 --"}), Json::array());

  answer("runs note 1", {"Latin-1: \xB5"});
  answer("runs export -o runs.csv");
  const Json row = csv_rows("runs.csv").at(0);
  EXPECT_EQ(row.at("operator"), "'=1+1");
  EXPECT_EQ(row.at("notes"), note + "\nLatin-1: ?");
  EXPECT_EQ(row.at("mean.offset_um"), "-2.75");
  EXPECT_EQ(row.at("job.depths"), "5,5");
  answer("runs export --measurements -o readings.csv");
  EXPECT_EQ(csv_rows("readings.csv").at(0).at("'@x"), "1");
  answer("runs export -o runs.json");
  EXPECT_EQ(parse_json(scratch.read("runs.json")).at(0).at("events"),
            answer("runs 1").at("events"));

  answer("runs report 1 -o run.html");
  const std::string page = scratch.read("run.html");
  EXPECT_TRUE(mentions(page, {"Simulated run 1", "&#60;script&#62;", "D-17",
                              answer("runs 1").at("job_sha256").get<std::string>()}));
  EXPECT_THAT(page, testing::Not(testing::HasSubstr("<script")));
}

TEST_F(HistoryCommands, RepeatsARunWithItsBytesAndFiltersAndCountsWear) {
  const std::string bytes = scratch.read("cut.rjob");
  plan_cut("1");
  answer("runs repeat 1");
  answer("queue work --speed max --yes --operator ada");
  answer("runs job 2 -o again.rjob");
  EXPECT_TRUE(scratch.read("again.rjob") == bytes);
  EXPECT_EQ(answer("runs 2").at("settings").at("queue").at("repeats_run"), "1");

  const std::string day = answer("runs 2").at("started_utc").get<std::string>().substr(0, 10);
  for (const auto& [filter, ids] :
       std::vector<std::pair<std::string, std::string>>{{"--operator ada", "2"},
                                                        {"--tool-id D-17 --job CIRC", "1 2"},
                                                        {"--limit 1", "2"},
                                                        {"--state failed", ""},
                                                        {"--machine sim-dlp", ""},
                                                        {"--until " + day, "1 2"},
                                                        {"--until 2001", ""},
                                                        {"--since 2999-01", ""}}) {
    EXPECT_EQ(column(answer("runs " + filter), "id"), ids) << filter;
  }

  const std::string started = answer("runs 2").at("started_utc");
  for (const std::string& time : {started, replaced(started.substr(0, 19), "T", " ")}) {
    EXPECT_THAT(column(answer("runs --since", {time}), "id"), testing::EndsWith("2")) << time;
  }
  scratch.write("lathe.toml", runnel("profiles sim-lathe").out);
  EXPECT_EQ(column(answer("runs --machine lathe.toml"), "id"), "1 2");

  // Two runs of two passes round a circle of radius 1, and the plunges have no length on the work.
  const Json tool = answer("runs wear tool D-17 --warn-at 25").at(0);
  EXPECT_NEAR(tool.at("used"), 8 * std::numbers::pi, 1e-6);
  EXPECT_EQ(tool.at("worn"), true);
}

TEST_F(HistoryCommands, TheRepeatOfADryRunSaysThatItCuts) {
  answer("run cut.rjob --machine sim-lathe --speed max --yes --dry-run");
  EXPECT_EQ(column(answer("runs repeat 2").at("warnings"), "code"), "repeats_whole_job");
}

TEST_F(HistoryCommands, MeasurementsFeedTheCalibration) {
  for (const double time_s : {2.0, 4.0, 8.0, 16.0}) {
    answer("runs measure 1", {"time_s=" + std::to_string(time_s),
                              "thickness_um=" + std::to_string(80 * std::log(time_s / 0.5))});
  }
  answer("runs measure 1 time_s=4 thickness_um=1663");
  answer("runs measure 1 --withdraw thickness_um=1663 time_s=4");
  EXPECT_EQ(column(answer("runs 1").at("notes"), "text"),
            "Withdrew the reading thickness_um=1663 time_s=4");
  answer("runs export 1 --measurements -o sheet.csv");
  EXPECT_NEAR(answer("calibrate fit sheet.csv -o mine.toml").at("penetration_um").at("value"), 80,
              0.01);
}

TEST_F(HistoryCommands, RefuseWhatIsUnclear) {
  for (const auto& [words, cause] :
       {std::pair{"runs measure 1 w=1,250", "one clear number"},
        {"runs measure 1 w=nan", "one clear number"},
        {"runs measure 1 w=1 w=2", "name of its own"},
        {"runs measure 1 w=1 --withdraw", "no reading of w=1"},
        {"runs wear tool D-17 --warn-at 30,000", "30000 or 30"},
        {"runs wear tool D-17 --warn-at nan", "level is from 0 to 1e12"},
        {"runs note 9 text", "no run 9"},
        {"runs --since 14.03.2025", "is not a date"},
        {"runs --until 2025-13", "is not a date"},
        {"runs --state Done", "not a run's state"},
        {"runs --state done export -o a.csv", "does not go before"},
        {"runs export -o lab.db", "replace the database"},
        {"runs report 1 -o cut.rjob", "End it in .html"},
        {"runs wear tool D-18 --renewed", "no tool is counted"}}) {
    EXPECT_TRUE(mentions(runnel(words).err, {"error: ", cause})) << words;
  }
  EXPECT_EQ(answer("runs 1").at("measurements"), Json::array());
}

TEST_F(HistoryCommands, ADamagedDatabaseIsNamedLeftAndRestored) {
  answer("db backup copy.db");
  const std::string damaged = scratch.read("lab.db").substr(0, 20'000);
  scratch.write("lab.db", damaged);
  for (const char* words : {"runs", "queue list", "queue add cut.rjob", "queue work", "db check",
                            "db prune", "db backup b.db"}) {
    EXPECT_TRUE(mentions(runnel(words).err, {"lab.db", "damaged"})) << words;
    EXPECT_TRUE(scratch.read("lab.db") == damaged) << words;
  }
  EXPECT_EQ(answer("db restore copy.db").at("runs"), 1);
  EXPECT_EQ(answer("db check").at("sound"), true);
  EXPECT_EQ(answer("db prune --older-than 0").at("files"), 1);
  EXPECT_TRUE(mentions(runnel("runs repeat 1").err, {"pruned"}));
}

}  // namespace
}  // namespace runnel
