#include "cli/command_line.hpp"

#include <cstdio>
#include <new>

#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/command_group.hpp"
#include "cli/flags/typed_numbers.hpp"
#include "cli/text/progress_line.hpp"
#include "core/log.hpp"
#include "core/parallel.hpp"
#include "core/system/background.hpp"
#include "core/system/paths.hpp"
#include "core/system/signals.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "production/notices.hpp"
#include "production/prepare/command_apart.hpp"

namespace runnel {
namespace {

constexpr int exit_failed = 1;
constexpr int exit_wrong_usage = 2;

struct SharedFlags {
  bool json = false;
  std::string database_path;
  std::string log_path;
  std::string progress_path;
  bool background = false;
  int threads = 0;
};

// An unset shell variable would otherwise pass for 0, or for the default.
void refuse_empty_values(CLI::App& parser) {
  for (CLI::Option* option : parser.get_options()) {
    option->check(
        [](const std::string& value) { return value.empty() ? "the value is empty" : ""; });
  }
}

// Every command takes them, before or after its name, and lists them in its help.
void add_shared_flags(CLI::App& root, SharedFlags& flags) {
  std::vector<CLI::App*> parsers{&root};
  while (!parsers.empty()) {
    CLI::App* parser = parsers.back();
    parsers.pop_back();
    const std::string group = shared_flag_group;
    parser->add_flag("--json", flags.json, "Put one JSON value on stdout")->group(group);
    parser
        ->add_option("--db", flags.database_path, "The database (default: in the XDG data folder)")
        ->type_name("FILE")
        ->group(group);
    parser->add_option("--log", flags.log_path, "Diagnostics (default: in the XDG state folder)")
        ->type_name("FILE")
        ->group(group);
    parser->add_option("--threads", flags.threads, "Use at most N cores (default: all)")
        ->type_name("N")
        ->check(CLI::Range(1, 1024).description(""))
        ->group(group);
    // For the commands that `runnel serve` runs. An empty group hides them.
    parser->add_flag("--background", flags.background)->group("");
    parser->add_option("--progress", flags.progress_path)->group("");
    refuse_empty_values(*parser);
    settle_typed_numbers(*parser);
    std::ranges::copy(parser->get_subcommands({}), std::back_inserter(parsers));
  }
}

Result<void> start_log(const SharedFlags& flags) {
  if (!flags.log_path.empty()) {
    // The log is appended to and rotated, which would spoil a model or a database.
    if (const std::string suffix = suffix_of(flags.log_path);
        !suffix.empty() && suffix != ".log" && suffix != ".txt") {
      return Error{.code = ErrorCode::usage,
                   .file = flags.log_path,
                   .cause = "its suffix is not that of a log",
                   .remedy = "End it in .log or .txt."};
    }
    return open_log(flags.log_path);
  }
  // A home folder that cannot be written is no reason to refuse the work.
  std::ignore = open_log(state_folder() + "/runnel.log");
  return {};
}

Result<Reply> run_guarded(const Command& command, const SharedFlags& flags) {
  if (flags.background) {
    give_way_to_other_threads();
  }
  RUNNEL_CHECK(start_log(flags));
  if (flags.threads > 0) {
    limit_threads(static_cast<std::size_t>(flags.threads));
  }
  if (!flags.progress_path.empty()) {
    RUNNEL_CHECK(check_progress_path(flags.progress_path));
  }
  ProgressLine line(flags.progress_path);
  const Context context{
      .progress = {.cancel = stop_on_signals(),
                   .show = [&](std::string_view stage, double share) { line.show(stage, share); }},
      .database_path =
          flags.database_path.empty() ? data_folder() + "/runnel.db" : flags.database_path};
  log_info(fmt::format("runnel {}: {}", runnel_version(), command.parser->get_name()));
  try {
    return command.run(context);
  } catch (const std::bad_alloc&) {
    return Error{.code = ErrorCode::past_limit,
                 .cause = "there is not enough memory",
                 .remedy = "Close other programs, or use a smaller input."};
  } catch (const std::exception& failure) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = fmt::format("Runnel failed inside ({})", failure.what()),
                 .remedy = "Please report this, with the command and its files."};
  }
}

