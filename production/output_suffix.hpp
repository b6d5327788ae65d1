#pragma once

#include <string>
#include <vector>

#include "core/result.hpp"

namespace runnel {

// Refuses a path that ends in none of the suffixes, which also keeps an output from landing on a
// model or a sheet. An empty one asks for no file, and passes.
[[nodiscard]] Result<void> check_output_suffix(const std::string& path, const std::string& what,
                                               const std::vector<std::string>& suffixes);
[[nodiscard]] Result<void> check_picture_suffix(const std::string& path);
[[nodiscard]] Result<void> check_report_suffix(const std::string& path);

}  // namespace runnel
