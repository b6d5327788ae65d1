#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "report/print_page/html.hpp"
#include "report/print_page/part_views.hpp"
#include "report/print_page/sections.hpp"
#include "report/three_digits.hpp"

namespace runnel {
namespace {

// Marks over a view. A label that would hide an earlier one is left out.
class ViewMarks {
 public:
  explicit ViewMarks(const PartView& view) : view_(view) {}

  void axes(const Box& box) {
    const Vec2 corner = view_.to_px(box.min);
    const Vec2 most_ticks = (view_.px_per_mm / 90) * Vec2{box.size().x, box.size().y};
    for (const double x_mm : axis_ticks(box.min.x, box.max.x, std::max(most_ticks.x, 2.0))) {
      lines_ += fmt::format(
          "<path class=tick d=\"M{0:.1f} {1:.1f}v8\"/><text x={0:.1f} y={2:.1f}>{3}</text>",
          view_.to_px({x_mm, 0, 0}).x, corner.y + 10, corner.y + 34, rounded(x_mm, 3));
    }
    for (const double y_mm : axis_ticks(box.min.y, box.max.y, std::max(most_ticks.y, 3.0))) {
      lines_ += fmt::format(
          "<path class=tick d=\"M{0:.1f} {1:.1f}h-8\"/><text class=end x={2:.1f} "
          "y={1:.1f}>{3}</text>",
          corner.x - 10, view_.to_px({0, y_mm, 0}).y, corner.x - 24, rounded(y_mm, 3));
    }
  }

  void channel(const Channel& channel) {
    const char* style = channel.section.open ? "open" : "roofed";
    const std::string title =
        fmt::format("Channel {}: {}, {} mm long", channel.number, size_text(channel.section),
                    rounded(channel.length_mm, 1));
    std::string points;
    Vec2 last{-9, -9};
    for (const ChannelSection& section : channel.path) {
      const Vec2 at = view_.to_px(section.centre_mm);
      if (length(at - last) > 2 || &section == &channel.path.back()) {
        points += fmt::format("{:.1f},{:.1f} ", at.x, at.y);
        last = at;
      }
    }
    lines_ += fmt::format("<polyline class={} points=\"{}\"><title>{}</title></polyline>\n", style,
                          points, title);
    if (channel.number != labelled_channel_) {
      for (const std::size_t eighths : {4, 3, 5, 2, 6}) {
        if (label(view_.to_px(channel.path[channel.path.size() * eighths / 8].centre_mm), style,
                  std::to_string(channel.number), title)) {
          labelled_channel_ = channel.number;
          break;
        }
      }
    }
  }

  void port(const Port& port, std::size_t number) {
    const Vec2 at = view_.to_px(port.at_mm);
    const double radius_px = std::clamp(port.diameter_mm / 2 * view_.px_per_mm, 8.0, 48.0);
    lines_ += fmt::format("<circle class=mouth cx={:.1f} cy={:.1f} r=\"{:.1f}\"/>", at.x, at.y,
                          radius_px);
    label(at - Vec2{0, radius_px + 4}, "port", fmt::format("P{}", number),
          fmt::format("Port {} at {}", number, place_text(port.at_mm)));
  }

  void finding(const Finding& finding, std::size_t index, Vec3 shift_mm) {
    constexpr std::size_t most_marked = 200;
    for (std::size_t place = 0; place < std::min(finding.places_mm.size(), most_marked); ++place) {
      const Vec2 at = view_.to_px(finding.places_mm[place] + shift_mm);
      rings_ += fmt::format("<circle class=fault cx={:.1f} cy={:.1f} r=\"9\"/>", at.x, at.y);
      for (const Vec2 aside : {Vec2{18, -18}, Vec2{-18, -18}, Vec2{18, 18}, Vec2{-18, 18}}) {
        if (place >= 6 ||
            label(at + aside, "warn", finding_letter(index), html_escaped(finding.warning.cause))) {
          break;
        }
      }
    }
  }

  [[nodiscard]] std::string svg() const { return lines_ + rings_ + labels_; }

