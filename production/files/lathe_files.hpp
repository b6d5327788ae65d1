#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cam/verify/motion_survey.hpp"
#include "core/json.hpp"
#include "core/progress.hpp"
#include "job/job.hpp"

// A user's own NC programs and point clouds.
namespace runnel {

constexpr std::size_t max_lathe_file_bytes = 1'000'000'000;
constexpr std::size_t max_converted_steps = 2'000'000;

// What such a file does not say of itself.
struct LatheFileOptions {
  std::optional<std::string> lathe;    // By default sim-lathe, but a job needs it given.
  std::vector<std::string> tools;      // From tool 1. Only a job needs them.
  std::optional<std::string> post;     // For the meaning of F, C and dwells.
  std::optional<double> feed_mm_s;     // For a point cloud.
  std::optional<double> tolerance_nm;  // Within which the planner may ease the feeds' joints.

  [[nodiscard]] bool empty() const {
    return !lathe && tools.empty() && !post && !feed_mm_s && !tolerance_nm;
  }
};

struct LatheFileSummary {
  std::string format;  // "nc", "pvt" or "csv"
  std::string lathe;
  std::string sha256;
  std::size_t lines = 0;
  MotionFacts motion;
};

// By its suffix, and for a .csv by its first lines, since a drawing may be one too.
[[nodiscard]] bool is_lathe_file(const std::string& path);

[[nodiscard]] Result<LatheFileSummary> summarise_lathe_file(const std::string& path,
                                                            const LatheFileOptions& options,
                                                            std::vector<Warning>& warnings,
                                                            const Progress& progress);

struct LatheFileJob {
  Job job;
  LatheFileSummary summary;
};

// Each move stays as it is written. A point cloud is entered and left along Z.
[[nodiscard]] Result<LatheFileJob> job_from_lathe_file(const std::string& path,
                                                       const LatheFileOptions& options,
                                                       std::vector<Warning>& warnings,
                                                       const Progress& progress);

[[nodiscard]] Json json_of(const LatheFileSummary& summary);

}  // namespace runnel
