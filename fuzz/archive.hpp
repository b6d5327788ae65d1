#pragma once

#include <string>
#include <string_view>

// A change to a packed ZIP would only spoil a checksum. So the fuzzer gets the members laid end to
// end, each after a line "@@ NAME", and the target packs them.
namespace runnel::fuzz {

// Bytes that do not begin with such a line stay as they are, so damaged archives are tried too.
[[nodiscard]] std::string zipped(std::string_view members);

// Without the previews, which no reader opens.
[[nodiscard]] std::string unzipped(std::string archive);

}  // namespace runnel::fuzz
