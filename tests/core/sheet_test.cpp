#include "core/sheet.hpp"

#include <cmath>

#include "tests/support/random.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

using SheetNumbers = std::vector<std::vector<std::optional<double>>>;

Result<std::vector<SheetRow>> read_times_and_depths(std::string_view bytes) {
  return read_sheet(bytes,
                    {{.names = {"time"}, .units = {{"s", 1}}},
                     {.names = {"depth", "cure_depth"}, .units = {{"um", 1}, {"mm", 1000}}}});
}

SheetNumbers sheet_numbers(std::string_view bytes) {
  SheetNumbers numbers;
  for (const SheetRow& row : must(read_times_and_depths(bytes))) {
    numbers.push_back(row.numbers);
  }
  return numbers;
}

std::string sheet_complaint(std::string_view bytes) {
  return refusal_text(read_times_and_depths(bytes));
}

std::string as_utf16(std::string_view ascii, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii) {
    bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  }
  return bytes;
}

TEST(Sheet, ReadsTheSameNumbersHoweverItWasSaved) {
  const std::string plain = "time_s,depth_um\n1.5,62.5\n4,1250\n";
  for (const std::string& sheet : std::vector<std::string>{
           plain,
           "\xEF\xBB\xBF" + plain,
           "\xFF\xFE" + as_utf16(plain, false),
           "\xFE\xFF" + as_utf16(plain, true),
           as_utf16(plain, false),
           "time_s,depth_um\r\n1.5,62.5\r\n4,1250",
           "time_s,depth_um\r1.5,62.5\r4,1250\r",
           "sep=;\ntime_s;depth_um\n1,5;62,5\n4;1.250\n",
           "time_s;depth_um\n1.5;62,5\n4;1\u00A0250\n",
           "time_s\tdepth_um\n1,5\t62,5\n4\t1'250\n",
           "time_s   depth_um\n   1.5       62.5\n     4       1250  \n",
           "# time_s depth_um strip\n1.5 62.5 1\n4 1250 2\n",
           "Time (s) Depth [mm] Strip\n1.5 0.0625 1\n4 1.25 2\n",
           "| time_s | depth_um |\n| --- | --- |\n| 1.5 | 62.5 |\n| 4 | 1.25e3 |\n",
           "\"time_s\",\"depth_um\"\n\"1,5\",\"62,5\"\n\"4\",\"1.250,0\"\n",
           "time_s,depth_um\n1.5,62.5\n4,\"1,250\"\n",
           "\"Clear, batch 7\n\n,,\n TIME (s) , Cure depth [µm]\n\n 1.5 , 62.5 \n,\n+4,1250\n,,\n",
           "time,depth\n[s],[mm]\n１．５,0.0625\n4,1.25\n",
           "Time;Depth (\xB5m)\n1,5 s;62,5 \xB5m\n4s;1,25 mm\n",
           "note,depth_mm,time_s\n\"a \"\"torn\"\",\nedge\",0.0625,1.5\n5\" plate,1.25,4\n",
           "time_s,depth_um\n1.5,62.5,torn\n# 2,70\nMeasured by Ann\ndepth_um,time_s\n1250,4\n",
           ",time_s,depth_um\n,1.5,62.5\n,4,1250\nTotal,5.5,1312.5\n"}) {
    EXPECT_EQ(sheet_numbers(sheet), (SheetNumbers{{1.5, 62.5}, {4, 1250}})) << sheet;
  }
}

TEST(Sheet, GivesBlanksAndTheLinesThatAnEditorShows) {
  const auto rows = must(read_times_and_depths(
      "Title\r\nnote,time,depth\r\n\"two\r\nlines\",1,\r\n\r\n,2,n/a\r\n,3,-\r\n,4\r\n"));
  std::vector<std::size_t> lines;
  for (const SheetRow& row : rows) {
    lines.push_back(row.line);
    EXPECT_EQ(row.numbers[1], std::nullopt);
  }
  EXPECT_THAT(lines, testing::ElementsAre(3, 6, 7, 8));
}

TEST(Sheet, TellsReadingsFromUnitsLabelsAndStatistics) {
  EXPECT_EQ(sheet_numbers("n,time,depth\n1,2,80\nSD,0.1,3\nMittelwert,2,80\n"),
            (SheetNumbers{{2, 80}}));
  EXPECT_TRUE(mentions(sheet_complaint("time,depth\ns,mils\n2,3\n"),
                       {"line 2", "depth cannot be given in mils"}));
  EXPECT_TRUE(
      mentions(sheet_complaint("n,time,depth\n#1,2,80\n#2,4,120\n"), {"line 2", "begins with #"}));
}

