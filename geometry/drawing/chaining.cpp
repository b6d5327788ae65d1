#include "geometry/drawing/chaining.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/text.hpp"
#include "geometry/drawing/curves/biarcs.hpp"
#include "geometry/drawing/tidy/point_tree.hpp"
#include "geometry/drawing/tidy/tidy.hpp"

namespace runnel {
namespace {

// Of the tolerance. The rest is for merging, and for dropping pieces too short to have a direction.
constexpr double fitting_share = 0.8;
constexpr double shortest_piece_mm = 1e-7;
// Ends that are drawn exactly one gap apart are joined, however they were rounded.
constexpr double rounding_slack = 1.001;

void move_chains(std::vector<Chain> from, std::vector<Chain>& to) {
  to.insert(to.end(), std::move_iterator(from.begin()), std::move_iterator(from.end()));
}

Result<std::vector<DrawnPiece>> fitted_pieces(const Mark& mark, const ChainingOptions& options,
                                              const Progress& progress) {
  std::vector<DrawnPiece> pieces;
  pieces.reserve(mark.spans.size());
  const auto append = [&](const DrawnPiece& piece) {
    if (length(piece.to_mm - piece.from_mm) >= shortest_piece_mm) {
      append_connected(pieces, piece, std::max(options.gap_mm, options.tolerance_mm));
    }
  };
  for (const CurveSpan& span : mark.spans) {
    if (const auto* curve = std::get_if<Bezier>(&span)) {
      RUNNEL_CHECK(progress.check());
      std::ranges::for_each(fit_biarcs(*curve, fitting_share * options.tolerance_mm), append);
    } else {
      append(std::get<DrawnPiece>(span));
    }
    if (pieces.size() > max_drawing_pieces) {
      break;
    }
  }
  return pieces;
}

// Closes it if it is meant to be closed, unless it is one line there and back.
void settle_closure(Chain& chain, bool drawn_closed, double gap_mm) {
  const bool ends_meet =
      length(chain.end_mm() - chain.start_mm()) <= gap_mm && chain.length_mm() > 4 * gap_mm;
  if (!drawn_closed && !ends_meet) {
    return;
  }
  close_chain(chain, gap_mm);
  if (chain.pieces.size() == 2 && std::ranges::none_of(chain.pieces, &DrawnPiece::is_arc)) {
    chain.pieces.pop_back();
    chain.closed = false;
    chain.fill = FillRule::none;
  }
}

// One for each mark. Their shape numbers keep the file's order.
Result<std::vector<Chain>> fitted_chains(Sketch& sketch, const ChainingOptions& options,
                                         const Progress& progress) {
  std::vector<Chain> chains;
  std::uint32_t shape = 0;
  std::size_t count = 0;
  for (std::size_t index = 0; index < sketch.marks.size(); ++index) {
    if (index % 256 == 0) {
      RUNNEL_CHECK(progress.reach(
          "fitting", static_cast<double>(index) / static_cast<double>(sketch.marks.size())));
    }
    const Mark mark = std::move(sketch.marks[index]);
    shape += mark.same_shape ? 0 : 1;
    Chain chain{.layer = mark.layer,
                .width_mm = to_whole_nm(mark.width_mm),
                .band = sketch.widths_are_bands && to_whole_nm(mark.width_mm) > 0,
                .fill = mark.fill,
                .shape = shape,
                .place = mark.place};
    RUNNEL_TRY(chain.pieces, fitted_pieces(mark, options, progress));
    count += chain.pieces.size();
    if (count > max_drawing_pieces) {
      Error error = too_many_pieces(mark.place);
      error.remedy += " A coarser tolerance fits curves with fewer pieces.";
      return error;
    }
    if (chain.pieces.empty()) {
      sketch.ignored.add("piece without length", mark.place);
      continue;
    }
    settle_closure(chain, mark.closed, options.gap_mm);
    chains.push_back(std::move(chain));
  }
  return chains;
}

Result<void> tidy_layer(std::vector<Chain>& chains, double gap_mm, IgnoredTally& ignored,
                        const Progress& progress) {
  drop_copied_chains(chains, gap_mm, ignored);
  // Loose pieces meet closed chains only after they are joined: a loop of them may share an edge.
  std::vector<Chain> loose;
  std::vector<Chain> done;
  for (Chain& chain : chains) {
    (chain.closed ? done : loose).push_back(std::move(chain));
  }
  const bool any_loose = !loose.empty();
  const bool any_closed = !done.empty();
  RUNNEL_CHECK(drop_overlaps(loose, ignored, progress));
  std::map<std::pair<std::string, double>, std::vector<Chain>> alike;
  for (Chain& chain : loose) {
    alike[{chain.layer, chain.width_mm}].push_back(std::move(chain));
  }
  for (auto& [kind, group] : alike) {
    RUNNEL_CHECK(progress.check());
    move_chains(join_chains(std::move(group), gap_mm), done);
  }
  chains = std::move(done);
  if (any_loose && any_closed) {
    drop_copied_chains(chains, gap_mm, ignored);
    RUNNEL_CHECK(drop_overlaps(chains, ignored, progress));
  }
  return {};
}

// Free ends that were probably meant to meet.
void warn_of_near_misses(Drawing& drawing, double gap_mm) {
  std::vector<Vec2> ends;
  std::vector<const Chain*> owners;
  for (const Chain& chain : drawing.chains) {
    if (!chain.closed && chain.length_mm() > 40 * gap_mm) {
      ends.insert(ends.end(), {chain.start_mm(), chain.end_mm()});
      owners.insert(owners.end(), 2, &chain);
    }
  }
  const std::vector<std::uint32_t> leaders = welded_points(ends, 10 * gap_mm);
  for (std::size_t end = 0; end < ends.size(); ++end) {
    const double apart_mm = length(ends[end] - ends[leaders[end]]);
    if (apart_mm > gap_mm && owners[end]->layer == owners[leaders[end]]->layer) {
      drawing.warnings.push_back(
          {.code = "near_miss",
           .place = owners[end]->place,
           .cause = fmt::format("two ends near ({}, {}) mm are {} µm apart, and were not joined",
                                rounded(ends[end].x, 3), rounded(ends[end].y, 3),
                                rounded(apart_mm * 1000, 3)),
           .remedy = fmt::format("If they should meet, give a --gap above the present {} µm.",
                                 rounded(gap_mm * 1000, 3))});
      return;
    }
  }
}

}  // namespace

Result<void> check_chaining_options(const ChainingOptions& options) {
  const auto within = [](double value, double most) { return value >= 0.999e-6 && value <= most; };
  if (!within(options.tolerance_mm, 0.1)) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("curves cannot be fitted to within {:g} nm",
                                      options.tolerance_mm * 1e6),
                 .remedy = "Give a tolerance from 1 to 100000 nm."};
  }
  if (!within(options.gap_mm, 1)) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("a gap of {:g} µm is out of range", options.gap_mm * 1000),
                 .remedy = "Give one from 0.001 to 1000 µm."};
  }
  return {};
}

