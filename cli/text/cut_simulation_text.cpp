#include "cli/text/cut_simulation_text.hpp"

#include <fmt/core.h>

#include "cli/text/table.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

std::string cut_level_text(const CutLevel& level, const CutSimulation& simulation) {
  const StockSection& section = level.typical;
  std::string text = fmt::format("{} µm deep, {} µm wide, {} µm² in section, by {}",
                                 rounded(section.depth_um, 2), rounded(section.width_um, 2),
                                 rounded(section.area_um2, 1), simulation.tools[level.tool - 1]);
  if (level.most_width_um - level.least_width_um > least_stock_fault_um) {
    text += fmt::format("; the median of {} sections, {} to {} µm wide", level.sections,
                        rounded(level.least_width_um, 2), rounded(level.most_width_um, 2));
  }
  return text;
}

void add_comparison_rows(const CutSimulation& simulation, TableRows& rows) {
  const StockComparison& comparison = simulation.comparison.value();
  double least_um = simulation.allowed_um;
  const auto add = [&](const char* label, const std::string& before, const StockFault& fault,
                       const char* after) {
    if (fault.size_um > least_um) {
      rows.push_back({label, fmt::format("{}{} µm {}, at {}", before, rounded(fault.size_um, 2),
                                         after, simulation.place_text(fault.at_mm))});
    }
  };
  const auto add_if_none = [&](const char* label, std::size_t rows_before) {
    if (rows.size() == rows_before) {
      rows.push_back({label, fmt::format("none over {} µm", rounded(least_um, 2))});
    }
  };
  std::size_t rows_before = rows.size();
  add("Gouge", "", comparison.gouge_aside, "outside the drawing");
  add("Gouge", "", comparison.gouge_down, "below the drawn depth");
  add_if_none("Gouges", rows_before);
  rows_before = rows.size();
  least_um = least_stock_fault_um;
  for (const Leftovers& left : comparison.leftovers) {
    const std::string name = left.name.empty() ? "" : left.name + ": ";
    add("Uncut",
        fmt::format("{}{} of {} mm², up to ", name, rounded(left.uncut_area_mm2, 5),
                    rounded(left.drawn_area_mm2, 3)),
        left.uncut, "from a wall");
    add("Floor", name + "ridges up to ", left.floor, "high");
    add("Shallow",
        fmt::format("{}{} of {} mm of centre line, up to ", name,
                    rounded(left.shallow_length_mm, 3), rounded(left.drawn_length_mm, 3)),
        left.shallow, "short");
  }
  add_if_none("Leftovers", rows_before);
}

}  // namespace

std::string cut_simulation_text(const CutSimulation& simulation) {
  TableRows rows;
  if (const auto& facing = simulation.facing) {
    rows.push_back(
        {"Facing",
         fmt::format("radius {} to {} mm at {} µm a turn, which leaves ridges "
                     "of {} nm",
                     rounded(facing->outer_radius_mm, 2), rounded(facing->inner_radius_mm, 2),
                     rounded(facing->feed_um_per_turn, 2), rounded(facing->ridge_nm, 1))});
  }
  for (const CutLevel& level : simulation.levels) {
    rows.push_back({"Channel", cut_level_text(level, simulation)});
  }
  if (simulation.comparison) {
    add_comparison_rows(simulation, rows);
  } else {
    rows.push_back({"Drawing", "the job holds none, so gouges and leftovers are not known"});
  }
  if (!simulation.picture_path.empty()) {
    rows.push_back({"Wrote", simulation.picture_path});
  }
  return summary_text("Simulated cut of " + simulation.input_path, rows);
}

}  // namespace runnel
