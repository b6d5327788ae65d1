#include "formats/printer/preview.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace runnel {

Preview::Preview(const Stack& stack) : stack_(stack) {
  constexpr double longer_side = 400;
  const double width_mm = std::max(stack.extent.width(), 1) * stack.screen.pitch_x_mm;
  const double height_mm = std::max(stack.extent.height(), 1) * stack.screen.pitch_y_mm;
  const double cells_per_mm = longer_side / std::max(width_mm, height_mm);
  width_ = static_cast<int>(std::ceil(width_mm * cells_per_mm));
  height_ = static_cast<int>(std::ceil(height_mm * cells_per_mm));
  heights_.resize(static_cast<std::size_t>(width_) * height_);
}

Mask Preview::shrink(const Mask& mask) const {
  const PixelBox& box = stack_.extent;
  const double cells_per_px = static_cast<double>(width_) / std::max(box.width(), 1);
  const auto cell_of = [&](int column) {
    return std::clamp(static_cast<int>((column - box.left) * cells_per_px), 0, width_);
  };
  Mask shrunk(width_, height_);
  for (int cell_row = 0; cell_row < height_; ++cell_row) {
    const int row = box.top + (2 * cell_row + 1) * box.height() / (2 * height_);
    for (auto run = std::ranges::lower_bound(mask.runs(), row, {}, &PixelRun::row);
         run != mask.runs().end() && run->row == row; ++run) {
      shrunk.add(cell_row, cell_of(run->begin), cell_of(run->end), 255);
    }
  }
  return shrunk;
}

void Preview::add(const Mask& shrunk, std::size_t layer) {
  const std::vector<Layer>& layers = stack_.layers;
  if (layer + 1 < layers.size() && layers[layer + 1].mask == layers[layer].mask) {
    return;  // The next layer covers this one.
  }
  const double shade = 254 * layers[layer].top_mm / std::max(layers.back().top_mm, 1e-9);
  const auto height = static_cast<std::uint8_t>(1 + std::clamp(shade, 0.0, 254.0));
  for (const PixelRun& run : shrunk.runs()) {
    std::fill_n(&heights_[static_cast<std::size_t>(run.row) * width_ + run.begin],
                run.end - run.begin, height);
  }
}

Image Preview::image(int width_px, int height_px) const {
  constexpr std::array<int, 3> plate{20, 26, 36};
  constexpr std::array<int, 3> low{20, 70, 130};
  constexpr std::array<int, 3> high{190, 225, 250};
  constexpr double margin = 1.08;
  const double cells_per_px = margin * std::max(static_cast<double>(width_) / width_px,
                                                static_cast<double>(height_) / height_px);
  const auto cell_of = [&](int pixel, int pixels, int cells, bool mirrored) {
    const double offset = (pixel + 0.5 - pixels / 2.0) * cells_per_px;
    return static_cast<int>(std::floor(cells / 2.0 + (mirrored ? -offset : offset)));
  };
  Image image{.width = width_px, .height = height_px, .channels = 3};
  image.samples.reserve(3UL * width_px * height_px);
  for (int row = 0; row < height_px; ++row) {
    const int y = cell_of(row, height_px, height_, stack_.screen.mirror_y);
    for (int column = 0; column < width_px; ++column) {
      const int x = cell_of(column, width_px, width_, stack_.screen.mirror_x);
      const bool inside = x >= 0 && y >= 0 && x < width_ && y < height_;
      const int height = inside ? heights_[static_cast<std::size_t>(y) * width_ + x] : 0;
      for (std::size_t channel = 0; channel < 3; ++channel) {
        const int shade = low[channel] + (high[channel] - low[channel]) * height / 255;
        image.samples.push_back(static_cast<std::uint8_t>(height == 0 ? plate[channel] : shade));
      }
    }
  }
  return image;
}

}  // namespace runnel
