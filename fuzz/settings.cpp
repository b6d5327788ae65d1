// What people type: profiles, batches, calibration sheets, and the fields of a request.

#include <algorithm>

#include "cam/offset_cut.hpp"
#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "fuzz/target.hpp"
#include "hmi/api/fields.hpp"
#include "hmi/api/url.hpp"
#include "machines/catalogue.hpp"
#include "production/batch/batch_file.hpp"
#include "production/batch/placeholders.hpp"
#include "slicer/calibration/membrane_sheet.hpp"

namespace runnel::fuzz {
namespace {

Result<void> check_printer(const ProfileText& text) {
  RUNNEL_TRY(const Printer printer, parse_printer(text));
  insist(printer.screen.width_mm() > 0 && printer.screen.height_mm() > 0, "a screen has a size");
  insist(std::isfinite(printer.z_travel_mm()), "Z has an end");
  for (const std::uint8_t grey : std::array<std::uint8_t, 3>{0, 100, 255}) {
    insist(printer.light_of(grey) >= 0 && printer.light_of(grey) <= 1, "light is a share");
  }
  return {};
}

Result<void> read_any_profile(std::string_view bytes) {
  const ProfileText text{"fuzz.toml", plain_utf8(bytes)};
  const auto is_kind = [&](const std::string& kind) {
    return text.toml.find('"' + kind + '"') != std::string::npos;
  };
  if (is_kind("resin")) {
    RUNNEL_TRY(const Resin resin, parse_resin(text));
    insist(!std::isnan(resin.exposure_s(50)), "an exposure is a number");
  } else if (is_kind("tool")) {
    RUNNEL_TRY(const Tool tool, parse_tool(text));
    insist(std::isfinite(tool.width_um(tool.max_depth_um)), "a tool's width is finite");
  } else if (is_kind("lathe")) {
    RUNNEL_CHECK(parse_lathe(text));
  } else if (is_kind("post")) {
    RUNNEL_CHECK(parse_post(text));
  } else {
    return check_printer(text);
  }
  return {};
}

Seeds profile_seeds() {
  Seeds seeds;
  for (const char* folder : {"machines", "examples/machines", "examples/rigs"}) {
    std::ranges::copy(seeds_in(folder, ".toml"), std::back_inserter(seeds));
  }
  return seeds;
}

Result<void> read_batch_text(std::string_view bytes) {
  RUNNEL_TRY(const WrittenBatch batch, parse_batch(plain_utf8(bytes)));
  for (const WrittenStep& step : batch.steps) {
    insist(!step.name.empty() && !step.kind.empty(), "a step has a name and a kind");
    for (const WrittenSweep& sweep : step.sweeps) {
      insist(!sweep.values.empty() && sweep.values.size() <= max_sweep_points,
             "a sweep is within its limit");
    }
    for (const std::string& item : step.subject.items) {
      RUNNEL_CHECK(filled(item, {{"run", "7"}, {"width", "{2}"}}, step.line));
    }
  }
  return {};
}

// Every sheet goes through read_sheet(). These two differ most in their columns.
Result<void> read_calibration_sheet(std::string_view bytes) {
  if (read_tool_sheet(bytes, {})) {
    return {};
  }
  std::vector<Warning> warnings;
  RUNNEL_TRY(const auto readings, read_membrane_sheet(bytes, "fuzz.csv", warnings));
  for (const MembraneReading& reading : readings) {
    insist(reading.time_s > 0 && std::isfinite(reading.time_s * reading.thickness_um),
           "a reading is finite");
  }
  return {};
}

Route route_of_every_kind(std::string method) {
  using enum Field::Kind;
  return {.method = std::move(method),
          .fields = {{.name = "name", .kind = text, .required = true},
                     {.name = "axis", .kind = text, .choices = {"x", "z"}},
                     {.name = "share", .kind = number},
                     {.name = "copies", .kind = whole},
                     {.name = "dry", .kind = flag},
                     {.name = "models", .kind = texts},
                     {.name = "settings", .kind = settings},
                     {.name = "readings", .kind = readings}}};
}

Result<void> read_request(std::string_view bytes) {
  static const Route with_query = route_of_every_kind("GET");
  static const Route with_body = route_of_every_kind("POST");
  insist(percent_decoded(percent_encoded(bytes)) == bytes, "escapes come back");
  RUNNEL_TRY(const Json fields, bytes.starts_with('?')
                                    ? read_fields(with_query, bytes.substr(1), "")
                                    : read_fields(with_body, "", bytes));
  insist(fields.at("name").is_string(), "a needed field is there");
  insist(std::abs(fields.value("share", 0.0)) <= 1e12, "a number is within its range");
  return {};
}

}  // namespace

FuzzTargets setting_targets() {
  return {{"profile", read_any_profile, profile_seeds},
          {"batch", read_batch_text},
          {"sheet", read_calibration_sheet},
          {"request", read_request}};
}

}  // namespace runnel::fuzz
