#include <fmt/core.h>

#include "cli/command_group.hpp"
#include "cli/production/flags.hpp"
#include "cli/text/table.hpp"
#include "database/upkeep/upkeep.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

std::string megabytes_text(std::int64_t bytes) {
  return rounded(static_cast<double>(bytes) / 1e6, 2) + " MB";
}

Reply database_check_reply(const std::string& headline, const std::string& path,
                           const DatabaseCheck& check) {
  TableRows rows{
      {"Schema version", std::to_string(check.schema_version)},
      {"Runs", std::to_string(check.runs)},
      {"Jobs", std::to_string(check.jobs)},
      {"Stored files", fmt::format("{}, {}", check.files, megabytes_text(check.file_bytes))}};
  for (const std::string& fault : check.faults) {
    rows.push_back({"Fault", fault});
  }
  return {
      .text = summary_text(headline, rows),
      .json = {{"path", path},
               {"sound", check.faults.empty()},
               {"schema_version", check.schema_version},
               {"runs", check.runs},
               {"jobs", check.jobs},
               {"files", check.files},
               {"file_bytes", check.file_bytes},
               {"faults", check.faults}},
      .failure = check.faults.empty() ? std::nullopt : std::optional(failed_check(path, check))};
}

Result<Reply> database_check(const Context& context) {
  const std::string& path = context.database_path;
  RUNNEL_TRY(const DatabaseCheck check, check_database(path, context.progress));
  return database_check_reply(path + (check.faults.empty() ? " is sound" : " is damaged"), path,
                              check);
}

Result<Reply> database_restore(const std::string& backup_path, const Context& context) {
  RUNNEL_TRY(const Restored restored,
             restore_database(context.database_path, backup_path, context.progress));
  Reply reply = database_check_reply("Restored " + context.database_path, context.database_path,
                                     restored.content);
  reply.json["replaced_path"] = text_or_null(restored.replaced_path);
  reply.json["held_jobs"] = restored.held_jobs;
  if (!restored.replaced_path.empty()) {
    reply.text += printable("The database that was there is now " + restored.replaced_path) + "\n";
  }
  reply.warnings.push_back(
      {.code = "settings_restored",
       .cause = "the machines' loads and work offsets, and the screen's users and tokens, are as "
                "they were at the backup, and no machine starts unattended",
       .remedy = "Check them before you go on."});
  if (restored.held_jobs > 0) {
    reply.warnings.push_back(
        {.code = "jobs_held",
         .cause =
             fmt::format("the waiting jobs ({}) are held, since they may have run after the backup",
                         restored.held_jobs),
         .remedy = "Release those that are still to be made, with `runnel queue release`."});
  }
  return reply;
}

Command add_database_prune(CLI::App& database) {
  CLI::App* parser =
      database.add_subcommand("prune", "Remove the stored job files that nothing needs");
  auto days = std::make_shared<int>();
  const CLI::Option* older =
      add_whole_option(*parser, "--older-than", *days,
                       "Also those of runs before so many days ago, which then cannot be repeated")
          ->type_name("DAYS");
  const CLI::Option* dry_run = parser->add_flag("--dry-run")->description("Only count them");
  return {parser, [=](const Context& context) -> Result<Reply> {
            if (*days < 0 || *days > 36'500) {
              return Error{.code = ErrorCode::usage,
                           .place = "--older-than",
                           .cause = "it is from 0 to 36500 days",
                           .remedy = "Correct it."};
            }
            const PruneRequest request{older->empty() ? std::nullopt : std::optional<double>(*days),
                                       !dry_run->empty()};
            RUNNEL_TRY(const Pruned pruned, prune_database(context.database_path, request));
            return Reply{.text = fmt::format(
                             "{} {}, {}\n", request.dry_run ? "Would remove" : "Removed",
                             counted(pruned.files, "stored file"), megabytes_text(pruned.bytes)),
                         .json = {{"dry_run", request.dry_run},
                                  {"files", pruned.files},
                                  {"file_bytes", pruned.bytes},
                                  {"compacted", pruned.compacted}}};
          }};
}

}  // namespace

Command add_database_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand("db", "Check, back up, restore or prune the database");
  parser->footer("Example:\n  runnel db backup runnel-2025-03-14.db");
  auto path = std::make_shared<std::string>();
  CLI::App* check = parser->add_subcommand("check", "Read every page, reference and stored file");
  CLI::App* backup = parser->add_subcommand("backup", "Copy it, while machines go on");
  backup->add_option("FILE", *path, "A new file")->type_name("")->required();
  CLI::App* restore =
      parser->add_subcommand("restore", "Put a backup in its place, and keep what was there");
  restore->add_option("FILE", *path, "The backup")->type_name("")->required();
  Command prune = add_database_prune(*parser);
  add_examples(*parser, {{"check", ""},
                         {"restore", "runnel-2025-03-14.db"},
                         {"prune", "--older-than 365 --dry-run"}});
  return command_group(
      parser,
      {{check, database_check},
       {backup,
        [path](const Context& context) -> Result<Reply> {
          RUNNEL_TRY(const DatabaseCheck copy,
                     back_up_database(context.database_path, *path, context.progress));
          Reply reply = database_check_reply("Wrote " + *path, *path, copy);
          reply.json["output"] = *path;
          return reply;
        }},
       {restore, [path](const Context& context) { return database_restore(*path, context); }},
       prune});
}

}  // namespace runnel
