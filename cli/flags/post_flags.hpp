#pragma once

#include "cli/command.hpp"
#include "production/cutting/posting.hpp"

namespace runnel {

// -o, --post and --report
void add_post_flags(CLI::App& parser, PostRequest& request);

}  // namespace runnel
