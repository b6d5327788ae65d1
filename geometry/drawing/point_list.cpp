#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/sheet.hpp"
#include "core/sheet_cells.hpp"
#include "core/text.hpp"
#include "core/written_number.hpp"
#include "geometry/drawing/sketch.hpp"

namespace runnel {
namespace {

// Any unit that the sheet names counts as `named_mm`, if that is given.
std::vector<SheetColumn> point_columns(std::optional<double> named_mm, bool numbered) {
  std::vector<SheetUnit> units{{"mm", 1},      {"um", 1e-3},     {"nm", 1e-6},
                               {"cm", 10},     {"m", 1e3},       {"in", 25.4},
                               {"inch", 25.4}, {"inches", 25.4}, {"microns", 1e-3}};
  for (SheetUnit& unit : units) {
    unit.factor = named_mm.value_or(unit.factor);
  }
  std::vector<SheetColumn> columns{{{"x"}, units}, {{"y"}, units}};
  if (numbered) {
    columns.push_back({{"path", "channel", "stroke"}, {{"id"}, {"number"}}});
  }
  return columns;
}

// For a sheet that starts with two or three numbers: the line of headings that it lacks.
Result<std::string> missing_point_headings(std::string_view text) {
  for (const char delimiter : {';', '\t', ' ', ','}) {
    CellReader reader(text, delimiter);
    while (reader.next() && (reader.cells().empty() || reader.cells()[0].empty() ||
                             reader.cells()[0].starts_with('#'))) {
    }
    std::vector<std::string> cells = reader.cells();
    while (!cells.empty() && cells.back().empty()) {
      cells.pop_back();
    }
    const auto is_number = [](const std::string& cell) {
      return !cell.ends_with(',') && read_written_number(cell).is_number();
    };
    if (cells.size() < 2 || !std::ranges::all_of(cells, is_number)) {
      continue;
    }
    if (cells.size() > 3) {
      return Error{.place = fmt::format("line {}", reader.line()),
                   .cause = fmt::format("it has {} columns and no headings", cells.size()),
                   .remedy = "Head two of them x_mm and y_mm, and write decimals with a point."};
    }
    return fmt::format(fmt::runtime(cells.size() == 2 ? "x{0}y\n" : "x{0}y{0}z\n"), delimiter);
  }
  return std::string();
}

struct PointRows {
  std::vector<SheetRow> rows;
  bool unit_stated = false;
};

Result<PointRows> read_point_rows(const std::string& text, bool unit_given) {
  const std::string head = text.substr(0, text.rfind('\n', 20'000));
  const auto has_column = [&](const char* name) {
    return static_cast<bool>(read_sheet(head, {{{name}, {{"deg"}}}, point_columns({}, false)[0]}));
  };
  if (has_column("c")) {
    return Error{.cause = "it has a column for C, so these are a machine's axes and no drawing",
                 .remedy = "Give a sheet of points on the work, with the columns x_mm and y_mm."};
  }
  // Only missing headings have no place. A faulty column "path" must not join its chains.
  const Result<std::vector<SheetRow>> with_paths = read_sheet(text, point_columns({}, true));
  const bool numbered = with_paths || !with_paths.error().place.empty();
  PointRows read;
  RUNNEL_TRY(
      read.rows,
      read_sheet(text, point_columns(unit_given ? std::optional(1.0) : std::nullopt, numbered)));
  // If every named unit counts as nothing, a number is left only where none is named.
  RUNNEL_TRY(const std::vector<SheetRow> unnamed, read_sheet(text, point_columns(0.0, false)));
  read.unit_stated = std::ranges::none_of(unnamed, [](const SheetRow& row) {
    return row.numbers[0].value_or(0) != 0 || row.numbers[1].value_or(0) != 0;
  });
  return read;
}

// Without headings, a z that varies may also be the y of a list whose points are numbered.
void warn_if_z_varies(const std::string& text, Sketch& sketch) {
  const SheetColumn x = point_columns({}, false)[0];
  const Result<std::vector<SheetRow>> rows = read_sheet(text, {x, {{"z"}, x.units}});
  const auto differs = [&](const SheetRow& row) {
    return std::abs(row.numbers[1].value_or(0) - rows->front().numbers[1].value_or(0)) > 1e-4;
  };
  if (rows && std::ranges::any_of(*rows, differs)) {
    sketch.warn_once(
        {.code = "not_flat",
         .cause = "z varies, and is left out: depths do not come from the drawing",
         .remedy = "If the first column only numbers the points, head the columns n, x and y."});
  }
}

// Some programs write an empty line after every row.
std::size_t usual_line_step(const std::vector<SheetRow>& rows) {
  std::size_t step = std::numeric_limits<std::size_t>::max();
  for (std::size_t at = 1; at < rows.size(); ++at) {
    step = std::min(step, rows[at].line - rows[at - 1].line);
  }
  return step;
}

// A stray empty row would lose a piece of the channel.
Warning chain_broken_at(std::string place) {
  return {.code = "chain_broken",
          .place = std::move(place),
          .cause = "after a row without a point, another chain starts here",
          .remedy = "To join them, delete that row. A column \"path\" can number the chains."};
}

// Another number in the column "path" begins a new chain. For a point without one, an empty line
// does.
Result<void> add_point_marks(const std::vector<SheetRow>& rows, std::size_t added_lines,
                             Sketch& sketch) {
  const std::size_t usual_step = usual_line_step(rows);
  std::vector<Mark>& marks = sketch.marks;
  std::optional<double> last_path;
  Vec2 last;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const auto& [line, numbers] = rows[at];
    const std::string place = fmt::format("line {}", line - added_lines);
    if (!numbers[0] || !numbers[1]) {
      return Error{
          .place = place, .cause = "a point lacks its x or its y", .remedy = "Fill it in."};
    }
    const std::optional<double> path = numbers.size() == 3 ? numbers[2] : std::nullopt;
    const bool broken = at > 0 && !path && line - rows[at - 1].line > usual_step;
    if (broken) {
      sketch.warn_once(chain_broken_at(place));
    }
    const Vec2 point = sketch.unit.mm * Vec2{*numbers[0], *numbers[1]};
    if (at == 0 || broken || (path && path != last_path)) {
      last_path = path;
      marks.push_back({.layer = "0", .place = place});
    } else {
      add_piece(marks.back().spans, last, point);
    }
    last = point;
  }
  if (const auto lone =
          std::ranges::find(marks, true, [](auto& mark) { return mark.spans.empty(); });
      marks.size() > 1 && lone != marks.end()) {
    return Error{.place = lone->place,
                 .cause =
                     "a point stands alone, since an empty line or another path number starts "
                     "another chain",
                 .remedy = "Remove the empty line beside it, or the point."};
  }
  return {};
}

}  // namespace

Result<Sketch> parse_point_list(std::string_view bytes, std::optional<double> unit_mm) {
  using Source = DrawingUnit::Source;
  RUNNEL_TRY(const std::string text, sheet_text(bytes));
  RUNNEL_TRY(const std::string headings, missing_point_headings(text));
  const std::size_t added_lines = headings.empty() ? 0 : 1;
  Result<PointRows> read = read_point_rows(headings + text, unit_mm.has_value());
  if (!read) {
    if (std::string& place = read.error().place; place.starts_with("line ")) {
      place = fmt::format("line {}", std::stoul(place.substr(5)) - added_lines);
    }
    return read.error();
  }
  Sketch sketch{.format = "point list", .unit = {.reason = "mm, since the headings state no unit"}};
  if (unit_mm) {
    sketch.unit = {*unit_mm, Source::given};
  } else if (read->unit_stated) {
    sketch.unit = {1, Source::file, "the unit that its headings state"};
  }
  RUNNEL_CHECK(add_point_marks(read->rows, added_lines, sketch));
  warn_if_z_varies(headings + text, sketch);
  return sketch;
}

}  // namespace runnel
