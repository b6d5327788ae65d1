#include "cli/flags/meniscus_flags.hpp"

#include "cli/flags/noted_flags.hpp"

namespace runnel {

void add_meniscus_flags(CLI::App& parser, MeniscusOptions& options,
                        std::map<std::string, std::string>& settings) {
  NotedFlags flags(parser, "Meniscus (needs a vat slide)", settings);
  flags.toggle("meniscus", "Smooth up-facing slopes with resin that is cured in air", options.on);
  flags.number("meniscus-tolerance", "UM", "The error to plan for (default: 5)",
               options.tolerance_um);
  flags.number("meniscus-lift", "MM", "To clear the vat's rim (default: 30)", options.lift_mm);
  flags.number("meniscus-wait", "S", "For the resin to settle (default: 30)", options.wait_s);
  flags.number("meniscus-exposure", "S", "In air (default: by the resin and the film's depth)",
               options.exposure_s);
}

}  // namespace runnel
