#include <thread>

#include "cli/command_group.hpp"
#include "cli/machine/search_commands.hpp"
#include "cli/machine/setup_tasks.hpp"
#include "cli/machine/status_text.hpp"
#include "cli/text/run_rows.hpp"
#include "database/run_reader.hpp"
#include "motion/executor/executor.hpp"
#include "production/history/operator_name.hpp"
#include "production/machine/machine_memory.hpp"
#include "production/running/running.hpp"

namespace runnel {
namespace {

struct MachineFlags {
  std::string machine;
  bool home = false;
  double feed_percent = 100;
};

// A machine with an owner can also be named as its profile names it, with no file at hand.
Result<std::string> owned_name_of(const std::string& name_or_path, const Context& context) {
  const Result<Machine> machine = load_machine(name_or_path);
  if (machine) {
    return info_of(*machine).name;
  }
  RUNNEL_TRY(const bool owned, machine_has_owner(context.database_path, name_or_path));
  if (owned) {
    return name_or_path;
  }
  return machine.error();
}

Result<Reply> status_reply(const Json& status) {
  RUNNEL_TRY(std::string text,
             reading_json("the machine's status", [&] { return machine_status_text(status); }));
  return Reply{.text = std::move(text), .json = status};
}

Result<Reply> unowned_status_reply(const MachineFlags& flags, const Context& context) {
  RUNNEL_TRY(const Machine machine, load_machine(flags.machine));
  RUNNEL_TRY(const MachineStatus status, status_without_owner(machine, context.database_path));
  return status_reply(json_of(status));
}

Result<Reply> machine_status_reply(const MachineFlags& flags, const Context& context) {
  RUNNEL_TRY(const std::string name, owned_name_of(flags.machine, context));
  const Result<Json> status = ask_owner_for_status(context.database_path, name);
  if (!status && status.error().code != ErrorCode::not_found) {
    return status.error();
  }
  return status ? status_reply(*status) : unowned_status_reply(flags, context);
}

Result<Reply> owner_command_reply(const std::string& command, const MachineFlags& flags,
                                  const Context& context) {
  RUNNEL_TRY(const std::string name, owned_name_of(flags.machine, context));
  RUNNEL_TRY(const Json status, ask_owner(context.database_path, name,
                                          {command, login_name(), flags.feed_percent / 100}));
  return status_reply(status);
}

// The last status that the owner gave.
struct OwnersWord {
  Json status;
  bool has_ended = false;
};

// The owner has its own deadlines, so this needs none.
Result<OwnersWord> await_owner(const std::string& name, Json status, bool (*is_busy)(Json&),
                               const Context& context) {
  while (is_busy(status)) {
    RUNNEL_CHECK(context.progress.check());
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    Result<Json> later = ask_owner_for_status(context.database_path, name);
    if (!later) {  // One that is ending hangs up without an answer.
      later = ask_owner_for_status(context.database_path, name);
    }
    if (!later && later.error().code == ErrorCode::not_found) {
      return OwnersWord{std::move(status), true};
    }
    RUNNEL_TRY(status, std::move(later));
  }
  return OwnersWord{std::move(status)};
}

Result<Reply> owner_clear_reply(const MachineFlags& flags, const Context& context) {
  RUNNEL_TRY(const std::string name, owned_name_of(flags.machine, context));
  RUNNEL_TRY(const Json accepted, ask_owner(context.database_path, name, {"clear", login_name()}));
  const auto is_clearing = [](Json& status) { return status["activity"] == "clearing"; };
  RUNNEL_TRY(OwnersWord last, await_owner(name, accepted, is_clearing, context));
  RUNNEL_TRY(Reply reply, status_reply(last.status));
  if (last.status["fault"].is_object()) {
    reply.failure = {.code = ErrorCode::machine_fault,
                     .file = name,
                     .cause = "the fault could not be cleared",
                     .remedy = "Look at the machine and its link, and try again."};
  }
  return reply;
}

// The owner of a run often ends with it, so the log is asked how that run came to rest.
Result<bool> stop_was_confirmed(Json& run, OwnersWord& last, const Context& context) {
  if (!run.is_object() || !run["id"].is_number_integer()) {
    Json& status = last.status;  // An owner that has ended told its own operator.
    return last.has_ended || (status["connected"] == true && status["light"] == "off" &&
                              status["unknown_run_id"].is_null());
  }
  RUNNEL_TRY(const RunRecord record, read_run(context.database_path, run["id"]));
  return !record.events.empty() && record.events.back().kind == name_of(EventKind::at_rest);
}

Result<Reply> owner_stop_reply(const MachineFlags& flags, const Context& context) {
  RUNNEL_TRY(const std::string name, owned_name_of(flags.machine, context));
  RUNNEL_TRY(Json accepted, ask_owner(context.database_path, name, {"stop", login_name()}));
  const auto is_stopping = [](Json& status) {
    return status["activity"] != "none" && status["fault"].is_object();
  };
  RUNNEL_TRY(OwnersWord last, await_owner(name, accepted, is_stopping, context));
  RUNNEL_TRY(Reply reply, status_reply(last.status));
  if (last.has_ended) {
    reply.text = printable(name) +
                 ": its owner took the stop and has ended. `runnel runs` says how its run ended.\n";
  }
  RUNNEL_TRY(const bool confirmed, stop_was_confirmed(accepted["run"], last, context));
  if (!confirmed) {
    reply.failure = {.code = ErrorCode::link_lost,
                     .file = name,
                     .cause = "the machine did not confirm that it is dark and at rest",
                     .remedy = "Look at it, and use its own stop."};
  }
  return reply;
}

// Owns the machine for as long as the work takes.
Result<Reply> with_station(const MachineFlags& flags, const Context& context,
                           const std::function<Result<Reply>(Station&)>& work) {
  RUNNEL_TRY(const Machine machine, load_machine(flags.machine));
  RUNNEL_CHECK(check_has_driver(machine));
  Backend backend;
  RUNNEL_TRY(const auto station, Station::open(backend, machine, context.database_path));
  return work(*station);
}

Result<Reply> status_after(const Result<void>& done, const Station& station) {
  RUNNEL_TRY(Reply reply, status_reply(json_of(station.status())));
  if (!done) {
    reply.failure = done.error();
  }
  return reply;
}

Result<void> home_first(Station& station, const std::string& who, const std::stop_token& cancel) {
  RUNNEL_CHECK(station.connect(who));
  RUNNEL_CHECK(station.wait(cancel, who));
  RUNNEL_CHECK(station.home(who));
  return station.wait(cancel, who);
}

Result<Reply> setup_reply(const SetupTask& task, const MachineFlags& flags,
                          const Context& context) {
  if (task.parser->get_name() == "clear") {
    if (Result<Reply> by_owner = owner_clear_reply(flags, context);
        by_owner || by_owner.error().code != ErrorCode::not_found) {
      return by_owner;
    }
  }
  return with_station(flags, context, [&](Station& station) -> Result<Reply> {
    const std::string who = login_name();
    if (flags.home) {
      RUNNEL_CHECK(home_first(station, who, context.progress.cancel));
    }
    return status_after(run_setup_task(task, station, who, context.progress.cancel), station);
  });
}

Result<Reply> attach_reply(Station& station, const Context& context) {
  const std::string who = login_name();
  if (station.status().unknown_run_id != 0) {
    RUNNEL_CHECK(station.make_ready(who, context.progress.cancel));
  }
  const auto attach = [&](RunEnded on_end) { return station.attach(who, std::move(on_end)); };
  RUNNEL_TRY(const RunReport report, follow_run(station, attach, who, context.progress));
  return Reply{.text = report_text(report, context.database_path),
               .json = json_of(report),
               .warnings = report.warnings,
               .failure = report.failure};
}

class MachineCommands {
 public:
  explicit MachineCommands(CLI::App& parser) : parser_(parser) {}

