#include <fmt/core.h>

#include "cli/command_group.hpp"
#include "cli/flags/operator_flags.hpp"
#include "cli/production/flags.hpp"
#include "cli/terminal_prompt.hpp"
#include "cli/text/job_rows.hpp"
#include "cli/text/run_rows.hpp"
#include "production/history/runs.hpp"
#include "production/queue/crew.hpp"

namespace runnel {
namespace {

Result<Reply> changed_jobs_reply(const Result<std::vector<QueuedJob>>& jobs) {
  if (!jobs) {
    return jobs.error();
  }
  return Reply{.text = jobs_text(*jobs), .json = json_of(*jobs)};
}

Command add_queue_add(CLI::App& queue) {
  CLI::App* parser = queue.add_subcommand("add", "Put a job in the queue, with a copy of its file");
  parser->footer("Example:\n  runnel queue add chip.rjob --machine sim-dlp --copies 3");
  auto path = std::make_shared<std::string>();
  auto flags = std::make_shared<OrderFlags>();
  parser->add_option("JOB", *path, "An .rjob file")->type_name("")->required();
  add_order_flags(*parser, *flags,
                  "A name or a TOML file; repeat it for a choice (default: any that fits)");
  return {parser, [path, flags](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(flags->order.machines, named_machines(flags->machines, context));
            RUNNEL_TRY(const auto job, load_job(*path, context.progress));
            RUNNEL_TRY(const Enqueued added, enqueue(context.database_path, *job, flags->order));
            return enqueued_reply(added);
          }};
}

Command add_queue_list(CLI::App& queue) {
  CLI::App* parser =
      queue.add_subcommand("list", "List the jobs: ended, on a machine, then waiting in turn");
  const CLI::Option* all =
      parser->add_flag("--all")->description("Not only the latest 1000 of those that have ended");
  const CLI::Option* open =
      parser->add_flag("--open")->description("None that has ended")->excludes("--all");
  return {parser, [all, open](const Context& context) -> Result<Reply> {
            const std::int64_t most = all->empty() ? default_list_limit + 1 : no_list_limit;
            RUNNEL_TRY(auto jobs, list_queue(context.database_path, open->empty() ? most : 0));
            Reply reply;
            const std::vector<std::string> open_states{"queued", "held", "running", "unknown"};
            if (all->empty() && std::ssize(jobs) >= most &&
                std::ranges::count(open_states, jobs[most - 1].state) == 0) {
              jobs.erase(jobs.begin());
              reply.warnings.push_back({.code = "list_cut",
                                        .cause = "older jobs that have ended are left out",
                                        .remedy = "--all lists them."});
            }
            reply.text = jobs.empty() ? printable("No jobs in " + context.database_path) + "\n"
                                      : jobs_text(jobs);
            reply.json = json_of(jobs);
            return reply;
          }};
}

Command add_queue_change(CLI::App& queue, JobChange change, const char* help) {
  CLI::App* parser = queue.add_subcommand(name_of(change), help);
  auto ids = std::make_shared<std::vector<std::int64_t>>();
  add_ids_option(*parser, "ID", *ids, "Jobs' numbers. All change, or none")->required();
  return {parser, [ids, change](const Context& context) {
            return changed_jobs_reply(change_jobs(context.database_path, *ids, change));
          }};
}

Command add_queue_move(CLI::App& queue) {
  struct Move {
    std::int64_t id = 0;
    std::int64_t before_id = 0;
    int priority = 0;
  };
  CLI::App* parser = queue.add_subcommand("move", "Give a waiting job another turn");
  auto move = std::make_shared<Move>();
  add_id_option(*parser, "ID", move->id, "A job's number")->required();
  add_id_option(*parser, "--before", move->before_id, "Just before this job, with its priority");
  const CLI::Option* last =
      parser->add_flag("--last")->description("After all others")->excludes("--before");
  const CLI::Option* priority =
      add_whole_option(*parser, "--priority", move->priority, "Higher goes first")
          ->excludes("--before", "--last");
  return {parser, [move, last, priority](const Context& context) -> Result<Reply> {
            if (move->before_id == 0 && last->empty() && priority->empty()) {
              return Error{.code = ErrorCode::usage,
                           .cause = "it does not say where to",
                           .remedy = "Give --before, --last or --priority."};
            }
            RUNNEL_TRY(const QueuedJob job,
                       priority->empty()
                           ? move_job(context.database_path, move->id, move->before_id)
                           : prioritise_job(context.database_path, move->id, move->priority));
            return Reply{.text = jobs_text({job}), .json = json_of(job)};
          }};
}

Result<Reply> queue_work_reply(CrewOptions options, const std::vector<std::string>& machines,
                               bool keeps_waiting, const Context& context) {
  options.database_path = context.database_path;
  RUNNEL_TRY(options.machines, named_machines(machines, context));
  if (input_is_terminal()) {
    options.ask = one_at_a_time(ask_on_terminal);
  }
  options.on_end = [](const RunReport& report) {
    const RunSubject& subject = report.summary.subject;
    print_news(fmt::format("{} (job {}, {}, on {})", run_headline(report.summary), subject.queue_id,
                           subject.job_name, subject.machine));
  };
  RUNNEL_TRY(const CrewReport report, work_queue(options, keeps_waiting, context.progress));
  RUNNEL_TRY(const std::vector<QueuedJob> left, list_queue(context.database_path, 0));
  Reply reply{.json = {{"runs", Json::array()}, {"left", json_of(left)}},
              .warnings = report.warnings,
              .failure = report.failure};
  std::size_t done = 0;
  std::size_t simulated = 0;
  for (const RunSummary& run : report.runs) {
    reply.json["runs"].push_back(json_of(run));
    done += run.ending.state == "done" ? 1 : 0;
    simulated += run.subject.simulated ? 1 : 0;
  }
  reply.text =
      fmt::format("{}{}, {} done; {} left in the queue\n{}", counted(report.runs.size(), "run"),
                  simulated > 0 ? fmt::format(" ({} simulated)", simulated) : "", done,
                  counted(left.size(), "job"), left.empty() ? "" : jobs_text(left));
  return reply;
}

Command add_queue_work(CLI::App& queue) {
  CLI::App* parser = queue.add_subcommand("work", "Run the queued jobs, on many machines at once");
  parser->footer(
      "It ends when nothing more can start. Ctrl-C stops every machine that it drives.\n\n"
      "Example:\n  runnel queue work --speed max --yes");
  auto options = std::make_shared<CrewOptions>();
  auto machines = std::make_shared<std::vector<std::string>>();
  add_machines_option(*parser, *machines,
                      "Drive only this one; repeat it for more (default: all that the jobs want)");
  add_clock_options(*parser, options->speed, options->yes);
  const CLI::Option* wait =
      parser->add_flag("--wait")->description("Wait for more jobs, until Ctrl-C");
  add_operator_option(*parser, options->operator_name);
  return {parser, [=](const Context& context) {
            return queue_work_reply(*options, *machines, !wait->empty(), context);
          }};
}

Result<Reply> queue_machines_reply(const Context& context) {
  RUNNEL_TRY(const std::vector<LoadedMachine> machines, list_machines(context.database_path));
  Reply reply{.json = Json::array()};
  TableRows rows{{"MACHINE", "RESIN OR TOOLS", "LOT OR ID", "STARTS", "PROFILE"}};
  for (const LoadedMachine& machine : machines) {
    const MachineLoad& load = machine.load;
    const std::string held = *load.resin + *load.tools;
    rows.push_back({machine.name, held.empty() ? "any" : held, *load.resin_lot + *load.tool_id,
                    *load.unattended ? "unattended" : "when confirmed",
                    machine.source.empty() ? "as stored" : machine.source});
    reply.json.push_back(json_of(machine));
  }
  reply.text = machines.empty() ? "The queue knows no machines\n" : table_text(rows);
  return reply;
}

// Jobs know their resin and tools by the names inside the profiles.
template <typename Load>
Result<std::string> loaded_profile_names(const std::string& given, Load load) {
  std::vector<std::string> names;
  for (const std::string& one :
       given.empty() ? std::vector<std::string>() : CLI::detail::split(given, ',')) {
    RUNNEL_TRY(const auto profile, load(one));
    names.push_back(profile.info.name);
  }
  return joined(names, ",");
}

Command add_queue_load(CLI::App& queue) {
  CLI::App* parser =
      queue.add_subcommand("load", "Say what a machine holds, and whether it starts unattended");
  parser->footer(
      "The value none clears one.\n\nExample:\n  runnel queue load sim-dlp --resin reference-clear "
      "--lot 2025-114");
  auto machine = std::make_shared<std::string>();
  auto load = std::make_shared<MachineLoad>();
  parser->add_option("MACHINE", *machine, "A name or a TOML file")->type_name("")->required();
  const auto add_text = [&](const char* flag, const char* form, std::optional<std::string>& value,
                            const char* help) {
    parser
        ->add_option_function<std::string>(
            flag, [&value](const std::string& text) { value = text == "none" ? "" : text; }, help)
        ->type_name(form);
  };
  add_text("--resin", "RESIN", load->resin, "Jobs for another resin then wait");
  add_text("--lot", "TEXT", load->resin_lot, "The resin's lot, for the log");
  add_text("--tool", "TOOL,...", load->tools, "Jobs for other tools then wait");
  add_text("--tool-id", "TEXT", load->tool_id,
           "The tool's serial number, for the log and its wear");
  one_of({"on", "off"},
         parser->add_option_function<std::string>(
             "--unattended", [load](const std::string& text) { load->unattended = text == "on"; },
             "Start jobs without asking: only with a plate changer or the like"));
  return {parser, [machine, load](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const QueueMachine found, find_machine(context.database_path, *machine));
            if (load->resin) {
              RUNNEL_TRY(load->resin, loaded_profile_names(*load->resin, load_resin));
            }
            if (load->tools) {
              RUNNEL_TRY(load->tools, loaded_profile_names(*load->tools, load_tool));
            }
            RUNNEL_CHECK(set_machine_load(context.database_path, found, *load));
            return queue_machines_reply(context);
          }};
}

}  // namespace

Command add_queue_command(CLI::App& app) {
  CLI::App* parser =
      app.add_subcommand("queue", "Line jobs up for several machines, and work through them");
  parser->footer(
      "Example:\n  runnel queue add chip.rjob --machine sim-dlp\n  runnel queue work --speed max "
      "--yes");
  Command command = command_group(
      parser, {add_queue_add(*parser),
               add_queue_list(*parser),
               add_queue_work(*parser),
               add_queue_change(*parser, JobChange::hold, "Keep waiting jobs back"),
               add_queue_change(*parser, JobChange::release, "Let held jobs take their turn"),
               add_queue_change(*parser, JobChange::cancel, "Take jobs out of the queue"),
               add_queue_change(*parser, JobChange::retry,
                                "Queue jobs again that failed, were stopped or were cancelled"),
               add_queue_move(*parser),
               add_queue_load(*parser),
               {parser->add_subcommand("machines", "List the machines that the queue knows"),
                queue_machines_reply}});
  add_examples(*parser, {{"list", "--open"},
                         {"hold", "3 4"},
                         {"release", "3 4"},
                         {"cancel", "3"},
                         {"retry", "3"},
                         {"move", "7 --before 3"},
                         {"machines", ""}});
  return command;
}

}  // namespace runnel