 private:
  bool label(Vec2 at, const char* style, const std::string& text, const std::string& title) {
    if (std::ranges::any_of(taken_, [&](Vec2 other) { return length(other - at) < 30; })) {
      return false;
    }
    taken_.push_back(at);
    labels_ += fmt::format(
        "<g class=\"label {0}\"><title>{1}</title><circle cx={2:.1f} cy={3:.1f} r=\"14\"/>"
        "<text x={2:.1f} y={3:.1f}>{4}</text></g>\n",
        style, title, at.x, at.y, text);
    return true;
  }

  const PartView& view_;
  std::string lines_;
  std::string rings_;
  std::string labels_;
  std::vector<Vec2> taken_;
  std::size_t labelled_channel_ = 0;
};

std::string part_marks(const PrintPage& page, const SurveyedPart& part, const PartView& view) {
  const Plate& plate = *page.sliced.plate;
  const Box box = bounds(plate[part.part].mesh);
  ViewMarks marks(view);
  marks.axes(box);
  for (std::size_t index = 0; index < page.findings.size(); ++index) {
    const Finding& finding = page.findings[index];
    if (finding.part + 1 - plate[finding.part].copy == part.part) {
      marks.finding(finding, index, box.min - bounds(plate[finding.part].mesh).min);
    }
  }
  for (std::size_t index = 0; index < part.network.ports.size(); ++index) {
    marks.port(part.network.ports[index], index + 1);
  }
  for (const Channel& channel : part.network.channels) {
    marks.channel(channel);
  }
  return marks.svg();
}

Result<std::string> view_figure(const PartView& view, const std::string& marks,
                                const char* description, const char* caption) {
  RUNNEL_TRY(const std::string png, encode_png(view.image));
  return fmt::format(
      "<figure><svg class=view viewBox=\"0 0 {0} {1}\" role=img aria-label=\"{2}\"><image "
      "width={0} "
      "height={1} href=\"{3}\"/>\n{4}</svg><figcaption>{2}.{5}</figcaption></figure>\n",
      view.image.width, view.image.height, description, png_data_url(png), marks, caption);
}

Result<std::string> part_figures(const PrintPage& page, const SurveyedPart& part) {
  const Mesh& mesh = (*page.sliced.plate)[part.part].mesh;
  const Vec3 size_mm = bounds(mesh).size();
  const bool paired = size_mm.x < 1.6 * size_mm.y || page.parts.size() > 4;
  const int width_px = paired ? 800 : 1600;
  const PartView above = see_through_view(mesh, width_px, 800);
  RUNNEL_TRY(const std::string first,
             view_figure(above, part_marks(page, part, above),
                         "From above and see-through, in mm from the middle of the plate",
                         " <span class=\"key roofed\">roofed channel</span> <span class=\"key "
                         "open\">open channel</span> <span class=\"key port\">port</span> <span "
                         "class=\"key warn\">warning</span>"));
  RUNNEL_TRY(const std::string second, view_figure(shaded_view(mesh, width_px, paired ? 800 : 620),
                                                   "", "As it stands on the plate", ""));
  return fmt::format("<div class={}>\n{}{}</div>\n", paired ? "pair" : "pile", first, second);
}

std::vector<std::string> channel_cells(std::span<const Channel> equals,
                                       const FlowOptions& options) {
  const Channel& channel = equals.front();
  const ChannelSection& section = channel.section;
  const Vec3 at_mm = channel.middle_mm();
  const char* lid = section.open ? "open" : "roofed";
  std::vector<std::string> cells{
      fmt::format("<b class=\"badge {}\">{}</b>{}", lid, channel.number,
                  equals.size() > 1 ? fmt::format(" × {}", equals.size()) : ""),
      fmt::format("{}, {}", lid,
                  section.shape == SectionShape::other ? "irregular" : name_of(section.shape)),
      size_text(section),
      fixed(channel.length_mm, 1),
      fmt::format("{}, {}, {}", fixed(at_mm.x, 1), fixed(at_mm.y, 1), fixed(at_mm.z, 2)),
      fixed(1000 * section.hydraulic_diameter_mm(), 0),
      three_digits(resistance_pa_min_ul(channel, options))};
  if (const std::optional<ChannelFlow> flow = flow_through(channel, options)) {
    cells.push_back(three_digits(flow->speed_mm_s));
    cells.push_back(flow->reynolds > highest_laminar_reynolds
                        ? "<mark>" + three_digits(flow->reynolds) + "</mark>"
                        : three_digits(flow->reynolds));
    cells.push_back(three_digits(flow->pressure_drop_pa));
  }
  return cells;
}

std::string channel_table(const std::vector<Channel>& channels, const FlowOptions& options) {
  if (channels.empty()) {
    return "<h3>Channels</h3><p class=hint>None was found.\n";
  }
  std::vector<HtmlColumn> columns{{"Channel", "and how many", true}, {"Kind", "", true},
                                  {"Section", "width x height"},     {"Length", "mm"},
                                  {"Middle", "X, Y, Z in mm"},       {"Hydraulic Ø", "µm"},
                                  {"Resistance*", "Pa per µl/min"}};
  std::string flow = "each µl/min";
  if (options.flow_ul_min) {
    columns.insert(columns.end(),
                   {{"Speed*", "mm/s"}, {"Reynolds*", "highest"}, {"Pressure drop*", "Pa"}});
    flow = rounded(*options.flow_ul_min, 4) + " µl/min";
  }
  std::vector<std::vector<std::string>> rows;
  for (const std::span<const Channel> equals : by_number(channels)) {
    rows.push_back(channel_cells(equals, options));
  }
  return fmt::format(
      "<h3>Channels</h3>\n{}<p class=hint>* Predicted for {} through each channel as it is drawn, "
      "in laminar flow of a fluid of {} mPa·s and {} g/ml. An open channel is taken as closed by "
      "a lid. Chambers, junctions and stretches under three diameters long are not listed.{}\n",
      html_table(columns, rows), flow, rounded(options.viscosity_mpa_s, 4),
      rounded(options.density_g_ml, 4),
      options.flow_ul_min ? ""
                          : " Give <code>--flow</code> for Reynolds number and pressure drop.");
}

std::string port_table(const std::vector<Port>& ports) {
  std::vector<std::vector<std::string>> rows;
  for (const Port& port : ports) {
    const char* vertical = port.outwards.z > 0 ? "up" : "to the plate";
    rows.push_back({fmt::format("<b class=\"badge port\">P{}</b>", rows.size() + 1),
                    std::abs(port.outwards.z) > 0.7 ? vertical : "sideways",
                    fixed(port.diameter_mm, 2), fixed(port.at_mm.x, 2), fixed(port.at_mm.y, 2),
                    fixed(port.at_mm.z, 2)});
  }
  const std::vector<HtmlColumn> columns{
      {"Port", "", true}, {"Opens", "", true}, {"Mouth", "about, Ø in mm"},
      {"X", "mm"},        {"Y", "mm"},         {"Z", "mm"}};
  return rows.empty() ? "" : "<h3>Ports</h3>\n" + html_table(columns, rows);
}

}  // namespace

Result<std::string> part_section(const PrintPage& page, const SurveyedPart& part) {
  const Plate& plate = *page.sliced.plate;
  std::size_t copies = 1;
  while (part.part + copies < plate.size() && plate[part.part + copies].copy > 1) {
    ++copies;
  }
  RUNNEL_TRY(const std::string figures, part_figures(page, part));
  return fmt::format(
      "<section id=part{}><h2>{}</h2><p class=hint>{} · {}, {}{}\n{}{}{}</section>\n",
      part.part + 1, html_escaped(file_name_of(part.name)),
      size_text(bounds(plate[part.part].mesh).size()),
      counted(part.network.channels.size(), "channel"), topology_text(part.network),
      copies > 1 ? fmt::format(" · the first of {} copies", copies) : "", figures,
      channel_table(part.network.channels, page.flow), port_table(part.network.ports));
}

}  // namespace runnel
