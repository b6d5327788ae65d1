#pragma once

#include "cli/command.hpp"
#include "production/printing/slicing.hpp"

namespace runnel {

// The flags for the parts' pose and copies, and for the layers. Each one that is given also goes
// into the request's settings. The request must outlive the parser.
void add_plate_flags(CLI::App& parser, SliceRequest& request);

}  // namespace runnel