  void add_setup_commands() {
    const auto lead_task = [this](CLI::App& one, const char* example) { lead(one, example); };
    for (const SetupTask& task : add_setup_tasks(parser_, lead_task)) {
      if (task.needs == SetupTask::Needs::position) {
        task.parser->add_flag("--home", flags_->home, "Home the machine first");
      }
      commands.push_back({task.parser, [task, flags = flags_](const Context& context) {
                            return setup_reply(task, *flags, context);
                          }});
    }
    add("console", "Stay connected, and take the commands above from the input", "sim-lathe",
        [](const MachineFlags& flags, const Context& context) {
          return with_station(flags, context, [&](Station& station) {
            return status_after(run_console(station, login_name(), context.progress.cancel),
                                station);
          });
        });
    add("attach", "Follow an unknown run, and start nothing", "my-printer.toml",
        [](const MachineFlags& flags, const Context& context) {
          return with_station(flags, context,
                              [&](Station& station) { return attach_reply(station, context); });
        });
  }

  void add_owner_commands() {
    add("status", "Show a machine and its run, whichever process owns it", "sim-lathe",
        machine_status_reply);
    add("stop", "Put the light out and stop the axes", "sim-lathe", owner_stop_reply);
    ask("hold", "hold", "Come to rest on the path", "sim-lathe");
    ask("pause", "pause", "Hold before the next layer or pass", "sim-lathe");
    ask("resume", "resume", "Go on after a hold or a pause", "sim-lathe");
    ask("feed", "override", "Scale the feed of the present run", "sim-lathe 50")
        ->add_option("PERCENT", flags_->feed_percent, "From 10 to 200")
        ->type_name("N")
        ->required()
        ->check(CLI::Range(10.0, 200.0).description(""));
  }

  std::vector<Command> commands;

 private:
  using Run = std::function<Result<Reply>(const MachineFlags&, const Context&)>;

  // The example is what follows the command's name.
  void lead(CLI::App& parser, const char* example) const {
    parser.footer("Example:\n  runnel machine " + parser.get_name() + " " + example);
    parser.add_option("MACHINE", flags_->machine, "A built-in name or a TOML file")
        ->type_name("")
        ->required();
  }

  CLI::App* add(const char* name, const char* description, const char* example, Run run) {
    CLI::App* parser = parser_.add_subcommand(name, description);
    lead(*parser, example);
    commands.push_back({parser, [flags = flags_, run = std::move(run)](const Context& context) {
                          return run(*flags, context);
                        }});
    return parser;
  }

  CLI::App* ask(const char* name, const char* command, const char* description,
                const char* example) {
    return add(name, description, example,
               [command](const MachineFlags& flags, const Context& context) {
                 return owner_command_reply(command, flags, context);
               });
  }

  CLI::App& parser_;
  std::shared_ptr<MachineFlags> flags_ = std::make_shared<MachineFlags>();
};

}  // namespace

Command add_machine_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand("machine", "Find, set up, watch or stop a machine");
  parser->footer(
      "Example:\n"
      "  runnel machine home sim-lathe\n"
      "  runnel machine jog sim-lathe z -9.5\n"
      "  runnel machine touch-off sim-lathe z");
  MachineCommands tree(*parser);
  tree.commands.push_back(add_ports_command(*parser));
  tree.commands.push_back(add_find_command(*parser));
  tree.add_setup_commands();
  tree.add_owner_commands();
  return command_group(parser, std::move(tree.commands));
}

}  // namespace runnel
