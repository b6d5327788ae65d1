#include "core/sheet.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "core/sheet_cells.hpp"
#include "core/text.hpp"
#include "core/written_number.hpp"

namespace runnel {
namespace {

constexpr std::size_t max_title_lines = 1000;

using Cells = std::vector<std::string>;

struct Heading {
  std::size_t cell = 0;
  double factor = 1;
  std::string text;  // As the sheet has it, since another unit's name would mislead.
};

// A cell under one of the headings, before the decimal mark is known.
struct NumberCell {
  std::string heading;
  std::string text;
  WrittenNumber number;
  double factor = 1;
};

struct NumberRow {
  std::size_t line = 0;
  std::vector<NumberCell> cells;
};

// The decimal marks that some number shows beyond doubt.
struct MarksSeen {
  bool point = false;
  bool comma = false;

  void add(const WrittenNumber& number) {
    point = point || (number.with_point && !number.with_comma);
    comma = comma || (number.with_comma && !number.with_point);
  }
};

bool is_decimal_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

bool is_lower_letter(char letter) {
  return letter >= 'a' && letter <= 'z';
}

std::string letters_and_digits(std::string_view text) {
  std::string word = lower_case(text);
  std::erase_if(word,
                [](char letter) { return !is_decimal_digit(letter) && !is_lower_letter(letter); });
  return word;
}

std::string heading_text(const SheetColumn& column) {
  const std::string& unit = column.units.front().name;
  return column.names.front() + (unit.empty() ? "" : "_" + unit);
}

std::optional<double> unit_factor(std::string_view unit, const SheetColumn& column) {
  const auto found = std::ranges::find(column.units, unit, &SheetUnit::name);
  return found == column.units.end() ? std::nullopt : std::optional(found->factor);
}

std::vector<Heading> headings_for(const SheetColumn& column, const Cells& cells) {
  std::vector<Heading> found;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const std::string word = letters_and_digits(cells[cell]);
    for (const std::string& name : column.names) {
      const std::string stem = letters_and_digits(name);
      if (!word.starts_with(stem)) {
        continue;
      }
      if (const auto factor = word == stem ? 1.0 : unit_factor(word.substr(stem.size()), column)) {
        found.push_back({cell, *factor, cells[cell].substr(0, 40)});
      }
    }
  }
  return found;
}

// Between spaces, neither the mark in "# x y" nor the unit in "x (mm)" heads a column.
Cells heading_cells(const CellReader& reader) {
  if (reader.delimiter() != ' ') {
    return reader.cells();
  }
  Cells cells;
  for (const std::string& word : reader.cells()) {
    if (!cells.empty() && (word.starts_with('(') || word.starts_with('['))) {
      cells.back() += " " + word;
    } else if (!cells.empty() || (word != "#" && word != "%")) {
      cells.push_back(word);
    }
  }
  return cells;
}

bool is_heading_row(const CellReader& reader, const std::vector<SheetColumn>& columns) {
  const Cells cells = heading_cells(reader);
  return std::ranges::none_of(
      columns, [&](const SheetColumn& column) { return headings_for(column, cells).empty(); });
}

// A reader that stands on the headings. Finding them also tells the delimiter.
Result<CellReader> reader_at_headings(std::string_view text,
                                      const std::vector<SheetColumn>& columns) {
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    CellReader reader(text, delimiter);
    while (reader.next() && reader.line() <= max_title_lines) {
      if (is_heading_row(reader, columns)) {
        return reader;
      }
    }
  }
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), heading_text);
  return Error{
      .cause = trimmed(text).empty() ? "the sheet is empty"
                                     : "no line has the headings " + joined(names, " and "),
      .remedy = fmt::format("Put the line {} above the numbers, within the first {} lines.",
                            joined(names, ","), max_title_lines)};
}

Result<std::vector<Heading>> single_headings(const CellReader& reader,
                                             const std::vector<SheetColumn>& columns) {
  std::vector<Heading> headings;
  for (const SheetColumn& column : columns) {
    const std::vector<Heading> found = headings_for(column, heading_cells(reader));
    if (found.size() > 1) {
      return Error{.place = fmt::format("line {}", reader.line()),
                   .cause = fmt::format("columns {} and {} could both be {}", found[0].cell + 1,
                                        found[1].cell + 1, heading_text(column)),
                   .remedy = "Rename one, or move its numbers to rows of their own."};
    }
    headings.push_back(found.front());
  }
  return headings;
}

