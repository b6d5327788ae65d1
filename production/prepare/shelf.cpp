#include "production/prepare/shelf.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"

namespace runnel {

Shelf::Shelf(const std::string& database_path, std::vector<QueueMachine> served)
    : folder_(std::filesystem::absolute(database_path).parent_path() / "profiles"),
      served_(std::move(served)) {}

Result<std::vector<ShelvedProfile>> Shelf::list(std::vector<Warning>& warnings) const {
  std::vector<ShelvedProfile> all;
  const auto add = [&](const ProfileInfo& info, const std::string& source) {
    if (std::ranges::none_of(all, [&](const ShelvedProfile& one) {
          return one.info.kind == info.kind && one.info.name == info.name;
        })) {
      all.push_back({info, source});
    }
  };
  for (const QueueMachine& machine : served_) {
    if (!machine.source.empty()) {
      add(info_of(machine.profile), machine.source);
    }
  }
  std::vector<std::string> paths;
  std::error_code no_folder;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, no_folder)) {
    if (suffix_of(entry.path()) == ".toml") {
      paths.push_back(entry.path());
    }
  }
  std::ranges::sort(paths);
  for (const std::string& path : paths) {
    if (const Result<ProfileInfo> info = load_any_profile(path)) {
      add(*info, path);
    } else {
      warnings.push_back({"bad_profile",
                          std::string(trimmed(fmt::format("{} {}", path, info.error().place))),
                          info.error().cause, info.error().remedy});
    }
  }
  RUNNEL_TRY(const std::vector<ProfileInfo> built_in, built_in_profiles());
  for (const ProfileInfo& info : built_in) {
    add(info, info.name);
  }
  return all;
}

Result<ShelvedProfile> Shelf::find(ProfileKind kind, const std::string& name) const {
  std::vector<Warning> unread;
  RUNNEL_TRY(const std::vector<ShelvedProfile> all, list(unread));
  std::vector<std::string> names;
  for (const ShelvedProfile& profile : all) {
    if (profile.info.kind == kind) {
      if (lower_case(profile.info.name) == lower_case(name)) {
        return profile;
      }
      names.push_back(profile.info.name);
    }
  }
  const std::string shown = name.substr(0, 100);
  return Error{.cause = fmt::format("no {} is called \"{}\"", name_of(kind), shown),
               .remedy = fmt::format("The nearest is {}. The server takes names, never paths: put "
                                     "your own in the folder `profiles` beside its database.",
                                     nearest_word(shown, names))};
}

Result<std::string> Shelf::source_of(ProfileKind kind, const std::string& name) const {
  RUNNEL_TRY(const ShelvedProfile profile, find(kind, name));
  return profile.source;
}

Result<ShelvedProfile> Shelf::keep(const std::string& path) const {
  RUNNEL_TRY(const ProfileInfo info, load_any_profile(path));
  const std::string kept = folder_ + "/" + file_name_of(path);
  std::error_code failure;  // Writing the file reports it.
  if (find(info.kind, info.name) || std::filesystem::exists(kept, failure)) {
    return Error{.code = ErrorCode::wrong_state,
                 .cause = fmt::format("a profile is called \"{}\" already", info.name),
                 .remedy = "Choose another name."};
  }
  std::filesystem::create_directories(folder_, failure);
  RUNNEL_CHECK(write_file(kept, info.toml));
  return ShelvedProfile{info, kept};
}

Json Shelf::json_of(const ShelvedProfile& profile) const {
  const ProfileInfo& info = profile.info;
  Json json{{"kind", name_of(info.kind)},
            {"name", info.name},
            {"title", info.title},
            {"source", profile.source}};
  if (info.kind != ProfileKind::printer && info.kind != ProfileKind::lathe) {
    return json;
  }
  json["served"] = std::ranges::count(served_, profile.source, &QueueMachine::source) > 0;
  if (const Result<Machine> machine = load_machine(profile.source)) {
    json["simulated"] = is_simulated(*machine);
    if (const auto* printer = std::get_if<Printer>(&*machine)) {
      json["file_format"] = printer->file_format;
    }
  }
  return json;
}

}  // namespace runnel
