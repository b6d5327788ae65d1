#pragma once

#include "job/job.hpp"

// Tiny jobs, from which our own writers make seeds.
namespace runnel::fuzz {

// Four layers on a screen of 24 x 16 pixels, with greys. The last two share a mask.
[[nodiscard]] Job sample_print(const std::string& printer);

// A line and a bend on the simulated lathe.
[[nodiscard]] Job sample_cut();

}  // namespace runnel::fuzz
