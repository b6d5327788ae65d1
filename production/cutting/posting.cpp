#include "production/cutting/posting.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "machines/catalogue.hpp"
#include "production/files/motion_facts.hpp"
#include "production/files/read_back.hpp"
#include "production/json_values.hpp"
#include "production/notices.hpp"
#include "production/output_suffix.hpp"
#include "report/cut_page/cut_page.hpp"

namespace runnel {
namespace {

Result<std::string> cut_format_named_by(const std::string& path) {
  const std::string suffix = suffix_of(path);
  if (is_nc_file(path)) {
    return std::string("nc");
  }
  if (suffix == ".csv" || suffix == ".rjob") {
    return suffix.substr(1);
  }
  return Error{.code = ErrorCode::usage,
               .file = path,
               .cause = "its suffix names no format for a toolpath",
               .remedy =
                   "End it in .csv (points), .nc (a program), .pmc or .ab (PVT) or .rjob (for "
                   "`runnel run`)."};
}

std::vector<std::pair<std::string, std::string>> file_facts(const PostedCut& posted) {
  std::vector<std::pair<std::string, std::string>> facts{{"Name", file_name_of(posted.output_path)},
                                                         {"SHA-256", posted.sha256},
                                                         {"Size", counted(posted.bytes, "byte")}};
  if (const auto& post = posted.post) {
    facts.emplace_back("Post", fmt::format("{}: {}{}", post->info.name, post->info.title,
                                           post->tried ? "" : "; untried on its control"));
  }
  return facts;
}

}  // namespace

Result<Posting> Posting::open(const PostRequest& request) {
  Posting posting;
  PostedCut& posted = posting.posted_;
  posted = {.output_path = request.output_path, .report_path = request.report_path};
  RUNNEL_TRY(posted.format, cut_format_named_by(request.output_path));
  const std::optional<std::string> pvt_post = pvt_post_named_by(request.output_path);
  RUNNEL_TRY(Post post,
             in_file("--post", load_post(request.post.value_or(pvt_post.value_or("linuxcnc")))));
  if (pvt_post && !post.pvt) {
    return Error{.code = ErrorCode::usage,
                 .file = request.output_path,
                 .cause = fmt::format("its suffix names a PVT program, but {} writes G-code",
                                      post.info.name),
                 .remedy = "End it in .nc, or leave out --post."};
  }
  if (posted.format == "nc") {
    posted.post = std::move(post);
  }
  posting.post_unused_ = request.post && !posted.post;
  if (!request.report_path.empty()) {
    RUNNEL_CHECK(check_report_suffix(request.report_path));
    RUNNEL_TRY(posting.report_, OutputFile::create(request.report_path));
  }
  RUNNEL_TRY(posting.file_, OutputFile::create(request.output_path));
  return posting;
}

void Posting::add_warnings(const CutSummary& summary, std::vector<Warning>& warnings) const {
  const bool exact = posted_.post && (posted_.post->arcs || posted_.post->pvt);
  if (exact && summary.step_um) {
    warnings.push_back(
        {.code = "step_unused",
         .place = "--step",
         .cause = posted_.post->pvt ? "a PVT program's points are even in time"
                                    : "an .nc file holds exact lines and arcs, not points",
         .remedy = "Write .csv, or use --post fanuc-points, for evenly spaced points."});
  }
  if (post_unused_) {
    warnings.push_back({.code = "post_unused",
                        .place = "--post",
                        .cause = "only an .nc file is written by a post"});
  }
  std::ranges::copy_if(summary.warnings, std::back_inserter(warnings), [&](const Warning& warning) {
    return !exact || warning.code != point_spacing_warning;
  });
  if (posted_.post) {
    warn_of_assumed_values({posted_.post->info}, warnings);
    if (!posted_.post->tried) {
      warnings.push_back({.code = "post_untried",
                          .place = posted_.post->info.name,
                          .cause = "this post is untried on its control",
                          .remedy = "Run the program clear of the work first."});
    }
  }
  if (std::ranges::none_of(warnings, [](const Warning& warning) {
        return warning.code == point_spacing_warning || warning.code == "heading_error";
      })) {
    warn_of_heading(posted_.verification.motion, warnings);
  }
}

Result<PostedCut> Posting::write(const Job& job, const CutSummary& summary,
                                 std::vector<Warning>& warnings, const Progress& progress) {
  RUNNEL_CHECK(write_and_read_back(job, *file_, posted_, warnings, progress));
  add_warnings(summary, warnings);
  if (report_) {
    RUNNEL_CHECK(report_->write(cut_page_html({.job = job,
                                               .verification = posted_.verification,
                                               .file_name = file_name_of(posted_.output_path),
                                               .file_facts = file_facts(posted_),
                                               .total_time_s = summary.total_time_s,
                                               .warnings = warnings})));
  }
  RUNNEL_CHECK(progress.check());
  RUNNEL_CHECK(file_->commit());
  if (report_) {
    RUNNEL_CHECK(report_->commit());
  }
  return posted_;
}

Json json_of(const PostedCut& posted) {
  const Verification& verification = posted.verification;
  Json verified{{"path_error_nm", verification.path_error_nm.value},
                {"path_error_line", verification.path_error_nm.line}};
  verified.update(json_of(verification.motion));
  return {{"output", posted.output_path},
          {"format", posted.format},
          {"post", posted.post ? Json(posted.post->info.name) : Json()},
          {"sha256", posted.sha256},
          {"verification", std::move(verified)},
          {"report", text_or_null(posted.report_path)}};
}

}  // namespace runnel
