#pragma once

#include "cli/text/table.hpp"
#include "production/printing/print_checks.hpp"

namespace runnel {

// A summary's rows for the ports and the count of channels.
[[nodiscard]] TableRows network_rows(const ChannelNetwork& network);

// A blank line and a table of the longest channels. Empty if there is none.
[[nodiscard]] std::string channel_table_text(const std::vector<Channel>& channels,
                                             const FlowOptions& flow);

// The survey of each part, and where the report went. Empty if neither was asked for.
[[nodiscard]] std::string checked_print_text(const CheckedPrint& checked);

}  // namespace runnel
