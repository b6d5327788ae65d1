#pragma once

#include <string>

#include "formats/printer/printer_file.hpp"
#include "job/job.hpp"

namespace runnel {

constexpr const char* unknown_resin_name = "unknown-resin";

// A printer file's stack with the two profiles that a print needs. The printer is the built-in one
// that the file fits, or else is derived from the file; it supplies any motion that the file lacks.
// The resin is a stand-in whose values are all marked as assumed.
[[nodiscard]] Result<Print> print_of_file(const PrinterFile& file, const std::string& path);

// Reads a printer file as such a print, with no program yet. `warnings` is replaced by the file's.
[[nodiscard]] Result<Job> job_from_printer_file(const std::string& path, bool hashed,
                                                const Progress& progress,
                                                std::vector<Warning>& warnings);

// Refuses a layer that is too thin or thick for the printer, or above its travel.
[[nodiscard]] Result<void> check_layers_fit(const Stack& stack, const Printer& printer);

}  // namespace runnel
