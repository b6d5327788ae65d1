#include "production/printing/slicing.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/log.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "job/print_program.hpp"
#include "machines/catalogue.hpp"
#include "machines/resin_light.hpp"
#include "production/notices.hpp"
#include "production/printing/channel_json.hpp"
#include "production/printing/meniscus_request.hpp"
#include "production/printing/models.hpp"
#include "production/printing/print_output.hpp"
#include "production/printing/slice_request.hpp"
#include "slicer/predict/design_plate.hpp"

namespace runnel {
namespace {

// Also notes each input in the job.
Result<std::vector<Part>> load_parts(const SliceRequest& request, bool hashed, Job& job,
                                     std::vector<Warning>& warnings, const Progress& progress) {
  RUNNEL_TRY(const auto doses, doses_by_model(request));
  const Screen& screen = std::get<Print>(job.process).printer.screen;
  const Vec3 scale = request.options.layout.scale;
  const double quarter_pixel_mm = std::min(screen.pitch_x_mm, screen.pitch_y_mm) / 4;
  const ModelOptions options{.units = request.units,
                             .hashed = hashed,
                             .chord_mm = quarter_pixel_mm / std::max({scale.x, scale.y, scale.z})};
  std::vector<Part> parts;
  for (const std::string& path : request.model_paths) {
    RUNNEL_TRY(LoadedModel loaded, load_model(path, options, progress));
    job.inputs.push_back(loaded.input);
    std::ranges::move(loaded.model.warnings, std::back_inserter(warnings));
    parts.push_back({path, std::move(loaded.model.mesh), doses[parts.size()]});
  }
  return parts;
}

}  // namespace

Result<SliceReport> slice_to_file(const SliceRequest& request, const Progress& progress) {
  RUNNEL_CHECK(check_request(request));
  RUNNEL_TRY(PrintOutput output, PrintOutput::open(request.output_path));
  std::vector<std::string> paths = request.model_paths;
  paths.insert(paths.end(), {request.output_path, request.printer, request.resin});
  RUNNEL_TRY(PrintChecks checks, PrintChecks::open(request.checks, paths));
  SliceReport report{.output_path = request.output_path};
  Job job{.name = stem_of(request.model_paths.front()), .settings = request.settings};
  auto& print = std::get<Print>(job.process);
  RUNNEL_TRY(print.printer, load_printer(request.printer));
  RUNNEL_TRY(const Resin resin, load_resin(request.resin));
  RUNNEL_TRY(print.resin, resin_on(resin, print.printer, report.warnings));
  RUNNEL_CHECK(check_meniscus_request(request, print, output.is_job()));
  RUNNEL_TRY(std::vector<Part> parts,
             load_parts(request, output.is_job(), job, report.warnings, progress));

  SliceOptions options = request.options;
  options.grey.largest_channel_mm = request.checks.largest_channel_mm;
  if (!output.holds_layer_settings()) {
    options.one_thickness_format = suffix_of(request.output_path);
  }
  // Plan only what both the printer and the file can do.
  Printer printer = print.printer;
  printer.repeat_exposures = printer.repeat_exposures && output.holds_repeat_exposures();
  const std::string models = joined(request.model_paths, ", ");
  RUNNEL_TRY(const Sliced sliced,
             in_file(models, slice(std::move(parts), printer, print.resin, options, progress)));
  print.stack = checks.watched(sliced);
  if (output.is_job()) {
    print.design = design_of(*sliced.plate);
  }
  job.program = print_program(print.stack);

  const auto approve = [&](const StackFacts& facts) -> Result<void> {
    RUNNEL_CHECK(check_lit(*sliced.plate, facts));
    RUNNEL_TRY(report.checked, checks.finish(job, sliced, facts, report.warnings, progress));
    return {};
  };
  RUNNEL_TRY(WrittenPrint written, in_file(models, output.write(job, progress, approve)));
  log_info(fmt::format("sliced {} into {}: {} layers", models, request.output_path,
                       print.stack.layers.size()));

  report.summary = summarise_print(print, std::move(written.facts));
  report.plate = summarise_plate(sliced);
  report.grey = sliced.grey;
  report.meniscus = sliced.meniscus;
  std::ranges::copy(sliced.warnings, std::back_inserter(report.warnings));
  std::ranges::copy(report.checked.warnings, std::back_inserter(report.warnings));
  std::ranges::move(written.warnings, std::back_inserter(report.warnings));
  warn_of_assumed_values(profiles_of(job), report.warnings);
  return report;
}

Json json_of(const SliceReport& report) {
  Json json{{"output", report.output_path}};
  json.update(json_of(report.summary));
  json.update(json_of(report.plate));
  json.update(json_of(report.checked));
  json["meniscus"] = report.meniscus ? json_of(*report.meniscus) : Json();
  json["grey"] = {{"method", name_of(report.grey.method)}};
  for (const auto& [key, figure] : report.grey.figures) {
    json["grey"][key] = std::visit([](const auto& value) { return Json(value); }, figure);
  }
  return json;
}

}  // namespace runnel
