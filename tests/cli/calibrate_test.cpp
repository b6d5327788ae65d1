#include <cmath>
#include <sstream>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "machines/catalogue.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

constexpr const char* measured_sheet =
    "time_s,thickness_um\n1.5,58\n3,113\n6,172.5\n12,228\n24,285\n";

Finished calibrate_with(const std::string& rest, const Scratch& scratch) {
  return run_runnel("calibrate " + rest, scratch);
}

// As an exact resin of Dp 120 µm and Tc 0.9 s would fill it in.
std::string filled_sheet(const std::string& blank) {
  std::istringstream lines(blank);
  std::string filled;
  std::getline(lines, filled);
  for (std::string line; std::getline(lines, line);) {
    const double time_s = std::stod(line.substr(line.find(',', line.find(',') + 1) + 1));
    filled += "\n" + line + fixed(120 * std::log(time_s / 0.9), 2);
  }
  return filled;
}

void expect_calibration_refused(const std::string& rest, const Scratch& scratch,
                                std::initializer_list<std::string_view> words, int status = 1) {
  const std::vector<std::string> before = scratch.names();
  const Finished refused = calibrate_with(rest, scratch);
  EXPECT_EQ(refused.status, status) << rest;
  EXPECT_TRUE(mentions(refused.err, words));
  EXPECT_EQ(scratch.names(), before);
}

TEST(CalibrateCommand, GoesFromATestPrintToAResinForAnotherPrinter) {
  const Scratch scratch;
  EXPECT_TRUE(mentions(calibrate_with("membranes --printer sim-dlp -o t.rjob", scratch).out,
                       {"Wrote t.rjob and t.csv", "3 strips of 10 columns", "1.7, 2.24,"}));
  EXPECT_EQ(run_runnel("run t.rjob --machine sim-dlp --speed max --yes", scratch).status, 0);
  scratch.write("t.csv", filled_sheet(scratch.read("t.csv")));
  EXPECT_TRUE(
      mentions(calibrate_with("fit t.csv --printer sim-dlp -o r.toml --picture r.png", scratch).out,
               {"Wrote r.toml and r.png", "120.0 µm (120.0 to 120.0)", "0.900 s"}));
  EXPECT_TRUE(scratch.read("r.png").starts_with("\x89PNG"));
  const Resin fitted = must(load_resin(scratch.path("r.toml")));
  EXPECT_NEAR(fitted.exposure_s(45), 0.9 * std::exp(0.5), 1e-3);
  EXPECT_EQ(fitted.wavelength_nm, 385);
  EXPECT_THAT(fitted.info.assumed,
              testing::ElementsAre("cure.overlap_um", "cure.blur_um", "bottom", "density_g_ml"));

  EXPECT_TRUE(mentions(calibrate_with("carry r.toml --to 2,5 -o dim.toml", scratch).out,
                       {"from 10 to 2.5 mW/cm²", "multiplied by 4"}));
  const Resin dim = must(load_resin(scratch.path("dim.toml")));
  EXPECT_NEAR(dim.exposure_s(45), 4 * fitted.exposure_s(45), 1e-4);
  EXPECT_THAT(dim.info.assumed, testing::Contains("cure.critical_time_s"));
}

TEST(CalibrateCommand, FitsASheetAsAGermanSpreadsheetSavesIt) {
  const Scratch scratch;
  scratch.write("a.csv", measured_sheet);
  scratch.write("b.csv",
                "\xEF\xBB\xBFHarz 7;;\r\n;;\r\nThickness (µm);Notiz;TIME_S\r\n58;;1,5\r\n113;;3\r\n"
                ";gerissen;4\r\n\r\n172,5;\"a;b\";6\r\n228;;12\r\n0;;0,5\r\n285;;24\r\n;;\r\n");
  const Json plain = parse_json(calibrate_with("fit a.csv -o a.toml --json", scratch).out);
  const Json saved = parse_json(calibrate_with("fit b.csv -o b.toml --json", scratch).out);
  EXPECT_NEAR(plain.at("penetration_um").at("value").get<double>(), 56.9 / std::log(2), 1e-9);
  EXPECT_EQ(saved.at("penetration_um"), plain.at("penetration_um"));
  EXPECT_EQ(saved.at("critical_time_s"), plain.at("critical_time_s"));
  EXPECT_EQ(saved.at("warnings").at(0).at("place"), "b.csv, line 10");
}

