#pragma once

#include <map>

#include "cli/command.hpp"
#include "slicer/smooth/meniscus_options.hpp"

namespace runnel {

void add_meniscus_flags(CLI::App& parser, MeniscusOptions& options,
                        std::map<std::string, std::string>& settings);

}  // namespace runnel
