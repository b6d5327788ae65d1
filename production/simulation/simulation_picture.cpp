#include "production/simulation/simulation_picture.hpp"

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "slicer/checks/finding.hpp"

namespace runnel {
namespace {

struct PanelChoice {
  std::size_t part = 0;
  const ChannelPrediction* channel = nullptr;
};

std::vector<PanelChoice> panel_choices(const PrintSimulation& simulation) {
  std::vector<PanelChoice> choices;
  const std::optional<std::size_t> only = simulation.request.channel;
  for (std::size_t part = 0; part < simulation.parts.size(); ++part) {
    for (const ChannelPrediction* channel : distinct_channels(simulation.parts[part])) {
      if (!only || channel->channel.number == *only) {
        choices.push_back({part, channel});
      }
    }
  }
  constexpr std::size_t most_panels = 16;
  std::ranges::stable_sort(choices, {}, [](const PanelChoice& choice) {
    return choice.channel->at_narrowest.areas_mm2.intersection_over_union();
  });
  choices.resize(std::min(choices.size(), most_panels));
  std::ranges::sort(choices, {}, [](const PanelChoice& choice) {
    return std::pair(choice.part, choice.channel->channel.number);
  });
  return choices;
}

SectionPanel labelled_panel(SectionCut cut, const ChannelPrediction& channel,
                            const PartPrediction& part, bool name_part) {
  const CutMeasures& measures = channel.at_narrowest;
  SectionPanel panel{
      .title = fmt::format("Channel {}: {}", channel.channel.number, size_text(channel.narrowest)),
      .notes = {channel.closed()
                    ? "Closed"
                    : fmt::format("{}% open, {}", fixed(100 * measures.areas_mm2.open_share(), 0),
                                  size_text(measures.predicted)),
                place_text(channel.narrowest.centre_mm + part.offset_mm)},
      .cut = std::move(cut)};
  if (is_steep(channel.narrowest)) {
    panel.title += ", upright";
  }
  if (name_part) {
    panel.notes.push_back(printable(name_of(part)));
  }
  return panel;
}

}  // namespace

Result<std::vector<SectionPanel>> section_panels(const PrintSimulation& simulation,
                                                 const Plate& plate, const DoseProbe& probe,
                                                 const Progress& progress) {
  std::vector<SectionPanel> panels;
  std::optional<RayCaster> rays;
  const Mesh* cast_mesh = nullptr;
  for (const auto [index, channel] : panel_choices(simulation)) {
    RUNNEL_CHECK(progress.check());
    const PartPrediction& part = simulation.parts[index];
    if (const Mesh& first_copy = plate[index + 1 - part.copy].mesh;
        !rays || cast_mesh != &first_copy) {
      rays.emplace(first_copy);
      cast_mesh = &first_copy;
    }
    const SectionCutter cutter{probe, *rays, part.offset_mm};
    if (auto cut = cutter.cut(channel->narrowest, panel_strip_mm(channel->narrowest))) {
      panels.push_back(labelled_panel(std::move(*cut), *channel, part, plate.size() > 1));
    }
  }
  if (panels.empty()) {
    const std::optional<std::size_t> only = simulation.request.channel;
    return Error{.place = only ? "--channel" : "--picture",
                 .cause = only ? fmt::format("there is no channel {}", *only)
                               : "the design has no channel to draw",
                 .remedy = "Run it without --picture to list the channels."};
  }
  return panels;
}

std::vector<std::string> picture_captions(const PrintSimulation& simulation) {
  std::vector<std::string> captions{
      printable(fmt::format("{} on {}, each channel at its narrowest place",
                            file_name_of(simulation.request.input_path), simulation.printer)),
      printable(simulation.resin + ": " + cure_text(simulation))};
  for (const std::string& value : simulation.assumed) {
    captions.push_back("Assumed in " + printable(value));
  }
  return captions;
}

}  // namespace runnel
