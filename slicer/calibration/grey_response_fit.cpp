#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/text.hpp"
#include "slicer/calibration/light_fits.hpp"

namespace runnel {
namespace {

// The logarithms of a level's share of the top one, and of its light.
struct ResponsePoint {
  double level = 0;
  double light = 0;
  double weight = 0;
};

// The nearest points that never fall and never pass white: neighbours that do are averaged.
void make_rising(std::vector<ResponsePoint>& points) {
  for (std::size_t last = 1; last < points.size(); ++last) {
    double weight = points[last].weight;
    double mean = points[last].light;
    std::size_t first = last;
    for (; first > 0 && points[first - 1].light > mean; --first) {
      weight += points[first - 1].weight;
      mean += (points[first - 1].light - mean) * points[first - 1].weight / weight;
    }
    for (std::size_t index = first; index <= last; ++index) {
      points[index].light = mean;
    }
  }
  const double white = points.back().light;
  for (ResponsePoint& point : points) {
    point.light -= white;
  }
}

// A power law from each point to the next, and the whole curve's below the first.
double response_at(const std::vector<ResponsePoint>& points, double gamma, double share) {
  if (share == 0 || share == 1) {
    return share;
  }
  const double level = std::log(share);
  const auto above = std::ranges::lower_bound(points, level, {}, &ResponsePoint::level);
  if (above == points.begin()) {
    return std::exp(above->light + gamma * (level - above->level));
  }
  const ResponsePoint& below = *std::prev(above);
  return std::exp(
      std::lerp(below.light, above->light, (level - below.level) / (above->level - below.level)));
}

std::vector<Warning> doubts_about_greys(const GreyResponseFit& fit, const PooledLight& pool) {
  std::vector<Warning> warnings;
  for (std::size_t index = 1; index < fit.greys.size(); ++index) {
    if (fit.greys[index].second.high < fit.greys[index - 1].second.low) {
      warnings.push_back({.code = "falling_response",
                          .cause = fmt::format("grey {} gives clearly less light than grey {}",
                                               fit.greys[index].first, fit.greys[index - 1].first),
                          .remedy = "The two were averaged. Check their readings."});
    }
  }
  if (const auto& [grey, light] = fit.greys.front(); light.value > 0.2) {
    warnings.push_back(
        {.code = "dark_greys_assumed",
         .cause = fmt::format("below grey {}, which gives {}% of white, the response is a guess",
                              grey, rounded(100 * light.value, 0)),
         .remedy = "Print the test with a longer --time, so that darker membranes form."});
  }
  if (pool.degrees_of_freedom == 0) {
    warnings.push_back(
        {.code = "no_repeats", .cause = "no grey was measured twice, so there are no intervals"});
  }
  return warnings;
}

}  // namespace

Result<GreyResponseFit> fit_grey_response(std::string_view sheet, const Printer& printer,
                                          const Resin* resin) {
  const SheetKey key{
      .column = {.names = {"grey", "gray"}, .units = {{"", 1}, {"level", 1}, {"value", 1}}},
      .max = 255};
  RUNNEL_TRY(const LightSheet read, read_light_sheet(sheet, {key}, resin));
  // Greys that the printer shows alike are one. What a meter reads on black is stray light.
  const int top_level = printer.grey_levels - 1;
  std::vector<LightReading> readings = read.measured();
  for (LightReading& reading : readings) {
    reading.keys[0] = std::floor(reading.keys[0] * printer.grey_levels / 256);
  }
  std::erase_if(readings, [](const LightReading& reading) { return reading.keys[0] == 0; });
  const PooledLight pool = pooled(readings);
  const auto white = pool.groups.find({1.0 * top_level});
  if (white == pool.groups.end() || std::ssize(pool.groups) < std::min(3, std::max(2, top_level))) {
    return Error{.cause = "a response needs readings of white and of at least two other greys",
                 .remedy = "Measure more of them. If they did not form, use a longer --time."};
  }
  GreyResponseFit fit{.readings = readings.size()};
  std::vector<ResponsePoint> points;
  double products = 0;
  double squares = 0;
  for (const auto& [level, group] : pool.groups) {
    const ResponsePoint& point = points.emplace_back(ResponsePoint{
        std::log(level[0] / top_level), group.mean - white->second.mean, group.count});
    fit.greys.emplace_back(std::lround(255 * level[0] / top_level),
                           pool.ratio(group, white->second));
    products += point.weight * point.level * point.light;
    squares += point.weight * point.level * point.level;
  }
  fit.gamma = products / squares;
  if (fit.gamma <= 0 || fit.greys.front().second.high >= 1) {
    return Error{.cause = "the light does not clearly grow with the grey",
                 .remedy =
                     "Check that each reading stands beside its own column's number. If it "
                     "does, the printer shows no greys: set screen.grey_levels = 2."};
  }
  make_rising(points);
  const int steps = std::min(top_level, 85);
  for (int step = 0; step <= steps; ++step) {
    fit.response.push_back(response_at(points, fit.gamma, 1.0 * step / steps));
  }
  fit.warnings = doubts_about_greys(fit, pool);
  return fit;
}

}  // namespace runnel
