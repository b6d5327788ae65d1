// An input is a byte each for the code, the width and the height, and then the coded mask.

#include <numeric>

#include "core/codec/png.hpp"
#include "formats/printer/ctb/ctb.hpp"
#include "formats/printer/goo/goo.hpp"
#include "formats/printer/masks/png_mask.hpp"
#include "formats/printer/masks/turns.hpp"
#include "formats/printer/pm4u/pm4u.hpp"
#include "fuzz/sample_jobs.hpp"
#include "fuzz/stack_checks.hpp"
#include "fuzz/target.hpp"
#include "job/rjob/mask_code.hpp"

namespace runnel::fuzz {
namespace {

struct MaskCode {
  const char* name;
  std::string (*encode)(const Mask& mask);
  Result<Mask> (*decode)(std::string_view code, int width_px, int height_px);
};

Result<Mask> decode_goo_with_right_sum(std::string_view code, int width_px, int height_px) {
  std::string mended(code);
  if (mended.size() >= 2) {
    mended.back() = static_cast<char>(~std::accumulate(mended.begin() + 1, mended.end() - 1, 0U));
  }
  return decode_goo_mask(mended, width_px, height_px);
}

// A PNG has checksums too, so the library makes one of plain pixels.
Result<Mask> decode_png_of_pixels(std::string_view greys, int width_px, int height_px) {
  Image image{width_px, height_px, 1, 8, {greys.begin(), greys.end()}};
  image.samples.resize(static_cast<std::size_t>(width_px) * height_px);
  Mask mask = sure(decode_png_mask(sure(encode_png(image)), width_px, height_px));
  insist(sure(decode_png_mask(encode_png_mask(mask), width_px, height_px)) == mask,
         "our PNG holds the same pixels");
  return mask;
}

std::string plain_pixels(const Mask& mask) {
  std::string greys;
  for_each_stretch(mask, std::identity(), [&](std::uint8_t grey, std::uint32_t length) {
    greys.append(length, static_cast<char>(grey));
  });
  return greys;
}

constexpr std::array<MaskCode, 6> mask_codes{{
    {"ctb", encode_ctb_mask, decode_ctb_mask},
    {"goo", encode_goo_mask, decode_goo_with_right_sum},
    {"pm4u", encode_pm4u_mask, decode_pm4u_mask},
    {"rjob", encode_rjob_mask,
     [](std::string_view code, int width_px, int height_px) {
       return decode_rjob_mask(code, {width_px, height_px});
     }},
    {"png", [](const Mask& mask) { return encode_png_mask(mask); }, decode_png_mask},
    {"pixels", plain_pixels, decode_png_of_pixels},
}};

Result<void> read_coded_mask(std::string_view bytes) {
  if (bytes.size() < 3) {
    return Error{.cause = "it names no code and size", .remedy = "Give three bytes."};
  }
  const MaskCode& code = mask_codes[static_cast<std::uint8_t>(bytes[0]) % mask_codes.size()];
  const int width_px = static_cast<std::uint8_t>(bytes[1]) + 1;
  const int height_px = static_cast<std::uint8_t>(bytes[2]) % 64 + 1;
  RUNNEL_TRY(const Mask mask, code.decode(bytes.substr(3), width_px, height_px));
  check_mask(mask, width_px, height_px);
  insist(sure(code.decode(code.encode(mask), width_px, height_px)) == mask, "a mask comes back");
  insist(sure(from_portrait(to_portrait(mask))) == mask, "a turned mask comes back");
  return {};
}

Seeds mask_seeds() {
  const Mask mask = sure(sample_print("sim-dlp").program.masks->mask(1));
  Seeds seeds;
  for (const MaskCode& code : mask_codes) {
    const std::string start{static_cast<char>(seeds.size()), static_cast<char>(mask.width_px() - 1),
                            static_cast<char>(mask.height_px() - 1)};
    seeds.push_back({code.name, start + code.encode(mask)});
  }
  return seeds;
}

}  // namespace

FuzzTargets mask_targets() {
  return {{"mask-codes", read_coded_mask, mask_seeds}};
}

}  // namespace runnel::fuzz
