#include "production/calibration/resins.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/sheet.hpp"
#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "machines/catalogue.hpp"
#include "machines/resin_light.hpp"
#include "machines/resin_toml.hpp"
#include "production/json_values.hpp"
#include "production/notices.hpp"
#include "production/output_suffix.hpp"
#include "report/working_curve_plot.hpp"
#include "slicer/calibration/membrane_sheet.hpp"

namespace runnel {
namespace {

void mark_assumed(ProfileInfo& info, const std::string& key) {
  if (!is_assumed(info, key)) {
    info.assumed.push_back(key);
  }
}

// Reads the profile back, so that one which would not load is never written.
Result<WrittenResin> resin_to_write(Resin resin, const ResinOutput& output,
                                    const std::string& note) {
  resin.info.name = output.name.value_or(stem_of(output.path));
  resin.info.title = resin.info.name;
  Result<Resin> loaded = parse_resin({output.path, resin_toml(resin, note)});
  if (!loaded) {
    return Error{.file = output.path,
                 .cause = "it would be no valid resin: " + loaded.error().cause,
                 .remedy =
                     "Check the flags, and that times are in seconds, thicknesses in µm and "
                     "irradiances in mW/cm²."};
  }
  WrittenResin written{.path = output.path, .resin = std::move(*loaded)};
  warn_of_assumed_values({written.resin.info}, written.warnings);
  return written;
}

Json written_resin_json(const WrittenResin& written) {
  const Resin& resin = written.resin;
  return {{"output", written.path},
          {"resin", resin.info.name},
          {"exposure_at_50_um_s", resin.exposure_s(50)},
          {"bottom_exposure_s", resin.bottom_exposure_s},
          {"assumed", resin.info.assumed}};
}

Result<WorkingCurve> fit_sheets(const std::vector<std::string>& paths) {
  std::vector<MembraneReading> readings;
  std::vector<Warning> warnings;
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    if (std::any_of(paths.begin(), path, [&](const auto& one) { return same_file(one, *path); })) {
      return Error{.code = ErrorCode::usage,
                   .file = *path,
                   .cause = "it is named twice, which would make the fit look surer than it is",
                   .remedy = "Name each sheet once."};
    }
    RUNNEL_TRY(const std::string bytes, read_file(*path, max_sheet_bytes));
    RUNNEL_TRY(auto more, read_membrane_sheet(bytes, *path, warnings));
    if (more.empty()) {
      warnings.push_back({.code = "blank_sheet", .place = *path, .cause = "it has no thickness"});
    }
    std::ranges::move(more, std::back_inserter(readings));
  }
  RUNNEL_TRY(WorkingCurve curve, in_file(joined(paths, ", "), fit_working_curve(readings)));
  curve.warnings.insert(curve.warnings.begin(), warnings.begin(), warnings.end());
  return curve;
}

// The named resin, or else the reference one, with the fitted curve in place of its layer times.
Result<Resin> resin_with_curve(const WorkingCurve& curve, const std::optional<std::string>& named) {
  RUNNEL_TRY(const Resin reference, load_resin("reference-clear"));
  RUNNEL_TRY(const Resin base, named ? load_resin(*named) : reference);
  Resin resin = base;
  resin.vendor_table.reset();
  resin.grey_depth.reset();  // It belongs to another light, and would overrule the new curve.
  resin.penetration_um = curve.penetration_um.value;
  resin.critical_time_s = curve.critical_time_s.value;
  resin.overlap_um = base.has_working_curve() ? base.overlap_um : reference.overlap_um;
  resin.info.assumed.clear();
  if (!named || !base.has_working_curve() || is_assumed(base.info, "cure.overlap_um")) {
    mark_assumed(resin.info, "cure.overlap_um");
  }
  for (const char* key :
       {"cure.blur_um", "bottom", "bottom.layers", "bottom.exposure_s", "bottom.transition_layers",
        "density_g_ml", "shrinkage", "shrinkage.xy_percent", "shrinkage.z_percent", "meniscus",
        "meniscus.contact_angle_deg", "meniscus.capillary_height_mm",
        "meniscus.wetting_width_mm"}) {
    if (is_assumed(base.info, key)) {
      mark_assumed(resin.info, key);
    }
  }
  if (!named) {
    // The same multiple of an ordinary layer's time as the reference has.
    const double ratio = resin.exposure_s(50) / reference.exposure_s(50);
    resin.bottom_exposure_s = std::min(std::ceil(10 * ratio * base.bottom_exposure_s) / 10, 600.0);
  }
  return resin;
}

// The curve belongs to the light of the test, whatever the resin's earlier times belonged to.
Result<void> set_test_light(Resin& resin, const FitRequest& request) {
  Printer printer;
  if (request.printer) {
    RUNNEL_TRY(printer, load_printer(*request.printer));
  }
  const auto chosen = [&](std::optional<double> asked, std::optional<double> stated,
                          const char* key) {
    if (!asked && stated && is_assumed(printer.info, key)) {
      mark_assumed(resin.info, key);
    }
    return asked ? asked : stated;
  };
  const std::optional<double> irradiance_mw_cm2 =
      chosen(request.irradiance_mw_cm2, printer.irradiance_mw_cm2, "light.irradiance_mw_cm2");
  if (irradiance_mw_cm2 && resin.irradiance_mw_cm2) {
    RUNNEL_TRY(const Resin on_test, carried(resin, *irradiance_mw_cm2));
    resin.bottom_exposure_s = on_test.bottom_exposure_s;
  }
  resin.irradiance_mw_cm2 = irradiance_mw_cm2;
  resin.wavelength_nm = chosen(request.wavelength_nm, printer.wavelength_nm, "light.wavelength_nm");
  return {};
}

// A bare irradiance stands for a printer of which nothing else is known.
Result<Printer> light_source(const std::string& printer_or_number, const char* flag) {
  if (const std::optional<double> number = parse_number(printer_or_number)) {
    if (!(*number > 0) || !std::isfinite(*number)) {
      return Error{.place = flag,
                   .cause = fmt::format("an irradiance cannot be {}", *number),
                   .remedy = "Give mW/cm², above 0, or a printer."};
    }
    Printer bare;
    bare.irradiance_mw_cm2 = number;
    return bare;
  }
  RUNNEL_TRY(Printer printer, load_printer(printer_or_number));
  if (!printer.irradiance_mw_cm2) {
    return Error{.file = printer_or_number,
                 .cause = "its profile has no light.irradiance_mw_cm2",
                 .remedy = fmt::format("Measure full white at the film with a UV meter, and give "
                                       "{} that number, in mW/cm².",
                                       flag)};
  }
  return printer;
}

Result<Resin> resin_with_light(const CarryRequest& request) {
  RUNNEL_TRY(Resin resin, load_resin(request.resin));
  if (!request.from) {
    if (!resin.irradiance_mw_cm2) {
      return Error{
          .file = request.resin,
          .cause = "it does not say which irradiance its times belong to",
          .remedy = "Give --from, with the printer that it was measured on or its mW/cm²."};
    }
    return resin;
  }
  RUNNEL_TRY(const Printer from, light_source(*request.from, "--from"));
  if (resin.irradiance_mw_cm2 && resin.irradiance_mw_cm2 != from.irradiance_mw_cm2) {
    return Error{.file = request.resin,
                 .cause = fmt::format("its times belong to {} mW/cm², but --from says {}",
                                      *resin.irradiance_mw_cm2, *from.irradiance_mw_cm2),
                 .remedy = "Leave --from out, or correct light.irradiance_mw_cm2."};
  }
  resin.irradiance_mw_cm2 = from.irradiance_mw_cm2;
  resin.wavelength_nm = resin.wavelength_nm ? resin.wavelength_nm : from.wavelength_nm;
  return resin;
}

}  // namespace

