#pragma once

#include "production/cutting/posting.hpp"

namespace runnel {

// .nc, and the other suffixes that controls give their programs.
[[nodiscard]] bool is_nc_file(const std::string& path);
// The built-in post of a suffix that only PVT programs have.
[[nodiscard]] std::optional<std::string> pvt_post_named_by(const std::string& path);

// Writes the job in the format and with the post of `posted`, and fills in its hash, size and
// verification. Text is read back as it goes to the sink, so a file of any size needs little
// memory.
[[nodiscard]] Result<void> write_and_read_back(const Job& job, Sink& sink, PostedCut& posted,
                                               std::vector<Warning>& warnings,
                                               const Progress& progress);

}  // namespace runnel
