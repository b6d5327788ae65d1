#include "production/cutting/tool_offset.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "cam/offset_cut.hpp"
#include "cam/strokes/stroke_order.hpp"
#include "core/json_fields.hpp"
#include "core/sheet.hpp"
#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "machines/catalogue.hpp"
#include "production/calibration/free_sheet.hpp"
#include "production/cutting/patterns.hpp"
#include "slicer/calibration/least_squares.hpp"

namespace runnel {
namespace {

bool is_blank_tool_sheet(const std::string& bytes) {
  const Result<ToolReadings> old = read_tool_sheet(bytes, {});
  return old && std::ranges::all_of(old->offsets_um, &std::vector<double>::empty);
}

Result<FittedOffset> fitted_offset(const std::vector<double>& offsets_um, const char* column) {
  const auto fit = fit_linear({std::vector(offsets_um.size(), 1.0)}, offsets_um);
  if (!fit) {
    return Error{.place = column,
                 .cause = fmt::format("it has {}, and a fit needs two",
                                      counted(offsets_um.size(), "reading")),
                 .remedy = "Measure more pairs."};
  }
  return FittedOffset{fit->coefficients[0],
                      critical_t(0.05, fit->degrees_of_freedom) * fit->standard_errors[0],
                      offsets_um.size()};
}

}  // namespace

Result<ToolCutReport> write_tool_cut(const CutRequest& request,
                                     const std::optional<std::string>& sheet_path,
                                     const Progress& progress) {
  const std::string& output = request.output.output_path;
  ToolCutReport report{
      .sheet_path = sheet_path.value_or(output.substr(0, output.size() - suffix_of(output).size()) +
                                        "-sheet.csv")};
  RUNNEL_TRY(const Lathe lathe, load_lathe(request.lathe));
  // A stroke that had to be cut backwards would measure nothing.
  const HeadingRange range = heading_range(lathe);
  std::vector<WorkPath> paths = tool_test_paths();
  if (!std::ranges::all_of(paths, [&](const WorkPath& path) {
        return range.shift_deg(heading_span_deg(path)).has_value();
      })) {
    return Error{.code = ErrorCode::outside_travel,
                 .file = lathe.info.name,
                 .cause = "the test cut needs a whole turn of C",
                 .remedy = "Find the offset with the lathe's own tool setter."};
  }
  RUNNEL_CHECK(check_sheet_is_free(report.sheet_path, output, is_blank_tool_sheet));
  RUNNEL_TRY(const auto sheet, OutputFile::create(report.sheet_path));
  RUNNEL_TRY(report.cut, cut_paths("tool-cut", std::move(paths), request, progress));
  RUNNEL_CHECK(sheet->write(blank_tool_sheet(report.cut.summary.depth_um, request.tool_offset_um)));
  RUNNEL_CHECK(sheet->commit());
  return report;
}

Json json_of(const ToolCutReport& report) {
  Json json = json_of(report.cut);
  json["sheet"] = report.sheet_path;
  return json;
}

Result<ToolFitReport> fit_tool_offset(const std::string& sheet_path,
                                      const std::string& lathe_name) {
  constexpr std::array columns{"gap_um", "overlap_um", "depth_um"};
  constexpr double loose_um = 1;
  RUNNEL_TRY(const Lathe lathe, load_lathe(lathe_name));
  RUNNEL_TRY(const std::string bytes, read_file(sheet_path, max_sheet_bytes));
  RUNNEL_TRY(const ToolReadings readings, in_file(sheet_path, read_tool_sheet(bytes, lathe.frame)));
  const Vec3 seat_mm = lathe.seats[0].offset_mm;
  const Vec3 used_um = readings.cut_with_um;
  ToolFitReport report;
  for (std::size_t axis = 0; axis < columns.size(); ++axis) {
    FittedOffset& fitted = report.axes[axis];
    fitted.offset_um = std::array{used_um.x, used_um.y, used_um.z}[axis];
    if (axis == 0 || !readings.offsets_um[axis].empty()) {
      RUNNEL_TRY(fitted,
                 in_file(sheet_path, fitted_offset(readings.offsets_um[axis], columns[axis])));
    }
    fitted.profile_mm = std::array{seat_mm.x, seat_mm.y, seat_mm.z}[axis] + fitted.offset_um / 1000;
    if (fitted.margin_um > loose_um) {
      report.warnings.push_back(
          {.code = "wide_interval",
           .place = fmt::format("{}, {}", sheet_path, columns[axis]),
           .cause = fmt::format("the offset is known only to ±{} µm", rounded(fitted.margin_um, 1)),
           .remedy = "Look for a mistyped reading, and check that the slide is level."});
    }
  }
  return report;
}

Json json_of(const ToolFitReport& report) {
  Json json = Json::object();
  for (std::size_t axis = 0; axis < report.axes.size(); ++axis) {
    const FittedOffset& fitted = report.axes[axis];
    const auto bound = [&](double sign) {
      return fitted.readings > 0 ? Json(fitted.offset_um + sign * fitted.margin_um) : Json();
    };
    json[std::string(1, key_of(all_axes[axis]))] = {
        {"offset_um", {{"value", fitted.offset_um}, {"low", bound(-1)}, {"high", bound(1)}}},
        {"readings", fitted.readings},
        {"profile_mm", fitted.profile_mm}};
  }
  return json;
}

}  // namespace runnel
