#include "slicer/grey/auto_verdict.hpp"

#include <cmath>

#include <fmt/core.h>

#include "core/text.hpp"
#include "slicer/checks/finding.hpp"
#include "slicer/optimise/smallest_channel.hpp"
#include "slicer/predict/part_prediction.hpp"
#include "slicer/raster.hpp"

namespace runnel {
namespace {

struct LostChannel {
  ChannelSection section;
  Vec3 at_mm;
  Agreement areas_mm2;  // At the worst dose.

  [[nodiscard]] double overlap() const { return areas_mm2.intersection_over_union(); }
};

// Each channel is judged at its narrowest place, also with the dose off. The worst comes first.
Result<std::vector<LostChannel>> lost_channels(const std::vector<PartPrediction>& parts,
                                               const Sliced& sliced, const CureModel& model,
                                               const Progress& progress) {
  RUNNEL_TRY(const std::vector<DoseProbe> probes,
             probes_with_dose_off(sliced.stack, model, progress));
  std::vector<LostChannel> lost;
  std::optional<RayCaster> rays;
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const PartPrediction& part = parts[index];
    if (part.copy == 1) {
      rays.emplace((*sliced.plate)[index].mesh);
    }
    for (const ChannelPrediction& channel : part.channels) {
      RUNNEL_CHECK(progress.check());
      LostChannel worst{channel.narrowest, channel.narrowest.centre_mm + part.offset_mm,
                        channel.at_narrowest.areas_mm2};
      for (const DoseProbe& probe : probes) {
        if (const auto cut = SectionCutter{probe, *rays, part.offset_mm}.cut(worst.section)) {
          const Agreement areas_mm2 = measure(*cut).areas_mm2;
          worst.areas_mm2 =
              areas_mm2.intersection_over_union() < worst.overlap() ? areas_mm2 : worst.areas_mm2;
        }
      }
      if (worst.overlap() < least_saved_overlap) {
        lost.push_back(worst);
      }
    }
  }
  std::ranges::stable_sort(lost, {}, &LostChannel::overlap);
  return lost;
}

std::string remedy_for_lost(const ChannelSection& section, std::optional<double> smallest_mm) {
  if (!smallest_mm) {
    return "With this resin and these layers no channel of up to 1 mm can be saved. Use thinner "
           "layers, or a resin that absorbs more.";
  }
  const std::string smallest = fmt::format("The smallest square channel that can be saved is {} µm",
                                           rounded(1000 * *smallest_mm, 0));
  return section.smaller_side_mm() < *smallest_mm
             ? smallest + ": draw it at least that large, or use a resin that absorbs more."
             : smallest +
                   ", so this one suffers from its place: give it thicker walls, or move it "
                   "up out of the bottom layers.";
}

Result<void> warn_of_lost(const std::vector<LostChannel>& lost, const Printer& printer,
                          const Resin& resin, Sliced& sliced, const Progress& progress) {
  const LostChannel& worst = lost.front();
  const std::vector<Layer>& layers = sliced.stack.layers;
  const auto layer =
      std::ranges::lower_bound(layers.begin(), layers.end() - 1, worst.at_mm.z, {}, &Layer::top_mm);
  RUNNEL_TRY(const std::optional<double> smallest_mm,
             smallest_saved_channel_mm(printer, resin, layer->thickness_mm, progress));
  if (smallest_mm) {
    sliced.grey.figures.emplace_back("smallest_saved_channel_um",
                                     std::round(*smallest_mm * 1e6) / 1000);
  }
  std::vector<Vec3> places_mm(lost.size());
  std::ranges::transform(lost, places_mm.begin(), &LostChannel::at_mm);
  const Agreement& areas_mm2 = worst.areas_mm2;
  const std::string fate =
      areas_mm2.open_share() < least_saved_overlap
          ? fmt::format("only {}% of it stays open", rounded(100 * areas_mm2.open_share(), 0))
          : "its walls do not cure";
  sliced.warnings.push_back(
      finding_at(std::move(places_mm),
                 {.code = "channel_not_saved",
                  .cause = fmt::format(
                      "no greys save a channel of {}: with the dose up to 10% off, {} (predicted)",
                      size_text(worst.section), fate),
                  .remedy = remedy_for_lost(worst.section, smallest_mm)})
          .warning);
  return {};
}

Warning loose_gel_warning(const std::vector<LooseGel>& loose, const Stack& stack) {
  std::vector<Vec3> places_mm;
  for (const LooseGel& gel : loose) {
    const Vec2 at_mm = plate_place({gel.column + 0.5, gel.row + 0.5}, stack.screen);
    places_mm.push_back({at_mm.x, at_mm.y, stack.layers[gel.layer].top_mm});
  }
  return finding_at(std::move(places_mm),
                    {.code = "loose_gel",
                     .cause = fmt::format("{} nl of gel hangs on nothing after layer {}, and may "
                                          "stay on the vat's film (predicted)",
                                          rounded(1000 * loose.front().volume_mm3, 2),
                                          loose.front().layer + 1),
                     .remedy = "Join that place to the layers below it, or turn the part."})
      .warning;
}

}  // namespace

Result<void> judge_optimised(const Printer& printer, const Resin& resin, const CureModel& model,
                             const std::vector<LooseGel>& loose_gel, double largest_channel_mm,
                             Sliced& sliced, const Progress& progress) {
  RUNNEL_TRY(const DoseProbe probe, DoseProbe::of(sliced.stack, model, progress));
  RUNNEL_TRY(const auto parts, predict_parts(*sliced.plate, probe, largest_channel_mm, progress));
  if (const Agreement all = agreement_mm3(parts); all.drawn > 0) {
    sliced.grey.rows.push_back(
        {"Channels", fmt::format("{}% open, and {} in intersection over union (predicted)",
                                 rounded(100 * all.open_share(), 1),
                                 rounded(all.intersection_over_union(), 3))});
    sliced.grey.figures.insert(sliced.grey.figures.end(),
                               {{"open_share", all.open_share()},
                                {"intersection_over_union", all.intersection_over_union()}});
  }
  RUNNEL_TRY(const std::vector<LostChannel> lost, lost_channels(parts, sliced, model, progress));
  if (!lost.empty()) {
    RUNNEL_CHECK(warn_of_lost(lost, printer, resin, sliced, progress));
  }
  if (!loose_gel.empty()) {
    sliced.warnings.push_back(loose_gel_warning(loose_gel, sliced.stack));
  }
  return {};
}

}  // namespace runnel
