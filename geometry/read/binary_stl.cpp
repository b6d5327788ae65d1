#include <fmt/core.h>

#include "core/codec/bytes.hpp"
#include "core/parallel.hpp"
#include "geometry/mesh_builder.hpp"
#include "geometry/read/stl.hpp"

namespace runnel {
namespace {

constexpr std::size_t stl_header_bytes = 84;
constexpr std::size_t stl_record_bytes = 50;

// The stored normals are often wrong, so only the order of the corners counts.
Result<Mesh> weld_records(std::string_view bytes, std::size_t first, std::size_t end) {
  MeshBuilder builder(end - first);
  for (std::size_t index = first; index < end; ++index) {
    const char* at = &bytes[stl_header_bytes + index * stl_record_bytes];
    std::array<Vec3, 3> corners;
    for (Vec3& corner : corners) {
      at += 12;
      corner = {load<float>(at), load<float>(at + 4), load<float>(at + 8)};
      if (!is_sound_point(corner)) {
        return unsound_coordinate(fmt::format("triangle {}", index + 1));
      }
    }
    builder.add(corners);
  }
  return std::move(builder).finish();
}

Result<Mesh> read_records(std::string_view bytes, std::size_t count, const Progress& progress) {
  if (count > max_triangles) {
    return Error{.code = ErrorCode::past_limit,
                 .cause = fmt::format("it has {} triangles; the limit is {}", count, max_triangles),
                 .remedy = "Export it with a coarser tolerance: a quarter pixel is enough."};
  }
  // Most corners meet their equals within a piece, whose table fits a core's cache.
  constexpr std::size_t piece_triangles = 16'384;
  MeshBuilder whole(count);
  const auto weld_piece = [&](std::size_t number) -> Result<InOrder> {
    const std::size_t first = number * piece_triangles;
    RUNNEL_TRY(Mesh piece, weld_records(bytes, first, std::min(count, first + piece_triangles)));
    return InOrder([&, first, welded = std::move(piece)] {
      whole.add(welded);
      return progress.reach("reading", static_cast<double>(first) / static_cast<double>(count));
    });
  };
  RUNNEL_CHECK(run_pipeline((count + piece_triangles - 1) / piece_triangles, weld_piece));
  return std::move(whole).finish();
}

bool is_whole_solid(const Result<Mesh>& mesh) {
  return mesh && !mesh->triangles.empty() && is_closed(*mesh);
}

Error stl_cut_short(std::size_t size, std::string cause) {
  return {.place = fmt::format("byte {}", size),
          .cause = "the file is cut short, or is no STL: " + std::move(cause),
          .remedy = "Copy or export it again."};
}

}  // namespace

Result<Model> parse_binary_stl(std::string_view bytes, const Progress& progress) {
  if (bytes.size() < stl_header_bytes) {
    return stl_cut_short(bytes.size(), "it ends inside the header");
  }
  const std::size_t stated = load<std::uint32_t>(&bytes[80]);
  const std::size_t present = (bytes.size() - stl_header_bytes) / stl_record_bytes;
  const bool ends_evenly = (bytes.size() - stl_header_bytes) % stl_record_bytes == 0;
  Model model{.format = "binary STL"};

  // Some programs write a wrong count, and others add bytes. Whether the surface closes tells these
  // from each other, and from a file that was cut short.
  if (stated < present || (stated > present && ends_evenly)) {
    Result<Mesh> all = read_records(bytes, present, progress);
    RUNNEL_CHECK(progress.check());
    if (is_whole_solid(all) || (stated == 0 && ends_evenly)) {
      RUNNEL_TRY(model.mesh, std::move(all));
      if (stated > present || model.mesh.triangles.size() > stated) {
        model.warnings.push_back(
            {.code = "wrong_triangle_count",
             .cause = fmt::format("the header says {} triangles, but the file has room for {}, and "
                                  "those were read",
                                  stated, present),
             .remedy = "Check that no body is missing."});
      }
      return model;
    }
  }
  if (stated > present) {
    return stl_cut_short(bytes.size(),
                         fmt::format("it ends in triangle {} of {}", present + 1, stated));
  }
  RUNNEL_TRY(model.mesh, read_records(bytes, stated, progress));
  return model;
}

}  // namespace runnel
