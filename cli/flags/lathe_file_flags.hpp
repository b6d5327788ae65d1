#pragma once

#include "cli/command.hpp"
#include "production/files/lathe_files.hpp"

namespace runnel {

// --lathe, --post and --feed
void add_lathe_file_flags(CLI::App& parser, LatheFileOptions& options);

}  // namespace runnel
