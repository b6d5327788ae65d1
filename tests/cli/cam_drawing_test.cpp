#include <complex>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "tests/formats/nc_rs274.hpp"
#include "tests/job/lathe_fixtures.hpp"
#include "tests/support/dxf_text.hpp"
#include "tests/support/s_channel.hpp"

namespace runnel {
namespace {

Vec2 unturned_mm(const Pose& pose) {
  const std::complex<double> at =
      std::complex(pose[Axis::x], pose[Axis::y]) * std::polar(1.0, -radians(pose[Axis::c]));
  return {at.real(), at.imag()};
}

// The ends and middles of a point cloud's moves in the work.
std::vector<Vec2> cut_places_mm(const std::string& csv) {
  const std::vector<CloudRow> rows = cloud_rows(csv);
  std::vector<Vec2> places;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    if (rows[row - 1].pose[Axis::z] < 0 && rows[row].pose[Axis::z] < 0) {
      for (const double share : {0.0, 0.5, 1.0}) {
        places.push_back(unturned_mm(pose_between(rows[row - 1].pose, rows[row].pose, share)));
      }
    }
  }
  return places;
}

double farthest_from_the_s_mm(const std::vector<Vec2>& places_mm) {
  const std::vector<DrawnPiece> pieces = s_channel_pieces();
  double farthest_mm = 0;
  for (const Vec2 place_mm : places_mm) {
    double nearest_mm = HUGE_VAL;
    for (const DrawnPiece& piece : pieces) {
      nearest_mm = std::min(nearest_mm, piece.distance_mm(place_mm));
    }
    farthest_mm = std::max(farthest_mm, nearest_mm);
  }
  return farthest_mm;
}

class CamDrawing : public testing::Test {
 protected:
  Finished cam(const std::string& dxf, const std::string& flags) const {
    scratch.write("a.dxf", dxf);
    return run_runnel("cam a.dxf --lathe sim-lathe --tool diamond-r14 --feed 3 " + flags, scratch);
  }

  Json said(const std::string& dxf, const std::string& flags) const {
    const Finished finished = cam(dxf, flags + " --json");
    EXPECT_EQ(finished.status, 0) << finished.err;
    return parse_json(finished.out);
  }

