#pragma once

#include "job/job.hpp"
#include "production/simulation/simulation.hpp"

// What a simulation starts from.
namespace runnel {

// A printer file becomes a job too.
[[nodiscard]] Result<Job> job_to_simulate(const SimulateRequest& request, const Progress& progress,
                                          std::vector<Warning>& warnings);

// The print with the printer and the resin that were asked for, and the resin on that printer.
[[nodiscard]] Result<Print> print_to_simulate(Print print, const SimulateRequest& request,
                                              std::vector<Warning>& warnings);

// Empty if neither the print nor the request gives a design.
[[nodiscard]] Result<Plate> design_to_compare(const Print& print, const SimulateRequest& request,
                                              const Progress& progress,
                                              std::vector<Warning>& warnings);

// "reference-clear: cure.blur_um", for each guess that bears on the cure.
[[nodiscard]] std::vector<std::string> assumed_cure_values(const Print& print);

}  // namespace runnel
