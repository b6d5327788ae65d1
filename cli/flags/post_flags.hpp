#pragma once

#include "cli/command.hpp"
#include "cli/text/table.hpp"
#include "production/cutting/posting.hpp"

namespace runnel {

// -o, --post and --report
void add_post_flags(CLI::App& parser, PostRequest& request);

// What was written, and what reading it back showed.
[[nodiscard]] TableRows posted_rows(const PostedCut& posted);

}  // namespace runnel
