#include <filesystem>
#include <set>

#include "tests/cli/lab.hpp"

namespace runnel {
namespace {

class ProductionExamples : public LabCommands {
 protected:
  ProductionExamples() {
    std::filesystem::copy(project_path("examples/chip.stl"), scratch.folder());
    std::filesystem::create_directory(scratch.path("production"));
    for (const auto& entry :
         std::filesystem::directory_iterator(project_path("examples/production"))) {
      if (entry.is_regular_file()) {
        std::filesystem::copy(entry.path(), scratch.path("production"));
      }
    }
  }
};

TEST_F(ProductionExamples, TheRingSweepMakesFourDifferentChipsOnTwoPrinters) {
  const Json forecast = answer("batch production/rings.toml --dry-run");
  EXPECT_EQ(column(forecast.at("machines"), "name"), "second-dlp sim-dlp");
  EXPECT_EQ(answer("batch production/rings.toml --speed max --yes").at("done"), true);
  const Json runs = answer("runs --batch rings");
  EXPECT_EQ(column(runs, "state"), "done done done done");
  EXPECT_TRUE(mentions(column(runs, "machine"), {"second-dlp", "sim-dlp"}));
  std::set<std::string> rings;
  double resin_mm3 = 0;
  for (const Json& run : runs) {
    rings.insert(answer("runs " + run.at("id").dump())
                     .at("settings")
                     .at("job")
                     .at("rings")
                     .get<std::string>());
    resin_mm3 += run.at("outcome").at("volume_mm3").get<double>();
  }
  EXPECT_THAT(rings, testing::ElementsAre("1,2,160", "1,2,204", "2,2,160", "2,2,204"));
  for (const Json& machine : forecast.at("machines")) {
    resin_mm3 -= machine.at("resin_mm3").at("reference-clear").get<double>();
  }
  EXPECT_NEAR(resin_mm3, 0, 0.01);
}

TEST_F(ProductionExamples, TheManifoldAndTheSlideMeetInTheBondingStep) {
  const Finished batch = runnel("batch production/bonded-chip.toml --speed max --yes");
  ASSERT_EQ(batch.status, 0) << batch.err;
  for (const char* earlier : {"Done: shape", "Done: wash"}) {
    EXPECT_LT(batch.err.find(earlier), batch.err.find("Done: bond"));
  }
  EXPECT_NEAR(answer("runs --machine sim-dlp").at(0).at("outcome").at("height_mm"), 2, 1e-6);
  // Lines of 12 mm and arcs of 3π mm, three times.
  EXPECT_NEAR(answer("runs --machine sim-lathe").at(0).at("outcome").at("length_mm"), 64.274, 0.01);
  EXPECT_TRUE(mentions(scratch.read("production/bonded-chip-out/slide.html"),
                       {"channel.svg", "Step bond is done, for runs 1, 2"}));
  const Json manifold = answer("runs " + answer("runs --machine sim-dlp").at(0).at("id").dump());
  EXPECT_TRUE(mentions(column(manifold.at("notes"), "text"), {"Wash and cure", "Bond the"}));
}

TEST_F(ProductionExamples, ThePythonScriptDrivesARun) {
  const Finished script =
      run_program({"sh", "-c", R"(PATH="$0:$PATH" exec production/drive_run.py "my work")",
                   std::filesystem::path(runnel_path()).parent_path()},
                  scratch);
  EXPECT_EQ(script.out, "Simulated run 1 is done: 18.85 mm cut\n") << script.err;
}

}  // namespace
}  // namespace runnel
