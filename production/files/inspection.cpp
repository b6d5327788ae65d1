#include "production/files/inspection.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "formats/printer/masks/turns.hpp"
#include "formats/printer/printer_formats.hpp"
#include "job/rjob/rjob.hpp"
#include "job/stream_layers.hpp"
#include "production/files/file_profiles.hpp"
#include "production/json_values.hpp"
#include "production/notices.hpp"
#include "production/output_suffix.hpp"
#include "production/printing/models.hpp"
#include "report/drawing_picture.hpp"
#include "report/layer_picture.hpp"
#include "report/toolpath_picture.hpp"
#include "slicer/checks/checks.hpp"

namespace runnel {
namespace {

Result<void> save_picture(const Result<Image>& image, const std::string& path) {
  if (!image) {
    return image.error();
  }
  RUNNEL_TRY(const std::string png, in_file(path, encode_png(*image)));
  return write_file(path, png);
}

Result<Inspection> inspect_model(const InspectRequest& request, const Progress& progress) {
  if (request.layer || !request.mask_path.empty() || !request.picture_path.empty()) {
    return Error{.code = ErrorCode::usage,
                 .cause = "a model has no layers to draw",
                 .remedy = "Slice it, and inspect the result."};
  }
  RUNNEL_TRY(const LoadedModel loaded,
             load_model(request.path, {.units = request.units}, progress));
  SurveyedPart part{.name = request.path};
  RUNNEL_TRY(part.network, survey_channels(loaded.model.mesh, loaded.topology,
                                           request.largest_channel_mm, progress));
  Inspection inspection{.warnings = loaded.model.warnings};
  std::ranges::transform(check_channels(part, request.flow),
                         std::back_inserter(inspection.warnings), &Finding::warning);
  inspection.content = summarise_model(loaded, std::move(part.network), request.flow);
  return inspection;
}

// With `unless_solid`, a STEP file that has a solid is refused.
Result<Inspection> inspect_drawing(const InspectRequest& request, bool unless_solid,
                                   const Progress& progress) {
  if (request.layer || !request.mask_path.empty() || request.flow.flow_ul_min) {
    return Error{.code = ErrorCode::usage,
                 .cause = "--layer, --mask and --flow are not for a drawing",
                 .remedy = "Choose its layers by name with --layers, and draw it with --picture."};
  }
  DrawingOptions options = request.drawing;
  options.units = request.units;
  RUNNEL_TRY(const LoadedDrawing loaded, load_drawing(request.path, options, progress));
  if (unless_solid && loaded.from_solid) {
    return Error{.cause = "it is a solid"};
  }
  Inspection inspection{.content = summarise_drawing(loaded, options),
                        .warnings = loaded.drawing.warnings};
  if (!request.picture_path.empty()) {
    RUNNEL_CHECK(save_picture(drawing_picture(loaded.drawing, file_name_of(request.path)),
                              request.picture_path));
  }
  return inspection;
}

// A STEP file that makes no model may still hold wires or flat faces.
Result<Inspection> inspect_model_or_wires(const InspectRequest& request, const Progress& progress) {
  Result<Inspection> model = inspect_model(request, progress);
  if (model || !is_drawing_file(request.path) ||
      (model.error().code != ErrorCode::bad_input && model.error().code != ErrorCode::usage)) {
    return model;
  }
  Result<Inspection> drawing = inspect_drawing(request, true, progress);
  if (drawing || drawing.error().code == ErrorCode::cancelled) {
    return drawing;
  }
  model.error().remedy += " To read its wires or flat faces, add --drawing.";
  return model;
}

Result<void> draw_layer(const InspectRequest& request, const Stack& stack, const StackFacts& facts,
                        Inspection& inspection) {
  const auto busiest = std::ranges::max_element(facts.layers, {}, &MaskFacts::run_count);
  const std::size_t layer = request.layer.value_or(busiest - facts.layers.begin() + 1);
  if (layer < 1 || layer > stack.layers.size()) {
    return Error{.place = fmt::format("--layer {}", layer),
                 .cause = "it has " + counted(stack.layers.size(), "layer"),
                 .remedy = fmt::format("Give a number from 1 to {}.", stack.layers.size())};
  }
  inspection.layer = layer;
  if (!request.picture_path.empty()) {
    RUNNEL_CHECK(save_picture(layer_picture(stack, layer - 1, file_name_of(request.path)),
                              request.picture_path));
  }
  if (!request.mask_path.empty()) {
    RUNNEL_TRY(const Mask mask, stack.masks->mask(stack.layers[layer - 1].mask));
    const bool upright = inspection.printer_file && inspection.printer_file->header.portrait;
    RUNNEL_CHECK(save_picture(mask_image(upright ? to_portrait(mask) : mask), request.mask_path));
  }
  return {};
}

Result<Inspection> inspect_print(const InspectRequest& request, const Print& print,
                                 const Progress& progress) {
  Inspection inspection;
  RUNNEL_TRY(StackFacts facts, measure(print.stack, progress));
  if (request.layer || !request.mask_path.empty() || !request.picture_path.empty()) {
    RUNNEL_CHECK(draw_layer(request, print.stack, facts, inspection));
  }
  inspection.content = summarise_print(print, std::move(facts));
  warn_of_assumed_values({print.printer.info, print.resin.info}, inspection.warnings);
  return inspection;
}

Result<Inspection> inspect_printer_file(const InspectRequest& request, const Progress& progress) {
  RUNNEL_TRY(const PrinterFile file, read_printer_file(request.path, progress));
  RUNNEL_TRY(Print print, print_of_file(file, request.path));
  RUNNEL_TRY(StackFacts facts, measure(print.stack, progress));
  print.stack.extent = facts.box;
  const Screen& screen = print.stack.screen;
  const PixelBox& box = facts.box;
  PrinterFileFacts stored{file.header, screen.width_px, screen.height_px, box};
  if (file.header.portrait) {
    std::swap(stored.columns, stored.rows);
    stored.lit = {screen.height_px - box.bottom, box.left, screen.height_px - box.top, box.right};
  }
  Inspection inspection{.printer_file = stored, .warnings = file.warnings};
  if (request.layer || !request.mask_path.empty() || !request.picture_path.empty()) {
    RUNNEL_CHECK(draw_layer(request, print.stack, facts, inspection));
  }
  inspection.content = summarise_print(print, std::move(facts));
  return inspection;
}

Json printer_file_json(const PrinterFileFacts& facts) {
  const PrinterFileHeader& header = facts.header;
  const PixelBox& lit = facts.lit;
  return {{"format", header.format},
          {"software", header.software},
          {"machine_name", header.machine_name},
          {"grey_levels", header.grey_levels},
          {"per_layer_settings", header.per_layer_settings},
          {"z_travel_mm", value_or_null(header.z_travel_mm)},
          {"stated_volume_mm3", value_or_null(header.volume_mm3)},
          {"portrait", header.portrait},
          {"columns", facts.columns},
          {"rows", facts.rows},
          {"lit_columns", lit.empty() ? Json() : Json{lit.left, lit.right - 1}},
          {"lit_rows", lit.empty() ? Json() : Json{lit.top, lit.bottom - 1}}};
}

Result<Inspection> inspect_cut(const InspectRequest& request, const Job& job,
                               const Progress& progress) {
  if (request.layer || !request.mask_path.empty()) {
    return Error{.code = ErrorCode::usage,
                 .cause = "a cutting job has no layers or masks",
                 .remedy = "Use --picture alone, to draw its toolpath."};
  }
  RUNNEL_TRY(const CutSummary summary, summarise_cut(job, progress));
  Inspection inspection{.content = summary, .warnings = summary.warnings};
  if (!request.picture_path.empty()) {
    RUNNEL_CHECK(save_picture(toolpath_picture(job), request.picture_path));
  }
  return inspection;
}

Result<Inspection> inspect_job(const InspectRequest& request, const Progress& progress) {
  RUNNEL_TRY(const StoredJob stored, read_rjob(request.path));
  const Job& job = stored.job;
  const auto* print = std::get_if<Print>(&job.process);
  RUNNEL_TRY(Inspection inspection, print ? inspect_print(request, *print, progress)
                                          : inspect_cut(request, job, progress));
  inspection.origin = {job.name, stored.sha256, job.inputs, job.settings};
  return inspection;
}

Result<Inspection> inspect_lathe_file(const InspectRequest& request, const Progress& progress) {
  if (request.layer || !request.mask_path.empty() || !request.picture_path.empty() ||
      request.units || request.flow.flow_ul_min) {
    return Error{.code = ErrorCode::usage,
                 .cause = "a program or a point cloud takes only --lathe, --post and --feed",
                 .remedy = "For a picture, `runnel convert` it to a job, and simulate that."};
  }
  Inspection inspection;
  RUNNEL_TRY(inspection.content,
             summarise_lathe_file(request.path, request.lathe_file, inspection.warnings, progress));
  return inspection;
}

Result<Inspection> inspect_by_suffix(const InspectRequest& request, const Progress& progress) {
  if (!request.as_drawing && is_lathe_file(request.path)) {
    return inspect_lathe_file(request, progress);
  }
  if (!request.lathe_file.empty()) {
    return Error{.code = ErrorCode::usage,
                 .cause = "it is no NC program, and no point cloud with the columns X, Y, Z and C",
                 .remedy = "Leave out --lathe, --post and --feed."};
  }
  if (request.as_drawing || !request.drawing.layers.empty() ||
      (is_drawing_file(request.path) && !is_model_file(request.path))) {
    return inspect_drawing(request, false, progress);
  }
  if (is_model_file(request.path)) {
    return inspect_model_or_wires(request, progress);
  }
  if (request.flow.flow_ul_min) {
    return Error{.code = ErrorCode::usage,
                 .cause = "only a model has channels to predict a flow in",
                 .remedy = "Inspect the model, or leave out --flow."};
  }
  if (suffix_of(request.path) == ".rjob") {
    return inspect_job(request, progress);
  }
  if (find_printer_format(request.path) != nullptr) {
    return inspect_printer_file(request, progress);
  }
  return Error{.code = ErrorCode::unsupported,
               .cause = "its suffix names no kind of file that Runnel reads",
               .remedy = fmt::format(
                   "Give a model (.stl, .3mf, .obj, .step), a drawing (.dxf, .svg, .csv), a job "
                   "(.rjob), a program (.nc) or a printer file ({}).",
                   read_suffixes())};
}

}  // namespace

Result<Inspection> inspect(const InspectRequest& request, const Progress& progress) {
  RUNNEL_CHECK(check_picture_suffix(request.picture_path));
  RUNNEL_CHECK(check_picture_suffix(request.mask_path));
  RUNNEL_CHECK(check_flow_options(request.flow));
  RUNNEL_CHECK(check_largest_channel(request.largest_channel_mm));
  RUNNEL_TRY(Inspection inspection, in_file(request.path, inspect_by_suffix(request, progress)));
  inspection.path = request.path;
  inspection.picture_path = request.picture_path;
  inspection.mask_path = request.mask_path;
  return inspection;
}

Json json_of(const Inspection& inspection) {
  constexpr std::array kinds{"model", "print", "cut", "drawing", "program"};
  Json json{{"input", inspection.path}, {"kind", kinds.at(inspection.content.index())}};
  if (const auto& origin = inspection.origin) {
    json.update({{"name", origin->name},
                 {"sha256", origin->sha256},
                 {"inputs", Json::array()},
                 {"settings", origin->settings}});
    for (const JobInput& input : origin->inputs) {
      json["inputs"].push_back({{"name", input.name}, {"sha256", input.sha256}});
    }
  }
  json.update(std::visit([](const auto& summary) { return json_of(summary); }, inspection.content));
  if (std::holds_alternative<PrintSummary>(inspection.content)) {
    json["printer_file"] = nullptr;
    json["layer"] = value_or_null(inspection.layer);
  }
  if (inspection.printer_file) {
    json["printer_file"] = printer_file_json(*inspection.printer_file);
    json["mass_g"] = nullptr;  // The resin is unknown.
  }
  json["picture"] = text_or_null(inspection.picture_path);
  json["mask"] = text_or_null(inspection.mask_path);
  return json;
}

}  // namespace runnel
