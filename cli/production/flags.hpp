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

struct OrderFlags {
  std::vector<std::string> machines;
  QueueOrder order;
};

void add_order_flags(CLI::App& parser, OrderFlags& flags, const std::string& machine_help);
// "any" among them gives none.
[[nodiscard]] Result<std::vector<QueueMachine>> named_machines(
    const std::vector<std::string>& names, const Context& context);

// The first job's keys, and all their numbers under "ids".
[[nodiscard]] Reply enqueued_reply(const Enqueued& added);

// These belong under `runs`.
[[nodiscard]] std::vector<Command> add_history_commands(CLI::App& runs);
void add_run_filter_flags(CLI::App& parser, RunFilter& filter);
// Runs know their machine by its name, and --machine may also be a profile's file.
[[nodiscard]] Result<RunFilter> with_machine_name(RunFilter filter);

}  // namespace runnel
