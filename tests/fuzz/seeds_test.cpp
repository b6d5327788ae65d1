#include <algorithm>
#include <filesystem>

#include <gtest/gtest.h>

#include "fuzz/target.hpp"

namespace runnel::fuzz {
namespace {

// A seed that its parser has come to refuse would leave the fuzzer at the first check.
TEST(FuzzSeeds, AreReadOrRefusedAsTheirNamesSay) {
  for (const FuzzTarget& target : all_targets()) {
    const Seeds seeds = seeds_of(target);
    EXPECT_FALSE(seeds.empty()) << target.name;
    for (const Seed& seed : seeds) {
      SCOPED_TRACE(target.name + "/" + seed.name);
      const Result<void> read = try_input(target, seed.bytes);
      EXPECT_EQ(!read, seed.name.starts_with("refused-"))
          << (read ? "it was read" : describe(read.error()));
    }
  }
}

TEST(FuzzSeeds, AllBelongToATarget) {
  const FuzzTargets targets = all_targets();
  for (const auto& folder : std::filesystem::directory_iterator("fuzz/seeds")) {
    const std::string name = folder.path().filename();
    EXPECT_EQ(std::ranges::count(targets, name, &FuzzTarget::name), 1) << name;
  }
}

TEST(FuzzTargets, RefuseAnEmptyInput) {
  for (const FuzzTarget& target : all_targets()) {
    EXPECT_FALSE(try_input(target, "")) << target.name;
  }
}

TEST(FuzzTargets, TakeARefusalWithoutARemedyForAFinding) {
  const FuzzTarget terse{"terse",
                         [](std::string_view) -> Result<void> { return Error{.cause = "no"}; }};
  EXPECT_THROW(std::ignore = try_input(terse, ""), std::logic_error);
}

}  // namespace
}  // namespace runnel::fuzz
