#include "production/printing/slice_request.hpp"

#include <numeric>

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {
namespace {

struct FlagRange {
  const char* flag;
  std::vector<double> values;
  double min;
  double max;
};

}  // namespace

Result<void> check_request(const SliceRequest& request) {
  if (request.model_paths.empty()) {
    return Error{.code = ErrorCode::usage, .cause = "there is no model", .remedy = "Name one."};
  }
  const LayoutOptions& layout = request.options.layout;
  const LayerOptions& layers = request.options.layers;
  const Vec2 position_mm = layout.placement.position_mm;
  const std::vector<FlagRange> ranges{
      {"--scale", {layout.scale.x, layout.scale.y, layout.scale.z}, 1e-6, 1e6},
      {"--rotate", {layout.rotate_deg.x, layout.rotate_deg.y, layout.rotate_deg.z}, -3600, 3600},
      {"--position", {position_mm.x, position_mm.y}, -1e5, 1e5},
      {"--spacing", {layout.placement.gap_mm}, 0.1, 1000},
      {"--feature-gap", {layout.features.gap_um}, 1, 20000},
      {"--feature-angle", {layout.features.angle_deg}, 0, 80},
      {"--feature-layer", {layers.feature_um}, 0.1, 2000},
      {"--bulk-layer", {layers.bulk_um}, 0.1, 2000},
      {"--closing-layer", {layers.closing_um}, 0, 2000},
      {"--max-step", {layers.max_step_um.value_or(1)}, 0.1, 1e5},
      {"--copies", {request.copies.begin(), request.copies.end()}, 1, max_plate_parts},
      {"--dose", request.doses, 0.05, 20}};
  for (const FlagRange& range : ranges) {
    for (const double value : range.values) {
      if (const bool within = value >= range.min && value <= range.max; !within) {
        return Error{.place = range.flag,
                     .cause = fmt::format("it cannot be {}", value),
                     .remedy = fmt::format("Give a number from {} to {}.", rounded(range.min, 6),
                                           rounded(range.max, 6))};
      }
    }
  }
  return {};
}

Result<std::vector<std::vector<double>>> doses_by_model(const SliceRequest& request) {
  const std::size_t models = request.model_paths.size();
  const std::vector<double> doses = request.doses.empty() ? std::vector{1.0} : request.doses;
  std::vector<int> copies = request.copies;
  if (copies.empty()) {
    copies = {models == 1 ? static_cast<int>(doses.size()) : 1};
  }
  if (copies.size() != 1 && copies.size() != models) {
    return Error{
        .code = ErrorCode::usage,
        .place = "--copies",
        .cause = fmt::format("it has {} numbers for {}", copies.size(), counted(models, "model")),
        .remedy = "Give one for all, or one for each."};
  }
  copies.resize(models, copies.front());
  const auto parts = static_cast<std::size_t>(std::accumulate(copies.begin(), copies.end(), 0L));
  if (doses.size() != 1 && doses.size() != models && doses.size() != parts) {
    return Error{
        .code = ErrorCode::usage,
        .place = "--dose",
        .cause = fmt::format("it has {} numbers for {}", doses.size(), counted(parts, "part")),
        .remedy =
            "Give one for all, one for each model, or one for each copy. Write "
            "decimals with a point."};
  }
  std::vector<std::vector<double>> by_model(models);
  for (std::size_t model = 0, part = 0; model < models; ++model) {
    for (int copy = 0; copy < copies[model]; ++copy, ++part) {
      by_model[model].push_back(doses[doses.size() == parts ? part : model % doses.size()]);
    }
  }
  return by_model;
}

}  // namespace runnel
