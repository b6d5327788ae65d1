#pragma once

#include "core/json.hpp"
#include "database/run_reader.hpp"

// Logged runs, in the form that every front end gives them. What the log does not know is null.
namespace runnel {

[[nodiscard]] Json json_of(const RunSummary& summary);
// The summary's keys, and the inputs, settings, profiles, events, notes and measurements.
[[nodiscard]] Json json_of(const RunRecord& record);

}  // namespace runnel
