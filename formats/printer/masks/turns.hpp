#pragma once

#include "job/mask.hpp"

namespace runnel {

// Reverses each row, the order of the rows, or both.
[[nodiscard]] Mask mirrored_mask(const Mask& mask, bool in_x, bool in_y);

// A quarter turn clockwise, as Prusa's printers store their masks, and its reverse.
[[nodiscard]] Mask to_portrait(const Mask& landscape);
// A few long stripes become a run for each pixel, so this refuses a result of too many.
[[nodiscard]] Result<Mask> from_portrait(const Mask& portrait);

}  // namespace runnel