  Scratch scratch;
};

TEST_F(CamDrawing, OneChannelDrawnInFourWaysGivesOneCut) {
  std::vector<Vec2> first;
  for (const std::string& dxf : {s_channel_with_bulges(), s_channel_in_inches(),
                                 s_channel_as_loose_pieces(), s_channel_in_a_block()}) {
    const Json pass = said(dxf, "--depths 30 -o a.csv").at("passes").at(0);
    EXPECT_EQ(pass.at("strokes"), 1);
    EXPECT_NEAR(pass.at("length_mm"), 16 + 2 * std::numbers::pi, 1e-5);
    const std::vector<Vec2> places = cut_places_mm(scratch.read("a.csv"));
    EXPECT_LT(farthest_from_the_s_mm(places), 10e-6);
    first = first.empty() ? places : first;
    ASSERT_EQ(places.size(), first.size());
    for (std::size_t place = 0; place < places.size(); ++place) {
      ASSERT_LT(length(places[place] - first[place]), 10e-6);
    }
  }
}

TEST_F(CamDrawing, AnOutlineOfTheToolsWidthIsOnePass) {
  const Json pass =
      said(s_channel_as_outline(0.03236), "--depths 30 --place keep -o a.csv").at("passes").at(0);
  EXPECT_EQ(pass.at("strokes"), 1);
  EXPECT_NEAR(pass.at("length_mm"), 16 + 2 * std::numbers::pi, 0.001);
  EXPECT_LT(farthest_from_the_s_mm(cut_places_mm(scratch.read("a.csv"))), 0.0005);
}

// Newton's method, from the parameter of the last place or else from the nearer end.
double distance_from_cubic_mm(const std::array<Vec2, 4>& p, Vec2 place, double& t) {
  Vec2 miss;
  for (int round = 0; round < 5; ++round) {
    const double u = 1 - t;
    miss =
        place - (u * u * u * p[0] + 3 * u * u * t * p[1] + 3 * u * t * t * p[2] + t * t * t * p[3]);
    const Vec2 way =
        3 * (u * u * (p[1] - p[0]) + 2 * u * t * (p[2] - p[1]) + t * t * (p[3] - p[2]));
    t = std::clamp(t + dot(miss, way) / dot(way, way), 0.0, 1.0);
  }
  return length(miss);
}

TEST_F(CamDrawing, RandomSplinesStayWithinTheToleranceAndLinuxCncReadsThem) {
  REQUIRE_TOOL("rs274");
  Random random(31);
  for (int trial = 0; trial < 8; ++trial) {
    std::array<Vec2, 4> controls;
    DxfNumbers numbers{{70, 8}, {71, 3}, {72, 8}, {73, 4}};
    for (int knot = 0; knot < 8; ++knot) {
      numbers.emplace_back(40, knot < 4 ? 0 : 1);
    }
    for (int control = 0; control < 4; ++control) {
      controls[control] = {3 * control + random.between(-1, 1), random.between(-4, 4)};
      numbers.insert(numbers.end(), {{10, controls[control].x}, {20, controls[control].y}});
    }
    const auto farthest_mm = [&](const std::vector<Vec2>& places) {
      double t = places.at(0).x < 4.5 ? 0 : 1;
      const double end = 1 - t;
      double worst_mm = 0;
      for (const Vec2 place : places) {
        worst_mm = std::max(worst_mm, distance_from_cubic_mm(controls, place, t));
      }
      EXPECT_NEAR(t, end, 1e-4);
      return worst_mm;
    };
    const double tolerance_nm = trial % 2 == 0 ? 10 : 200;
    const std::string dxf = dxf_file(dxf_entity("SPLINE", numbers));
    const std::string flags =
        fmt::format("--depths 5 --place keep --tolerance {} -o a.", tolerance_nm);
    said(dxf, flags + "csv");
    EXPECT_LT(farthest_mm(cut_places_mm(scratch.read("a.csv"))), tolerance_nm / 1e6);
    said(dxf, flags + "nc");
    std::vector<Vec2> places;
    for (const InterpretedMove& move : interpret_nc(scratch.read("a.nc")).moves) {
      if (move.from[Axis::z] < 0 && move.to[Axis::z] < 0) {
        places.insert(places.end(),
                      {unturned_mm(move.from), unturned_mm(move.at(0.5)), unturned_mm(move.to)});
      }
    }
    // rs274 prints to 100 nm, which an arc's centre and both its ends are rounded by.
    EXPECT_LT(farthest_mm(places), (tolerance_nm + 200) / 1e6);
  }
}

TEST_F(CamDrawing, CTurnsOnlyClearOfTheWorkAtCornersJunctionsAndTinyArcs) {
  const std::string dxf = dxf_file(
      dxf_line({-3, 0}, {3, 0}) +
      dxf_lwpolyline(
          {{{0, 0}}, {{0, 2}}, {{2, 2}, 0.41421356}, {{2.00002, 2.00002}}, {{2.00002, 4}}}));
  EXPECT_NEAR(said(dxf, "--depths 5 -o a.csv").at("pass_length_mm"), 12, 1e-4);
  const std::vector<CloudRow> rows = cloud_rows(scratch.read("a.csv"));
  for (std::size_t row = 1; row < rows.size(); ++row) {
    if (rows[row].pose[Axis::c] != rows[row - 1].pose[Axis::c]) {
      EXPECT_GE(std::min(rows[row].pose[Axis::z], rows[row - 1].pose[Axis::z]), 1);
    }
  }
}

TEST_F(CamDrawing, LayersHaveTheirOwnToolsAndTheFacedJobRuns) {
  const std::string dxf =
      dxf_file(dxf_line({0, 0}, {2, 0}, "flow") + dxf_line({0, 1}, {1, 1}, "traps") +
               dxf_line({0, 2}, {2, 2}, "notes"));
  const Json job =
      said(dxf,
           "--layer traps=4@diamond-flat6 --layer FLOW=20,10 --face 8,2 --face-feed 50 "
           "--stock 4,3,1 --slide-tilt 1,-1 --tool-offset 3,4,5 -o a.rjob");
  ASSERT_EQ(job.at("passes").size(), 3);
  EXPECT_EQ(job.at("passes")[1].at("length_mm"), 2);
  EXPECT_EQ(job.at("passes")[2].at("name"), "layer traps, pass 1");
  EXPECT_EQ(job.at("passes")[2].at("width_um"), 6);
  EXPECT_EQ(job.at("tools")[2].at("b_deg"), -30);
  const Json ran =
      parse_json(run_runnel("run a.rjob --machine sim-lathe --speed max --json", scratch).out);
  EXPECT_EQ(ran.at("state"), "done");
  EXPECT_NEAR(ran.at("outcome").at("depth_um"), 30, 1e-6);
  EXPECT_NEAR(ran.at("outcome").at("deepest_z_mm"), -0.03, 1e-9);
  EXPECT_NEAR(job.at("deepest_z_mm"), -0.035, 1e-9);
}

TEST_F(CamDrawing, TheSlidesOffsetAndTurnCarryTheDrawing) {
  said(s_channel_with_bulges(),
       "--depths 5 --slide-offset 2,-1 --slide-turn 90 --tolerance 100 -o a.csv");
  std::vector<Vec2> places = cut_places_mm(scratch.read("a.csv"));
  for (Vec2& place : places) {
    place = {place.y + 1, 2 - place.x};
  }
  EXPECT_GT(places.size(), 100);
  EXPECT_LT(farthest_from_the_s_mm(places), 100e-6);
}

TEST_F(CamDrawing, RefusalsNameThePlaceInTheDrawing) {
  const std::string far =
      dxf_file(dxf_line({0, 0}, {1, 0}, "near") + dxf_line({140, 5}, {160, 5}, "far"));
  const std::string bend = dxf_file(dxf_arc_about({0, 0}, 0.1, 0, 90));
  const auto refused = [&](const std::string& dxf, const std::string& flags, int status = 1) {
    const Finished finished = cam(dxf, flags + " -o a.nc");
    EXPECT_EQ(finished.status, status) << flags;
    EXPECT_EQ(scratch.names(), std::vector<std::string>{"a.dxf"});
    return finished.err;
  };
  EXPECT_TRUE(mentions(refused(far, "--depths 5 --place keep"),
                       {"a.dxf, line ", "near (160, 5) mm", "160 mm, but its travel"}));
  EXPECT_TRUE(mentions(refused(far, "--layer near=5 --layer far=20@diamond-flat6"),
                       {"a.dxf, layer far, pass 2", "reaches 12 µm"}));
  EXPECT_TRUE(mentions(refused(far, "--depth 60 --stock 200,20,0.05"),
                       {"pass 5", "the stock under it is 50 µm"}));
  EXPECT_TRUE(mentions(refused(bend, "--depths 30 --tight-bends refuse"),
                       {"at (0.071, 0.071) mm", "would rub"}));
  EXPECT_TRUE(mentions(refused(s_channel_as_outline(0.01), "--depths 5"),
                       {"21.448 µm wide", "cannot reach"}));
  EXPECT_TRUE(mentions(refused(far, "--layer near=5 --layer far", 2), {"--depth"}));
  EXPECT_TRUE(mentions(refused(far, "--layer near=deep", 2), {"--layer"}));
  EXPECT_TRUE(mentions(refused(far, "--layer near=5 --layer NEAR=6", 2), {"named twice"}));
  EXPECT_TRUE(mentions(refused(far, "--depths 5 --depth 5", 2), {"excludes"}));
}

TEST_F(CamDrawing, KeepsAPointListThatIsAlsoTheOutput) {
  scratch.write("p.csv", "x,y\n0,0\n1,0\n");
  const Finished finished = run_runnel(
      "cam p.csv --lathe sim-lathe --tool diamond-r14 --feed 3 --depths 5 -o ./p.csv", scratch);
  EXPECT_TRUE(mentions(finished.err, {"would replace the drawing"}));
  EXPECT_EQ(scratch.read("p.csv"), "x,y\n0,0\n1,0\n");
}

TEST_F(CamDrawing, TheExamplesInTheHelpRun) {
  scratch.write("chip.dxf", s_channel_with_bulges());
  for (const std::string command : {"cam", "cam spiral", "cam circles", "calibrate tool"}) {
    std::string help = run_runnel(command + " --help", scratch).out;
    std::erase(help, '\\');
    const Finished finished = run_runnel(help.substr(help.rfind("runnel " + command) + 7), scratch);
    EXPECT_TRUE(mentions(finished.out, {"Wrote "})) << finished.err;
  }
}

TEST_F(CamDrawing, ATestCutsSheetIsFittedAndNeverReplaced) {
  const std::string cut =
      "calibrate tool --lathe sim-lathe --tool diamond-r14 --depths 5 --feed 1 --tool-offset "
      "1,2 -o t.nc";
  ASSERT_EQ(run_runnel(cut, scratch).status, 0);
  ASSERT_EQ(run_runnel(cut, scratch).status, 0);
  const std::string fit = "calibrate fit-tool t-sheet.csv --lathe sim-lathe";
  EXPECT_TRUE(mentions(run_runnel(fit, scratch).err, {"gap_um", "0 readings"}));
  std::string sheet = scratch.read("t-sheet.csv");
  for (const char* gap : {",205.8,,,", ",206,,,", ",206.2,,,"}) {
    sheet = replaced(sheet, ",,,,", gap);
  }
  scratch.write("t-sheet.csv", sheet);
  // Student's t for two degrees of freedom is 4.303.
  EXPECT_TRUE(mentions(run_runnel(fit, scratch).out,
                       {"-2 ± 0.248 µm", "--tool-offset -2,2,0", "x_mm = -0.002"}));
  EXPECT_TRUE(mentions(run_runnel(cut, scratch).err, {"may hold measurements"}));
  scratch.write("t-sheet.csv", replaced(sheet, "206.2", "0.2062"));
  EXPECT_TRUE(mentions(run_runnel(fit, scratch).err, {"line 4", "Check its unit"}));
}

}  // namespace
}  // namespace runnel
