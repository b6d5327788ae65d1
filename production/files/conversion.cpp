#include "production/files/conversion.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/log.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "formats/printer/layer_pattern.hpp"
#include "formats/printer/losses.hpp"
#include "formats/printer/masks/refit.hpp"
#include "formats/printer/masks/remembered.hpp"
#include "job/print_program.hpp"
#include "job/rjob/rjob.hpp"
#include "job/stream_layers.hpp"
#include "machines/catalogue.hpp"
#include "production/files/file_profiles.hpp"
#include "production/notices.hpp"
#include "production/printing/print_output.hpp"

namespace runnel {
namespace {

Result<Job> job_from_job_file(const std::string& path, std::vector<Warning>& warnings) {
  RUNNEL_TRY(StoredJob stored, read_rjob(path));
  const auto* print = std::get_if<Print>(&stored.job.process);
  if (print == nullptr) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "it is a cutting job, and has no masks",
                 .remedy = "End the output in .nc or .csv."};
  }
  if (stored.job.program.steps.size() != print_program(print->stack).steps.size()) {
    warnings.push_back({.code = "steps_lost",
                        .place = path,
                        .cause = "its program has steps of its own, and only its layers are kept"});
  }
  stored.job.inputs.push_back({file_name_of(path), stored.sha256});
  return std::move(stored.job);
}

// What sets a layer apart from those around it, such as a lift to drain the channels, is kept.
void take_printers_motion(Print& print) {
  const LayerPattern pattern = layer_pattern(print.stack);
  for (std::size_t index = 0; index < print.stack.layers.size(); ++index) {
    Lift& own = print.stack.layers[index].lift;
    const Lift& common = (index < pattern.bottom_layers ? pattern.bottom : pattern.normal).lift;
    Lift lift = usual_lift(print, index);
    for (const auto field : {&Lift::height_mm, &Lift::rest_s, &Lift::wait_s}) {
      if (own.*field != common.*field) {
        lift.*field = own.*field;
      }
    }
    own = lift;
  }
}

void warn_of_other_printer(const Printer& from, const Printer& to, std::vector<Warning>& warnings) {
  warnings.push_back(
      {.code = "exposures_kept",
       .place = to.info.name,
       .cause = fmt::format("lift and rest are its own, but the exposures are still those for {}",
                            from.info.name),
       .remedy = "Check that they suit this printer's light."});
  if (!same_pitch(from.screen, to.screen)) {
    warnings.push_back({.code = "resampled",
                        .place = to.info.name,
                        .cause = "its pixels are of another size, so the masks are resampled and "
                                 "their edges become grey",
                        .remedy = "Slicing the model again gives sharper channels."});
  } else if (to.grey_levels < from.grey_levels) {
    warnings.push_back({.code = "fewer_greys",
                        .place = to.info.name,
                        .cause = fmt::format("any greys are rounded from {} levels to {}",
                                             from.grey_levels, to.grey_levels)});
  }
}

Result<void> move_to_printer(Print& print, const Printer& printer, ConvertReport& report) {
  if (std::ranges::any_of(print.stack.layers, &Layer::shifted) &&
      (!printer.shifting_optic || printer.screen != print.stack.screen)) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "it uses pixel shift, which needs the same screen and a shifting optic",
                 .remedy = "Slice the model again for this printer."};
  }
  if (has_exposure_in_air(print.stack)) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "it exposes in air, with a lift and a vat slide planned for its printer",
                 .remedy = "Slice the model again for this printer."};
  }
  RUNNEL_CHECK(check_layers_fit(print.stack, printer));
  report.resampled = !same_pitch(print.stack.screen, printer.screen);
  RUNNEL_TRY(print.stack, refitted_stack(print.stack, printer.screen, printer.grey_levels));
  warn_of_other_printer(print.printer, printer, report.warnings);
  print.printer = printer;
  take_printers_motion(print);
  return {};
}

