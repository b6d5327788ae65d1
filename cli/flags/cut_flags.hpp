#pragma once

#include "cli/flags/noted_flags.hpp"
#include "production/cutting/cut_request.hpp"

namespace runnel {

// The lathe, the tool, the passes and the output. The parser demands none of them, since `cam`
// shares them with its patterns: check_cut_flags does.
void add_cut_flags(CLI::App& parser, CutRequest& request);

// How the slide is mounted, and facing.
void add_slide_flags(CLI::App& parser, CutRequest& request);

[[nodiscard]] Result<void> check_cut_flags(const CutRequest& request, bool needs_depth,
                                           std::string_view command);

}  // namespace runnel