bool is_assumed(const ProfileInfo& info, const std::string& key) {
  return std::ranges::any_of(info.assumed, [&](const std::string& listed) {
    return key == lower_case(listed) || key.starts_with(lower_case(listed) + ".");
  });
}

Json estimate_json(const Estimate& estimate) {
  return {{"value", estimate.value}, {"low", estimate.low}, {"high", estimate.high}};
}

Result<FitReport> fit_resin(const FitRequest& request) {
  RUNNEL_CHECK(check_output_suffix(request.output.path, "a resin", {".toml"}));
  RUNNEL_CHECK(check_picture_suffix(request.plot_path.value_or("")));
  FitReport report{.plot_path = request.plot_path};
  RUNNEL_TRY(report.curve, fit_sheets(request.sheet_paths));
  const WorkingCurve& curve = report.curve;
  RUNNEL_TRY(Resin resin, resin_with_curve(curve, request.resin));
  RUNNEL_CHECK(set_test_light(resin, request));
  const std::string note = fmt::format(
      "Fitted to {}, with 95% intervals: Dp {}, Tc {}.", counted(curve.readings.size(), "membrane"),
      estimate_text(curve.penetration_um, 1, "µm"), estimate_text(curve.critical_time_s, 3, "s"));
  RUNNEL_TRY(report.written, resin_to_write(std::move(resin), request.output, note));
  std::vector<Warning>& warnings = report.written.warnings;
  warnings.insert(warnings.begin(), curve.warnings.begin(), curve.warnings.end());

  RUNNEL_TRY(const auto profile, OutputFile::create(request.output.path));
  RUNNEL_CHECK(profile->write(report.written.resin.info.toml));
  if (request.plot_path) {
    const Plot plot = working_curve_plot(curve, report.written.resin.info.name);
    RUNNEL_TRY(const std::string png, encode_png(plot_picture(plot)));
    RUNNEL_CHECK(write_file(*request.plot_path, png));
  }
  RUNNEL_CHECK(profile->commit());
  return report;
}

