#include "cli/machine/setup_tasks.hpp"

#include <cstdio>

#include "cli/machine/status_text.hpp"
#include "cli/terminal_prompt.hpp"

namespace runnel {
namespace {

struct SetupValues {
  std::string axis;
  double amount = 0;
  double speed = 0;
  std::string pattern = "grid";
  double time_s = 5;

  [[nodiscard]] Axis named_axis() const {
    return *std::ranges::find(all_axes, axis.front(), key_of);
  }
};

CLI::App* add_setup_parser(CLI::App& parent, const SetupLead& lead, const char* name,
                           const char* description, const char* example) {
  CLI::App* parser = parent.add_subcommand(name, description);
  lead(*parser, example);
  return parser;
}

void add_axis_argument(CLI::App& parser, SetupValues& values) {
  parser.add_option("AXIS", values.axis, "x, y, z, b or c")
      ->type_name("")
      ->transform(CLI::IsMember({"x", "y", "z", "b", "c"}, CLI::ignore_case).description(""))
      ->required();
}

Result<void> and_wait(Result<void> accepted, Station& station, const std::string& who,
                      const std::stop_token& cancel) {
  return accepted ? station.wait(cancel, who) : std::move(accepted);
}

SetupTask add_jog_task(CLI::App& parent, const SetupLead& lead) {
  auto values = std::make_shared<SetupValues>();
  CLI::App* parser =
      add_setup_parser(parent, lead, "jog", "Move one axis by a distance", "sim-lathe z -9.5");
  add_axis_argument(*parser, *values);
  parser->add_option("DISTANCE", values->amount, "In mm or degrees")->type_name("N")->required();
  parser
      ->add_option("--feed", values->speed,
                   "In mm or degrees a second (default: a tenth of the axis's limit)")
      ->type_name("N")
      ->check(CLI::PositiveNumber.description(""));
  return {parser, SetupTask::Needs::position,
          [values](Station& station, const std::string& who, const std::stop_token& cancel) {
            return and_wait(station.jog(values->named_axis(), values->amount, values->speed, who),
                            station, who, cancel);
          }};
}

SetupTask add_touch_off_task(CLI::App& parent, const SetupLead& lead) {
  auto values = std::make_shared<SetupValues>();
  CLI::App* parser = add_setup_parser(
      parent, lead, "touch-off", "Set the work offset from where an axis stands", "sim-lathe z");
  add_axis_argument(*parser, *values);
  parser->add_option("PLACE", values->amount, "On the work, in mm (default: 0)")->type_name("N");
  return {parser, SetupTask::Needs::link,
          [values](Station& station, const std::string& who, const std::stop_token&) {
            return station.touch_off(values->named_axis(), values->amount, who);
          }};
}

SetupTask add_offset_task(CLI::App& parent, const SetupLead& lead) {
  auto values = std::make_shared<SetupValues>();
  CLI::App* parser =
      add_setup_parser(parent, lead, "offset", "Set the work offset by number", "sim-lathe z 0.5");
  add_axis_argument(*parser, *values);
  parser->add_option("READING", values->amount, "The machine's at the work's 0, in mm")
      ->type_name("N")
      ->required();
  return {parser, SetupTask::Needs::nothing,
          [values](Station& station, const std::string& who, const std::stop_token&) {
            return station.set_work_offset(values->named_axis(), values->amount, who);
          }};
}

SetupTask add_pattern_task(CLI::App& parent, const SetupLead& lead) {
  auto values = std::make_shared<SetupValues>();
  CLI::App* parser =
      add_setup_parser(parent, lead, "pattern", "Light a test pattern", "sim-dlp grid --time 2");
  one_of(test_pattern_names(), parser->add_option("NAME", values->pattern, "(default: grid)"));
  parser->add_option("--time", values->time_s, "For so many seconds (default: 5)")->type_name("S");
  return {parser, SetupTask::Needs::link,
          [values](Station& station, const std::string& who, const std::stop_token& cancel) {
            return and_wait(station.show_test_pattern(values->pattern, values->time_s, who),
                            station, who, cancel);
          }};
}

// False for a line that ends the console.
Result<bool> obey_console_line(const std::string& line, Station& station, const std::string& who,
                               const std::stop_token& cancel) {
  CLI::App app("", "");
  app.require_subcommand(1);
  const std::vector<SetupTask> tasks = add_setup_tasks(app, [](CLI::App&, const char*) {});
  app.add_subcommand("status", "Show the state and the position");
  const CLI::App* help = app.add_subcommand("help", "List these");
  const CLI::App* quit = app.add_subcommand("quit", "Give the machine up");
  try {
    app.parse(line);
  } catch (const CLI::CallForHelp&) {
    std::fputs(app.help().c_str(), stderr);
    return true;
  } catch (const CLI::ParseError& failure) {
    return Error{
        .code = ErrorCode::usage,
        .cause = app.get_subcommands().empty() ? "there is no such command" : failure.what(),
        .remedy = "`help` lists the commands."};
  }
  if (quit->parsed()) {
    return false;
  }
  if (help->parsed()) {
    app.clear();
    std::fputs(app.help().c_str(), stderr);
    return true;
  }
  for (const SetupTask& task : tasks) {
    if (task.parser->parsed()) {
      RUNNEL_CHECK(run_setup_task(task, station, who, cancel));
    }
  }
  std::fputs(machine_status_text(json_of(station.status())).c_str(), stderr);
  return true;
}

}  // namespace

std::vector<SetupTask> add_setup_tasks(CLI::App& parent, const SetupLead& lead) {
  return {
      {add_setup_parser(parent, lead, "check", "Connect, and compare the controller's settings",
                        "sim-lathe"),
       SetupTask::Needs::link,
       [](Station& station, const std::string&, const std::stop_token&) {
         return check_controller(station.status().controller);
       }},
      {add_setup_parser(parent, lead, "home", "Home the axes", "sim-lathe"), SetupTask::Needs::link,
       [](Station& station, const std::string& who, const std::stop_token& cancel) {
         return and_wait(station.home(who), station, who, cancel);
       }},
      add_jog_task(parent, lead),
      add_touch_off_task(parent, lead),
      add_offset_task(parent, lead),
      add_pattern_task(parent, lead),
      {add_setup_parser(parent, lead, "clear", "Clear a stop or a fault; nothing moves",
                        "sim-lathe"),
       SetupTask::Needs::nothing,
       [](Station& station, const std::string& who, const std::stop_token& cancel) {
         return and_wait(station.clear(who), station, who, cancel);
       }},
      {add_setup_parser(parent, lead, "abandon", "Log an unknown run as ended, on your word",
                        "my-printer.toml"),
       SetupTask::Needs::nothing,
       [](Station& station, const std::string& who, const std::stop_token&) {
         return station.abandon_run(who);
       }},
  };
}

Result<void> run_setup_task(const SetupTask& task, Station& station, const std::string& who,
                            const std::stop_token& cancel) {
  if (task.needs != SetupTask::Needs::nothing && !station.status().connected) {
    RUNNEL_CHECK(and_wait(station.connect(who), station, who, cancel));
  }
  return task.run(station, who, cancel);
}

Result<void> run_console(Station& station, const std::string& who, const std::stop_token& cancel) {
  const bool interactive = input_is_terminal();
  for (int number = 1;; ++number) {
    std::fputs(interactive ? "> " : "", stderr);
    const std::optional<std::string> line = read_input_line(cancel);
    if (!line) {
      return {};
    }
    const std::string words = lower_case(trimmed(plain_utf8(line->substr(0, line->find('#')))));
    Result<bool> goes_on = words.empty() ? true : obey_console_line(words, station, who, cancel);
    if (goes_on && !*goes_on) {
      return {};
    }
    if (!goes_on && (!interactive || cancel.stop_requested())) {
      goes_on.error().place = "line " + std::to_string(number);
      return goes_on.error();
    }
    if (!goes_on) {
      std::fprintf(stderr, "error: %s\n", describe(goes_on.error()).c_str());
    }
  }
}

}  // namespace runnel
