#include "fuzz/target.hpp"

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "core/system/read_file.hpp"

namespace runnel::fuzz {

FuzzTargets all_targets() {
  FuzzTargets all;
  for (const auto group : {solid_targets, drawing_targets, setting_targets, lathe_file_targets,
                           printer_file_targets, mask_targets, job_file_targets, reply_targets}) {
    std::ranges::copy(group(), std::back_inserter(all));
  }
  return all;
}

Seeds seeds_in(const std::string& folder, std::string_view suffix) {
  Seeds seeds;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file() && entry.path().string().ends_with(suffix)) {
      seeds.push_back({entry.path().filename(), sure(read_file(entry.path(), 1'000'000))});
    }
  }
  std::ranges::sort(seeds, {}, &Seed::name);
  return seeds;
}

Seeds seeds_of(const FuzzTarget& target) {
  Seeds seeds = target.made_seeds != nullptr ? target.made_seeds() : Seeds();
  if (const std::string folder = "fuzz/seeds/" + target.name; std::filesystem::exists(folder)) {
    std::ranges::copy(seeds_in(folder), std::back_inserter(seeds));
  }
  return seeds;
}

Result<void> try_input(const FuzzTarget& target, std::string_view bytes) {
  Result<void> read = target.read(bytes);
  if (!read) {
    insist(!read.error().cause.empty() && !read.error().remedy.empty(),
           "a refusal has a cause and a remedy: " + describe(read.error()));
  }
  return read;
}

void insist(bool holds, std::string_view promise) {
  if (!holds) {
    throw std::logic_error("broken promise: " + std::string(promise));
  }
}

}  // namespace runnel::fuzz
