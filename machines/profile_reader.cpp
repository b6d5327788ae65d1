#include "machines/profile_reader.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {

Result<ProfileReader> ProfileReader::open(const ProfileText& text, ProfileKind kind) {
  RUNNEL_TRY(TomlValues values, in_file(text.origin, parse_toml(text.toml)));
  if (values.empty()) {
    return Error{.file = text.origin,
                 .cause = "the profile is empty",
                 .remedy = "Start from one that `runnel profiles NAME` prints."};
  }
  ProfileReader reader(text, kind, std::move(values));
  const int version = reader.whole("format", {1, 1e6}, profile_format_version);
  if (version > profile_format_version) {
    reader.fail("format",
                fmt::format("the profile has format {}, but this Runnel reads only up to {}",
                            version, profile_format_version),
                "Use a newer Runnel.");
  }
  const std::string stated_kind = lower_case(reader.text("kind", name_of(kind)));
  if (stated_kind != name_of(kind)) {
    reader.fail("kind", fmt::format("its kind is \"{}\", not \"{}\"", stated_kind, name_of(kind)),
                fmt::format("Name a {} here; `runnel profiles` lists them.", name_of(kind)));
  }
  if (reader.fault_) {
    return *reader.fault_;
  }
  // Left out or misspelt, they are reported like any other key.
  reader.whole("format", {1, profile_format_version});
  reader.text("kind");
  return reader;
}

template <typename T>
const T* ProfileReader::find(const std::string& key, bool needed, std::string_view expected) {
  valid_keys_.push_back(key);
  const auto found = values_.find(key);
  if (found == values_.end()) {
    if (needed) {
      fail(key, key + " is missing", fmt::format("Add it, as {}.", expected));
    }
    return nullptr;
  }
  const T* value = std::get_if<T>(&found->second.content);
  const bool empty_list =
      expected.starts_with("a list") && std::holds_alternative<EmptyList>(found->second.content);
  if (!value && !empty_list) {
    const bool quoted_number =
        std::is_same_v<T, double> && std::holds_alternative<std::string>(found->second.content);
    fail(key, key + " has the wrong type",
         fmt::format("Write it as {}{}.", expected, quoted_number ? ", without quotes" : ""));
  }
  return value;
}

double ProfileReader::number(const std::string& key, Range range, std::optional<double> fallback) {
  const std::string expected =
      fmt::format("a number from {} to {}", rounded(range.min, 9), rounded(range.max, 9));
  const auto* value = find<double>(key, !fallback, expected);
  if (value && *value >= range.min && *value <= range.max) {
    return *value;
  }
  if (value) {
    fail(key, fmt::format("{} cannot be {}", key, *value), fmt::format("Give {}.", expected));
  }
  return fallback.value_or(range.min);
}

int ProfileReader::whole(const std::string& key, Range range, std::optional<double> fallback) {
  const double value = number(key, range, fallback);
  require(value == std::floor(value), key, "be a whole number");
  return static_cast<int>(value);
}

bool ProfileReader::flag(const std::string& key, std::optional<bool> fallback) {
  const bool* value = find<bool>(key, !fallback, "true or false, without quotes");
  return value ? *value : fallback.value_or(false);
}

std::string ProfileReader::text(const std::string& key,
                                const std::optional<std::string>& fallback) {
  const auto* value = find<std::string>(key, !fallback, "text in double quotes");
  if (!value) {
    return fallback.value_or("");
  }
  require(!value->empty() && value->size() <= 200 && *value == printable(*value), key,
          "be one line of 1 to 200 bytes");
  return *value;
}

std::string ProfileReader::choice(const std::string& key, const std::vector<std::string>& choices,
                                  const std::optional<std::string>& fallback) {
  std::string value = lower_case(text(key, fallback));
  if (std::ranges::find(choices, value) == choices.end()) {
    fail(key, fmt::format("{} cannot be \"{}\"", key, value),
         fmt::format("Choose from: {}.", joined(choices, ", ")));
    return choices.front();
  }
  return value;
}

