#include "production/simulation/cut_simulation.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "job/rjob/rjob.hpp"
#include "production/cutting/drawing_cut.hpp"
#include "production/files/read_back.hpp"
#include "production/json_values.hpp"
#include "production/output_suffix.hpp"
#include "report/stock_picture.hpp"

namespace runnel {
namespace {

Result<void> check_flags_suit_a_cut(const SimulateRequest& request) {
  if (request.printer || request.resin || request.design_path || request.dose != 1 ||
      request.flow.flow_ul_min || request.channel) {
    return Error{.code = ErrorCode::usage,
                 .cause = "it is a cutting job, and those flags are for prints",
                 .remedy = "Give only --picture and --json."};
  }
  return check_picture_suffix(request.picture_path);
}

// How far the job's own flags let the tool leave the drawing.
double allowed_fault_um(const Job& job, const Shaping& shaping) {
  const auto setting = [&](const char* flag, double fallback) {
    const auto found = job.settings.find(flag);
    return found == job.settings.end() ? fallback : parse_number(found->second).value_or(fallback);
  };
  const bool has_outlines = std::ranges::any_of(
      shaping.drawn, [](const DrawnGroup& group) { return !group.outlines.empty(); });
  const double outline_nm =
      has_outlines ? setting("outline-tolerance", DrawingCutRequest().outline_tolerance_nm) : 0;
  return least_stock_fault_um + setting("round-corners", 0) +
         (setting("tolerance", 0) + outline_nm) / 1000;
}

void warn_of_gouges(CutSimulation& simulation) {
  const StockComparison& comparison = simulation.comparison.value();
  for (const auto& [fault, how] : {std::pair(comparison.gouge_aside, "outside the drawing"),
                                   std::pair(comparison.gouge_down, "below the drawn depth")}) {
    if (fault.size_um > simulation.allowed_um) {
      simulation.warnings.push_back(
          {.code = "gouge",
           .place = simulation.place_text(fault.at_mm),
           .cause = fmt::format("the simulated tool cuts {} µm {}", rounded(fault.size_um, 2), how),
           .remedy = "Look at it with --picture."});
    }
  }
}

Result<CutSimulation> simulate_cutting_job(const Job& job, const SimulateRequest& request,
                                           const Progress& progress) {
  RUNNEL_CHECK(check_flags_suit_a_cut(request));
  RUNNEL_TRY(const SweptStock stock, SweptStock::of(job, progress));
  const Shaping& shaping = stock.shaping();
  CutSimulation simulation{.input_path = request.input_path,
                           .picture_path = request.picture_path,
                           .slide = shaping.slide,
                           .facing = stock.last_facing(),
                           .allowed_um = allowed_fault_um(job, shaping)};
  for (const MountedTool& mounted : shaping.tools) {
    simulation.tools.push_back(mounted.tool.info.name);
  }
  RUNNEL_TRY(simulation.levels, cut_levels(stock, progress));
  if (simulation.levels.empty()) {
    return Error{.cause = "no tool cuts a channel below the work's face",
                 .remedy = "The face is Z = 0. Check the signs in the lathe's profile."};
  }
  if (!shaping.drawn.empty()) {
    RUNNEL_TRY(simulation.comparison, compare_with_drawing(stock, simulation.allowed_um, progress));
    warn_of_gouges(simulation);
  }
  if (!request.picture_path.empty()) {
    RUNNEL_TRY(const std::string png,
               encode_png(stock_picture(stock, simulation.levels,
                                        simulation.comparison.value_or(StockComparison()),
                                        file_name_of(request.input_path))));
    RUNNEL_CHECK(progress.check());
    RUNNEL_CHECK(write_file(request.picture_path, png));
  }
  return simulation;
}

Json drawn_place_json(Vec2 at_mm, const Slide& slide) {
  const Vec2 drawn_mm = slide.in_drawing_mm(at_mm);
  return {drawn_mm.x, drawn_mm.y};
}

Json comparison_json(const StockComparison& comparison, const Slide& slide) {
  const auto fault = [&](const StockFault& one) {
    return Json{{"size_um", one.size_um},
                {"at_mm", one.size_um > 0 ? drawn_place_json(one.at_mm, slide) : Json()}};
  };
  Json leftovers = Json::array();
  for (const Leftovers& left : comparison.leftovers) {
    leftovers.push_back({{"name", left.name},
                         {"drawn_area_mm2", left.drawn_area_mm2},
                         {"uncut_area_mm2", left.uncut_area_mm2},
                         {"uncut", fault(left.uncut)},
                         {"floor", fault(left.floor)},
                         {"drawn_length_mm", left.drawn_length_mm},
                         {"shallow_length_mm", left.shallow_length_mm},
                         {"shallow", fault(left.shallow)}});
  }
  return {{"gouge_aside", fault(comparison.gouge_aside)},
          {"gouge_down", fault(comparison.gouge_down)},
          {"leftovers", std::move(leftovers)}};
}

}  // namespace

std::string CutSimulation::place_text(Vec2 from_spindle_mm) const {
  const Vec2 drawn_mm = slide.in_drawing_mm(from_spindle_mm);
  return fmt::format("({}, {}) mm", rounded(drawn_mm.x, 3), rounded(drawn_mm.y, 3));
}

Result<std::optional<CutSimulation>> simulate_if_cut(const SimulateRequest& request,
                                                     const Progress& progress) {
  const std::string& path = request.input_path;
  if (is_nc_file(path) || suffix_of(path) == ".csv") {
    return Error{
        .code = ErrorCode::usage,
        .file = path,
        .cause = "it names no lathe and no tool",
        .remedy = "Make a job of it with `runnel convert --lathe L --tool T -o NAME.rjob`."};
  }
  if (suffix_of(path) != ".rjob") {
    return std::optional<CutSimulation>();
  }
  RUNNEL_TRY(const StoredJob stored, read_rjob(path, progress));
  if (!std::holds_alternative<Shaping>(stored.job.process)) {
    return std::optional<CutSimulation>();
  }
  RUNNEL_TRY(CutSimulation simulation,
             in_file(path, simulate_cutting_job(stored.job, request, progress)));
  return std::optional(std::move(simulation));
}

Json json_of(const CutSimulation& simulation) {
  Json levels = Json::array();
  for (const CutLevel& level : simulation.levels) {
    levels.push_back({{"tool", simulation.tools[level.tool - 1]},
                      {"depth_um", level.typical.depth_um},
                      {"width_um", level.typical.width_um},
                      {"section_um2", level.typical.area_um2},
                      {"at_mm", drawn_place_json(level.typical.at_mm, simulation.slide)},
                      {"least_width_um", level.least_width_um},
                      {"most_width_um", level.most_width_um},
                      {"sections", level.sections}});
  }
  Json json{{"input", simulation.input_path},
            {"simulated", true},
            {"process", "cut"},
            {"depth_um", levels.front().at("depth_um")},
            {"width_um", levels.front().at("width_um")},
            {"section_um2", levels.front().at("section_um2")},
            {"levels", levels},
            {"facing", nullptr},
            {"against_drawing", nullptr},
            {"picture", text_or_null(simulation.picture_path)}};
  if (const auto& facing = simulation.facing) {
    json["facing"] = {{"tool", simulation.tools[facing->tool - 1]},
                      {"radii_mm", {facing->inner_radius_mm, facing->outer_radius_mm}},
                      {"feed_um_per_turn", facing->feed_um_per_turn},
                      {"ridge_nm", facing->ridge_nm}};
  }
  if (simulation.comparison) {
    json["against_drawing"] = comparison_json(*simulation.comparison, simulation.slide);
  }
  return json;
}

}  // namespace runnel
