#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/json.hpp"
#include "database/machine_owner.hpp"
#include "database/queue/queued_job.hpp"
#include "machines/catalogue.hpp"

// The machines that the queue knows, and what they are loaded with.
namespace runnel {

struct QueueMachine {
  Machine profile;
  std::string source;  // A built-in name or an absolute path. Empty if only the text is known.

  [[nodiscard]] const std::string& name() const { return info_of(profile).name; }
};

[[nodiscard]] bool names_a_profile_file(const std::string& name_or_path);
// By the path of a profile, a name that the database knows, or a built-in name.
[[nodiscard]] Result<QueueMachine> find_machine(const std::string& database_path,
                                                const std::string& name_or_path);
// Reads its file again if that is still there, so that an edited profile counts.
[[nodiscard]] Result<QueueMachine> machine_from(const KnownMachine& known);
[[nodiscard]] KnownMachine known_as(const QueueMachine& machine);
[[nodiscard]] bool is_simulated(const Machine& machine);
Result<void> check_has_driver(const QueueMachine& machine);

// Call it inside a write transaction. Jobs that wait for a name must not pass to another machine
// that was given the same one: never between a simulated and a real one, and to another profile
// only if the user `replaces` it on purpose.
Result<void> make_machine_known(Connection& database, const QueueMachine& machine, bool replaces);

// An empty optional leaves that as it is, and an empty text clears it.
struct MachineLoad {
  std::optional<std::string> resin;  // A profile's name. Queued jobs for another resin then wait.
  std::optional<std::string> resin_lot;
  std::optional<std::string> tools;  // Profiles' names, between commas.
  std::optional<std::string> tool_id;
  std::optional<bool> unattended;  // Queued jobs start without the operator's word.
};

// Also makes the machine known. Another resin or tool clears the lot or id, unless that is given.
Result<void> set_machine_load(const std::string& database_path, const QueueMachine& machine,
                              const MachineLoad& load);

struct LoadedMachine {
  std::string name;
  std::string source;
  MachineLoad load;  // Every field is set.
};

[[nodiscard]] MachineLoad load_in(const MachineValues& values);
[[nodiscard]] Result<std::vector<LoadedMachine>> list_machines(const std::string& database_path);
// Why a machine with this load must not take the job, as a clause. Empty if it may.
[[nodiscard]] std::string load_mismatch(const MachineLoad& load, const JobFacts& job);
[[nodiscard]] Json json_of(const LoadedMachine& machine);

}  // namespace runnel