bool means_blank(std::string_view cell) {
  constexpr std::array<std::string_view, 4> words{"na", "nd", "none", "null"};
  return cell.find_first_not_of("-?./ ") == std::string_view::npos ||
         std::ranges::find(words, letters_and_digits(cell)) != words.end();
}

// "#DIV/0!", "#NAME?", or the "####" of a narrow column.
bool is_failed_formula(std::string_view cell) {
  return cell.size() > 2 && cell.starts_with('#') && cell.find(' ') == std::string_view::npos &&
         (cell.ends_with('!') || cell.ends_with('?') || cell == "#N/A" || cell == "#NV" ||
          cell.find_first_not_of('#') == std::string_view::npos);
}

bool is_remark_or_total(const Cells& cells) {
  constexpr std::array<std::string_view, 14> words{
      "total", "totals", "sum",   "mean",   "average", "avg",        "median",
      "sd",    "std",    "stdev", "stddev", "summe",   "mittelwert", "moyenne"};
  const auto first = std::ranges::find_if_not(cells, &std::string::empty);
  return first == cells.end() || (first->starts_with('#') && !is_failed_formula(*first)) ||
         std::ranges::find(words, letters_and_digits(*first)) != words.end();
}

// Units may have a row to themselves. To pass over a foreign one would scale every number wrongly.
Result<void> take_units(const NumberRow& row, const std::vector<SheetColumn>& columns,
                        std::vector<Heading>& headings) {
  constexpr std::array<std::string_view, 12> units{"ms",  "min",  "h",    "nm", "cm",   "m",
                                                   "mil", "mils", "thou", "in", "inch", "ft"};
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const std::string word = letters_and_digits(row.cells[index].text);
    if (const std::optional<double> factor = unit_factor(word, columns[index])) {
      headings[index].factor = *factor;
    } else if (std::ranges::find(units, word) != units.end()) {
      return Error{.place = fmt::format("line {}", row.line),
                   .cause = fmt::format("{} cannot be given in {}", headings[index].text, word),
                   .remedy = fmt::format("Convert the column, and head it {}.",
                                         heading_text(columns[index]))};
    }
  }
  return {};
}

// A unit after the number overrides the heading's.
NumberCell number_cell(const std::string& text, const SheetColumn& column, const Heading& heading) {
  const std::string lower = lower_case(text);
  std::size_t end = lower.size();
  while (end > 0 && is_lower_letter(lower[end - 1])) {
    --end;
  }
  const std::optional<double> own_factor = unit_factor(lower.substr(end), column);
  return {.heading = heading.text,
          .text = text,
          .number = read_written_number(trimmed(own_factor ? lower.substr(0, end) : lower)),
          .factor = own_factor.value_or(heading.factor)};
}

Error cell_error(const NumberRow& row, std::size_t index, std::string_view fault,
                 std::string remedy) {
  return {.place = fmt::format("line {}", row.line),
          .cause = fmt::format("{} is \"{}\", which {}", row.cells[index].heading,
                               row.cells[index].text.substr(0, 40), fault),
          .remedy = std::move(remedy)};
}

// A damaged row must be refused, and a note below the table must not.
bool is_meant_as_numbers(const NumberRow& row) {
  const auto begins_as_number = [](const NumberCell& cell) {
    return cell.number.is_number() || (!cell.text.empty() && is_decimal_digit(cell.text.front()));
  };
  const auto has_digit = [](const NumberCell& cell) {
    return std::ranges::any_of(cell.text, is_decimal_digit) || is_failed_formula(cell.text);
  };
  return std::ranges::any_of(row.cells, begins_as_number) ||
         std::ranges::all_of(row.cells, has_digit);
}

// Cells that have slipped sideways would give numbers from the wrong column.
Result<void> check_alignment(const CellReader& reader, std::size_t heading_count,
                             const std::vector<Heading>& headings) {
  const Cells& cells = reader.cells();
  const std::size_t after = std::ranges::max(headings, {}, &Heading::cell).cell + 1;
  const bool slipped = cells.size() > heading_count && !cells[after].empty() &&
                       (is_decimal_digit(cells[after].front()) || parse_number(cells[after]));
  if (!slipped) {
    return {};
  }
  return Error{
      .place = fmt::format("line {}", reader.line()),
      .cause = fmt::format(
          "it has {} cells under {} headings, as if a number were split or a heading missing",
          cells.size(), heading_count),
      .remedy = "Head every column. Between commas, write decimals with a point."};
}

