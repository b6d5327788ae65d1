#include "production/queue/queue_machines.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "database/queue/queue_reader.hpp"
#include "database/queue/queue_writer.hpp"
#include "machines/toml_values.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

constexpr const char* starts_unattended = "unattended";

Result<Machine> parse_machine_text(const ProfileText& text) {
  RUNNEL_TRY(TomlValues values, in_file(text.origin, parse_toml(text.toml)));
  if (const auto* kind = std::get_if<std::string>(&values["kind"].content);
      kind != nullptr && lower_case(*kind) == "lathe") {
    RUNNEL_TRY(Lathe lathe, parse_lathe(text));
    return Machine(std::move(lathe));
  }
  RUNNEL_TRY(Printer printer, parse_printer(text));
  return Machine(std::move(printer));
}

MachineValues values_after(const MachineLoad& before, const MachineLoad& change) {
  MachineValues values;
  const auto set = [&](const char* name, const std::optional<std::string>& value) {
    if (value) {
      values[name] = *value;
    }
  };
  if (change.resin && change.resin != before.resin) {
    set(loaded_resin_lot, "");
  }
  if (change.tools && change.tools != before.tools) {
    set(loaded_tool_id, "");
  }
  set(loaded_resin, change.resin);
  set(loaded_resin_lot, change.resin_lot);
  set(loaded_tool, change.tools);
  set(loaded_tool_id, change.tool_id);
  if (change.unattended) {
    set(starts_unattended, *change.unattended ? "true" : "");
  }
  return values;
}

}  // namespace

bool names_a_profile_file(const std::string& name_or_path) {
  return name_or_path.find('/') != std::string::npos || suffix_of(name_or_path) == ".toml";
}

Result<QueueMachine> find_machine(const std::string& database_path,
                                  const std::string& name_or_path) {
  const bool is_path = names_a_profile_file(name_or_path);
  if (!is_path && database_exists(database_path)) {
    RUNNEL_TRY(Connection database, open_database(database_path));
    RUNNEL_TRY(const std::vector<KnownMachine> known, select_known_machines(database));
    if (const auto found = std::ranges::find(known, name_or_path, &KnownMachine::name);
        found != known.end()) {
      return machine_from(*found);
    }
  }
  RUNNEL_TRY(Machine profile, load_machine(name_or_path));
  return QueueMachine{std::move(profile),
                      is_path ? std::filesystem::absolute(name_or_path).lexically_normal().string()
                              : lower_case(name_or_path)};
}

Result<QueueMachine> machine_from(const KnownMachine& known) {
  std::error_code failure;
  if (!known.source.empty() &&
      (!names_a_profile_file(known.source) || std::filesystem::exists(known.source, failure))) {
    RUNNEL_TRY(Machine profile, load_machine(known.source));
    if (info_of(profile).name == known.name) {  // Or the file now describes another machine.
      return QueueMachine{std::move(profile), known.source};
    }
  }
  RUNNEL_TRY(Machine profile, parse_machine_text({known.name, known.toml}));
  return QueueMachine{std::move(profile), ""};
}

KnownMachine known_as(const QueueMachine& machine) {
  return {machine.name(), machine.source, info_of(machine.profile).toml};
}

bool is_simulated(const Machine& machine) {
  return mechanics_of(machine).driver == DriverKind::simulated;
}

Result<void> check_has_driver(const QueueMachine& machine) {
  if (mechanics_of(machine.profile).driver != DriverKind::none) {
    return {};
  }
  return Error{.code = ErrorCode::unsupported,
               .file = machine.name(),
               .cause = "Runnel has no driver for this machine, so it takes no queued jobs",
               .remedy =
                   "Write the machine's own file with `runnel slice` or `runnel cam`, or give "
                   "its profile a driver."};
}

