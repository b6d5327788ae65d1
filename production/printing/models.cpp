#include "production/printing/models.hpp"

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/system/child_process.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "geometry/repair/repair.hpp"

namespace runnel {
namespace {

using NamedUnit = std::pair<std::string_view, double>;
constexpr std::array<NamedUnit, 5> millimetres_per_unit{
    {{"mm", 1}, {"um", 0.001}, {"in", 25.4}, {"cm", 10}, {"m", 1000}}};

Result<std::optional<double>> given_unit_mm(const std::optional<std::string>& units) {
  if (!units) {
    return std::optional<double>();
  }
  const auto* unit = std::ranges::find(millimetres_per_unit, *units, &NamedUnit::first);
  if (unit == millimetres_per_unit.end()) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("\"{}\" is no unit", *units),
                 .remedy = fmt::format("Choose from: {}.", joined(unit_names(), ", "))};
  }
  return std::optional(unit->second);
}

bool is_step_suffix(const std::string& suffix) {
  return suffix == ".step" || suffix == ".stp";
}

bool states_its_unit(const std::string& suffix) {
  return suffix == ".3mf" || is_step_suffix(suffix);
}

Result<Model> parse_in_mm(std::string bytes, const std::string& suffix, const ModelOptions& options,
                          const Progress& progress) {
  RUNNEL_TRY(const std::optional<double> unit_mm, given_unit_mm(options.units));
  if (is_step_suffix(suffix)) {
    return parse_step(bytes,
                      {.helper_path = beside_this_program("runnel-step"),
                       .chord_mm = options.chord_mm,
                       .unit_mm = unit_mm},
                      progress);
  }
  if (suffix == ".3mf") {
    return parse_3mf(std::move(bytes), unit_mm, progress);
  }
  RUNNEL_TRY(Model model,
             suffix == ".obj" ? parse_obj(bytes, progress) : parse_stl(bytes, progress));
  if (unit_mm) {
    for (Vec3& vertex : model.mesh.vertices) {
      vertex = *unit_mm * vertex;
    }
  }
  return model;
}

// No unit makes such a part both fit a plate of 250 mm and reach a layer of 5 µm.
Result<void> check_proportions(const Mesh& mesh, Vec3 size_mm) {
  const auto [least_mm, most_mm] = std::minmax({size_mm.x, size_mm.y, size_mm.z});
  if (least_mm == 0 || most_mm <= 50'000 * least_mm) {
    return {};
  }
  return Error{
      .place = "the whole part",
      .cause = fmt::format("it is {}, too thin for its length to print in any unit, so its axes "
                           "seem to be in different units{}",
                           size_text(size_mm),
                           is_closed(mesh) ? "" : "; its surface also has holes or flipped faces"),
      .remedy = "Export it with one unit for X, Y and Z, and give that with --units."};
}

void warn_of_odd_size(Vec3 size_mm, bool unit_stated, std::vector<Warning>& warnings) {
  // Any chip that fits a printer is under 5 in inches, and over 1000 in micrometres.
  const double longest_mm = std::max({size_mm.x, size_mm.y, size_mm.z});
  const bool small = longest_mm < (unit_stated ? 0.5 : 5);
  if (small || longest_mm > 1000) {
    warnings.push_back(
        {.code = small ? "small_part" : "large_part",
         .cause =
             fmt::format("the part is {} {}", small ? "only" : "as large as", size_text(size_mm)),
         .remedy = unit_stated
                       ? "If the file states the wrong unit, give --units."
                       : "This kind of file has no unit: give --units to say which it is."});
  }
}

Result<LoadedModel> load_unnamed(const std::string& path, const ModelOptions& options,
                                 const Progress& progress) {
  RUNNEL_TRY(std::string bytes, read_file(path, max_model_bytes));
  if (!is_model_file(path)) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "its suffix is not that of a model",
                 .remedy = "Give an .stl, .3mf, .obj, .step or .stp file."};
  }
  LoadedModel loaded{.input = {file_name_of(path), options.hashed ? sha256_hex(bytes) : ""}};
  Model& model = loaded.model;
  RUNNEL_TRY(model, parse_in_mm(std::move(bytes), suffix_of(path), options, progress));
  const Vec3 size_mm = bounds(model.mesh).size();
  RUNNEL_CHECK(check_proportions(model.mesh, size_mm));
  if (!options.units) {
    warn_of_odd_size(size_mm, states_its_unit(suffix_of(path)), model.warnings);
  }
  RUNNEL_TRY(Repaired repaired, repair(std::move(model.mesh), progress));
  model.mesh = std::move(repaired.mesh);
  model.warnings.insert(model.warnings.end(), repaired.warnings.begin(), repaired.warnings.end());
  loaded.topology = std::move(repaired.topology);
  loaded.overlapping = repaired.overlapping;
  return loaded;
}

}  // namespace

std::vector<std::string> unit_names() {
  std::vector<std::string> names(millimetres_per_unit.size());
  std::ranges::transform(millimetres_per_unit, names.begin(), &NamedUnit::first);
  return names;
}

bool is_model_file(const std::string& path) {
  const std::string suffix = suffix_of(path);
  return suffix == ".stl" || suffix == ".obj" || states_its_unit(suffix);
}

Result<LoadedModel> load_model(const std::string& path, const ModelOptions& options,
                               const Progress& progress) {
  RUNNEL_TRY(LoadedModel loaded, in_file(path, load_unnamed(path, options, progress)));
  for (Warning& warning : loaded.model.warnings) {
    warning.place = warning.place.empty() ? path : path + ", " + warning.place;
  }
  return loaded;
}

}  // namespace runnel
