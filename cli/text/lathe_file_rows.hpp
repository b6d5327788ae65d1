#pragma once

#include "cli/text/table.hpp"
#include "production/cutting/posting.hpp"
#include "production/files/lathe_files.hpp"

namespace runnel {

[[nodiscard]] TableRows lathe_file_rows(const LatheFileSummary& summary);

// What was written, and what reading it back showed.
[[nodiscard]] TableRows posted_rows(const PostedCut& posted);

}  // namespace runnel
