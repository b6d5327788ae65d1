#pragma once

#include "production/printing/slicing.hpp"

namespace runnel {

// Before a model is read: the printer, the resin and the output must all serve a meniscus.
Result<void> check_meniscus_request(const SliceRequest& request, const Print& print,
                                    bool writes_job);

[[nodiscard]] Json json_of(const MeniscusSummary& summary);

}  // namespace runnel
