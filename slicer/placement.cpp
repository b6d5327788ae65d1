#include "slicer/placement.hpp"

#include <numeric>

#include <fmt/core.h>

#include "core/text.hpp"
#include "slicer/orient/linear_map.hpp"

namespace runnel {
namespace {

constexpr double fit_rounding_mm = 1e-4;

Result<void> check_fit(const std::string& name, Vec3 size_mm, const Printer& printer) {
  // A machine whose axes we move must also have room to lift the last layer off the film.
  const DriverKind driver = printer.mechanics.driver;
  const bool takes_files = driver == DriverKind::none || driver == DriverKind::sdcp;
  const double lift_mm = takes_files ? 0 : printer.lift.height_mm;
  const Vec3 room_mm{printer.screen.width_mm(), printer.screen.height_mm(),
                     printer.z_travel_mm() - lift_mm};
  const Vec3 excess_mm = size_mm - room_mm;
  std::vector<std::string> directions;
  for (const auto& [direction, over_mm] :
       {std::pair("X", excess_mm.x), std::pair("Y", excess_mm.y), std::pair("Z", excess_mm.z)}) {
    if (over_mm > fit_rounding_mm) {
      directions.emplace_back(direction);
    }
  }
  if (directions.empty()) {
    return {};
  }
  return Error{.code = ErrorCode::does_not_fit,
               .file = name,
               .place = "along " + joined(directions, directions.size() == 2 ? " and " : ", "),
               .cause = fmt::format("the part does not fit: it is {}, and {} prints {}",
                                    size_text(size_mm), printer.info.name, size_text(room_mm)),
               .remedy =
                   "Turn it with --rotate, or choose a larger printer. If its size is "
                   "wrong, give --units."};
}

struct Footprint {
  Vec2 middle_mm;
  Vec2 size_mm;