TEST(CalibrateCommand, TakesWhatItCannotFitFromAVendorsResin) {
  const Scratch scratch;
  scratch.write("a.csv", measured_sheet);
  scratch.write("v.toml",
                "format = 1\nkind = 'resin'\nname = 'v'\nassumed = ['vendor', 'shrinkage']\n"
                "bottom = {layers = 4, exposure_s = 30, transition_layers = 1}\n"
                "vendor = {thickness_um = [25, 50], exposure_s = [2, 3]}\n"
                "light.irradiance_mw_cm2 = 3\nshrinkage.xy_percent = 1\n");
  calibrate_with("fit a.csv --resin v.toml --irradiance 6 --name a\"\\b -o r.toml", scratch);
  const Resin resin = must(load_resin(scratch.path("r.toml")));
  EXPECT_TRUE(resin.has_working_curve());
  EXPECT_EQ(resin.info.name, "a\"\\b");
  EXPECT_EQ(resin.bottom_exposure_s, 15);
  EXPECT_EQ(resin.shrinkage_xy_percent, 1);
  EXPECT_THAT(resin.info.assumed, testing::ElementsAre("cure.overlap_um", "shrinkage"));
}

TEST(CalibrateCommand, NeverReplacesMeasurements) {
  const Scratch scratch;
  const std::string make = "membranes --printer sim-dlp --strips 1 -o t.rjob --times 2,";
  EXPECT_EQ(calibrate_with(make + "4", scratch).status, 0);
  EXPECT_EQ(calibrate_with(make + "5", scratch).status, 0);
  const std::string print = scratch.read("t.rjob");
  const std::string sheet = replaced(scratch.read("t.csv"), "5,", "5,140");
  scratch.write("t.csv", sheet);
  expect_calibration_refused(make + "6", scratch, {"t.csv", "may hold measurements", "--sheet"});
  expect_calibration_refused("fit t.csv -o t.csv", scratch, {"End it in .toml"}, 2);
  expect_calibration_refused("fit t.csv -o r.toml --picture t.csv", scratch, {".png"}, 2);
  EXPECT_EQ(scratch.read("t.csv"), sheet);
  EXPECT_EQ(scratch.read("t.rjob"), print);
}

TEST(CalibrateCommand, OffersOnePrintATimeToAPrinterWithoutLayerSettings) {
  const Scratch scratch;
  const std::string make = "membranes --printer elegoo-mars-4-dlp --strips 2 -o ";
  expect_calibration_refused(make + "t.goo", scratch,
                             {"not known to obey", "calibrate check", "--times 3"});
  for (const std::string time : {"3", "9"}) {
    std::string rest = make + time;
    EXPECT_EQ(calibrate_with(rest.append(".goo --times ").append(time), scratch).status, 0);
    scratch.write(time + ".csv", filled_sheet(scratch.read(time + ".csv")));
  }
  EXPECT_TRUE(mentions(calibrate_with("fit 3.csv 9.csv -o r.toml", scratch).out, {"120.0 µm"}));
  expect_calibration_refused("fit 3.csv ./3.csv -o r.toml", scratch, {"named twice"}, 2);
}

TEST(CalibrateCommand, ChecksLayerSettingsThatTheProfileDenies) {
  const Scratch scratch;
  const std::string make = "check --printer elegoo-mars-4-dlp -o ";
  EXPECT_TRUE(mentions(calibrate_with(make + "both.goo", scratch).out,
                       {"4.6 mm tall", "3.6 mm if not", "per_layer_settings = true", "mirror_x"}));
  EXPECT_TRUE(
      mentions(calibrate_with(make + "mirror.goo --mirror-only --bottom-exposure 35", scratch).out,
               {"2 bottom layers at 35 s"}));
  constexpr std::size_t per_layer_mode_byte = 195'310 + 135;
  EXPECT_EQ(scratch.read("both.goo").at(per_layer_mode_byte), 1);
  EXPECT_EQ(scratch.read("mirror.goo").at(per_layer_mode_byte), 0);
}

TEST(CalibrateCommand, WritesNothingWhenItRefuses) {
  const Scratch scratch;
  scratch.write("a.csv", measured_sheet);
  scratch.write("mm.csv", "time_s,thickness_um\n1.5,0.058\n3,0.113\n6,0.172\n12,0.228\n");
  scratch.write("few.csv", "time_s,thickness_um\n1.5,58\n");
  expect_calibration_refused("fit few.csv -o r.toml --picture r.png", scratch,
                             {"few.csv: it has 1"});
  expect_calibration_refused("fit mm.csv -o r.toml", scratch, {"penetration_um cannot be", "µm"});
  expect_calibration_refused("fit a.csv -o r.toml --irradiance -1", scratch, {"cannot be -1"});
  expect_calibration_refused("fit a.csv -o r.toml --picture no/r.png", scratch, {"no/r.png"});
  expect_calibration_refused("membranes --printer sim-dlp -o t.rjob --sheet no/t.csv", scratch,
                             {"no/t.csv"});
  const std::string carry = "carry reference-clear -o r.toml --to ";
  expect_calibration_refused(carry + "5", scratch, {"Give --from"});
  expect_calibration_refused(carry + "nan --from 5", scratch, {"--to", "cannot be nan"});
  expect_calibration_refused(carry + "elegoo-mars-4-dlp --from 5", scratch, {"UV meter"});
}

}  // namespace
}  // namespace runnel
