#pragma once

#include <map>
#include <string>

#include "cli/command.hpp"
#include "slicer/edges/edge_options.hpp"
#include "slicer/exposure.hpp"

namespace runnel {

// The flags for edges, light and lift. Each one that is given also goes into `settings`, for
// Job::settings. All three must outlive the parser.
void add_edge_flags(CLI::App& parser, EdgeOptions& edges, LightAndLift& light_and_lift,
                    std::map<std::string, std::string>& settings);

}  // namespace runnel
