#pragma once

#include "cli/command.hpp"
#include "production/cutting/drawings.hpp"

namespace runnel {

// --units and --tolerance are left to the command, where they may mean more.
inline void add_drawing_flags(CLI::App& parser, DrawingOptions& options) {
  parser.add_option("--layers", options.layers, "A drawing's layers (default: all that it shows)")
      ->type_name("NAME,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  parser
      .add_option_function<double>(
          "--gap", [&options](double gap_um) { options.gap_mm = gap_um / 1000; },
          "Join a drawing's ends that are this near (default: 1)")
      ->type_name("UM");
}

}  // namespace runnel