  void add_to(Box& box) const {
    for (const double side : {-0.5, 0.5}) {
      box.include({middle_mm.x + side * size_mm.x, middle_mm.y + side * size_mm.y, 0});
    }
  }
};

// The places that touch a box on one of its sides: in line with its middle, or with either end.
void add_places_beside(const Footprint& other, Vec2 size_mm, double gap_mm, const Screen& screen,
                       std::vector<Vec2>& places_mm) {
  const auto whole_pixels = [](double length_mm, double pitch_mm) {
    return std::ceil(length_mm / pitch_mm - 1e-6) * pitch_mm;
  };
  const Vec2 apart_mm{whole_pixels((size_mm.x + other.size_mm.x) / 2 + gap_mm, screen.pitch_x_mm),
                      whole_pixels((size_mm.y + other.size_mm.y) / 2 + gap_mm, screen.pitch_y_mm)};
  const Vec2 slack_mm = 0.5 * (other.size_mm - size_mm);
  for (const double along : {0, -1, 1}) {
    const Vec2 slid_mm{whole_pixels(along * slack_mm.x, screen.pitch_x_mm),
                       whole_pixels(along * slack_mm.y, screen.pitch_y_mm)};
    for (const double side : {1, -1}) {
      places_mm.push_back(other.middle_mm + Vec2{side * apart_mm.x, slid_mm.y});
      places_mm.push_back(other.middle_mm + Vec2{slid_mm.x, -side * apart_mm.y});
    }
    if (length(slack_mm) < fit_rounding_mm) {
      return;
    }
  }
}

std::optional<Footprint> nearest_free_place(const std::vector<Footprint>& placed, const Box& taken,
                                            Vec2 size_mm, double gap_mm, const Screen& screen) {
  std::vector<Vec2> places_mm(1);
  for (const Footprint& other : placed) {
    add_places_beside(other, size_mm, gap_mm, screen, places_mm);
  }
  std::ranges::stable_sort(places_mm, {}, [](Vec2 at_mm) { return to_whole_nm(length(at_mm)); });
  for (const Vec2 at_mm : places_mm) {
    const Footprint footprint{at_mm, size_mm};
    Box all = taken;
    footprint.add_to(all);
    const auto too_near = [&](const Footprint& other) {
      const double least_mm = gap_mm - fit_rounding_mm;
      return std::abs(at_mm.x - other.middle_mm.x) - (size_mm.x + other.size_mm.x) / 2 < least_mm &&
             std::abs(at_mm.y - other.middle_mm.y) - (size_mm.y + other.size_mm.y) / 2 < least_mm;
    };
    if (all.size().x <= screen.width_mm() + fit_rounding_mm &&
        all.size().y <= screen.height_mm() + fit_rounding_mm &&
        std::ranges::none_of(placed, too_near)) {
      return footprint;
    }
  }
  return std::nullopt;
}

Result<void> check_position(const Box& all, Vec2 position_mm, const Screen& screen) {
  const Vec2 leeway_mm{(screen.width_mm() - all.size().x) / 2,
                       (screen.height_mm() - all.size().y) / 2};
  if (std::abs(position_mm.x) <= leeway_mm.x + fit_rounding_mm &&
      std::abs(position_mm.y) <= leeway_mm.y + fit_rounding_mm) {
    return {};
  }
  return Error{.code = ErrorCode::does_not_fit,
               .place = fmt::format("--position {},{}", position_mm.x, position_mm.y),
               .cause = "the print would reach past the screen's edge",
               .remedy = fmt::format("Stay within {} mm of the middle in X, and {} mm in Y.",
                                     rounded(leeway_mm.x, 3), rounded(leeway_mm.y, 3))};
}

}  // namespace

std::optional<std::vector<Vec2>> arrange(const std::vector<Vec2>& sizes_mm, double gap_mm,
                                         const Screen& screen) {
  std::vector<std::size_t> order(sizes_mm.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t at) { return -sizes_mm[at].x * sizes_mm[at].y; });
  std::vector<Footprint> placed;
  Box taken;
  for (const std::size_t index : order) {
    const auto footprint = nearest_free_place(placed, taken, sizes_mm[index], gap_mm, screen);
    if (!footprint) {
      return std::nullopt;
    }
    footprint->add_to(taken);
    placed.push_back(*footprint);
  }
  std::vector<Vec2> middles_mm(order.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    middles_mm[order[rank]] = placed[rank].middle_mm - Vec2{taken.centre().x, taken.centre().y};
  }
  return middles_mm;
}

Result<void> place_on_plate(Plate& plate, const Printer& printer, const PlacementOptions& options) {
  std::vector<Box> boxes;
  std::vector<Vec2> sizes_mm;
  for (const PlacedPart& part : plate) {
    const Vec3 size_mm = boxes.emplace_back(bounds(part.mesh)).size();
    RUNNEL_CHECK(check_fit(part.name, size_mm, printer));
    sizes_mm.push_back({size_mm.x, size_mm.y});
  }
  const Screen& screen = printer.screen;
  const auto middles_mm = arrange(sizes_mm, options.gap_mm, screen);
  if (!middles_mm) {
    return Error{.code = ErrorCode::does_not_fit,
                 .place = "the plate",
                 .cause = fmt::format("{} parts, {} mm apart, do not fit on {} x {} mm",
                                      plate.size(), options.gap_mm, rounded(screen.width_mm(), 3),
                                      rounded(screen.height_mm(), 3)),
                 .remedy = "Print fewer at a time, or give a smaller --spacing."};
  }
  Box all;
  for (std::size_t index = 0; index < plate.size(); ++index) {
    Footprint{(*middles_mm)[index], sizes_mm[index]}.add_to(all);
    const Vec2 to_mm = (*middles_mm)[index] + options.position_mm;
    const Box& box = boxes[index];
    move_by(plate[index], {to_mm.x - box.centre().x, to_mm.y - box.centre().y, -box.min.z});
  }
  return check_position(all, options.position_mm, screen);
}

}  // namespace runnel
