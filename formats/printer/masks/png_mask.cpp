#include "formats/printer/masks/png_mask.hpp"

#include <cstring>

#include "core/codec/png.hpp"
#include "core/codec/png_runs.hpp"
#include "job/mask_limit.hpp"

namespace runnel {
namespace {

std::size_t end_of_equal_greys(std::span<const std::uint8_t> greys, std::size_t begin) {
  constexpr std::size_t block = 32;
  std::size_t end = begin + 1;
  while (end + block <= greys.size() && std::memcmp(&greys[end - 1], &greys[end], block) == 0) {
    end += block;
  }
  while (end < greys.size() && greys[end] == greys[begin]) {
    ++end;
  }
  return end;
}

}  // namespace

std::string encode_png_mask(const Mask& mask, bool packed) {
  const int channels = packed ? 3 : 1;
  PngRunWriter png(mask.width_px() / channels, mask.height_px(), channels);
  for (const PixelRun& run : mask.runs()) {
    png.add(run.row, run.begin, run.end, run.grey);
  }
  return png.finish();
}

Result<Mask> decode_png_mask(std::string_view png, int width_px, int height_px) {
  Mask mask(width_px, height_px);
  const auto add_row = [&](int row, std::span<const std::uint8_t> greys) -> Result<void> {
    for (std::size_t begin = 0; begin < greys.size();) {
      const std::size_t end = end_of_equal_greys(greys, begin);
      mask.add(row, static_cast<int>(begin), static_cast<int>(end), greys[begin]);
      begin = end;
    }
    return mask.runs().size() > max_mask_runs ? too_many_mask_runs() : Result<void>();
  };
  RUNNEL_CHECK(read_grey_png(png, width_px, height_px, add_row));
  return mask;
}

}  // namespace runnel
