#pragma once

#include <CLI/CLI.hpp>

namespace runnel {

// Makes every flag of this command that takes one number read it alike: 0,5 is 0.5, 011 is 11, and
// 5,000 is refused. Such a flag is known by the unit that its help shows for the value.
void settle_typed_numbers(CLI::App& parser);

}  // namespace runnel
