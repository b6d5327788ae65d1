#include "slicer/grey/auto_grey.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "slicer/grey/auto_verdict.hpp"
#include "slicer/grey/channel_void.hpp"
#include "slicer/optimise/optimise.hpp"

namespace runnel {
namespace {

Result<void> check_one_exposure_a_layer(const Plate& plate, const EdgeOptions& edges) {
  if (edges.pixel_shift) {
    return Error{.code = ErrorCode::usage,
                 .cause = "--grey auto places walls within a pixel itself, in one exposure a layer",
                 .remedy = "Leave out --pixel-shift."};
  }
  if (std::ranges::any_of(plate, [&](auto& part) { return part.dose != plate.front().dose; })) {
    return Error{.code = ErrorCode::usage,
                 .cause = "--grey auto plans for one dose",
                 .remedy = "Give --dose one value, and slice once for each dose."};
  }
  return {};
}

int lengthened_layers(const Stack& plain, const Stack& optimised) {
  int count = 0;
  for (std::size_t layer = 0; layer < plain.layers.size(); ++layer) {
    count += optimised.layers[layer].exposure_s > plain.layers[layer].exposure_s ? 1 : 0;
  }
  return count;
}

}  // namespace

Result<void> apply_auto_grey(const Printer& printer, const Resin& resin,
                             const SliceOptions& options, Sliced& sliced,
                             const Progress& progress) {
  const Plate& plate = *sliced.plate;
  RUNNEL_CHECK(check_one_exposure_a_layer(plate, options.edges));
  RUNNEL_TRY(CureModel model, cure_model(printer, resin, "--grey auto"));
  // --dose scales the planned light. The optimiser must not take it away again.
  model.critical_time_s *= plate.front().dose;
  RUNNEL_TRY(std::vector<Mask> voids,
             channel_voids(plate, sliced.stack, options.grey.largest_channel_mm, progress));
  if (std::ranges::all_of(voids, [](const Mask& mask) { return mask.runs().empty(); })) {
    sliced.warnings.push_back(no_channels_warning(options.grey));
    return {};
  }
  RUNNEL_TRY(DosePlan plan, plan_doses(plate, sliced.stack, model, std::move(voids),
                                       options.edges.xy_offset_um / 1000, progress));
  const bool own_times = printer.per_layer_settings && options.one_thickness_format.empty();
  RUNNEL_TRY(Optimised optimised, optimised_stack(std::move(plan), printer, own_times, progress));
  const int lengthened = lengthened_layers(sliced.stack, optimised.stack);
  sliced.stack = std::move(optimised.stack);
  sliced.grey.rows.push_back(
      {"Greys", fmt::format("optimised for {} levels, with {} exposed for longer",
                            printer.grey_levels, counted(lengthened, "layer"))});
  sliced.grey.figures.insert(sliced.grey.figures.end(), {{"grey_levels", printer.grey_levels},
                                                         {"lengthened_layers", lengthened}});
  return judge_optimised(printer, resin, model, optimised.loose_gel,
                         options.grey.largest_channel_mm, sliced, progress);
}

}  // namespace runnel
