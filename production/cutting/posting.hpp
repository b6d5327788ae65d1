#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cam/verify/verifier.hpp"
#include "core/system/output_file.hpp"
#include "production/cutting/cut_summary.hpp"

namespace runnel {

struct PostRequest {
  std::string output_path;          // Its suffix picks the format: .csv, .nc or .rjob.
  std::optional<std::string> post;  // For .nc: a built-in name or a path. By default the suffix's.
  std::string report_path;          // Empty for none.
};

struct PostedCut {
  std::string output_path;
  std::string format;        // "csv", "nc" or "rjob"
  std::optional<Post> post;  // For "nc".
  std::string sha256;
  std::uint64_t bytes = 0;
  Verification verification;
  std::string report_path;

  // Runnel's planner, and not a control's, decides its motion.
  [[nodiscard]] bool is_planned() const { return format == "rjob" || (post && post->pvt); }
};

// Writes a cutting job, reads the bytes back, and only then lets them replace an older file.
class Posting {
 public:
  // Refuses a bad suffix, post or folder before any planning is done.
  [[nodiscard]] static Result<Posting> open(const PostRequest& request);

  [[nodiscard]] bool is_planned() const { return posted_.is_planned(); }

  // Adds the summary's warnings that concern this format, and its own. The report lists them all.
  [[nodiscard]] Result<PostedCut> write(const Job& job, const CutSummary& summary,
                                        std::vector<Warning>& warnings, const Progress& progress);

 private:
  void add_warnings(const CutSummary& summary, std::vector<Warning>& warnings) const;

  PostedCut posted_;
  bool post_unused_ = false;
  std::unique_ptr<OutputFile> file_;
  std::unique_ptr<OutputFile> report_;
};

// "output", "format", "post", "sha256", "verification" and "report"
[[nodiscard]] Json json_of(const PostedCut& posted);

}  // namespace runnel
