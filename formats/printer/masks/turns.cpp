#include "formats/printer/masks/turns.hpp"

#include <algorithm>

#include "formats/printer/masks/rows.hpp"
#include "job/mask_limit.hpp"

namespace runnel {
namespace {

struct GreyUntil {
  std::uint8_t grey = 0;
  int end = 0;
};

// The grey at a column, and where it ends. Drops the runs that end before that column.
GreyUntil grey_from(MaskRow& row, int column, int width_px) {
  while (!row.empty() && row.front().end <= column) {
    row = row.subspan(1);
  }
  if (row.empty()) {
    return {0, width_px};
  }
  const PixelRun& run = row.front();
  return run.begin <= column ? GreyUntil{run.grey, run.end} : GreyUntil{0, run.begin};
}

// Calls visit(row, begin, end, grey above) for the pixels that differ from the one above, in a dark
// row below the mask too. So the cost follows the outline.
template <typename Visit>
void for_each_change_downwards(const Mask& mask, Visit visit) {
  const int width_px = mask.width_px();
  std::vector<MaskRow> rows = runs_by_row(mask);
  rows.emplace_back();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    MaskRow above = row == 0 ? MaskRow() : rows[row - 1];
    MaskRow here = rows[row];
    for (int column = 0; column < width_px;) {
      const GreyUntil before = grey_from(above, column, width_px);
      const GreyUntil now = grey_from(here, column, width_px);
      const int end = std::min(before.end, now.end);
      if (before.grey != now.grey) {
        visit(static_cast<std::uint16_t>(row), column, end, before.grey);
      }
      column = end;
    }
  }
}

Mask transposed_mask(const Mask& mask) {
  std::vector<std::uint16_t> unchanged_since(static_cast<std::size_t>(mask.width_px()));
  std::vector<PixelRun> runs;
  for_each_change_downwards(mask, [&](std::uint16_t row, int begin, int end, std::uint8_t above) {
    for (int column = begin; column < end; ++column) {
      if (above != 0) {
        runs.push_back({static_cast<std::uint16_t>(column), unchanged_since[column], row, above});
      }
      unchanged_since[column] = row;
    }
  });
  std::ranges::sort(runs, {}, [](const PixelRun& run) { return std::pair(run.row, run.begin); });
  Mask transposed(mask.height_px(), mask.width_px());
  transposed.reserve(runs.size());
  for (const PixelRun& run : runs) {
    transposed.add(run.row, run.begin, run.end, run.grey);
  }
  return transposed;
}

}  // namespace

Mask mirrored_mask(const Mask& mask, bool in_x, bool in_y) {
  const int width_px = mask.width_px();
  const std::vector<MaskRow> rows = runs_by_row(mask);
  Mask mirrored(width_px, mask.height_px());
  mirrored.reserve(mask.runs().size());
  for (int row = 0; row < mask.height_px(); ++row) {
    const MaskRow runs = rows[in_y ? mask.height_px() - 1 - row : row];
    for (std::size_t index = 0; index < runs.size(); ++index) {
      const PixelRun& run = runs[in_x ? runs.size() - 1 - index : index];
      mirrored.add(row, in_x ? width_px - run.end : run.begin,
                   in_x ? width_px - run.begin : run.end, run.grey);
    }
  }
  return mirrored;
}

Mask to_portrait(const Mask& landscape) {
  return mirrored_mask(transposed_mask(landscape), true, false);
}

Result<Mask> from_portrait(const Mask& portrait) {
  std::size_t runs = 0;
  for_each_change_downwards(portrait, [&](std::uint16_t, int begin, int end, std::uint8_t above) {
    runs += above != 0 ? end - begin : 0;
  });
  if (runs > max_mask_runs) {
    return too_many_mask_runs();
  }
  return transposed_mask(mirrored_mask(portrait, true, false));
}

}  // namespace runnel
