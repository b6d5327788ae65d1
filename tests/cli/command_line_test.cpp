#include <array>
#include <filesystem>
#include <sstream>

#include "tests/support/process.hpp"
#include "tests/support/results.hpp"
#include "tests/support/shapes.hpp"

namespace runnel {
namespace {

TEST(CommandLine, EveryCommandsHelpHasAnExample) {
  std::vector<std::string> commands{""};
  for (std::size_t next = 0; next < commands.size(); ++next) {
    const std::string command = commands[next];
    const Finished help = run_runnel(command + " --help", Scratch());
    EXPECT_EQ(help.status, 0);
    EXPECT_TRUE(mentions(help.out, {"Example:\n", "  runnel" + command}));
    std::istringstream lines(help.out);
    bool listing = false;
    for (std::string line; std::getline(lines, line);) {
      if (listing && line.starts_with("  ") && line[2] != ' ') {
        commands.push_back(command + line.substr(1, line.find(' ', 2) - 1));
      }
      listing = line == "Subcommands:" || (listing && !line.empty());
    }
  }
  EXPECT_THAT(commands, testing::IsSupersetOf({" slice", " cam serpentine", " inspect"}));
}

TEST(CommandLine, WrongUsageGivesStatusTwoAndTheNearestWord) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "subcommand is required"},
      {"slise", "nearest is slice"},
      {"slice a.stl --printr sim-dlp", "nearest is --printer"},
      {"slice a.stl --printer sim-dlp --resin reference-clear -o a.txt", ".rjob"}};
  for (const auto& [arguments, message] : cases) {
    const Finished finished = run_runnel(arguments, Scratch());
    EXPECT_EQ(finished.status, 2);
    EXPECT_TRUE(mentions(finished.err, {message}));
  }
}

TEST(CommandLine, EveryCommandReadsOneNumberAlike) {
  const Scratch scratch;
  scratch.write("ell.stl", binary_stl(ell()));
  const std::string cut = "cam circles --radii 1 --lathe sim-lathe --tool diamond-r14 --depth 5 ";
  const std::string print = " --printer sim-dlp --resin reference-clear -o a.rjob ";
  const std::vector<std::array<std::string, 3>> cases{
      {cut + "-o a.rjob --feed ", "0.125", "0,125"},
      {"slice ell.stl" + print + "--layer ", "20", "020,0"},
      {"calibrate membranes" + print + "--exposure ", "2.5", "2,5"},
      {"calibrate membranes" + print + "--columns ", "11", "011"}};
  for (const auto& [command, plain, typed] : cases) {
    const Finished expected = run_runnel(command + plain, scratch);
    ASSERT_EQ(expected.status, 0) << expected.err;
    std::filesystem::remove(scratch.path("a.csv"));
    EXPECT_EQ(run_runnel(command + typed, scratch).out, expected.out) << typed;
    std::filesystem::remove(scratch.path("a.csv"));
  }
  for (const std::string& command :
       {cut + "--feed 1 -o a.rjob --tolerance", std::string("inspect ell.stl --flow")}) {
    const Finished refused = run_runnel(command + " 5,000", scratch);
    EXPECT_EQ(refused.status, 2);
    EXPECT_TRUE(mentions(refused.err, {"5,000 may mean 5000 or 5"}));
  }
}

TEST(ProfilesCommand, APrintedProfileCanBeEditedAndUsed) {
  const Scratch scratch;
  EXPECT_TRUE(mentions(run_runnel("profiles", scratch).out, {"sim-lathe", "diamond-r14"}));
  scratch.write("wide.toml", replaced(run_runnel("profiles sim-dlp", scratch).out,
                                      "pitch_x_um = 20.0", "pitch_x_um = 40"));
  scratch.write("ell.stl", binary_stl(ell()));
  const Finished sliced =
      run_runnel("slice ell.stl --printer wide.toml --resin reference-clear -o a.rjob", scratch);
  EXPECT_TRUE(mentions(sliced.out, {"40 x 20 µm", "(16 mm³)"}));
}

}  // namespace
}  // namespace runnel
