#pragma once

#include <string>
#include <vector>

namespace runnel {

using TableRows = std::vector<std::vector<std::string>>;

// Lines of columns that are padded to line up. Control codes in a cell never reach the terminal.
[[nodiscard]] std::string table_text(const TableRows& rows, const std::string& indent = "");

// A headline, then indented rows of a label and its value.
[[nodiscard]] std::string summary_text(const std::string& headline, const TableRows& rows);

// "2025-03-14 09:26:53"
[[nodiscard]] std::string to_the_second(std::string utc);

}  // namespace runnel
