#pragma once

#include <cstddef>

#include "core/error.hpp"

namespace runnel {

// For masks that are read: a small file can unpack to more runs than fit in memory.
constexpr std::size_t max_mask_runs = 50'000'000;

[[nodiscard]] inline Error too_many_mask_runs() {
  return {.code = ErrorCode::past_limit,
          .cause = "the mask has over " + std::to_string(max_mask_runs) + " runs of pixels",
          .remedy = "Slice it again without dithering."};
}

}  // namespace runnel