TEST(Sheet, SettlesAMarkOnlyByTheOtherNumbers) {
  EXPECT_EQ(sheet_numbers("time,depth\n1.125,80\n"), (SheetNumbers{{1.125, 80}}));
  EXPECT_EQ(sheet_numbers("time;depth\n1,125;80,5\n"), (SheetNumbers{{1.125, 80.5}}));
  EXPECT_EQ(sheet_numbers("time;depth\n0,125;80\n"), (SheetNumbers{{0.125, 80}}));
  for (const char* sheet : {"time;depth\n1;80\n2;1.250\n", "time;depth\n1.5;80\n2;1,250\n",
                            "time;depth\n1;80,5\n2;1,250\n3;90.5\n"}) {
    EXPECT_TRUE(mentions(sheet_complaint(sheet), {"line 3: depth is", "could be 1.25 or 1250"}));
  }
}

TEST(Sheet, RefusesWhatItWouldHaveToGuess) {
  for (const std::string cell : {"8O", "nan", "inf", "1e999", "80-90", "1.2.3", "12 34", "3 in",
                                 ">80", "八十", "\"80", "1e308 mm"}) {
    EXPECT_TRUE(mentions(sheet_complaint("time;depth\n1;70\n2;" + cell + "\n"),
                         {"line 3", cell, "is not a number"}));
  }
  EXPECT_TRUE(mentions(sheet_complaint("time,depth\n~2,~80\n"), {"line 2", "not a number"}));
  EXPECT_TRUE(mentions(sheet_complaint("time,depth\n2,80,5\n"), {"line 2", "3 cells under 2"}));
  EXPECT_TRUE(mentions(sheet_complaint("time,depth,note\n2,80,5,\n"), {"line 2", "split"}));
  // R writes the rows' numbers under no heading.
  EXPECT_TRUE(mentions(sheet_complaint("time\tdepth\n1\t2\t80\n"), {"line 2", "3 cells under 2"}));
  EXPECT_TRUE(mentions(sheet_complaint("depth,time,depth_mm\n"), {"line 1", "columns 1 and 3"}));
  EXPECT_TRUE(mentions(sheet_complaint("time,depth_in\n1,2\n"), {"time_s and depth_um"}));
  EXPECT_TRUE(mentions(sheet_complaint(" \n"), {"empty"}));
  EXPECT_TRUE(mentions(sheet_complaint("PK\x03\x04"), {"Save it as CSV"}));
}

TEST(Sheet, GivesFiniteNumbersOrARemedyForAnyDamage) {
  Random random(5);
  constexpr std::string_view noise = "\",;\t\n\r -.e9\xB5\xFF";
  int refused = 0;
  for (int round = 0; round < 2000; ++round) {
    std::string sheet = "note,time,depth\n\"a,b\",1.5,62.5\n,4,\"1,250\"\n";
    for (int edit = random.whole(1, 3); edit > 0; --edit) {
      sheet[random.whole(0, static_cast<int>(sheet.size()) - 1)] =
          noise[random.whole(0, noise.size() - 1)];
    }
    const auto rows = read_times_and_depths(sheet);
    if (!rows) {
      ++refused;
      ASSERT_NE(rows.error().remedy, "") << sheet;
      continue;
    }
    for (const SheetRow& row : *rows) {
      ASSERT_TRUE(std::isfinite(row.numbers.at(0).value_or(0) + row.numbers.at(1).value_or(0)));
    }
  }
  EXPECT_GT(refused, 200);
  EXPECT_LT(refused, 1800);
}

TEST(Sheet, TellsAFailedFormulaFromARemark) {
  EXPECT_TRUE(
      mentions(sheet_complaint("time,depth\n1,2\n#DIV/0!,3\n"), {"line 3", "not a number"}));
  EXPECT_TRUE(mentions(sheet_complaint("time,depth\n#REF!,#REF!\n1,2\n"), {"line 2"}));
  EXPECT_EQ(sheet_numbers("time,depth\n########\n# day 2!,3\n1,2\n"), (SheetNumbers{{1, 2}}));
}

}  // namespace
}  // namespace runnel
