#include "cli/production/flags.hpp"

#include <charconv>
#include <cstdio>
#include <limits>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include "cli/text/table.hpp"
#include "production/history/operator_name.hpp"

namespace runnel {
namespace {

template <typename Whole>
std::optional<Whole> whole_text(const std::string& text) {
  Whole number = 0;
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, number);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

std::string job_remark(const QueuedJob& job) {
  if (job.run_id != 0) {
    return fmt::format("run {}", job.run_id);
  }
  return job.still_waits_for.empty() || job.state == "cancelled"
             ? job.cause
             : fmt::format("waits for {}", fmt::join(job.still_waits_for, ", "));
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

void add_operator_option(CLI::App& parser, std::string& name) {
  parser.add_option("--operator", name, "Your name, for the log (default: your login)")
      ->type_name("NAME");
  // Only for the command that is given, since the answer may come over the network.
  parser.preparse_callback([&name](std::size_t) { name = login_name(); });
}

void add_speed_option(CLI::App& parser, double& speed) {
  const auto take = [&speed](const std::string& text) {
    speed = parse_number(text).value_or(std::nan(""));
    if (text == "max") {
      speed = std::numeric_limits<double>::infinity();
    } else if (!std::isfinite(speed)) {
      throw CLI::ValidationError("--speed", text + " is neither a number nor max");
    }
  };
  parser
      .add_option_function<std::string>("--speed", take,
                                        "How fast simulated machines' clocks run (default: 1)")
      ->type_name("N|max");
}

void add_clock_options(CLI::App& parser, double& speed, bool& yes) {
  add_speed_option(parser, speed);
  parser.add_flag("--yes", yes, "Answer for the operator, on simulated machines");
}

void add_machines_option(CLI::App& parser, std::vector<std::string>& machines,
                         const std::string& help) {
  parser.add_option("--machine", machines, help)->type_name("M")->allow_extra_args(false);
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

void add_examples(CLI::App& group,
                  const std::vector<std::pair<const char*, const char*>>& examples) {
  for (const auto& [name, words] : examples) {
    group.get_subcommand(name)->footer(std::string(
        trimmed(fmt::format("Example:\n  runnel {} {} {}", group.get_name(), name, words))));
  }
}

Command command_group(CLI::App* parser, std::vector<Command> inner,
                      std::function<Result<Reply>(const Context&)> otherwise) {
  parser->require_subcommand(otherwise ? 0 : 1, 1);
  return {parser,
          [parser, inner = std::move(inner),
           otherwise = std::move(otherwise)](const Context& context) -> Result<Reply> {
            const auto chosen = std::ranges::find_if(
                inner, [](const Command& one) { return one.parser->parsed(); });
            if (chosen == inner.end()) {
              return otherwise(context);
            }
            for (const CLI::Option* option : parser->get_options()) {
              if (option->count() > 0 && option->get_group() != "Options of every command") {
                return Error{.code = ErrorCode::usage,
                             .cause = fmt::format("{} does not go before `{}`", option->get_name(),
                                                  chosen->parser->get_name()),
                             .remedy = fmt::format("See `runnel {} {} --help`.", parser->get_name(),
                                                   chosen->parser->get_name())};
              }
            }
            return chosen->run(context);
          }};
}

std::string jobs_text(const std::vector<QueuedJob>& jobs) {
  TableRows rows{{"ID", "STATE", "MACHINE", "JOB", "PRIORITY", "PREDICTED", ""}};
  for (const QueuedJob& job : jobs) {
    const std::string named = job.machines.empty() ? "any" : joined(job.machines, " or ");
    rows.push_back(
        {std::to_string(job.id), job.state,
         job.run_id == 0 ? named : job.run_machine + (job.run_simulated ? " (simulated)" : ""),
         (job.batch_step.empty() ? job.job.name : job.batch_step) +
             (job.copies > 1 ? fmt::format(" ({} of {})", job.copy, job.copies) : ""),
         std::to_string(job.priority), duration_text(job.job.time_s), job_remark(job)});
  }
  return table_text(rows);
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

std::string to_the_second(std::string utc) {
  std::ranges::replace(utc, 'T', ' ');
  return utc.substr(0, utc.find('.'));
}

void print_news(const std::string& line) {
  const char* over_progress_line = isatty(STDERR_FILENO) == 1 ? "\r\033[K" : "";
  std::fprintf(stderr, "%s%s\n", over_progress_line, printable(line).c_str());
}

}  // namespace runnel
