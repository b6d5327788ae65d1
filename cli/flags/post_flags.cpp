#include "cli/flags/post_flags.hpp"

#include <fmt/core.h>

#include "production/files/motion_facts.hpp"

namespace runnel {

void add_post_flags(CLI::App& parser, PostRequest& request) {
  parser
      .add_option("-o,--output", request.output_path,
                  ".csv (points), .nc (G-code), .pmc or .ab (PVT), or .rjob")
      ->type_name("FILE")
      ->required();
  parser
      .add_option(
          "--post", request.post,
          "For .nc: linuxcnc (the default), fanuc-points, pmac-pvt, aerotech-pvt, or a TOML file")
      ->type_name("POST");
  parser.add_option("--report", request.report_path, "Write a set-up sheet, with pictures")
      ->type_name("FILE.html");
}

TableRows posted_rows(const PostedCut& posted) {
  const MotionFacts& motion = posted.verification.motion;
  TableRows rows;
  if (posted.post) {
    rows.push_back({"Program", posted.post->info.title +
                                   (posted.post->tried ? "" : "; untried on a machine")});
  }
  rows.push_back({"Read back", fmt::format("up to {} nm off the path and {}° off its heading",
                                           fixed(posted.verification.path_error_nm.value, 1),
                                           fixed(motion.heading_error_deg.value, 2))});
  if (posted.post && posted.post->pvt) {
    rows.push_back(
        {"Moves", fmt::format("{} of {} ms; {} in all", counted(motion.straight_feeds, "segment"),
                              posted.post->pvt->segment_ms, duration_text(motion.time_s))});
  } else {
    rows.push_back({"Moves", fmt::format("{}; {} at their feeds", moves_text(motion),
                                         duration_text(motion.time_s))});
  }
  rows.push_back({"Travel", travel_text(motion)});
  if (!posted.report_path.empty()) {
    rows.push_back({"Report", posted.report_path});
  }
  return rows;
}

}  // namespace runnel
