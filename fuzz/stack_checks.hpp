#pragma once

#include "job/stack.hpp"

namespace runnel::fuzz {

// Its runs must be lit, on the screen and in reading order.
void check_mask(const Mask& mask, int width_px, int height_px);

// Checks the layers, and decodes the first few masks.
Result<void> check_stack(const Stack& stack);

}  // namespace runnel::fuzz
