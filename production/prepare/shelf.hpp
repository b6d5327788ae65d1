#pragma once

#include <string>
#include <vector>

#include "core/json.hpp"
#include "production/queue/queue_machines.hpp"

namespace runnel {

struct ShelvedProfile {
  ProfileInfo info;
  std::string source;  // What the command line takes for it: a built-in name or a path.
};

// The profiles that a screen may choose by name: the served machines, the files in the folder
// `profiles` beside the database, and the built-in ones, in that order. No name leads elsewhere.
class Shelf {
 public:
  Shelf(const std::string& database_path, std::vector<QueueMachine> served);

  // A file that cannot be read is left out, with a warning.
  [[nodiscard]] Result<std::vector<ShelvedProfile>> list(std::vector<Warning>& warnings) const;
  [[nodiscard]] Result<ShelvedProfile> find(ProfileKind kind, const std::string& name) const;
  [[nodiscard]] Result<std::string> source_of(ProfileKind kind, const std::string& name) const;
  // Copies a profile's file into the folder, and gives its new path. It replaces none.
  Result<ShelvedProfile> keep(const std::string& path) const;

  // With what a form needs: whether a machine is served or simulated, and its own format.
  [[nodiscard]] Json json_of(const ShelvedProfile& profile) const;

 private:
  std::string folder_;
  std::vector<QueueMachine> served_;
};

}  // namespace runnel
