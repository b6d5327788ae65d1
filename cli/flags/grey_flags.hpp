#pragma once

#include <map>
#include <string>

#include "cli/command.hpp"
#include "slicer/grey/grey_options.hpp"

namespace runnel {

// Each flag that is given also goes into `settings`. Both must outlive the parser.
void add_grey_flags(CLI::App& parser, GreyOptions& options,
                    std::map<std::string, std::string>& settings);

}  // namespace runnel
