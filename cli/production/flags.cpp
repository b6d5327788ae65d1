#include "cli/production/flags.hpp"

#include <charconv>

#include <fmt/format.h>

#include "cli/flags/operator_flags.hpp"
#include "cli/text/job_rows.hpp"

namespace runnel {
namespace {

template <typename Whole>
std::optional<Whole> whole_text(const std::string& text) {
  Whole number = 0;
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, number);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

}  // namespace

std::int64_t id_from(const std::string& text) {
  const std::optional<std::int64_t> id = whole_text<std::int64_t>(text);
  if (!id || *id < 1) {
    throw CLI::ValidationError(text + " is not a run's number, nor a job's");
  }
  return *id;
}

CLI::Option* add_id_option(CLI::App& parser, const std::string& name, std::int64_t& id,
                           const std::string& help) {
  return parser
      .add_option_function<std::string>(
          name, [&id](const std::string& text) { id = id_from(text); }, help)
      ->type_name(name.starts_with('-') ? "ID" : "");
}

CLI::Option* add_ids_option(CLI::App& parser, const std::string& name,
                            std::vector<std::int64_t>& ids, const std::string& help) {
  const bool is_flag = name.starts_with('-');
  return parser
      .add_option_function<std::vector<std::string>>(
          name,
          [&ids](const std::vector<std::string>& texts) {
            std::ranges::transform(texts, std::back_inserter(ids), id_from);
          },
          help)
      ->delimiter(',')
      ->allow_extra_args(!is_flag)
      ->type_name(is_flag ? "ID" : "");
}

CLI::Option* add_whole_option(CLI::App& parser, const std::string& name, int& number,
                              const std::string& help) {
  const auto take = [name, &number](const std::string& text) {
    const std::optional<int> whole = whole_text<int>(text);
    if (!whole) {
      throw CLI::ValidationError(name, text + " is not a whole number within range");
    }
    number = *whole;
  };
  return parser.add_option_function<std::string>(name, take, help)->type_name("N");
}

void add_order_flags(CLI::App& parser, OrderFlags& flags, const std::string& machine_help) {
  add_machines_option(parser, flags.machines, machine_help);
  add_whole_option(parser, "--priority", flags.order.priority, "Higher goes first (default: 0)");
  add_whole_option(parser, "--copies", flags.order.copies, "Each is a job of its own (default: 1)");
  add_ids_option(parser, "--after", flags.order.waits_for, "Jobs that must be done first");
  parser.add_flag("--hold", flags.order.held, "Keep it back until `runnel queue release`");
  add_operator_option(parser, flags.order.added_by);
}

Result<std::vector<QueueMachine>> named_machines(const std::vector<std::string>& names,
                                                 const Context& context) {
  std::vector<QueueMachine> machines;
  if (std::ranges::count(names, "any") > 0) {
    return machines;
  }
  for (const std::string& name : names) {
    RUNNEL_TRY(QueueMachine machine, find_machine(context.database_path, name));
    const auto twin = std::ranges::find(machines, machine.name(), &QueueMachine::name);
    if (twin == machines.end()) {
      machines.push_back(std::move(machine));
    } else if (info_of(twin->profile).toml != info_of(machine.profile).toml) {
      return Error{
          .file = name,
          .cause = fmt::format("another of these profiles also has the name {}", twin->name()),
          .remedy = "A name stands for one machine: change it in one of them."};
    }
  }
  return machines;
}

Reply enqueued_reply(const Enqueued& added) {
  Reply reply{.text = jobs_text(added.jobs),
              .json = json_of(added.jobs.front()),
              .warnings = added.warnings};
  for (const QueuedJob& job : added.jobs) {
    reply.json["ids"].push_back(job.id);
  }
  return reply;
}

}  // namespace runnel