std::vector<double> ProfileReader::numbers(const std::string& key, Range range) {
  const auto* values = find<std::vector<double>>(key, false, "a list of numbers, such as [0, 0.5]");
  if (!values) {
    return {};
  }
  const auto within = [&](double value) { return value >= range.min && value <= range.max; };
  require(std::ranges::all_of(*values, within), key,
          fmt::format("hold numbers from {} to {}", rounded(range.min, 9), rounded(range.max, 9)));
  return *values;
}

std::vector<std::string> ProfileReader::lines(const std::string& key) {
  const auto* values =
      find<std::vector<std::string>>(key, false, "a list of lines, each in double quotes");
  if (!values) {
    return {};
  }
  const auto is_line = [](const std::string& line) {
    return line.size() <= 200 && line == printable(line);
  };
  require(std::ranges::all_of(*values, is_line), key, "hold single lines of up to 200 bytes");
  return *values;
}

bool ProfileReader::has(const std::string& key) const {
  const auto inside = values_.lower_bound(key + ".");
  return values_.contains(key) || (inside != values_.end() && inside->first.starts_with(key + "."));
}

void ProfileReader::require(bool holds, const std::string& key, const std::string& rule) {
  if (!holds) {
    fail(key, fmt::format("{} must {}", key, rule), "Correct the value.");
  }
}

void ProfileReader::fail(const std::string& key, std::string cause, std::string remedy) {
  if (fault_) {
    return;
  }
  fault_ = Error{.file = text_.origin, .cause = std::move(cause), .remedy = std::move(remedy)};
  if (const auto found = values_.find(key); found != values_.end()) {
    fault_->place = fmt::format("line {}", found->second.line);
  } else if (const auto dot_at = key.rfind('.'); dot_at != std::string::npos) {
    fault_->place = fmt::format("table [{}]", key.substr(0, dot_at));
  }
}

bool ProfileReader::is_valid(const std::string& key_or_table) const {
  return std::ranges::any_of(valid_keys_, [&](const std::string& key) {
    return key == key_or_table || key.starts_with(key_or_table + ".");
  });
}

std::optional<Error> ProfileReader::first_unknown_key() const {
  const TomlValues::value_type* first = nullptr;
  for (const auto& entry : values_) {
    const auto& [key, value] = entry;
    const bool known = std::holds_alternative<EmptyTable>(value.content)
                           ? is_valid(key)
                           : std::ranges::find(valid_keys_, key) != valid_keys_.end();
    if (!known && (!first || value.line < first->second.line)) {
      first = &entry;
    }
  }
  if (!first) {
    return std::nullopt;
  }
  // A correct name under the wrong heading is the likeliest reading.
  const auto leaf = [](const std::string& key) { return key.substr(key.rfind('.') + 1); };
  std::vector<std::string> namesakes;
  std::ranges::copy_if(valid_keys_, std::back_inserter(namesakes),
                       [&](const std::string& key) { return leaf(key) == leaf(first->first); });
  return Error{.file = text_.origin,
               .place = fmt::format("line {}", first->second.line),
               .cause = fmt::format("a {} has no key {}", name_of(kind_), first->first),
               .remedy = fmt::format(
                   "The nearest valid key is {}.",
                   nearest_word(first->first, namesakes.empty() ? valid_keys_ : namesakes))};
}

Result<ProfileInfo> ProfileReader::finish() {
  ProfileInfo info{.kind = kind_, .name = text("name"), .toml = text_.toml};
  info.title = text("title", info.name);
  if (const auto* assumed = find<std::vector<std::string>>("assumed", false, "a list of keys")) {
    info.assumed = *assumed;
  }
  for (const std::string& key : info.assumed) {
    if (!is_valid(lower_case(key))) {
      fail("assumed", fmt::format("assumed lists {}, which is no key or table", key),
           fmt::format("The nearest valid key is {}.", nearest_word(key, valid_keys_)));
    }
  }
  // A misspelt key is also a missing one, and the misspelling is the better message.
  if (auto unknown = first_unknown_key()) {
    return *unknown;
  }
  if (fault_) {
    return *fault_;
  }
  return info;
}

}  // namespace runnel