Result<Drawing> chain_sketch(Sketch sketch, const ChainingOptions& options,
                             const Progress& progress) {
  RUNNEL_CHECK(check_chaining_options(options));
  RUNNEL_TRY(std::vector<Chain> fitted, fitted_chains(sketch, options, progress));
  if (fitted.empty()) {
    return Error{.cause = "all its pieces are shorter than the tolerance",
                 .remedy = "Check its unit, which --units can give."};
  }
  const auto total = static_cast<double>(fitted.size());
  // What two layers share may be meant for two depths. What two colours share is drawn twice.
  std::map<std::string, std::vector<Chain>> layers;
  for (Chain& chain : fitted) {
    layers[sketch.layers_are_colours ? "" : chain.layer].push_back(std::move(chain));
  }
  Drawing drawing{.warnings = std::move(sketch.warnings)};
  for (auto& [name, chains] : layers) {
    RUNNEL_CHECK(progress.reach("chaining", static_cast<double>(drawing.chains.size()) / total));
    RUNNEL_CHECK(tidy_layer(chains, rounding_slack * options.gap_mm, sketch.ignored, progress));
    move_chains(std::move(chains), drawing.chains);
  }
  std::ranges::stable_sort(drawing.chains, {}, &Chain::shape);
  for (Chain& chain : drawing.chains) {
    merge_pieces(chain, (1 - fitting_share) * options.tolerance_mm);
  }
  drawing.ignored = sketch.ignored.list();
  warn_of_near_misses(drawing, options.gap_mm);
  return drawing;
}

}  // namespace runnel
