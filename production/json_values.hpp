#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "core/json_fields.hpp"

namespace runnel {

// A key without a value is null, and is not left out.
[[nodiscard]] inline Json text_or_null(const std::string& text) {
  return text.empty() ? Json() : Json(text);
}

template <typename Value>
[[nodiscard]] Json value_or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

// The database counts from 1.
[[nodiscard]] inline Json id_or_null(std::int64_t id) {
  return id == 0 ? Json() : Json(id);
}

// For a key that ends in _um. Whole nanometres spare the reader a 199.99999999999997.
[[nodiscard]] inline double reported_um(double length_mm) {
  return std::round(length_mm * 1e6) / 1000;
}

}  // namespace runnel
