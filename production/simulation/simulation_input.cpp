#include "production/simulation/simulation_input.hpp"

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "formats/printer/masks/refit.hpp"
#include "formats/printer/masks/remembered.hpp"
#include "formats/printer/printer_formats.hpp"
#include "job/rjob/rjob.hpp"
#include "machines/catalogue.hpp"
#include "machines/resin_light.hpp"
#include "production/files/file_profiles.hpp"
#include "production/printing/models.hpp"
#include "slicer/predict/design_plate.hpp"
#include "slicer/predict/overlay.hpp"

namespace runnel {
namespace {

Result<void> take_printer(Print& print, const std::string& name) {
  RUNNEL_TRY(print.printer, in_file("--printer", load_printer(name)));
  const Screen& screen = print.printer.screen;
  const Screen& own = print.stack.screen;
  if (!same_grid(screen, own) || (!print.design.empty() && (screen.mirror_x != own.mirror_x ||
                                                            screen.mirror_y != own.mirror_y))) {
    return Error{.code = ErrorCode::unsupported,
                 .place = "--printer",
                 .cause = fmt::format("the masks are for {}, but {} has {}", describe(own),
                                      print.printer.info.name, describe(screen)),
                 .remedy = "Slice the model for that printer, or use `runnel convert`."};
  }
  print.stack.screen = screen;
  return {};
}

}  // namespace

Result<Job> job_to_simulate(const SimulateRequest& request, const Progress& progress,
                            std::vector<Warning>& warnings) {
  const std::string& path = request.input_path;
  if (suffix_of(path) == ".rjob") {
    RUNNEL_TRY(StoredJob stored, read_rjob(path));
    return std::move(stored.job);
  }
  if (is_model_file(path)) {
    return Error{.code = ErrorCode::usage,
                 .cause = "it is a model, and has no masks to cure",
                 .remedy = "Make a job of it with `runnel slice` and -o NAME.rjob."};
  }
  RUNNEL_TRY(Job job, job_from_printer_file(path, false, progress, warnings));
  std::erase_if(warnings, [&](const Warning& warning) {
    return warning.code == "motion_simplified" ||
           (warning.code == "mirroring_assumed" && request.printer);
  });
  return job;
}

Result<Print> print_to_simulate(Print print, const SimulateRequest& request,
                                std::vector<Warning>& warnings) {
  if (request.printer) {
    RUNNEL_CHECK(take_printer(print, *request.printer));
  }
  if (request.resin) {
    RUNNEL_TRY(print.resin, in_file("--resin", load_resin(*request.resin)));
  } else if (print.resin.info.name == unknown_resin_name) {
    return Error{.code = ErrorCode::usage,
                 .cause = "it does not say how its resin cures",
                 .remedy = "Give the resin with --resin; `runnel profiles` lists those built in."};
  }
  RUNNEL_TRY(print.resin, resin_on(print.resin, print.printer, warnings));
  if (std::erase_if(print.stack.layers, [](const Layer& one) { return one.in_air.has_value(); }) >
      0) {
    warnings.push_back(
        {.code = "air_exposures_left_out",
         .place = request.input_path,
         .cause = "its exposures in air are left out, since only the vat is simulated"});
  }
  print.stack.masks = remembered_masks(print.stack);
  return print;
}

Result<Plate> design_to_compare(const Print& print, const SimulateRequest& request,
                                const Progress& progress, std::vector<Warning>& warnings) {
  if (!request.design_path) {
    return plate_of(print.design);
  }
  const Screen& screen = print.stack.screen;
  RUNNEL_TRY(LoadedModel loaded,
             load_model(*request.design_path,
                        {.units = request.units,
                         .chord_mm = std::min(screen.pitch_x_mm, screen.pitch_y_mm) / 4},
                        progress));
  std::ranges::move(loaded.model.warnings, std::back_inserter(warnings));
  RUNNEL_TRY(Plate plate, laid_over_masks({*request.design_path, std::move(loaded.model.mesh)},
                                          print, progress));
  plate.front().name = file_name_of(*request.design_path);
  return plate;
}

std::vector<std::string> assumed_cure_values(const Print& print) {
  std::vector<std::string> assumed;
  for (const ProfileInfo* profile : {&print.printer.info, &print.resin.info}) {
    for (const std::string& key : profile->assumed) {
      const bool only_for_slicing = key == "cure.overlap_um" || key == "light.adjustable_power";
      if (!only_for_slicing &&
          (key.starts_with("cure") || key.starts_with("screen") || key.starts_with("light"))) {
        assumed.push_back(profile->name + ": " + key);
      }
    }
  }
  return assumed;
}

}  // namespace runnel
