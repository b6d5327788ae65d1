#pragma once

#include <algorithm>
#include <cmath>

#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "machines/edited_profile.hpp"
#include "production/calibration/resins.hpp"
#include "production/notices.hpp"
#include "production/output_suffix.hpp"

// The steps of every fit that copies a profile and sets some of its values.
namespace runnel {

inline Result<void> check_new_profile(const std::string& path,
                                      const std::vector<std::string>& sources) {
  RUNNEL_CHECK(check_output_suffix(path, "a profile", {".toml"}));
  if (std::ranges::any_of(sources, [&](const std::string& one) { return same_file(path, one); })) {
    return Error{.code = ErrorCode::usage,
                 .file = path,
                 .cause = "the new profile would replace one that it comes from",
                 .remedy = "Give -o another name."};
  }
  return {};
}

// Reads the profile back, so that one which would not load is never written.
template <typename Profile>
Result<void> write_measured(const ProfileInfo& base, Result<Profile> (*parse)(const ProfileText&),
                            const TomlValues& measured, const std::string& note,
                            const ResinOutput& output, std::vector<Warning>& warnings) {
  RUNNEL_TRY(
      const std::string toml,
      profile_with_measured(base, output.name.value_or(stem_of(output.path)), measured, note));
  RUNNEL_TRY(const Profile profile, parse({output.path, toml}));
  warn_of_assumed_values({profile.info}, warnings);
  return write_file(output.path, toml);
}

inline double to_five_decimals(double value) {
  return std::round(value * 1e5) / 1e5;
}

}  // namespace runnel
