#include <filesystem>

#include <fmt/core.h>

#include "core/system/read_file.hpp"
#include "database/open_database.hpp"
#include "database/upkeep/upkeep.hpp"
#include "production/history/wear.hpp"
#include "tests/production/queue_lab.hpp"

// The files in stored/ are what each version of Runnel wrote. Never make them anew: add others.
namespace runnel {
namespace {

using StoredFormats = QueueLab;

std::vector<std::string> columns_in_schema(const std::string& path) {
  std::vector<std::string> columns;
  must(must(open_database(path))
           .query("SELECT t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c"
                  " WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%' ORDER BY 1",
                  {}, [&](const SqlRow& row) { columns.push_back(row.text(0)); }));
  return columns;
}

std::string schema_text(const std::string& path) {
  std::string text;
  must(must(open_database(path))
           .query("SELECT sql FROM sqlite_schema ORDER BY name", {},
                  [&](const SqlRow& row) { text += row.text(0) + "\n"; }));
  return text;
}

TEST_F(StoredFormats, EachVersionsDatabaseKeepsItsHistoryAndWorksOn) {
  for (std::size_t version = 1; version <= migrations().size(); ++version) {
    path = scratch.path(fmt::format("{}.db", version));
    std::filesystem::copy(
        project_path(fmt::format("tests/production/stored/version-{}.db", version)), path);
    EXPECT_THAT(must(check_database(path)).faults, testing::IsEmpty());
    EXPECT_EQ(schema_text(path), schema_text(scratch.path("new.db")));
    const RunRecord run = must(read_run(path, 1));
    EXPECT_EQ(run.summary.subject.resin_lot, "L1");
    EXPECT_EQ(run.notes.at(0).text, "Clear");
    EXPECT_EQ(run.readings.at(0).values, (MeasuredValues{{"width_um", 21.5}}));
    EXPECT_EQ(must(list_wear(path)).at(0).used, 10);
    must(repeat_run(path, 1, {}));
    work();
    EXPECT_EQ(job(2).state + job(3).state, "donedone");
  }
}

TEST_F(StoredFormats, EachVersionsJobsStillRun) {
  for (int version = 1; version <= rjob_format_version; ++version) {
    for (const auto& [process, outcome] :
         {std::pair{"print", "\"layers\":10,"}, {"cut", "\"length_mm\":42.909"}}) {
      must(enqueue(path,
                   *must(load_job(project_path(fmt::format(
                       "tests/production/stored/{}-version-{}.rjob", process, version)))),
                   {}));
      EXPECT_TRUE(mentions(work().runs.at(0).ending.outcome, {outcome}));
    }
  }
}

TEST_F(StoredFormats, TheManualNamesEveryColumn) {
  const std::string manual = must(read_file(project_path("docs/database.md"), 100'000));
  for (const std::string& column : columns_in_schema(path)) {
    const std::size_t point = column.find('.');
    const std::size_t row =
        std::min(manual.find("\n| `" + column.substr(0, point) + "` |"), manual.size());
    EXPECT_TRUE(mentions(manual.substr(row, manual.find('\n', row + 1) - row),
                         {"`" + column.substr(point + 1) + "`"}))
        << column;
  }
}

}  // namespace
}  // namespace runnel
