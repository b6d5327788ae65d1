#pragma once

#include "cli/command.hpp"
#include "production/queue/queue.hpp"

// What the commands for the queue, batches, runs and the database share.
namespace runnel {

// The number of a run or a job. Throws a parser's error.
[[nodiscard]] std::int64_t id_from(const std::string& text);
CLI::Option* add_id_option(CLI::App& parser, const std::string& name, std::int64_t& id,
                           const std::string& help);
CLI::Option* add_ids_option(CLI::App& parser, const std::string& name,
                            std::vector<std::int64_t>& ids, const std::string& help);
CLI::Option* add_whole_option(CLI::App& parser, const std::string& name, int& number,
                              const std::string& help);
// Also sets the default.
void add_operator_option(CLI::App& parser, std::string& name);
void add_speed_option(CLI::App& parser, double& speed);
void add_clock_options(CLI::App& parser, double& speed, bool& yes);
void add_machines_option(CLI::App& parser, std::vector<std::string>& machines,
                         const std::string& help);

struct OrderFlags {
  std::vector<std::string> machines;
  QueueOrder order;
};

void add_order_flags(CLI::App& parser, OrderFlags& flags, const std::string& machine_help);
// "any" among them gives none.
[[nodiscard]] Result<std::vector<QueueMachine>> named_machines(
    const std::vector<std::string>& names, const Context& context);

// For the help of inner commands: each one's name, and the words after it.
void add_examples(CLI::App& group,
                  const std::vector<std::pair<const char*, const char*>>& examples);
// Runs the inner command that was given, or else `otherwise`.
[[nodiscard]] Command command_group(CLI::App* parser, std::vector<Command> inner,
                                    std::function<Result<Reply>(const Context&)> otherwise = {});

[[nodiscard]] std::string jobs_text(const std::vector<QueuedJob>& jobs);
// The first job's keys, and all their numbers under "ids".
[[nodiscard]] Reply enqueued_reply(const Enqueued& added);
// "2025-03-14 09:26:53"
[[nodiscard]] std::string to_the_second(std::string utc);
// News on stderr, while the work goes on.
void print_news(const std::string& line);

// These belong under `runs`.
[[nodiscard]] std::vector<Command> add_history_commands(CLI::App& runs);
void add_run_filter_flags(CLI::App& parser, RunFilter& filter);
// Runs know their machine by its name, and --machine may also be a profile's file.
[[nodiscard]] Result<RunFilter> with_machine_name(RunFilter filter);

}  // namespace runnel
