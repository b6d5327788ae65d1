#include "machines/toml_values.hpp"

#include <array>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "core/text.hpp"
#include "machines/toml_depth.hpp"
#include "machines/toml_lists.hpp"

namespace runnel {
namespace {

constexpr std::size_t max_key_bytes = 1000;

const char* toml_remedy(std::string_view fault) {
  constexpr std::array<std::pair<std::string_view, const char*>, 4> remedies{
      {{"saw ','", "Write decimals with a point, not a comma."},
       {"utf-8", "Save the file as UTF-8."},
       {"after '\\r'", "Save the file with Unix or Windows line ends."},
       {"\\u00A0", "Type the spaces on that line again: one is a no-break space."}}};
  for (const auto& [sign, remedy] : remedies) {
    if (fault.find(sign) != std::string_view::npos) {
      return remedy;
    }
  }
  return "Write key = value, with text in straight double quotes and numbers with a decimal point "
         "and no unit.";
}

double number_in(const toml::node& node) {
  return node.is_integer() ? static_cast<double>(node.as_integer()->get())
                           : node.as_floating_point()->get();
}

TomlValue value_of(const toml::node& node) {
  TomlValue value{.line = node.source().begin.line};
  if (node.is_table()) {
    value.content = EmptyTable{};
  } else if (node.is_boolean()) {
    value.content = node.as_boolean()->get();
  } else if (node.is_number()) {
    value.content = number_in(node);
  } else if (node.is_string()) {
    value.content = node.as_string()->get();
  } else if (const toml::array* list = node.as_array()) {
    std::vector<double> numbers;
    std::vector<std::string> texts;
    for (const toml::node& item : *list) {
      if (item.is_number()) {
        numbers.push_back(number_in(item));
      } else if (item.is_string()) {
        texts.push_back(item.as_string()->get());
      }
    }
    if (list->empty()) {
      value.content = EmptyList{};
    } else if (numbers.size() == list->size()) {
      value.content = std::move(numbers);
    } else if (texts.size() == list->size()) {
      value.content = std::move(texts);
    }
  }
  return value;
}

Result<TomlValues> flatten(const toml::table& root) {
  TomlValues values;
  std::vector<std::pair<std::string, const toml::table*>> tables{{"", &root}};
  while (!tables.empty()) {
    const auto [prefix, table] = tables.back();
    tables.pop_back();
    for (const auto& [name, node] : *table) {
      const std::string key = prefix + lower_case(name.str());
      if (key.size() > max_key_bytes) {
        return Error{.code = ErrorCode::past_limit,
                     .place = fmt::format("line {}", node.source().begin.line),
                     .cause = fmt::format("a key passes the limit of {} bytes", max_key_bytes),
                     .remedy = "Check that it is the right file."};
      }
      if (node.is_array() && seems_to_have_decimal_commas(*node.as_array())) {
        return Error{
            .place = fmt::format("line {}", node.source().begin.line),
            .cause = fmt::format("the list of {} seems to have decimal commas", key),
            .remedy = "Write decimals with a point, and a comma and a space between the values."};
      }
      if (node.is_table() && !node.as_table()->empty()) {
        tables.emplace_back(key + ".", node.as_table());
      } else if (!values.emplace(key, value_of(node)).second) {
        return Error{.place = fmt::format("line {}", node.source().begin.line),
                     .cause = fmt::format("{} is also set on line {}", key, values[key].line),
                     .remedy = "Keep one of the two."};
      }
    }
  }
  return values;
}

}  // namespace

Result<TomlValues> parse_toml(std::string_view text) {
  RUNNEL_CHECK(check_key_parts(text));
  try {
    return flatten(toml::parse(text));
  } catch (const toml::parse_error& failure) {
    return Error{.place = fmt::format("line {}", failure.source().begin.line),
                 .cause = fmt::format("this is not TOML ({})", failure.description()),
                 .remedy = toml_remedy(failure.description())};
  }
}

}  // namespace runnel
