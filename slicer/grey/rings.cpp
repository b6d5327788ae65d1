#include "slicer/grey/rings.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "slicer/edges/flag_range.hpp"
#include "slicer/grey/channel_void.hpp"
#include "slicer/grey/ring_choice.hpp"
#include "slicer/grey/ring_masks.hpp"
#include "slicer/runs/morphology.hpp"

namespace runnel {
namespace {

// An offset has moved the walls in the masks, and the rings follow them.
Result<std::vector<Mask>> offset_voids(const ChannelStack& channels, double offset_um,
                                       const Progress& progress) {
  const Screen& screen = channels.stack.screen;
  const auto widened = [&](double pitch_mm) {
    return static_cast<int>(std::ceil(std::max(-offset_um, 0.0) / 1000 / pitch_mm - 1e-6));
  };
  const auto as_drawn = [&](std::size_t index) -> Result<Mask> {
    const std::size_t first = *std::prev(std::ranges::upper_bound(channels.firsts, index));
    return lit_only_in_first(
        dilated(channels.voids[index], widened(screen.pitch_x_mm), widened(screen.pitch_y_mm)),
        channels.masks[channels.stack.layers[first].mask]);
  };
  return masks_made_by(channels.voids.size(), as_drawn, progress);
}

void warn_of_ring_grey(const Rings& rings, const Printer& printer, std::vector<Warning>& warnings) {
  const double light = printer.light_of(static_cast<std::uint8_t>(rings.grey));
  if (light == 0 || (light == 1 && rings.grey < 255)) {
    warnings.push_back(
        {.code = "ring_grey_rounded",
         .place = "G of --rings",
         .cause = fmt::format("{} shows grey {} as {}", printer.info.name, rings.grey,
                              light == 0 ? "black" : "white"),
         .remedy = fmt::format("Give a {} one.", light == 0 ? "lighter" : "darker")});
  }
}

void summarise_rings(const Rings& rings, bool chosen, GreySummary& summary) {
  summary.rings = rings;
  summary.rows.push_back({"Rings", fmt::format("{} beside channels and {} above them at grey {}{}",
                                               counted(rings.wall_pixels, "pixel"),
                                               counted(rings.roof_layers, "layer"), rings.grey,
                                               chosen ? ", chosen by simulation" : "")});
  summary.figures.insert(summary.figures.end(), {{"wall_pixels", rings.wall_pixels},
                                                 {"roof_layers", rings.roof_layers},
                                                 {"grey", rings.grey},
                                                 {"chosen", chosen}});
}

void summarise_forecast(const RingForecast& forecast, GreySummary& summary) {
  summary.rows.push_back(
      {"Sections",
       fmt::format("open and drawn overlap by {}, against {} with plain masks (predicted)",
                   fixed(forecast.overlap, 2), fixed(forecast.plain_overlap, 2))});
  summary.figures.insert(summary.figures.end(),
                         {{"intersection_over_union", forecast.overlap},
                          {"plain_intersection_over_union", forecast.plain_overlap}});
}

}  // namespace

Result<void> check_rings(const Rings& rings) {
  RUNNEL_CHECK(FlagRange{"LXY of --rings", 0, 1000, " pixels"}.check(rings.wall_pixels));
  RUNNEL_CHECK(FlagRange{"LZ of --rings", 0, 10000, " layers"}.check(rings.roof_layers));
  return FlagRange{"G of --rings", 1, 255}.check(rings.grey);
}

Result<void> apply_rings(const Printer& printer, const Resin& resin, const SliceOptions& options,
                         Sliced& sliced, const Progress& progress) {
  Result<CureModel> model = cure_model(printer, resin, "choosing rings");
  if (!model && !options.grey.rings) {
    model.error().remedy += " Or give their values, such as --rings 2,2,204.";
    return model.error();
  }
  Stack& stack = sliced.stack;
  RUNNEL_TRY(std::vector<Mask> voids,
             channel_voids(*sliced.plate, stack, options.grey.largest_channel_mm, progress));
  const auto draw = [&](std::size_t index) { return stack.masks->mask(index); };
  RUNNEL_TRY(std::vector<Mask> masks, masks_made_by(stack.masks->count(), draw, progress));
  const ChannelStack channels{stack, masks, voids, first_exposures(stack)};
  if (options.edges.xy_offset_um != 0) {
    RUNNEL_TRY(voids, offset_voids(channels, options.edges.xy_offset_um, progress));
  }
  RUNNEL_TRY(const std::vector<ChannelCut> cuts, channel_cuts(channels, progress));
  if (cuts.empty()) {
    sliced.warnings.push_back(no_channels_warning(options.grey));
    return {};
  }
  RUNNEL_TRY(const Rings rings, options.grey.rings
                                    ? *options.grey.rings
                                    : best_rings(channels, cuts, *model, printer, progress));
  summarise_rings(rings, !options.grey.rings, sliced.grey);
  warn_of_ring_grey(rings, printer, sliced.warnings);
  warn_of_rings(channels, cuts, model ? &*model : nullptr, rings, sliced.warnings);
  if (model) {
    summarise_forecast(forecast_rings(channels, cuts, *model, rings), sliced.grey);
  }
  stack.masks = std::make_shared<MaskList>(std::move(masks));
  RUNNEL_TRY(stack, with_rings(stack, voids, rings, printer, options.edges, progress));
  return {};
}

}  // namespace runnel
