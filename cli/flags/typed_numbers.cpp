#include "cli/flags/typed_numbers.hpp"

#include <array>

#include <fmt/core.h>

#include "cli/command.hpp"
#include "core/written_number.hpp"

namespace runnel {
namespace {

constexpr auto number_placeholders = std::to_array<std::string_view>(
    {"DAYS", "DEG", "FACTOR", "G_PER_ML", "GREY", "ID", "MM", "MM_PER_S", "MPA_S", "MW_PER_CM2",
     "N", "NM", "PERCENT", "RPM", "S", "UL_PER_MIN", "UM"});

bool is_number_placeholder(const std::string& word) {
  return std::ranges::count(number_placeholders, word) > 0;
}

std::string plain_number(std::string typed, const std::string& placeholder) {
  if (!parse_number(trimmed(typed))) {
    if (is_number_placeholder(placeholder) && !typed.empty()) {
      throw CLI::ValidationError(fmt::format("it takes {}, not \"{}\"", placeholder, typed));
    }
    return typed;  // One of the flag's words, perhaps.
  }
  if (const std::size_t comma = typed.find(','); comma != std::string::npos) {
    if (const WrittenNumber number = read_written_number(typed);
        number.with_point && number.with_comma) {
      throw CLI::ValidationError(fmt::format("{} may mean {} or {}, so write one of those", typed,
                                             *number.with_point, *number.with_comma));
    }
    typed[comma] = '.';
  }
  return without_leading_zeros(typed);
}

}  // namespace

void settle_typed_numbers(CLI::App& parser) {
  for (CLI::Option* option : parser.get_options()) {
    // "UM" and "auto|UM" take one number, and "UM,UM,...", "S|X,Y,Z" and "MM:MM:UM" may take more.
    // CLI11 also puts a colon before what a check says of itself.
    const std::vector<std::string> shown = CLI::detail::split(option->get_type_name(), ':');
    const std::string& placeholder = shown.front();
    const bool takes_more = placeholder.find(',') != std::string::npos ||
                            option->get_delimiter() != '\0' ||
                            (shown.size() > 1 && is_number_placeholder(shown[1]));
    if (!takes_more &&
        std::ranges::any_of(CLI::detail::split(placeholder, '|'), is_number_placeholder)) {
      option->transform(
          [placeholder](const std::string& typed) { return plain_number(typed, placeholder); });
    }
  }
}

}  // namespace runnel
