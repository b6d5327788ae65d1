#include "cli/flags/grey_flags.hpp"

#include <cmath>

#include "cli/flags/noted_flags.hpp"

namespace runnel {
namespace {

std::optional<Rings> parse_rings(const std::string& text) {
  std::vector<int> values;
  for (const std::string& piece : CLI::detail::split(text, ',')) {
    const std::optional<double> value = parse_number(trimmed(piece));
    if (!value || *value != std::floor(*value) || std::abs(*value) > 1e9) {
      return std::nullopt;
    }
    values.push_back(static_cast<int>(*value));
  }
  return values.size() == 3 ? std::optional(Rings{values[0], values[1], values[2]}) : std::nullopt;
}

}  // namespace

void add_grey_flags(CLI::App& parser, GreyOptions& options,
                    std::map<std::string, std::string>& settings) {
  NotedFlags flags(parser, "Grey", settings);
  flags.word("grey", joined({grey_method_names.begin(), grey_method_names.end()}, "|"),
             "How to keep channels open, or undersides true (default: off)",
             [&](const std::string& name) {
               const auto* found = std::ranges::find(grey_method_names, name);
               options.method = static_cast<GreyMethod>(found - grey_method_names.begin());
               return found != grey_method_names.end();
             });
  flags.word("even-light", "on|off", "Even the light out by the printer's map (default: off)",
             [&](const std::string& word) {
               options.even_light = word == "on";
               return options.even_light || word == "off";
             });
  flags.word("rings", "LXY,LZ,G", "Pixels beside, layers above, grey (default: chosen)",
             [&](const std::string& text) {
               options.rings = parse_rings(text);
               return options.rings.has_value();
             });
}

}  // namespace runnel
