#include "cli/text/channel_rows.hpp"

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "report/three_digits.hpp"

namespace runnel {
namespace {

std::vector<std::string> channel_row(std::span<const Channel> equals, const FlowOptions& options) {
  const Channel& channel = equals.front();
  const ChannelSection& section = channel.section;
  const Vec3 at_mm = channel.middle_mm();
  std::vector<std::string> row{
      fmt::format("{}{}", channel.number,
                  equals.size() > 1 ? fmt::format(" (x {})", equals.size()) : ""),
      fmt::format("{} {}{}", section.open ? "open" : "roofed", size_text(section),
                  section.shape == SectionShape::other ? ", irregular" : ""),
      fixed(channel.length_mm, 1) + " mm",
      fmt::format("{}, {}, {}", fixed(at_mm.x, 1), fixed(at_mm.y, 1), fixed(at_mm.z, 2)),
      fixed(1000 * section.hydraulic_diameter_mm(), 0) + " µm"};
  if (const std::optional<ChannelFlow> flow = flow_through(channel, options)) {
    row.push_back(three_digits(flow->reynolds));
    row.push_back(three_digits(flow->pressure_drop_pa) + " Pa");
  }
  return row;
}

}  // namespace

TableRows network_rows(const ChannelNetwork& network) {
  constexpr std::size_t most_listed = 6;
  TableRows rows{{"Ports", network.ports.empty() ? "none" : std::to_string(network.ports.size())}};
  for (std::size_t index = 0; index < std::min(network.ports.size(), most_listed); ++index) {
    const Port& port = network.ports[index];
    rows.push_back({fmt::format("Port {}", index + 1),
                    fmt::format("about Ø {} mm, at {}", rounded(port.diameter_mm, 2),
                                place_text(port.at_mm))});
  }
  if (network.ports.size() > most_listed) {
    rows.push_back(
        {"", fmt::format("and {} more, which --json lists", network.ports.size() - most_listed)});
  }
  double length_mm = 0;
  for (const Channel& channel : network.channels) {
    length_mm += channel.length_mm;
  }
  rows.push_back({"Channels", network.channels.empty()
                                  ? "none"
                                  : fmt::format("{}, {} mm in all", network.channels.size(),
                                                rounded(length_mm, 1))});
  return rows;
}

std::string channel_table_text(const std::vector<Channel>& channels, const FlowOptions& flow) {
  constexpr std::size_t most_listed = 16;
  if (channels.empty()) {
    return "";
  }
  TableRows rows{{"Channel", "Section", "Length", "Middle (mm)", "Hydraulic Ø"}};
  std::string below;
  if (flow.flow_ul_min) {
    rows.front().insert(rows.front().end(), {"Reynolds*", "Pressure drop*"});
    below = fmt::format("  * Predicted for {} µl/min through each, at {} mPa·s and {} g/ml.\n",
                        rounded(*flow.flow_ul_min, 4), rounded(flow.viscosity_mpa_s, 4),
                        rounded(flow.density_g_ml, 4));
  }
  std::size_t left = channels.size();
  for (const std::span<const Channel> equals : by_number(channels)) {
    if (rows.size() <= most_listed) {
      rows.push_back(channel_row(equals, flow));
      left -= equals.size();
    }
  }
  if (left > 0) {
    below.insert(0, fmt::format("  and {}, which --json lists\n", counted(left, "shorter one")));
  }
  return "\n" + table_text(rows, "  ") + below;
}

std::string checked_print_text(const CheckedPrint& checked) {
  std::string text;
  for (const SurveyedPart& part : checked.parts) {
    text +=
        fmt::format("\n{}: {}, {}\n", printable(file_name_of(part.name)),
                    counted(part.network.channels.size(), "channel"), topology_text(part.network));
    if (checked.options.flow.flow_ul_min) {
      text += channel_table_text(part.network.channels, checked.options.flow);
    }
  }
  const std::string& report = checked.options.report_path;
  return report.empty() ? text : text + "\nWrote " + printable(report) + "\n";
}

}  // namespace runnel
