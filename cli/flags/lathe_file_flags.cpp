#include "cli/flags/lathe_file_flags.hpp"

#include <fmt/core.h>

#include "cli/flags/post_flags.hpp"
#include "production/files/cut_conversion.hpp"
#include "production/files/motion_facts.hpp"

namespace runnel {

void add_lathe_file_flags(CLI::App& parser, LatheFileOptions& options) {
  parser.add_option("--lathe", options.lathe, "The lathe that an .nc or a .csv is for")
      ->type_name("LATHE");
  parser
      .add_option("--post", options.post, "The dialect of an .nc: a built-in name or a TOML file")
      ->type_name("POST");
  parser.add_option("--feed", options.feed_mm_s, "Over the work, for the points of a .csv")
      ->type_name("MM_PER_S");
}

TableRows lathe_file_rows(const LatheFileSummary& summary) {
  const MotionFacts& motion = summary.motion;
  return {{"Read as",
           fmt::format("{} of {}, for {}", summary.format == "csv" ? "a point cloud" : "a program",
                       counted(summary.lines, "line"), summary.lathe)},
          {"Moves", moves_text(motion)},
          {"Travel", travel_text(motion)},
          {"In the work", fmt::format("{} mm, up to {} µm deep", rounded(motion.cut_length_mm, 2),
                                      rounded(motion.depth_um, 3))},
          {"Heading", fmt::format("up to {}° off the tool's travel",
                                  fixed(motion.heading_error_deg.value, 2))},
          {"Time", fmt::format("{} at its feeds, of which {} cutting", duration_text(motion.time_s),
                               duration_text(motion.cutting_time_s))}};
}

Result<Reply> convert_cut_reply(const ConvertRequest& request, const LatheFileOptions& options,
                                const Context& context) {
  RUNNEL_TRY(const CutConversion conversion, convert_cut(request, options, context.progress));
  TableRows rows{{"From", request.input_path}};
  std::ranges::copy(
      conversion.input ? lathe_file_rows(*conversion.input) : posted_rows(conversion.posted),
      std::back_inserter(rows));
  if (conversion.posted.is_planned()) {
    rows.push_back({"A run", duration_text(conversion.summary.total_time_s) + ", predicted"});
  }
  return Reply{.text = summary_text("Wrote " + request.output_path, rows),
               .json = json_of(conversion),
               .warnings = conversion.warnings};
}

}  // namespace runnel
