#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/result.hpp"

// Each target hands any bytes to one parser, and checks what that parser promises of its result.
// None opens a socket, writes a file or runs a command.
namespace runnel::fuzz {

struct Seed {
  std::string name;  // It begins with "refused-" if the parser must refuse it.
  std::string bytes;
};

using Seeds = std::vector<Seed>;

struct FuzzTarget {
  std::string name;
  Result<void> (*read)(std::string_view bytes) = nullptr;
  Seeds (*made_seeds)() = nullptr;  // Besides the files in fuzz/seeds/NAME.
};

using FuzzTargets = std::vector<FuzzTarget>;

[[nodiscard]] FuzzTargets solid_targets();
[[nodiscard]] FuzzTargets drawing_targets();
[[nodiscard]] FuzzTargets setting_targets();
[[nodiscard]] FuzzTargets lathe_file_targets();
[[nodiscard]] FuzzTargets printer_file_targets();
[[nodiscard]] FuzzTargets mask_targets();
[[nodiscard]] FuzzTargets job_file_targets();
[[nodiscard]] FuzzTargets reply_targets();
[[nodiscard]] FuzzTargets all_targets();

// Both need the project's root as the working folder.
[[nodiscard]] Seeds seeds_of(const FuzzTarget& target);
[[nodiscard]] Seeds seeds_in(const std::string& folder, std::string_view suffix = "");

// Throws if the parser breaks a promise. Every refusal must have a cause and a remedy.
Result<void> try_input(const FuzzTarget& target, std::string_view bytes);

// Throws std::logic_error unless it holds.
void insist(bool holds, std::string_view promise);

// The value of a step that must not fail.
template <typename T>
T sure(Result<T> result) {
  if (!result) {
    insist(false, "this cannot fail: " + describe(result.error()));
  }
  if constexpr (!std::is_void_v<T>) {
    return std::move(*result);
  }
}

}  // namespace runnel::fuzz
