#include "cli/text/table.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace runnel {
namespace {

std::size_t letter_count(const std::string& utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string table_text(const TableRows& rows, const std::string& indent) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], letter_count(printable(row[column])));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line = indent;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string cell = printable(row[column]);
      line += cell + std::string(widths[column] - letter_count(cell) + 2, ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string summary_text(const std::string& headline, const TableRows& rows) {
  return printable(headline) + "\n" + table_text(rows, "  ");
}

std::string to_the_second(std::string utc) {
  std::ranges::replace(utc, 'T', ' ');
  return utc.substr(0, utc.find('.'));
}

}  // namespace runnel
