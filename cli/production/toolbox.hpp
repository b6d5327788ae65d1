#pragma once

#include "production/batch/toolbox.hpp"

namespace runnel {

// `slice`, `cam` and `convert`, for batches. Any thread may use it.
[[nodiscard]] Toolbox command_line_toolbox();

}  // namespace runnel
