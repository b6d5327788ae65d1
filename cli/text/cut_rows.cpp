#include "cli/text/cut_rows.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "cli/text/lathe_file_rows.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

// "12.5, 25, 30". A long list keeps its ends.
std::string after_each_pass(const CutSummary& summary, double PassSummary::* figure) {
  constexpr std::ptrdiff_t kept = 3;
  std::vector<std::string> figures;
  figures.reserve(summary.passes.size());
  for (const PassSummary& pass : summary.passes) {
    figures.push_back(rounded(pass.*figure, 3));
  }
  if (std::ssize(figures) > 3 * kept) {
    figures.insert(figures.erase(figures.begin() + kept, figures.end() - kept), "...");
  }
  return joined(figures, ", ");
}

// "12 a pass", or "12 in all" if the passes differ.
template <typename Figure>
std::pair<Figure, const char*> of_a_pass(const CutSummary& summary, Figure PassSummary::* figure) {
  const Figure first = summary.passes.front().*figure;
  Figure sum = 0;
  bool alike = true;
  for (const PassSummary& pass : summary.passes) {
    sum += pass.*figure;
    alike =
        alike && std::abs(static_cast<double>(pass.*figure) - static_cast<double>(first)) < 1e-6;
  }
  return alike ? std::pair(first, "a pass") : std::pair(sum, "in all");
}

std::string points_text(const CutSummary& summary) {
  const auto [points, of_what] = of_a_pass(summary, &PassSummary::points);
  const std::size_t strokes = of_a_pass(summary, &PassSummary::strokes).first;
  return summary.step_um
             ? fmt::format("{} {}: {} of {} µm at most", points, of_what,
                           counted(points - strokes, "step"), rounded(*summary.step_um, 4))
             : fmt::format("{} {}, for a tolerance of {} nm", points, of_what,
                           rounded(summary.tolerance_nm, 3));
}

std::string cutting_time_text(const CutSummary& summary) {
  const double feed_mm_s = summary.passes.front().feed_mm_s;
  const bool one_feed = std::ranges::count(summary.passes, feed_mm_s, &PassSummary::feed_mm_s) ==
                        std::ssize(summary.passes);
  return fmt::format(
      "{}, predicted; {} at {}", duration_text(summary.cutting_time_s),
      duration_text(summary.time_at_feed_s),
      one_feed ? fmt::format("an even {} mm/s", rounded(feed_mm_s, 4)) : "even feeds");
}

void add_set_up_rows(const CutSummary& summary, TableRows& rows) {
  for (std::size_t index = 0; index < summary.tools.size(); ++index) {
    const auto& [tool, seat, faces] = summary.tools[index];
    std::string text = tool.info.name;
    if (summary.tools.size() > 1 || seat != ToolSeat{}) {
      text += fmt::format(" at B = {}°, offset by ({}, {}, {}) mm", rounded(seat.b_deg, 4),
                          rounded(seat.offset_mm.x, 7), rounded(seat.offset_mm.y, 7),
                          rounded(seat.offset_mm.z, 7));
    }
    rows.push_back({summary.tools.size() > 1 ? fmt::format("Tool {}", index + 1) : "Tool", text});
  }
  const Slide& slide = summary.slide;
  if (slide.offset_mm != Vec2{} || slide.turn_deg != 0 || slide.face != Face{}) {
    rows.push_back(
        {"Slide", fmt::format("offset by ({}, {}) mm, turned by {}°, tilted by ({}, {}) µm/mm",
                              slide.offset_mm.x, slide.offset_mm.y, slide.turn_deg,
                              rounded(1000 * slide.face.slope.x, 6),
                              rounded(1000 * slide.face.slope.y, 6))});
  }
  if (slide.faced_um > 0) {
    rows.push_back(
        {"Facing", rounded(slide.faced_um, 3) + " µm first; depths count from the new face"});
  }
}

void add_slowed_rows(const SlowedFeed& slowed, TableRows& rows) {
  constexpr std::size_t shown = 3;
  if (slowed.stretches == 0) {
    return;
  }
  rows.push_back(
      {"Slowed",
       fmt::format("along {} mm in {}, which adds {}", rounded(slowed.length_mm, 3),
                   counted(slowed.stretches, "place"), duration_text(slowed.added_time_s))});
  for (std::size_t index = 0; index < std::min(shown, slowed.slowest.size()); ++index) {
    const SlowedStretch& stretch = slowed.slowest[index];
    rows.push_back({"", fmt::format("to {:.3g} mm/s by {} for {} mm from ({}, {}) mm; {}",
                                    stretch.feed_mm_s, letter_of(stretch.axis),
                                    rounded(stretch.length_mm, 3), rounded(stretch.from_mm.x, 3),
                                    rounded(stretch.from_mm.y, 3), stretch.pass)});
  }
}

}  // namespace

TableRows cut_rows(const CutSummary& summary) {
  TableRows rows{{"Lathe", summary.lathe}};
  add_set_up_rows(summary, rows);
  rows.push_back({"Passes", std::to_string(summary.passes.size())});
  if (!summary.passes.empty()) {
    if (const auto [strokes, of_what] = of_a_pass(summary, &PassSummary::strokes); strokes > 1) {
      rows.push_back({"Strokes", fmt::format("{} {}; the job turns C by {}° between strokes",
                                             strokes, of_what, rounded(summary.idle_turn_deg, 0))});
    }
    const auto [length_mm, of_what] = of_a_pass(summary, &PassSummary::length_mm);
    const TableRows of_passes{
        {"Length", fmt::format("{} mm {}", fixed(length_mm, 4), of_what)},
        {"Depth", after_each_pass(summary, &PassSummary::depth_um) + " µm"},
        {"Width", after_each_pass(summary, &PassSummary::width_um) + " µm, predicted"},
        {"Points", points_text(summary)},
        {"Between points",
         fmt::format("up to {} nm off the path and {}° off its heading",
                     fixed(summary.path_error_nm, 1), fixed(summary.heading_error_deg, 2))},
        {"Cutting time", cutting_time_text(summary)},
        {"Joints",
         summary.joint_stops == 0
             ? "Runnel's planner stops at none"
             : fmt::format("Runnel's planner stops at {}; a larger --tolerance may ease them",
                           summary.joint_stops)}};
    rows.insert(rows.end(), of_passes.begin(), of_passes.end());
  }
  add_slowed_rows(summary.slowed, rows);
  rows.push_back({"Whole time", duration_text(summary.total_time_s) + ", predicted"});
  rows.push_back({"Deepest Z", rounded(summary.deepest_z_mm, 7) + " mm"});
  return rows;
}

std::string written_cut_text(const CutReport& report, TableRows rows) {
  std::ranges::copy(cut_rows(report.summary), std::back_inserter(rows));
  std::ranges::copy(posted_rows(report.posted), std::back_inserter(rows));
  return summary_text("Wrote " + report.posted.output_path, rows);
}

}  // namespace runnel
