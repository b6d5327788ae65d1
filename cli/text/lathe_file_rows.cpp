#include "cli/text/lathe_file_rows.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "production/files/motion_facts.hpp"

namespace runnel {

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
