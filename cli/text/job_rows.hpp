#pragma once

#include "production/queue/queue.hpp"

namespace runnel {

[[nodiscard]] std::string jobs_text(const std::vector<QueuedJob>& jobs);

}  // namespace runnel
