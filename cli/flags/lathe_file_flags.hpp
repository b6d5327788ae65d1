#pragma once

#include "cli/command.hpp"
#include "cli/text/table.hpp"
#include "production/files/conversion.hpp"
#include "production/files/lathe_files.hpp"

namespace runnel {

// --lathe, --post and --feed
void add_lathe_file_flags(CLI::App& parser, LatheFileOptions& options);

[[nodiscard]] TableRows lathe_file_rows(const LatheFileSummary& summary);

[[nodiscard]] Result<Reply> convert_cut_reply(const ConvertRequest& request,
                                              const LatheFileOptions& options,
                                              const Context& context);

}  // namespace runnel
