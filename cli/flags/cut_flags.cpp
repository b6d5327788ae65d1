#include "cli/flags/cut_flags.hpp"

#include <fmt/core.h>

#include "cli/flags/post_flags.hpp"

namespace runnel {
namespace {

void add_depth_flags(CLI::App& parser, CutRequest& request) {
  NotedFlags flags(parser, "Passes", request.settings);
  DepthTarget& depth = request.depth;
  Passes& passes = request.passes;
  flags.numbers("depths", "UM,UM,...", "What each pass adds to the depth", {},
                [&depth](const Numbers& depths_um) { depth.depths_um = depths_um; });
  flags.number("depth", "UM", "Or the depth to reach, in rough and finish passes", depth.depth_um);
  flags.number("width", "UM", "Or the width that one stroke is to reach", depth.width_um);
  flags.number("rough", "UM", "The most that a rough pass takes (default: 12.5)", depth.rough_um);
  flags.number("finish", "UM", "What the finish pass takes (default: 5)", depth.finish_um);
  parser.get_option("--depths")->excludes("--depth", "--width");
  parser.get_option("--depth")->excludes("--width");
  flags.number("feed", "MM_PER_S", "The tool's speed over the work", passes.feed_mm_s);
  flags.number("finish-feed", "MM_PER_S", "Another for the last pass", passes.finish_feed_mm_s);
  flags.number("ramp", "DEG", "Enter on this slope, and not along Z", passes.ramp_deg);
  flags.number("tolerance", "NM", "The error allowed on the work (default: 10)",
               passes.tolerance_nm);
  flags.number("step", "UM", "Space points evenly, and not by the tolerance", passes.step_um);
  parser.get_option("--step")->excludes("--tolerance");
  flags.choice<bool>("tight-bends", {{"warn", false}, {"refuse", true}},
                     "Where the tool's flank would rub (default: warn)",
                     request.refuse_tight_bends);
}

}  // namespace

void add_cut_flags(CLI::App& parser, CutRequest& request) {
  parser.add_option("--lathe", request.lathe, "A built-in name or a TOML file")->type_name("LATHE");
  parser.add_option("--tool", request.tool, "A built-in name or a TOML file")->type_name("TOOL");
  add_post_flags(parser, request.output);
  parser.get_option("--output")->required(false);
  add_depth_flags(parser, request);
  NotedFlags(parser, "Set-up", request.settings)
      .numbers("tool-offset", "X,Y[,Z]", "µm to add to the readings; see `runnel calibrate tool`",
               {2, 3}, [&request](const Numbers& um) {
                 request.tool_offset_um = {um[0], um[1], um.size() > 2 ? um[2] : 0};
               });
}

void add_slide_flags(CLI::App& parser, CutRequest& request) {
  NotedFlags flags(parser, "Set-up", request.settings);
  flags.numbers("stock", "X,Y,Z", "The slide's size and thickness, in mm", {3},
                [&request](const Numbers& mm) { request.stock_mm = Vec3{mm[0], mm[1], mm[2]}; });
  flags.numbers("slide-offset", "X,Y", "Of its centre from the spindle axis at C = 0, in mm", {2},
                [&request](const Numbers& mm) { request.slide_offset_mm = {mm[0], mm[1]}; });
  flags.number("slide-turn", "DEG", "Counter-clockwise, at C = 0", request.slide_turn_deg);
  flags.numbers("slide-tilt", "X,Y", "Its face's rise along x and y at C = 0, in µm/mm", {2},
                [&request](const Numbers& rise) { request.slide_tilt_um_mm = {rise[0], rise[1]}; });
  Facing& facing = request.facing;
  flags.numbers("face", "UM,UM,...", "Face it first with tool 2, in these passes", {},
                [&facing](const Numbers& depths_um) { facing.depths_um = depths_um; });
  parser.add_option("--face-tool", request.facing_tool, "Tool 2 (default: diamond-r500)")
      ->type_name("TOOL")
      ->group("Set-up");
  flags.number("face-rpm", "RPM", "The spindle's speed (default: 2000)", facing.rpm);
  flags.number("face-feed", "UM", "For each turn of the spindle (default: 10)", facing.feed_um);
  for (const char* flag : {"--face-tool", "--face-rpm", "--face-feed"}) {
    parser.get_option(flag)->needs("--face");
  }
}

Result<void> check_cut_flags(const CutRequest& request, bool needs_depth,
                             std::string_view command) {
  for (const auto& [missing, flag] :
       {std::pair(request.lathe.empty(), "--lathe"), std::pair(request.tool.empty(), "--tool"),
        std::pair(needs_depth && request.depth.empty(), "--depths, --depth or --width"),
        std::pair(!request.settings.contains("feed"), "--feed"),
        std::pair(request.output.output_path.empty(), "--output")}) {
    if (missing) {
      return Error{.code = ErrorCode::usage,
                   .cause = fmt::format("{} is required", flag),
                   .remedy = fmt::format("See `runnel {} --help`.", command)};
    }
  }
  return {};
}

}  // namespace runnel
