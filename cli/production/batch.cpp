#include "production/batch/batch.hpp"

#include <filesystem>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command_group.hpp"
#include "cli/flags/operator_flags.hpp"
#include "cli/production/flags.hpp"
#include "cli/production/toolbox.hpp"
#include "cli/terminal_prompt.hpp"
#include "cli/text/table.hpp"
#include "production/batch/forecast.hpp"
#include "production/queue/crew.hpp"

namespace runnel {
namespace {

// Steps that slice or plan are processes of their own, and obey the batch's --threads and --log.
Toolbox batch_toolbox(const CLI::App& batch) {
  Toolbox::Words shared;
  for (const std::string flag : {"--threads", "--log"}) {
    const CLI::Option* given = batch.get_option(flag);
    given = given->empty() ? batch.get_parent()->get_option(flag) : given;
    if (!given->empty()) {
      const std::string& value = given->results().back();
      shared.push_back(flag + "=" +
                       (flag == "--log" ? std::filesystem::absolute(value).string() : value));
    }
  }
  Toolbox toolbox = command_line_toolbox();
  toolbox.run = [shared, run = toolbox.run](Toolbox::Words words, const std::string& folder,
                                            const Progress& progress) {
    words.insert(words.end(), shared.begin(), shared.end());
    return run(words, folder, progress);
  };
  return toolbox;
}

std::string timeline_text(const std::string& title, const Timeline& timeline) {
  if (timeline.slots.empty()) {
    return "";
  }
  std::string headline = fmt::format("{}: {}", title, duration_text(timeline.busy_s));
  for (const auto& [resin, volume_mm3] : timeline.resin_mm3) {
    headline += fmt::format(", {} mm³ of {}", rounded(volume_mm3, 1), resin);
  }
  TableRows rows;
  for (const ForecastSlot& slot : timeline.slots) {
    rows.push_back({duration_text(slot.start_s), "to " + duration_text(slot.end_s), slot.step});
  }
  return "\n" + summary_text(headline, rows);
}

Result<Reply> batch_forecast_reply(const BatchRequest& request, const Context& context) {
  RUNNEL_TRY(const BatchForecast forecast, forecast_batch(request.path, context.database_path,
                                                          request.toolbox, context.progress));
  std::string text = fmt::format("Batch {}: {}, predicted to take {}\n", forecast.name,
                                 counted(forecast.steps, "step"), duration_text(forecast.time_s));
  for (const auto& [machine, timeline] : forecast.machines) {
    text += timeline_text(machine, timeline);
  }
  text += timeline_text("Operator", forecast.operator_tasks) +
          timeline_text("Commands", forecast.commands);
  return Reply{.text = text, .json = json_of(forecast), .warnings = forecast.warnings};
}

std::string step_remark(const StepStatus& step) {
  if (step.state == "failed" || step.run_ids.empty()) {
    return step.detail;
  }
  return fmt::format("{}run{} {}", step.simulated ? "simulated " : "",
                     step.run_ids.size() > 1 ? "s" : "", fmt::join(step.run_ids, ", "));
}

Result<Reply> batch_run_reply(BatchRequest request, const Context& context) {
  request.database_path = context.database_path;
  if (input_is_terminal()) {
    request.ask = [ask = one_at_a_time(ask_on_terminal), who = request.operator_name](
                      const std::string& task,
                      const std::stop_token& cancel) -> Result<std::string> {
      RUNNEL_CHECK(ask(task, cancel));
      return who;
    };
  }
  request.on_change = [told = std::vector<bool>()](const BatchStatus& status) mutable {
    told.resize(status.steps.size());
    for (std::size_t index = 0; index < told.size(); ++index) {
      if (const StepStatus& step = status.steps[index];
          !told[index] && !step.done_earlier && step.state == "done") {
        print_news("Done: " + step.name);
        told[index] = true;
      }
    }
  };
  RUNNEL_TRY(const BatchStatus status, run_batch(request, context.progress));
  TableRows rows;
  for (const StepStatus& step : status.steps) {
    rows.push_back({step.name, step.done_earlier ? "done earlier" : step.state, step_remark(step)});
  }
  std::string headline = fmt::format("Batch {}: {} of {} done", status.name,
                                     std::ranges::count(status.steps, "done", &StepStatus::state),
                                     counted(rows.size(), "step"));
  if (std::ranges::all_of(status.steps, &StepStatus::done_earlier)) {
    headline += ", all of them earlier; --restart does them again";
  }
  return Reply{summary_text(headline, rows), json_of(status), status.warnings, status.failure};
}

Result<Reply> registered_batches_reply(const Context& context) {
  RUNNEL_TRY(const std::vector<RegisteredBatch> batches,
             list_registered_batches(context.database_path));
  Reply reply{.json = Json::array()};
  TableRows rows{{"NAME", "FILE"}};
  for (const RegisteredBatch& batch : batches) {
    rows.push_back({batch.name, batch.path});
    reply.json.push_back({{"name", batch.name}, {"path", batch.path}});
  }
  reply.text = batches.empty() ? "No batch is registered\n" : table_text(rows);
  return reply;
}

std::vector<Command> add_batch_registry_commands(CLI::App& batch) {
  auto entry = std::make_shared<RegisteredBatch>();
  CLI::App* add =
      batch.add_subcommand("register", "Let the screen's users start a batch, with its commands");
  add->add_option("NAME", entry->name, "What the screen calls it")->type_name("")->required();
  add->add_option("FILE", entry->path, "The batch")->type_name("")->required();
  CLI::App* remove = batch.add_subcommand("unregister", "Take a batch off the screen");
  remove->add_option("NAME", entry->name, "What the screen calls it")->type_name("")->required();
  CLI::App* list = batch.add_subcommand("list", "List the registered batches");
  add_examples(batch, {{"register", "daily day.toml"}, {"unregister", "daily"}, {"list", ""}});
  return {{add,
           [entry](const Context& context) -> Result<Reply> {
             RUNNEL_CHECK(register_batch(context.database_path, entry->name, entry->path,
                                         command_line_toolbox()));
             return registered_batches_reply(context);
           }},
          {remove,
           [entry](const Context& context) -> Result<Reply> {
             RUNNEL_CHECK(unregister_batch(context.database_path, entry->name));
             return registered_batches_reply(context);
           }},
          {list, registered_batches_reply}};
}

}  // namespace

Command add_batch_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand(
      "batch", "Slice, plan, run and wait for the operator, as a TOML file says");
  parser->footer(
      "Run it again to go on where it stopped.\n\nExample:\n  runnel batch rings.toml --dry-run\n  "
      "runnel batch rings.toml --speed max --yes");
  auto request = std::make_shared<BatchRequest>();
  parser->add_option("FILE", request->path, "The batch")->type_name("");
  const CLI::Option* dry_run =
      parser->add_flag("--dry-run")
          ->description("Check it all, and predict each machine's timeline and resin");
  parser->add_flag("--restart", request->restart, "Begin anew, and do finished steps again");
  parser->add_flag("--retry", request->retry,
                   "Do jobs and commands again that failed or were cut off, without asking");
  add_clock_options(*parser, request->speed, request->yes);
  add_operator_option(*parser, request->operator_name);
  return command_group(parser, add_batch_registry_commands(*parser),
                       [parser, request, dry_run](const Context& context) -> Result<Reply> {
                         if (request->path.empty()) {
                           return Error{.code = ErrorCode::usage,
                                        .cause = "FILE is required",
                                        .remedy = "See `runnel batch --help`."};
                         }
                         request->toolbox = batch_toolbox(*parser);
                         return dry_run->empty() ? batch_run_reply(*request, context)
                                                 : batch_forecast_reply(*request, context);
                       });
}

}  // namespace runnel