void print_notice(const char* kind, const std::string& message) {
  std::fprintf(stderr, "%s: %s\n", kind, message.c_str());
}

int print_reply(Reply reply, bool as_json) {
  for (const Warning& warning : reply.warnings) {
    log_warning(describe(warning));
    print_notice("warning", describe(warning));
  }
  if (reply.failure) {
    reply.json["error"] = json_of(*reply.failure);
  }
  if (reply.json.is_object()) {
    reply.json["warnings"] = json_of(reply.warnings);
  }
  const std::string answer = as_json ? json_text(reply.json, 2) + "\n" : reply.text;
  const bool printed = std::fwrite(answer.data(), 1, answer.size(), stdout) == answer.size() &&
                       std::fflush(stdout) == 0;
  if (!printed && errno != EPIPE && !reply.failure) {
    reply.failure = {.code = ErrorCode::cannot_write,
                     .file = "standard output",
                     .cause = "cannot be written: " + std::generic_category().message(errno),
                     .remedy = "Send it somewhere else."};
  }
  if (!reply.failure) {
    return 0;
  }
  log_error(describe(*reply.failure));
  print_notice("error", describe(*reply.failure));
  return reply.failure->code == ErrorCode::usage ? exit_wrong_usage : exit_failed;
}

// CLI11 reports a missing flag before an unknown one, though a typing error makes both.
Error usage_error(CLI::App& app, const CLI::ParseError& failure) {
  CLI::App* parser = &app;
  std::string command = "runnel";
  while (!parser->get_subcommands().empty()) {
    parser = parser->get_subcommands().front();
    command += " " + parser->get_name();
  }
  Error error{.code = ErrorCode::usage,
              .cause = failure.what(),
              .remedy = fmt::format("See `{} --help`.", command)};
  const std::vector<std::string> unknown = parser->remaining();
  std::vector<std::string> known;
  if (!unknown.empty() && unknown.front().starts_with('-')) {
    for (const CLI::Option* option : parser->get_options()) {
      if (option->nonpositional()) {
        known.push_back(option->get_name());
      }
    }
  } else if (!unknown.empty()) {
    for (const CLI::App* inner : parser->get_subcommands({})) {
      known.push_back(inner->get_name());
    }
  }
  if (!known.empty()) {
    error.cause = fmt::format("`{}` does not know {}", command, unknown.front());
    error.remedy =
        fmt::format("The nearest is {}. {}", nearest_word(unknown.front(), known), error.remedy);
  }
  return error;
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  CLI::App app("Runnel takes a microfluidic chip from design to finished part.", "runnel");
  app.set_version_flag("--version", std::string("runnel ") + runnel_version());
  app.require_subcommand(1);
  app.get_formatter()->column_width(32);
  std::vector<Command> commands;
  commands.push_back(add_slice_command(app));
  commands.push_back(add_cam_command(app));
  commands.push_back(add_inspect_command(app));
  commands.push_back(add_calibrate_command(app));
  commands.push_back(add_simulate_command(app));
  commands.push_back(add_convert_command(app));
  commands.push_back(add_machine_command(app));
  commands.push_back(add_run_command(app));
  commands.push_back(add_queue_command(app));
  commands.push_back(add_batch_command(app));
  commands.push_back(add_runs_command(app));
  commands.push_back(add_database_command(app));
  commands.push_back(add_profiles_command(app));
  commands.push_back(add_reference_command(app));
  commands.push_back(add_serve_command(app));
  commands.push_back(add_users_command(app));
  app.footer(
      "Example:\n  runnel slice chip.stl --printer sim-dlp --resin reference-clear -o "
      "chip.rjob\n  runnel run chip.rjob --machine sim-dlp --speed max");
  SharedFlags flags;
  add_shared_flags(app, flags);

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& failure) {
    const bool as_json = std::find(argv, argv + argc, std::string_view("--json")) != argv + argc;
    return print_reply({.failure = usage_error(app, failure)}, as_json);
  }
  const auto chosen = std::ranges::find_if(
      commands, [](const Command& command) { return command.parser->parsed(); });
  Result<Reply> reply = run_guarded(*chosen, flags);
  return print_reply(reply ? std::move(*reply) : Reply{.failure = reply.error()}, flags.json);
}

}  // namespace runnel
