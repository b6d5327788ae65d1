#include "production/shop/machine_sheet.hpp"

#include <cmath>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "production/history/wear.hpp"
#include "production/notices.hpp"
#include "production/queue/queue_machines.hpp"

namespace runnel {

Result<Json> machine_sheet_json(const Station& station, const std::string& database_path) {
  const ProfileInfo& info = info_of(station.machine());
  const Capabilities& can = station.capabilities();
  const auto finite = [](double value) { return std::isfinite(value) ? Json(value) : Json(); };
  Json axes = Json::array();
  for (const Axis axis : all_axes) {
    if (const std::optional<AxisLimits>& limits = can.mechanics.axes[axis]) {
      axes.push_back({{"axis", std::string(1, key_of(axis))},
                      {fmt::format("min_{}", unit_of(axis)), finite(limits->min)},
                      {fmt::format("max_{}", unit_of(axis)), finite(limits->max)},
                      {fmt::format("speed_{}_s", unit_of(axis)), finite(limits->speed)}});
    }
  }
  RUNNEL_TRY(const MachineValues values, read_machine_values(database_path, info.name));
  const MachineLoad load = load_in(values);
  RUNNEL_TRY(std::vector<WearCounter> wear, list_wear(database_path));
  std::erase_if(wear, [&](const WearCounter& counter) {
    return counter.name != info.name && counter.name != load.tool_id &&
           !counter.name.starts_with(info.name + "/");
  });
  std::vector<Warning> warnings = wear_warnings(wear);
  warn_of_assumed_values({info}, warnings);
  Json loaded = json_of(LoadedMachine{.load = load});
  loaded.erase("name");
  loaded.erase("source");
  return Json{{"name", info.name},
              {"title", info.title},
              {"axes", std::move(axes)},
              {"can_jog", can.takes_any_program},
              {"can_override", can.overrides},
              {"test_patterns", can.light && can.takes_any_program ? test_pattern_names()
                                                                   : std::vector<std::string>()},
              {"load", std::move(loaded)},
              {"warnings", json_of(warnings)}};
}

}  // namespace runnel
