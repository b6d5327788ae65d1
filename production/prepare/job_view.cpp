#include "production/prepare/job_view.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/core.h>

#include "core/codec/png.hpp"
#include "core/json_fields.hpp"
#include "job/segment.hpp"

namespace runnel {
namespace {

constexpr double viewed_turn_deg = 6;  // Between the points of an arc, if there is room for them.
constexpr std::size_t max_viewed_triangles = 1'000'000;

double to_view_digits(double value) {
  return std::round(value * 1e4) / 1e4;
}

Json print_view_json(const Print& print) {
  const Stack& stack = print.stack;
  Json layers = Json::array();
  for (const Layer& layer : stack.layers) {
    layers.push_back({{"top_mm", layer.top_mm},
                      {"thickness_mm", layer.thickness_mm},
                      {"exposure_s", layer.exposure_s},
                      {"mask", layer.mask}});
  }
  return {{"printer", print.printer.info.name},
          {"resin", print.resin.info.name},
          {"time_s", print_time_s(stack)},
          {"width_mm", std::max(stack.extent.width(), 1) * stack.screen.pitch_x_mm},
          {"height_mm", std::max(stack.extent.height(), 1) * stack.screen.pitch_y_mm},
          {"has_design", !print.design.empty()},
          {"layers", std::move(layers)}};
}

struct ViewedStroke {
  const Cut* cut = nullptr;
  std::string checkpoint;
};

// Evenly chosen ones, if they are too many.
std::vector<ViewedStroke> viewed_strokes(const Program& program, std::size_t count) {
  const std::size_t stride = (count + max_viewed_strokes - 1) / max_viewed_strokes;
  std::vector<ViewedStroke> strokes;
  std::string checkpoint;
  std::size_t index = 0;
  for (const Step& step : program.steps) {
    if (const auto* mark = std::get_if<Checkpoint>(&step)) {
      checkpoint = mark->label;
    } else if (const auto* cut = std::get_if<Cut>(&step); cut && index++ % stride == 0) {
      strokes.push_back({cut, checkpoint});
    }
  }
  return strokes;
}

int viewed_steps(const PathPiece& piece) {
  return 1 + static_cast<int>(std::abs(piece.turn_deg) / viewed_turn_deg);
}

// The least way along a stroke between two of its points. 0 if there is room for them all.
double viewed_gap_mm(const std::vector<ViewedStroke>& strokes) {
  double length_mm = 0;
  std::size_t points = strokes.size();
  for (const ViewedStroke& stroke : strokes) {
    for (const PathPiece& piece : stroke.cut->path.pieces) {
      length_mm += piece.length_mm;
      points += viewed_steps(piece);
    }
  }
  const auto inner_points = static_cast<double>(max_viewed_points - 2 * strokes.size());
  return points <= max_viewed_points ? 0 : std::max(length_mm / inner_points, 1e-9);
}

// x, y and heading, point after point. Both ends are among them.
std::vector<double> viewed_points(const WorkPath& path, double gap_mm) {
  std::vector<double> points;
  const auto add = [&](const PathPoint& point) {
    for (const double value : {point.at_mm.x, point.at_mm.y, point.heading_deg}) {
      points.push_back(to_view_digits(value));
    }
  };
  PathPoint from = path.start;
  add(from);
  double since_mm = 0;
  for (const PathPiece& piece : path.pieces) {
    const int steps = viewed_steps(piece);
    for (int step = 1; step <= steps; ++step) {
      since_mm += piece.length_mm / steps;
      if (since_mm >= gap_mm || (step == steps && &piece == &path.pieces.back())) {
        add(advance(from, piece, static_cast<double>(step) / steps));
        since_mm = 0;
      }
    }
    from = advance(from, piece);
  }
  return points;
}

Json strokes_view_json(const std::vector<ViewedStroke>& strokes) {
  const double gap_mm = viewed_gap_mm(strokes);
  Json list = Json::array();
  for (const auto& [cut, checkpoint] : strokes) {
    list.push_back({{"checkpoint", checkpoint},
                    {"tool_number", cut->tool},
                    {"depth_um", to_view_digits(-1000 * cut->z_mm)},
                    {"feed_mm_s", cut->feed_mm_s},
                    {"points", viewed_points(cut->path, gap_mm)}});
  }
  return list;
}

// Facing and other plain moves count too.
Result<double> deepest_move_z_mm(const Program& program, const Lathe& lathe) {
  const double outwards = lathe.frame.sign[Axis::z];
  const Pose home = lathe.mechanics.home();
  double least_mm = outwards * home[Axis::z];
  RUNNEL_CHECK(for_each_segment(program, home, [&](std::size_t, const Segment& segment) {
    least_mm = std::min(least_mm, outwards * segment.to[Axis::z]);
    return Result<void>();
  }));
  return outwards * least_mm;
}

Result<Json> cut_view_json(const Shaping& shaping, const Program& program) {
  const LatheFrame& frame = shaping.lathe.frame;
  Json tools = Json::array();
  for (const MountedTool& mounted : shaping.tools) {
    const Vec3 offset_mm = mounted.seat.offset_mm;
    tools.push_back(
        {{"name", mounted.tool.info.name},
         {"b_deg", mounted.seat.b_deg},
         {"on_axis_mm",
          {frame.spindle_axis_mm.x + offset_mm.x, frame.spindle_axis_mm.y + offset_mm.y}}});
  }
  const Slide& slide = shaping.slide;
  const std::optional<Vec3> size_mm = slide.size_mm;
  RUNNEL_TRY(const double deepest_z_mm, deepest_move_z_mm(program, shaping.lathe));
  const auto count = static_cast<std::size_t>(std::ranges::count_if(
      program.steps, [](const Step& step) { return std::holds_alternative<Cut>(step); }));
  return Json{
      {"lathe", shaping.lathe.info.name},
      {"signs",
       {{"x", frame.sign[Axis::x]}, {"y", frame.sign[Axis::y]}, {"c", frame.sign[Axis::c]}}},
      {"tools", std::move(tools)},
      {"slide",
       {{"offset_mm", {slide.offset_mm.x, slide.offset_mm.y}},
        {"turn_deg", slide.turn_deg},
        {"size_mm", size_mm ? Json{size_mm->x, size_mm->y, size_mm->z} : Json()}}},
      {"deepest_z_mm", deepest_z_mm},
      {"stroke_count", count},
      {"strokes", strokes_view_json(viewed_strokes(program, count))}};
}

Error job_lacks(const std::string& what, std::string remedy) {
  return {
      .code = ErrorCode::not_found, .cause = "the job has no " + what, .remedy = std::move(remedy)};
}

// Each run adds its grey to the squares that it crosses.
Image mask_from_above(const Mask& mask, const Stack& stack, int side_px) {
  const PixelBox& box = stack.extent;
  Image image{.width = std::max((box.width() + side_px - 1) / side_px, 1),
              .height = std::max((box.height() + side_px - 1) / side_px, 1),
              .channels = 1};
  std::vector<std::uint32_t> sums(static_cast<std::size_t>(image.width) * image.height);
  for (const PixelRun& run : mask.runs()) {
    const int row = stack.screen.mirror_y ? box.bottom - 1 - run.row : run.row - box.top;
    const int first = stack.screen.mirror_x ? box.right - run.end : run.begin - box.left;
    const int end = std::min(first + run.end - run.begin, box.width());
    for (int column = std::max(first, 0); column < end && row >= 0 && row < box.height();) {
      const int next = std::min((column / side_px + 1) * side_px, end);
      sums[static_cast<std::size_t>(row / side_px) * image.width + column / side_px] +=
          (next - column) * run.grey;
      column = next;
    }
  }
  const auto area = static_cast<std::uint32_t>(side_px * side_px);
  image.samples.resize(sums.size());
  std::ranges::transform(sums, image.samples.begin(), [&](std::uint32_t sum) {
    return static_cast<std::uint8_t>((sum + area / 2) / area);
  });
  return image;
}

void add_stl_word(std::string& stl, std::uint32_t word) {
  for (int shift = 0; shift < 32; shift += 8) {
    stl += static_cast<char>(word >> shift);
  }
}

void add_stl_triangles(std::string& stl, const DesignMesh& mesh, Vec3 offset_mm) {
  for (const auto& triangle : mesh.triangles) {
    stl.append(12, '\0');  // A reader works the normal out.
    for (const std::uint32_t corner : triangle) {
      const Vec3 at_mm = mesh.vertices_mm[corner] + offset_mm;
      for (const double value : {at_mm.x, at_mm.y, at_mm.z}) {
        add_stl_word(stl, std::bit_cast<std::uint32_t>(static_cast<float>(value)));
      }
    }
    stl.append(2, '\0');
  }
}

}  // namespace

Result<Json> job_view_json(const Job& job) {
  const auto* print = std::get_if<Print>(&job.process);
  Json cut;
  if (const auto* shaping = std::get_if<Shaping>(&job.process)) {
    RUNNEL_TRY(cut, cut_view_json(*shaping, job.program));
  }
  return Json{{"name", job.name},
              {"process", process_name(job)},
              {"settings", job.settings},
              {"print", print ? print_view_json(*print) : Json()},
              {"cut", std::move(cut)}};
}

Result<std::string> job_mask_png(const Job& job, std::int64_t mask, int longest_px) {
  const auto* print = std::get_if<Print>(&job.process);
  if (print == nullptr || mask < 0 || std::cmp_greater_equal(mask, print->stack.masks->count())) {
    return job_lacks(fmt::format("mask {}", mask), "Take the number from one of its layers.");
  }
  const Stack& stack = print->stack;
  RUNNEL_TRY(const Mask runs, stack.masks->mask(mask));
  const int longest = std::max({stack.extent.width(), stack.extent.height(), 1});
  return encode_png(mask_from_above(runs, stack, (longest + longest_px - 1) / longest_px));
}

Result<std::string> job_design_stl(const Job& job) {
  const auto* print = std::get_if<Print>(&job.process);
  if (print == nullptr || print->design.empty()) {
    return job_lacks("solid", "Only a print that was sliced from a model has one.");
  }
  std::string triangles;
  std::size_t count = 0;
  for (const DesignPart& part : print->design) {
    RUNNEL_TRY(const DesignMesh mesh, decode_design_mesh(part.mesh_code));
    count += mesh.triangles.size() * part.offsets_mm.size();
    if (count > max_viewed_triangles) {
      return Error{
          .code = ErrorCode::past_limit,
          .cause = fmt::format("more than {} triangles are too many to show", max_viewed_triangles),
          .remedy = "Look at its layers. The job itself is sound."};
    }
    for (const Vec3 offset_mm : part.offsets_mm) {
      add_stl_triangles(triangles, mesh, offset_mm);
    }
  }
  std::string header(80, ' ');
  add_stl_word(header, static_cast<std::uint32_t>(count));
  return header + triangles;
}

}  // namespace runnel
