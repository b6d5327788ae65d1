#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/json.hpp"
#include "machines/resin.hpp"
#include "slicer/calibration/working_curve.hpp"

// The operations that write a resin profile.
namespace runnel {

[[nodiscard]] bool is_assumed(const ProfileInfo& info, const std::string& key);
[[nodiscard]] Json estimate_json(const Estimate& estimate);

struct ResinOutput {
  std::string path;
  std::optional<std::string> name;  // By default the file's.
};

struct WrittenResin {
  std::string path;
  Resin resin;  // As the file reads.
  std::vector<Warning> warnings;
};

struct FitRequest {
  std::vector<std::string> sheet_paths;
  ResinOutput output;
  std::optional<std::string> plot_path;
  std::optional<std::string> resin;    // Gives the values that membranes do not show.
  std::optional<std::string> printer;  // Gives the light, unless the next two do.
  std::optional<double> irradiance_mw_cm2;
  std::optional<double> wavelength_nm;
};

struct FitReport {
  WrittenResin written;
  std::optional<std::string> plot_path;
  WorkingCurve curve;
};

[[nodiscard]] Result<FitReport> fit_resin(const FitRequest& request);
[[nodiscard]] Json json_of(const FitReport& report);

// Each light is a printer, or an irradiance in mW/cm².
struct CarryRequest {
  std::string resin;
  std::optional<std::string> from;  // By default the resin's own.
  std::string to;
  ResinOutput output;
};

struct CarryReport {
  WrittenResin written;
  double from_mw_cm2 = 0;
  double to_mw_cm2 = 0;
};

[[nodiscard]] Result<CarryReport> carry_resin(const CarryRequest& request);
[[nodiscard]] Json json_of(const CarryReport& report);

}  // namespace runnel
