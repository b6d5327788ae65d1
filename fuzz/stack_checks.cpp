#include "fuzz/stack_checks.hpp"

#include <algorithm>

#include "fuzz/target.hpp"

namespace runnel::fuzz {

void check_mask(const Mask& mask, int width_px, int height_px) {
  insist(mask.width_px() == width_px && mask.height_px() == height_px, "a mask fills its screen");
  PixelRun last;
  for (const PixelRun& run : mask.runs()) {
    insist(run.grey > 0 && run.begin < run.end && run.end <= width_px && run.row < height_px,
           "a run is lit, and on the screen");
    insist(std::pair(run.row, run.begin) >= std::pair(last.row, last.end), "runs are in order");
    last = run;
  }
}

Result<void> check_stack(const Stack& stack) {
  constexpr std::size_t most_decoded = 6;
  insist(!stack.layers.empty() && stack.layers.size() <= max_layers, "layers are within the limit");
  insist(stack.bottom_layers + stack.transition_layers <= stack.layers.size(),
         "the ramp lies within the layers");
  insist(stack.extent.width() >= 0 && stack.extent.height() >= 0, "the extent is not inside out");
  for (const Layer& layer : stack.layers) {
    const Lift& lift = layer.lift;
    for (const double value : {layer.top_mm, layer.thickness_mm, layer.exposure_s, layer.power,
                               lift.height_mm, lift.rest_s, lift.wait_s}) {
      insist(value >= 0 && value <= 1e6, "a layer's values are in range");
    }
    for (const double speed_mm_s : {lift.speed_mm_s, lift.retract_mm_s}) {
      insist(speed_mm_s == 0 || lift.height_mm / speed_mm_s < 1e12, "a lift comes to an end");
    }
    insist(layer.mask < stack.masks->count(), "a layer has a mask");
  }
  for (std::size_t index = 0; index < std::min(stack.masks->count(), most_decoded); ++index) {
    RUNNEL_TRY(const Mask mask, stack.masks->mask(index));
    check_mask(mask, stack.screen.width_px, stack.screen.height_px);
  }
  return {};
}

}  // namespace runnel::fuzz
