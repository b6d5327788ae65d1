#include <filesystem>

#include "tests/support/process.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

// What Bash offers for the last word of a line.
std::string completions_of(const std::string& line) {
  const std::string script = R"(
    source <("$0" reference bash)
    read -ra COMP_WORDS <<<"runnel $1"
    COMP_WORDS[0]=$0 COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    _runnel
    printf %s "${COMPREPLY[*]}")";
  const Finished finished = run_program({"bash", "-c", script, runnel_path(), line}, Scratch());
  EXPECT_EQ(finished.err, "");
  return finished.out;
}

TEST(Completion, OffersCommandsFlagsValuesAndProfiles) {
  EXPECT_EQ(completions_of("sli"), "slice");
  EXPECT_EQ(completions_of("cam serp"), "serpentine");
  EXPECT_EQ(completions_of("cam serpentine --loo"), "--loops");
  EXPECT_EQ(completions_of("slice a.stl --orient k"), "keep");
  EXPECT_EQ(completions_of("slice a.stl --printer sim-"), "sim-dlp sim-msla");
  EXPECT_EQ(completions_of("run a.rjob --machine sim-l"), "sim-lathe");
  EXPECT_EQ(completions_of("slice a.st"), "");
}

TEST(ManPage, IsSoundRoffAndNamesCommandsAndFlags) {
  REQUIRE_TOOL("groff");
  const Scratch scratch;
  scratch.write("runnel.1", run_runnel("reference man", scratch).out);
  const Finished shown =
      run_program({"groff", "-k", "-man", "-ww", "-Tutf8", "-P-cbou", "runnel.1"}, scratch);
  EXPECT_EQ(shown.err, "");
  EXPECT_TRUE(mentions(shown.out, {"runnel cam serpentine", "--half-width", "EXIT STATUS"}));
}

TEST(Install, LeavesAProgramThatMakesAChipAwayFromTheCheckout) {
  const Scratch scratch;
  const std::string build = std::filesystem::path(runnel_path()).parent_path();
  const Finished installed =
      run_program({"cmake", "--install", build, "--prefix", scratch.path("my lab")}, scratch);
  ASSERT_EQ(installed.status, 0) << installed.err;
  for (const char* file : {"bin/runnel-step", "share/doc/runnel/licences/three",
                           "share/man/man1/runnel.1", "share/bash-completion/completions/runnel"}) {
    EXPECT_GT(std::filesystem::file_size(scratch.path("my lab/") + file), 1000) << file;
  }
  const Finished made = run_program(
      {"bash", "-c",
       R"(PATH="$PWD/my lab/bin:$PATH" "my lab/share/doc/runnel/examples/both-ways" out)"},
      scratch);
  EXPECT_EQ(made.status, 0) << made.err;
  EXPECT_TRUE(mentions(made.out, {"sim-dlp", "sim-lathe", "done"}));
}

}  // namespace
}  // namespace runnel
