#pragma once

#include <string_view>

#include "core/result.hpp"

namespace runnel {

constexpr std::size_t max_key_parts = 32;

// To be called before toml++ parses a text. That limits the nesting of brackets, but follows a
// dotted key until the stack runs out.
[[nodiscard]] Result<void> check_key_parts(std::string_view text);

}  // namespace runnel
