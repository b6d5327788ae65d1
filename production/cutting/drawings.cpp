#include "production/cutting/drawings.hpp"

#include <array>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/sheet.hpp"
#include "core/system/child_process.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "geometry/read/model.hpp"

namespace runnel {
namespace {

struct UnitOfDrawings {
  std::string_view name;
  double mm = 1;
};
constexpr std::array<UnitOfDrawings, 10> units_of_drawings{{{"mm", 1},
                                                            {"um", 0.001},
                                                            {"in", 25.4},
                                                            {"cm", 10},
                                                            {"m", 1000},
                                                            {"nm", 1e-6},
                                                            {"mil", 0.0254},
                                                            {"px", 25.4 / 96},
                                                            {"px90", 25.4 / 90},
                                                            {"pt", 25.4 / 72}}};

Result<std::optional<double>> given_drawing_unit_mm(const std::optional<std::string>& units) {
  if (!units) {
    return std::optional<double>();
  }
  const auto* unit = std::ranges::find(units_of_drawings, *units, &UnitOfDrawings::name);
  if (unit == units_of_drawings.end()) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("\"{}\" is no unit", *units),
                 .remedy = fmt::format("Choose from: {}.", joined(drawing_unit_names(), ", "))};
  }
  return std::optional(unit->mm);
}

Result<Sketch> read_sketch(const std::string& path, const DrawingOptions& options, JobInput& input,
                           const Progress& progress) {
  const std::string suffix = suffix_of(path);
  RUNNEL_TRY(const std::optional<double> unit_mm, given_drawing_unit_mm(options.units));
  RUNNEL_TRY(const std::string bytes,
             read_file(path, suffix == ".csv" ? max_sheet_bytes : max_drawing_bytes));
  if (!is_drawing_file(path)) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "its suffix is not that of a drawing",
                 .remedy = "Save it as a .dxf, .svg, .step, .stp or .csv file."};
  }
  input = {file_name_of(path), options.hashed ? sha256_hex(bytes) : ""};
  if (suffix == ".dxf") {
    return parse_dxf(bytes, unit_mm, progress);
  }
  if (suffix == ".svg") {
    return parse_svg(bytes, unit_mm, progress);
  }
  if (suffix == ".csv") {
    return parse_point_list(bytes, unit_mm);
  }
  return parse_step_drawing(
      bytes, {.helper_path = beside_this_program("runnel-step"), .unit_mm = unit_mm}, progress);
}

Result<LoadedDrawing> load_unnamed_drawing(const std::string& path, const DrawingOptions& options,
                                           const Progress& progress) {
  LoadedDrawing loaded;
  RUNNEL_TRY(Sketch sketch, read_sketch(path, options, loaded.input, progress));
  if (options.units) {
    sketch.unit.reason = *options.units + ", as --units says";
  }
  RUNNEL_TRY(loaded.layers, choose_layers(sketch, options.layers));
  RUNNEL_CHECK(check_drawing_size(sketch));
  loaded.format = sketch.format;
  loaded.unit = sketch.unit;
  loaded.taken = sketch.taken;
  loaded.from_solid = sketch.from_solid;
  RUNNEL_TRY(loaded.drawing,
             chain_sketch(std::move(sketch), {options.tolerance_mm, options.gap_mm}, progress));
  return loaded;
}

}  // namespace

std::vector<std::string> drawing_unit_names() {
  std::vector<std::string> names(units_of_drawings.size());
  std::ranges::transform(units_of_drawings, names.begin(), &UnitOfDrawings::name);
  return names;
}

bool is_drawing_file(const std::string& path) {
  constexpr std::array<std::string_view, 5> suffixes{".dxf", ".svg", ".csv", ".step", ".stp"};
  return std::ranges::find(suffixes, suffix_of(path)) != suffixes.end();
}

Result<LoadedDrawing> load_drawing(const std::string& path, const DrawingOptions& options,
                                   const Progress& progress) {
  RUNNEL_CHECK(check_chaining_options({options.tolerance_mm, options.gap_mm}));
  RUNNEL_TRY(LoadedDrawing loaded, in_file(path, load_unnamed_drawing(path, options, progress)));
  for (Warning& warning : loaded.drawing.warnings) {
    warning.place = warning.place.empty() ? path : path + ", " + warning.place;
  }
  return loaded;
}

}  // namespace runnel