Result<std::vector<NumberRow>> number_rows(CellReader& reader,
                                           const std::vector<SheetColumn>& columns) {
  RUNNEL_TRY(std::vector<Heading> headings, single_headings(reader, columns));
  std::size_t heading_count = heading_cells(reader).size();
  std::vector<NumberRow> rows;
  std::optional<std::size_t> marked_line;
  while (reader.next()) {
    const Cells& cells = reader.cells();
    if (is_heading_row(reader, columns)) {  // Another sheet was pasted below.
      RUNNEL_TRY(headings, single_headings(reader, columns));
      heading_count = heading_cells(reader).size();
      continue;
    }
    NumberRow row{.line = reader.line()};
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const Heading& heading = headings[index];
      const std::string text = heading.cell < cells.size() ? cells[heading.cell] : "";
      row.cells.push_back(number_cell(text, columns[index], heading));
    }
    if (!is_meant_as_numbers(row)) {
      RUNNEL_CHECK(take_units(row, columns, headings));
    } else if (!is_remark_or_total(cells)) {
      RUNNEL_CHECK(check_alignment(reader, heading_count, headings));
      rows.push_back(std::move(row));
    } else if (cells.front().starts_with('#') && !marked_line) {
      marked_line = row.line;
    }
  }
  if (rows.empty() && marked_line) {
    return Error{.place = fmt::format("line {}", *marked_line),
                 .cause = "every row of numbers begins with #, which marks a remark",
                 .remedy = "Label the rows without that sign."};
  }
  return rows;
}

// Empty if the other numbers do not settle it. A column's own habit may show that a mark groups
// thousands. The rest of the sheet may have been written by someone else, so it can only confirm
// that a mark is a decimal one.
std::optional<double> settled(const NumberCell& cell, MarksSeen in_column, MarksSeen in_sheet) {
  const auto& [with_point, with_comma] = cell.number;
  if (!with_point || !with_comma || with_point == with_comma) {
    return with_point ? with_point : with_comma;
  }
  if (in_column.point != in_column.comma) {
    return in_column.point ? with_point : with_comma;
  }
  const bool has_point = cell.text.find('.') != std::string::npos;
  if (in_sheet.point != in_sheet.comma && in_sheet.point == has_point) {
    return has_point ? with_point : with_comma;
  }
  return std::nullopt;
}

Result<std::optional<double>> cell_value(const NumberRow& row, std::size_t index,
                                         MarksSeen in_column, MarksSeen in_sheet) {
  const NumberCell& cell = row.cells[index];
  if (means_blank(cell.text)) {
    return std::optional<double>();
  }
  const std::optional<double> value = settled(cell, in_column, in_sheet);
  if (!value && cell.number.is_number()) {
    const auto [small, large] =
        std::minmax(*cell.number.with_point, *cell.number.with_comma,
                    [](double a, double b) { return std::abs(a) < std::abs(b); });
    return cell_error(row, index, fmt::format("could be {} or {}", small, large),
                      fmt::format("Write {} or {}.", fixed(small, 4), fixed(large, 0)));
  }
  if (!value || !std::isfinite(*value * cell.factor)) {
    return cell_error(row, index, "is not a number", "Correct it, or leave it empty.");
  }
  return std::optional(*value * cell.factor);
}

}  // namespace

Result<std::vector<SheetRow>> read_sheet(std::string_view bytes,
                                         const std::vector<SheetColumn>& columns) {
  RUNNEL_TRY(const std::string text, sheet_text(bytes));
  RUNNEL_TRY(CellReader reader, reader_at_headings(text, columns));
  RUNNEL_TRY(const std::vector<NumberRow> written, number_rows(reader, columns));

  std::vector<MarksSeen> in_column(columns.size());
  MarksSeen in_sheet;
  for (const NumberRow& row : written) {
    for (std::size_t index = 0; index < columns.size(); ++index) {
      in_column[index].add(row.cells[index].number);
      in_sheet.add(row.cells[index].number);
    }
  }
  // Where the comma marks decimals, spreadsheets put something else between cells.
  in_sheet.point = in_sheet.point || (reader.delimiter() == ',' && !in_sheet.comma);

  std::vector<SheetRow> rows;
  for (const NumberRow& row : written) {
    SheetRow& read = rows.emplace_back(SheetRow{.line = row.line});
    for (std::size_t index = 0; index < columns.size(); ++index) {
      RUNNEL_TRY(read.numbers.emplace_back(), cell_value(row, index, in_column[index], in_sheet));
    }
  }
  return rows;
}

}  // namespace runnel
