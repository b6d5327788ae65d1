#include "cli/text/simulation_text.hpp"

#include <fmt/core.h>

#include "cli/text/table.hpp"
#include "core/text.hpp"
#include "report/three_digits.hpp"

namespace runnel {
namespace {

constexpr std::size_t most_simulated_rows = 16;

std::string percent_text(double share) {
  return fixed(100 * share, 0) + "%";
}

std::string short_place_text(Vec3 at_mm) {
  return fmt::format("{}, {}, {}", fixed(at_mm.x, 1), fixed(at_mm.y, 1), fixed(at_mm.z, 2));
}

std::vector<std::string> predicted_row(const ChannelPrediction& prediction,
                                       const PartPrediction& part, const FlowOptions& flow) {
  const Channel& channel = prediction.channel;
  const auto equals =
      std::ranges::count(part.channels, channel.number,
                         [](const ChannelPrediction& one) { return one.channel.number; });
  const double drawn_pa = resistance_pa_min_ul(channel, flow) * flow.flow_ul_min.value_or(1);
  const std::optional<double>& factor = prediction.resistance_factor;
  return {fmt::format("{}{}", channel.number, equals > 1 ? fmt::format(" (x {})", equals) : ""),
          size_text(channel.section),
          percent_text(prediction.volumes_mm3.open_share()),
          fixed(prediction.volumes_mm3.intersection_over_union(), 2),
          size_text(prediction.at_narrowest.predicted),
          short_place_text(prediction.narrowest.centre_mm + part.offset_mm),
          three_digits(drawn_pa),
          factor ? three_digits(drawn_pa * *factor) : "no flow"};
}

// If not all can be listed, the worst are.
std::string predicted_channels_text(const PartPrediction& part, const FlowOptions& flow) {
  std::vector<const ChannelPrediction*> listed = distinct_channels(part);
  if (listed.empty()) {
    return "";
  }
  std::string below;
  if (listed.size() > most_simulated_rows) {
    below = fmt::format("  and {} that keep more, which --json lists\n",
                        listed.size() - most_simulated_rows);
    std::ranges::stable_sort(listed, {}, [](const ChannelPrediction* one) {
      return one->at_narrowest.areas_mm2.intersection_over_union();
    });
    listed.resize(most_simulated_rows);
    std::ranges::sort(listed);
  }
  TableRows rows{
      {"Channel", "Drawn", "Open", "IoU", "Narrowest", "At (mm)", "Pa* drawn", "predicted"}};
  for (const ChannelPrediction* channel : listed) {
    rows.push_back(predicted_row(*channel, part, flow));
  }
  return table_text(rows, "  ") + below;
}

std::string predicted_voids_text(const std::vector<VoidPrediction>& voids) {
  TableRows rows{{"Void", "Size", "Middle (mm)", "Volume", "Open", "Liquid"}};
  for (std::size_t index = 0; index < std::min(voids.size(), most_simulated_rows); ++index) {
    const VoidPrediction& one = voids[index];
    rows.push_back({std::to_string(index + 1), size_text(one.box_mm.size()),
                    short_place_text(one.box_mm.centre()), three_digits(one.drawn_mm3) + " mm³",
                    percent_text(one.open_mm3 / one.drawn_mm3),
                    one.pieces == 0 ? "closed" : "in " + counted(one.pieces, "piece")});
  }
  std::string text = voids.empty() ? "" : "\n" + table_text(rows, "  ");
  if (voids.size() > most_simulated_rows) {
    text += fmt::format("  and {}, which --json lists\n",
                        counted(voids.size() - most_simulated_rows, "smaller one"));
  }
  return text;
}

std::string connections_text(const PortGroups& drawn, const PortGroups& predicted) {
  if (drawn.empty()) {
    return "no ports";
  }
  return drawn == predicted ? fmt::format("ports connect as drawn ({})", groups_text(drawn))
                            : fmt::format("ports connect as {} (drawn: {})", groups_text(predicted),
                                          groups_text(drawn));
}

std::string all_voids_text(const std::vector<VoidPrediction>& voids) {
  Agreement all;
  for (const VoidPrediction& one : voids) {
    all.add({one.drawn_mm3, one.open_mm3});
  }
  return voids.empty() ? "none"
                       : fmt::format("{} of {} mm³ stays open, junctions and ports included",
                                     percent_text(all.open_share()), three_digits(all.drawn));
}

TableRows simulation_rows(const PrintSimulation& simulation) {
  TableRows rows{{"Printer", simulation.printer},
                 {"Resin", simulation.resin + ": " + cure_text(simulation)}};
  if (!simulation.assumed.empty()) {
    rows.push_back({"Assumed", joined(simulation.assumed, "; ")});
  }
  if (const Agreement all = agreement_mm3(simulation.parts); all.drawn > 0) {
    rows.push_back({"Channels", fmt::format("{} of {} mm³ stays open; intersection over union "
                                            "(IoU) {}",
                                            percent_text(all.open_share()), three_digits(all.drawn),
                                            fixed(all.intersection_over_union(), 3))});
    rows.push_back({"Uncured wall", rounded(all.uncured, 4) + " mm³"});
  }
  if (simulation.design == DesignSource::masks) {
    rows.push_back({"Design", "none, so the lit pixels stand for it; --design gives channels"});
  }
  rows.push_back({"All voids", all_voids_text(simulation.voxels.voids)});
  const std::size_t loose = simulation.voxels.loose_gel.size();
  rows.push_back({"Loose gel", loose == 0 ? "none" : counted(loose, "piece")});
  return rows;
}

}  // namespace

std::string simulation_text(const PrintSimulation& simulation) {
  const SimulateRequest& request = simulation.request;
  std::string text = summary_text("Simulated " + request.input_path, simulation_rows(simulation));
  const VoxelPrediction& voxels = simulation.voxels;
  if (simulation.design == DesignSource::masks) {
    return text + predicted_voids_text(voxels.voids);
  }
  for (std::size_t index = 0; index < simulation.parts.size(); ++index) {
    const PartPrediction& part = simulation.parts[index];
    text += fmt::format(
        "\n{}: {}; {}\n", printable(name_of(part)), counted(part.channels.size(), "channel"),
        connections_text(voxels.drawn_groups[index], voxels.predicted_groups[index]));
    text += predicted_channels_text(part, request.flow);
  }
  if (agreement_mm3(simulation.parts).drawn > 0) {
    text += fmt::format("  * The pressure drop for {} µl/min through each, at {} mPa·s.\n",
                        rounded(request.flow.flow_ul_min.value_or(1), 4),
                        rounded(request.flow.viscosity_mpa_s, 4));
  }
  return request.picture_path.empty() ? text
                                      : text + "\nWrote " + printable(request.picture_path) + "\n";
}

}  // namespace runnel
