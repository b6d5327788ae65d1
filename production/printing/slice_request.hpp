#pragma once

#include <vector>

#include "production/printing/slicing.hpp"

namespace runnel {

// Refuses numbers that make no sense on any printer, naming their flags.
Result<void> check_request(const SliceRequest& request);

// For each model, the dose of each of its copies.
[[nodiscard]] Result<std::vector<std::vector<double>>> doses_by_model(const SliceRequest& request);

}  // namespace runnel
