#include <algorithm>
#include <unordered_map>

#include "geometry/drawing/tidy/point_tree.hpp"
#include "geometry/drawing/tidy/tidy.hpp"

// Where two pieces overlap, they do so from an end of one to an end of one. So each piece is cut at
// the ends that lie on it, and a stretch is dropped if an earlier one runs between the same two.
namespace runnel {
namespace {

constexpr double overlap_reach_mm = 1e-4;
// A branch that leaves along a tangent is near for a while, but not parallel.
constexpr double overlap_sine = 2e-4;

class OverlapFinder {
 public:
  explicit OverlapFinder(const std::vector<Vec2>& ends)
      : corner_of_end_(welded_points(ends, overlap_reach_mm)),
        corners_(number_corners(ends, corner_of_end_)),
        tree_(corners_),
        work_left_(20 * static_cast<std::int64_t>(ends.size()) + 2'000'000) {
    covered_.reserve(ends.size() / 2);
  }

  // The ranges of shares that no earlier piece covers. Pieces come in the order of their ends.
  // Once the finder is overworked, its answers mean nothing.
  std::vector<std::pair<double, double>> take(const DrawnPiece& piece) {
    if (overworked()) {
      return {};
    }
    const std::vector<Stop> stops = stops_on(piece);
    std::vector<std::pair<double, double>> fresh;
    for (std::size_t at = 1; at < stops.size(); ++at) {
      if (stops[at - 1].corner != stops[at].corner) {  // Too short to judge otherwise.
        last_was_fresh_ = claim(piece, stops[at - 1], stops[at]);
      }
      if (!last_was_fresh_) {
        continue;
      }
      if (!fresh.empty() && fresh.back().second == stops[at - 1].share) {
        fresh.back().second = stops[at].share;
      } else {
        fresh.emplace_back(stops[at - 1].share, stops[at].share);
      }
    }
    return fresh;
  }

  void begin_chain() { last_was_fresh_ = true; }
  [[nodiscard]] bool overworked() const { return work_left_ < 0; }

 private:
  struct Stop {
    double share = 0;
    std::uint32_t corner = 0;
  };

  // Turns each end's leader into an index in the list that is returned.
  static std::vector<Vec2> number_corners(const std::vector<Vec2>& ends,
                                          std::vector<std::uint32_t>& leaders) {
    std::vector<Vec2> corners;
    for (std::size_t end = 0; end < ends.size(); ++end) {
      if (leaders[end] == end) {
        leaders[end] = static_cast<std::uint32_t>(corners.size());
        corners.push_back(ends[end]);
      } else {
        leaders[end] = leaders[leaders[end]];
      }
    }
    return corners;
  }

  std::vector<Stop> stops_on(const DrawnPiece& piece) {
    const std::uint32_t first = corner_of_end_[next_end_++];
    const std::uint32_t last = corner_of_end_[next_end_++];
    std::vector<Stop> stops{{0, first}, {1, last}};
    tree_.for_each_along(piece, overlap_reach_mm, [&](std::uint32_t corner) {
      const double share =
          corner == first || corner == last ? 0 : piece.nearest_share(corners_[corner]);
      if (share > 1e-9 && share < 1 - 1e-9) {
        stops.push_back({share, corner});
      }
    });
    std::ranges::sort(stops, {}, &Stop::share);
    work_left_ -= std::ssize(stops);
    return stops;
  }

  bool claim(const DrawnPiece& piece, Stop from, Stop to) {
    const std::uint64_t key =
        std::uint64_t{std::min(from.corner, to.corner)} << 32 | std::max(from.corner, to.corner);
    const double middle = (from.share + to.share) / 2;
    for (auto [rival, end] = covered_.equal_range(key); rival != end; ++rival) {
      --work_left_;
      const DrawnPiece& other = *rival->second;
      const double share = other.nearest_share(piece.at(middle));
      if (length(other.at(share) - piece.at(middle)) <= overlap_reach_mm &&
          std::abs(cross(other.tangent(share), piece.tangent(middle))) <= overlap_sine) {
        return false;
      }
    }
    covered_.emplace(key, &piece);
    return true;
  }

  std::vector<std::uint32_t> corner_of_end_;
  std::vector<Vec2> corners_;
  PointTree tree_;
  std::int64_t work_left_;
  std::unordered_multimap<std::uint64_t, const DrawnPiece*> covered_;
  std::size_t next_end_ = 0;
  bool last_was_fresh_ = true;
};

// What is left of an open chain.
void keep_uncovered(const Chain& chain, OverlapFinder& finder, std::vector<Chain>& kept,
                    IgnoredTally& ignored) {
  const std::size_t first = kept.size();
  bool whole = true;
  finder.begin_chain();
  for (const DrawnPiece& piece : chain.pieces) {
    const auto ranges = finder.take(piece);
    whole = whole && ranges.size() == 1 && ranges[0] == std::pair(0.0, 1.0);
    for (const auto& [from, to] : ranges) {
      const DrawnPiece part = piece.part(from, to);
      if (part.from_mm == part.to_mm) {
        continue;
      }
      if (kept.size() == first || kept.back().end_mm() != part.from_mm) {
        kept.push_back({.layer = chain.layer,
                        .width_mm = chain.width_mm,
                        .band = chain.band,
                        .shape = chain.shape,
                        .place = chain.place});
      }
      kept.back().pieces.push_back(part);
    }
  }
  if (!whole) {
    ignored.add(kept.size() == first ? "duplicate" : "overlap", chain.place);
  }
}

}  // namespace

Result<void> drop_overlaps(std::vector<Chain>& chains, IgnoredTally& ignored,
                           const Progress& progress) {
  if (std::ranges::all_of(chains, &Chain::closed)) {
    return {};
  }
  std::ranges::stable_sort(chains, {}, [](const Chain& chain) {
    return std::tuple(!chain.closed, -chain.width_mm, chain.shape);
  });
  std::vector<Vec2> ends;
  for (const Chain& chain : chains) {
    for (const DrawnPiece& piece : chain.pieces) {
      ends.insert(ends.end(), {piece.from_mm, piece.to_mm});
    }
  }
  OverlapFinder finder(ends);
  std::vector<Chain> kept;
  for (Chain& chain : chains) {
    RUNNEL_CHECK(progress.check());
    if (!chain.closed) {
      keep_uncovered(chain, finder, kept, ignored);
      continue;
    }
    for (const DrawnPiece& piece : chain.pieces) {
      finder.take(piece);
    }
    kept.push_back(std::move(chain));  // Its pieces stay where the finder saw them.
  }
  if (finder.overworked()) {
    return Error{.code = ErrorCode::past_limit,
                 .cause = "too many pieces lie partly on top of each other",
                 .remedy = "Remove the overlaps in the CAD program (OVERKILL in AutoCAD)."};
  }
  chains = std::move(kept);
  return {};
}

}  // namespace runnel
