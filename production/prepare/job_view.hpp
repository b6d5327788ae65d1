#pragma once

#include "core/json.hpp"
#include "job/job.hpp"

// A job, in forms that a page can draw.
namespace runnel {

// A cut is thinned to these. A page that is busy drawing more cannot send a stop.
constexpr std::size_t max_viewed_strokes = 5000;
constexpr std::size_t max_viewed_points = 50'000;

// A print's layers, or a cut's strokes on the slide.
[[nodiscard]] Result<Json> job_view_json(const Job& job);

// A grey PNG as seen from above, so not mirrored, and cropped to the part. If that is wider or
// taller than `longest_px`, each pixel is the mean of a square of the mask's.
[[nodiscard]] Result<std::string> job_mask_png(const Job& job, std::int64_t mask, int longest_px);

// A binary STL of the parts as they lie on the plate.
[[nodiscard]] Result<std::string> job_design_stl(const Job& job);

}  // namespace runnel
