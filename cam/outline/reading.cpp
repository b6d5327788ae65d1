#include "cam/outline/reading.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cam/outline/regions/uniting.hpp"
#include "cam/outline/regions/wall_pairs.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

std::string reading_summary(const DrawingReading& reading, const outline::Shapes& shapes,
                            std::size_t wall_pairs) {
  std::vector<std::string> parts;
  if (!reading.centre_lines.empty()) {
    parts.push_back(counted(reading.centre_lines.size(), "centre line"));
  }
  std::vector<std::string> sources;
  if (const std::size_t count = shapes.nested.size() + shapes.filled.size(); count > 0) {
    sources.push_back(counted(count - wall_pairs, "outline"));
  }
  if (wall_pairs > 0) {
    sources.push_back(counted(wall_pairs, "pair") + " of loose walls");
  }
  if (!shapes.wide.empty()) {
    sources.push_back(counted(shapes.wide.size(), "line") + " wider than the tool");
  }
  if (!sources.empty()) {
    const std::size_t pillars = reading.regions.pillar_count();
    parts.push_back(fmt::format("{} as {}{}", joined(sources, " and "),
                                counted(reading.regions.loops.size() - pillars, "region"),
                                pillars > 0 ? " with " + counted(pillars, "pillar") : ""));
  }
  if (reading.chip_edge) {
    const Vec2 size_mm = bounds(*reading.chip_edge).size();
    parts.push_back(fmt::format("the chip's edge, {} x {} mm, is not cut", rounded(size_mm.x, 3),
                                rounded(size_mm.y, 3)));
  }
  return joined(parts, "; ");
}

Error open_outline_error(const Chain& chain) {
  return {.place = chain.place,
          .cause = fmt::format("an outline is open between ({}, {}) and ({}, {}) mm",
                               rounded(chain.start_mm().x, 4), rounded(chain.start_mm().y, 4),
                               rounded(chain.end_mm().x, 4), rounded(chain.end_mm().y, 4)),
          .remedy = "Close it, or use --as auto, which cuts open chains as centre lines."};
}

bool is_outline(const Chain& chain, ReadAs read_as) {
  return chain.closed &&
         (read_as == ReadAs::outline || (read_as == ReadAs::automatic && !chain.band));
}

// Nobody chooses 264.583 or 352.778 µm for a channel.
void warn_of_pen_width(const std::vector<Chain>& wide, std::vector<Warning>& warnings) {
  for (const Chain& line : wide) {
    for (const auto& [pen, per_inch] : {std::pair("1 px", 96), {"1 pt", 72}}) {
      if (!line.band && std::abs(line.width_mm - 25.4 / per_inch) < 2e-5) {
        warnings.push_back(
            {.code = "pen_width",
             .place = line.place,
             .cause = fmt::format("a line has a drawing program's usual stroke of {}, and is cut "
                                  "{} µm wide",
                                  pen, rounded(1000 * line.width_mm, 0)),
             .remedy = "Give it the channel's width, or a hairline for one pass of the tool."});
        return;
      }
    }
  }
}

}  // namespace

std::size_t Regions::pillar_count() const {
  return std::ranges::count_if(loops, [](const Chain& loop) { return loop.signed_area_mm2() < 0; });
}

double Regions::area_mm2() const {
  double sum_mm2 = 0;
  for (const Chain& loop : loops) {
    sum_mm2 += loop.signed_area_mm2();
  }
  return sum_mm2;
}

Result<DrawingReading> interpret_chains(const std::vector<Chain>& chains,
                                        const ReadingOptions& options, const Progress& progress) {
  const std::size_t edge = options.find_edge
                               ? find_chip_edge(chains, options.read_as).value_or(chains.size())
                               : chains.size();
  DrawingReading reading;
  outline::Shapes shapes;
  std::vector<Chain> lines;
  for (std::size_t index = 0; index < chains.size(); ++index) {
    const Chain& chain = chains[index];
    if (index == edge) {
      reading.chip_edge = chain;
    } else if (is_outline(chain, options.read_as)) {
      (chain.filled() ? shapes.filled : shapes.nested).push_back(chain);
    } else {
      lines.push_back(chain);
    }
  }
  const std::vector<Chain> bends = outline::close_wall_pairs(lines, shapes.nested);
  shapes.nested.insert(shapes.nested.end(), bends.begin(), bends.end());
  if (options.read_as == ReadAs::outline && !lines.empty()) {
    return open_outline_error(lines.front());
  }
  for (Chain& line : lines) {
    const bool wide = line.width_mm > options.cut_width_mm + options.tolerance_mm;
    (wide ? shapes.wide : reading.centre_lines).push_back(std::move(line));
  }
  warn_of_pen_width(shapes.wide, reading.warnings);
  RUNNEL_TRY(reading.regions, outline::unite_shapes(shapes, progress));
  reading.summary = reading_summary(reading, shapes, bends.size());
  return reading;
}

}  // namespace runnel
