#include "job/mask.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "job/mask_limit.hpp"

namespace runnel {

PixelBox united(const PixelBox& first, const PixelBox& second) {
  if (first.empty() || second.empty()) {
    return first.empty() ? second : first;
  }
  return {std::min(first.left, second.left), std::min(first.top, second.top),
          std::max(first.right, second.right), std::max(first.bottom, second.bottom)};
}

MaskFacts measure(const Mask& mask) {
  if (mask.runs().empty()) {
    return {};
  }
  PixelBox box{mask.width_px(), mask.runs().front().row, 0, mask.runs().back().row + 1};
  std::uint64_t grey_sum = 0;
  for (const PixelRun& run : mask.runs()) {
    box.left = std::min<int>(box.left, run.begin);
    box.right = std::max<int>(box.right, run.end);
    grey_sum += std::uint64_t{run.grey} * (run.end - run.begin);
  }
  return {.lit_pixels = static_cast<double>(grey_sum) / 255,
          .run_count = mask.runs().size(),
          .box = box};
}

std::uint64_t StretchReader::screen_pixels() const {
  return static_cast<std::uint64_t>(mask_.width_px()) * mask_.height_px();
}

void StretchReader::add(std::uint8_t grey, std::uint32_t length) {
  const std::uint64_t end = position_ + length;
  if (grey != 0 && end <= screen_pixels() && mask_.runs().size() <= max_mask_runs) {
    const auto width = static_cast<std::uint64_t>(mask_.width_px());
    for (std::uint64_t row = position_ / width; row * width < end; ++row) {
      const std::uint64_t row_start = row * width;
      mask_.add(static_cast<int>(row), static_cast<int>(std::max(position_, row_start) - row_start),
                static_cast<int>(std::min(end - row_start, width)), grey);
    }
  }
  position_ = end;
}

Result<Mask> StretchReader::finish() {
  if (position_ != screen_pixels()) {
    return Error{.cause = fmt::format("the mask holds {} pixels, but the screen has {}", position_,
                                      screen_pixels()),
                 .remedy = "The file is damaged: copy it again, or make it again."};
  }
  if (mask_.runs().size() > max_mask_runs) {
    return too_many_mask_runs();
  }
  return std::move(mask_);
}

}  // namespace runnel
