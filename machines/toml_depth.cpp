#include "machines/toml_depth.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace runnel {
namespace {

// The length of the string that the text starts with, quotes included.
std::size_t toml_string_length(std::string_view text) {
  const char quote = text[0];
  const std::string mark(text.starts_with(std::string(3, quote)) ? 3 : 1, quote);
  std::size_t at = mark.size();
  while (at < text.size() && !text.substr(at).starts_with(mark)) {
    at += quote == '"' && text[at] == '\\' ? 2 : 1;
  }
  return std::min(text.find_first_not_of(quote, at), text.size());
}

}  // namespace

Result<void> check_key_parts(std::string_view text) {
  std::size_t parts = 1;
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    if (letter == '"' || letter == '\'') {
      at += toml_string_length(text.substr(at));
      continue;
    }
    parts =
        letter == '\n' || letter == ',' || letter == '=' ? 1 : parts + std::size_t{letter == '.'};
    if (parts > max_key_parts) {
      return Error{
          .code = ErrorCode::past_limit,
          .place = fmt::format("line {}", 1 + std::ranges::count(text.substr(0, at), '\n')),
          .cause = fmt::format("a key passes the limit of {} parts", max_key_parts),
          .remedy = "Check that it is the right file."};
    }
    at = letter == '#' ? text.find('\n', at) : at + 1;
  }
  return {};
}

}  // namespace runnel