Json json_of(const FitReport& report) {
  const WorkingCurve& curve = report.curve;
  Json json = written_resin_json(report.written);
  json["picture"] = value_or_null(report.plot_path);
  json["penetration_um"] = estimate_json(curve.penetration_um);
  json["critical_time_s"] = estimate_json(curve.critical_time_s);
  json["scatter_um"] = curve.scatter_um;
  json["readings"] = curve.readings.size();
  for (const auto& [reading, residual_um, outlier] : curve.readings) {
    json["residuals"].push_back({{"place", reading.place},
                                 {"time_s", reading.time_s},
                                 {"thickness_um", reading.thickness_um},
                                 {"residual_um", residual_um},
                                 {"outlier", outlier}});
  }
  return json;
}

Result<CarryReport> carry_resin(const CarryRequest& request) {
  RUNNEL_CHECK(check_output_suffix(request.output.path, "a resin", {".toml"}));
  if (same_file(request.resin, request.output.path)) {
    return Error{.code = ErrorCode::usage,
                 .file = request.output.path,
                 .cause = "the carried resin would replace the one that it comes from",
                 .remedy = "Give -o another name."};
  }
  RUNNEL_TRY(const Resin original, resin_with_light(request));
  RUNNEL_TRY(const Printer to, light_source(request.to, "--to"));
  CarryReport report{.from_mw_cm2 = *original.irradiance_mw_cm2,
                     .to_mw_cm2 = *to.irradiance_mw_cm2};
  RUNNEL_TRY(Resin resin, carried(original, report.to_mw_cm2));
  // The new times are predictions.
  mark_assumed(resin.info,
               resin.has_working_curve() ? "cure.critical_time_s" : "vendor.exposure_s");
  mark_assumed(resin.info, "bottom.exposure_s");
  const std::optional<Warning> other_wavelength = other_wavelength_warning(original, to);
  if (other_wavelength && resin.has_working_curve()) {
    mark_assumed(resin.info, "cure.penetration_um");
  }
  const std::string note = fmt::format("{}, carried from {} to {} mW/cm².", original.info.name,
                                       report.from_mw_cm2, report.to_mw_cm2);
  RUNNEL_TRY(report.written, resin_to_write(std::move(resin), request.output, note));
  if (other_wavelength) {
    report.written.warnings.push_back(*other_wavelength);
  }
  RUNNEL_CHECK(write_file(request.output.path, report.written.resin.info.toml));
  return report;
}

Json json_of(const CarryReport& report) {
  Json json = written_resin_json(report.written);
  json["from_mw_cm2"] = report.from_mw_cm2;
  json["to_mw_cm2"] = report.to_mw_cm2;
  return json;
}

}  // namespace runnel