Result<void> make_machine_known(Connection& database, const QueueMachine& machine, bool replaces) {
  RUNNEL_TRY(const std::vector<KnownMachine> all, select_known_machines(database));
  const auto known = std::ranges::find(all, machine.name(), &KnownMachine::name);
  if (known == all.end() || machine.source.empty() || known->source == machine.source) {
    return store_known_machine(database, known_as(machine));
  }
  RUNNEL_TRY(const std::int64_t job, first_job_waiting_on(database, machine.name()));
  if (const Result<QueueMachine> before = machine_from(*known); before && job != 0) {
    const bool simulated = is_simulated(before->profile);
    Error clash{.code = ErrorCode::wrong_state,
                .file = machine.source,
                .cause = fmt::format("job {} waits for a {} machine that is also called {} ({})",
                                     job, simulated ? "simulated" : "real", known->name,
                                     known->source.empty() ? "as stored" : known->source),
                .remedy = "Give each machine its own name, or first cancel the jobs that wait."};
    if (simulated != is_simulated(machine.profile)) {
      return clash;
    }
    if (!replaces && !before->source.empty() &&
        info_of(before->profile).toml != info_of(machine.profile).toml) {
      clash.remedy += " If both are one machine, `runnel queue load` replaces its profile.";
      return clash;
    }
  }
  return store_known_machine(database, known_as(machine));
}

Result<void> set_machine_load(const std::string& database_path, const QueueMachine& machine,
                              const MachineLoad& load) {
  RUNNEL_CHECK(check_has_driver(machine));
  const bool is_lathe = std::holds_alternative<Lathe>(machine.profile);
  if (is_lathe ? load.resin || load.resin_lot : load.tools || load.tool_id) {
    return Error{.code = ErrorCode::usage,
                 .file = machine.name(),
                 .cause = is_lathe ? "a lathe takes no resin" : "a printer takes no tool",
                 .remedy = "Check the machine's name."};
  }
  RUNNEL_TRY(Connection database, open_database(database_path));
  return database.write_transaction([&]() -> Result<void> {
    RUNNEL_CHECK(make_machine_known(database, machine, true));
    RUNNEL_TRY(const MachineValues before, select_machine_values(database, machine.name()));
    return update_machine_values(database, machine.name(), values_after(load_in(before), load));
  });
}

MachineLoad load_in(const MachineValues& values) {
  const auto value = [&](const char* name) { return values.contains(name) ? values.at(name) : ""; };
  return {value(loaded_resin), value(loaded_resin_lot), value(loaded_tool), value(loaded_tool_id),
          value(starts_unattended) == "true"};
}

Result<std::vector<LoadedMachine>> list_machines(const std::string& database_path) {
  std::vector<LoadedMachine> machines;
  if (!database_exists(database_path)) {
    return machines;
  }
  RUNNEL_TRY(Connection database, open_database_to_read(database_path));
  RUNNEL_TRY(const std::vector<KnownMachine> known, select_known_machines(database));
  for (const KnownMachine& machine : known) {
    RUNNEL_TRY(const MachineValues values, select_machine_values(database, machine.name));
    machines.push_back({machine.name, machine.source, load_in(values)});
  }
  return machines;
}

std::string load_mismatch(const MachineLoad& load, const JobFacts& job) {
  const std::string held = (job.process == "print" ? load.resin : load.tools).value_or("");
  for (const std::string& needed : job.materials) {
    if (!held.empty() && ("," + held + ",").find("," + needed + ",") == std::string::npos) {
      return fmt::format("it is loaded with {}, and the job needs {}", held, needed);
    }
  }
  return "";
}

Json json_of(const LoadedMachine& machine) {
  const MachineLoad& load = machine.load;
  return {{"name", machine.name},
          {"source", text_or_null(machine.source)},
          {"resin", text_or_null(load.resin.value_or(""))},
          {"resin_lot", text_or_null(load.resin_lot.value_or(""))},
          {"tool", text_or_null(load.tools.value_or(""))},
          {"tool_id", text_or_null(load.tool_id.value_or(""))},
          {"unattended", load.unattended.value_or(false)}};
}

}  // namespace runnel
