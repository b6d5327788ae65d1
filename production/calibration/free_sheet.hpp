#pragma once

#include <functional>
#include <string>

#include "core/result.hpp"

namespace runnel {

// The sheet of a test print or cut replaces only one whose bytes are still blank.
[[nodiscard]] Result<void> check_sheet_is_free(
    const std::string& path, const std::string& output_path,
    const std::function<bool(const std::string&)>& is_blank);

}  // namespace runnel