// A job holds anything, like our ZIP, so only the printer sets limits. Nothing shortens its lifts.
Result<void> check_job_is_obeyed(const Print& print) {
  RUNNEL_CHECK(check_losses(print, *find_printer_format(".zip")));
  for (std::size_t index = 0; index < print.stack.layers.size(); ++index) {
    const Layer& layer = print.stack.layers[index];
    if (const double reach_mm = layer.top_mm + layer.lift.height_mm;
        reach_mm > print.printer.z_travel_mm()) {
      return Error{.code = ErrorCode::does_not_fit,
                   .place = fmt::format("layer {}", index + 1),
                   .cause = fmt::format("its lift would reach {} mm, and {} reaches {} mm",
                                        rounded(reach_mm, 3), print.printer.info.name,
                                        print.printer.z_travel_mm()),
                   .remedy = "Choose a taller printer, or lower the lift in its profile."};
    }
  }
  return {};
}

Result<ConvertReport> convert_input(const ConvertRequest& request, PrintOutput& output,
                                    const Progress& progress) {
  ConvertReport report{.input_path = request.input_path, .output_path = request.output_path};
  std::optional<Printer> printer;
  if (request.printer) {
    RUNNEL_TRY(printer, in_file("--printer", load_printer(*request.printer)));
  }
  RUNNEL_TRY(Job job, suffix_of(request.input_path) == ".rjob"
                          ? job_from_job_file(request.input_path, report.warnings)
                          : job_from_printer_file(request.input_path, output.is_job(), progress,
                                                  report.warnings));
  auto& print = std::get<Print>(job.process);
  report.input_printer = print.printer.info.name;
  if (request.resin) {
    RUNNEL_TRY(print.resin, in_file("--resin", load_resin(*request.resin)));
  }

  print.stack.masks = remembered_masks(print.stack);  // They are measured, and then written.
  RUNNEL_TRY(const StackFacts before, measure(print.stack, progress));
  if (before.box.empty()) {
    return Error{.cause = "every mask is dark", .remedy = "Slice the model again."};
  }
  report.input_volume_mm3 = before.volume_mm3;
  print.stack.extent = before.box;
  if (printer && printer->info.toml != print.printer.info.toml) {
    RUNNEL_CHECK(move_to_printer(print, *printer, report));
  }
  if (printer && output.is_job()) {
    RUNNEL_CHECK(check_job_is_obeyed(print));
  }
  job.program = print_program(print.stack);

  RUNNEL_TRY(WrittenPrint written, output.write(job, progress));
  report.summary = summarise_print(print, std::move(written.facts));
  std::ranges::move(written.warnings, std::back_inserter(report.warnings));
  // Only a job keeps its resin's curve.
  warn_of_assumed_values(output.is_job() ? profiles_of(job) : std::vector{print.printer.info},
                         report.warnings);
  return report;
}

}  // namespace

Result<ConvertReport> convert_print(const ConvertRequest& request, const Progress& progress) {
  if (same_file(request.input_path, request.output_path)) {
    return Error{.code = ErrorCode::usage,
                 .file = request.output_path,
                 .cause = "it is the input itself",
                 .remedy = "Give the output another name."};
  }
  RUNNEL_TRY(PrintOutput output, PrintOutput::open(request.output_path));
  RUNNEL_TRY(ConvertReport report,
             in_file(request.input_path, convert_input(request, output, progress)));
  log_info(fmt::format("converted {} into {}", request.input_path, request.output_path));
  return report;
}

Json json_of(const ConvertReport& report) {
  Json json{{"input", report.input_path},
            {"input_printer", report.input_printer},
            {"input_volume_mm3", report.input_volume_mm3},
            {"resampled", report.resampled},
            {"output", report.output_path}};
  json.update(json_of(report.summary));
  if (report.summary.resin == unknown_resin_name) {
    json["mass_g"] = nullptr;
  }
  return json;
}

}  // namespace runnel
