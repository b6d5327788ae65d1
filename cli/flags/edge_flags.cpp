#include "cli/flags/edge_flags.hpp"

#include <fmt/core.h>

#include "cli/flags/noted_flags.hpp"

namespace runnel {
namespace {

void add_mask_edge_flags(NotedFlags flags, EdgeOptions& options) {
  flags.choice("aa", {{"on", true}, {"off", false}},
               "Grey each pixel by the area covered (default: off)", options.anti_alias);
  flags.whole("min-aa", "GREY", "The faintest grey; under half of it is dark", options.min_aa);
  flags.choice("border", {{"off", Border::off}, {"on", Border::on}, {"slope", Border::slope}},
               "A grey pixel around all walls, or only sloped ones", options.border);
  flags.whole("border-grey", "GREY", fmt::format("Its grey (default: {})", default_border_grey),
              options.border_grey);
  flags.toggle("pixel-shift", "Expose each layer twice, the second time shifted",
               options.pixel_shift);
  flags.number("xy-offset", "UM", "Move walls outwards; below 0 widens channels",
               options.xy_offset_um);
  flags.number("bottom-offset", "UM", "Shrink the bottom layers by this", options.bottom_offset_um);
}

void add_light_and_lift_flags(NotedFlags flags, LightAndLift& options) {
  flags.number("lift", "MM", "The lift after each layer (default: the printer's)", options.lift_mm);
  flags.number("lift-speed", "MM_PER_S", "The speed on the way up", options.lift_speed_mm_s);
  flags.number("retract-speed", "MM_PER_S", "The speed on the way down",
               options.retract_speed_mm_s);
  flags.number("rest", "S", "The rest before each exposure", options.rest_s);
  flags.number("bottom-rest", "S", "The same for the bottom layers", options.bottom_rest_s);
  flags.number("power", "PERCENT", "Dim the light; times grow to match", options.power_percent);
  flags.whole("drain-every", "N", "Lift out of the vat after every N layers", options.drain_every);
  flags.number("drain-lift", "MM", fmt::format("How far (default: {})", default_drain_lift_mm),
               options.drain_lift_mm);
  flags.number("drain-wait", "S",
               fmt::format("How long the resin runs off (default: {})", default_drain_wait_s),
               options.drain_wait_s);
}

}  // namespace

void add_edge_flags(CLI::App& parser, EdgeOptions& edges, LightAndLift& light_and_lift,
                    std::map<std::string, std::string>& settings) {
  add_mask_edge_flags(NotedFlags(parser, "Edges", settings), edges);
  add_light_and_lift_flags(NotedFlags(parser, "Light and lift", settings), light_and_lift);
}

}  // namespace runnel
