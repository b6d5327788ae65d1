#pragma once

#include <toml++/toml.h>

namespace runnel {

// TOML reads [12,5, 2,5] as four numbers. The uneven spaces show that two may be meant.
inline bool seems_to_have_decimal_commas(const toml::array& list) {
  bool tight = false;
  bool loose = false;
  for (std::size_t index = 1; index < list.size(); ++index) {
    const toml::source_position end = list[index - 1].source().end;
    const toml::source_position next = list[index].source().begin;
    if (next.line == end.line && next.column > end.column + 1) {
      loose = true;
    } else if (next.line == end.line && list[index - 1].is_integer() && list[index].is_integer()) {
      tight = true;
    }
  }
  return tight && loose;
}

}  // namespace runnel
