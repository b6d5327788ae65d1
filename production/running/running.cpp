#include "production/running/running.hpp"

#include <future>

#include <fmt/core.h>

#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "database/open_database.hpp"
#include "job/print_program.hpp"
#include "job/rjob/rjob.hpp"
#include "production/history/operator_name.hpp"
#include "production/machine/run_plan.hpp"
#include "production/machine/station.hpp"

namespace runnel {
namespace {

struct RunOutput {
  const std::string& path;
  const char* noun;
  const char* flag;
  const char* suffix;
};

Result<void> check_run_output(const RunOutput& output, const RunRequest& request) {
  const char* taken_by = nullptr;
  if (same_file(output.path, request.job_path)) {
    taken_by = "job";
  } else if (same_file(output.path, request.machine)) {
    taken_by = "machine's profile";
  } else if (!output.path.empty() && belongs_to_database(output.path, request.database_path)) {
    taken_by = "database";
  }
  if (taken_by) {
    return Error{.file = output.path,
                 .cause = fmt::format("the {} would replace the {}", output.noun, taken_by),
                 .remedy = fmt::format("Name another file with {}.", output.flag)};
  }
  // A pipe or a device has no suffix.
  if (const std::string suffix = suffix_of(output.path);
      !suffix.empty() && suffix != output.suffix) {
    return Error{.code = ErrorCode::usage,
                 .file = output.path,
                 .cause = fmt::format("its suffix names no format for a {}", output.noun),
                 .remedy = fmt::format("End it in {}.", output.suffix)};
  }
  return {};
}

Result<void> check_flags_suit_machine(const RunRequest& request, const Machine& machine) {
  const bool simulated = mechanics_of(machine).driver == DriverKind::simulated;
  const bool is_lathe = std::holds_alternative<Lathe>(machine);
  struct Flag {
    const char* name;
    bool given;
    bool suits;
    const char* needs;
  };
  for (const Flag& flag : {
           Flag{"--trace", !request.trace_path.empty(), simulated, "machine"},
           Flag{"--fault", request.mishap.has_value(), simulated, "machine"},
           Flag{"--following-error", request.servo_lag_s != 0, simulated && is_lathe, "lathe"},
           Flag{"--exposed", !request.exposed_path.empty(), simulated && !is_lathe, "printer"},
       }) {
    if (flag.given && !flag.suits) {
      return Error{.code = ErrorCode::usage,
                   .place = flag.name,
                   .cause = fmt::format("it needs a simulated {}", flag.needs),
                   .remedy = "Leave it out."};
    }
  }
  return {};
}

Result<void> check_prompts_get_answers(const Program& program, const RunRequest& request,
                                       bool simulated) {
  for (std::size_t step = 0; step < program.steps.size(); ++step) {
    if (std::holds_alternative<Prompt>(program.steps[step]) && !(request.yes && simulated) &&
        !request.ask) {
      return Error{.code = ErrorCode::unsupported,
                   .file = request.job_path,
                   .place = place_of_step(program, step),
                   .cause = "it waits for the operator, but there is no terminal to ask on",
                   .remedy = simulated
                                 ? "Run it from a terminal, or answer every prompt with --yes."
                                 : "Run it from a terminal."};
    }
  }
  return {};
}

struct RunInputs {
  Machine machine;
  StartOrder order;
};

// All that can be refused before the machine is owned, and so before a database is made.
Result<RunInputs> read_run_inputs(const RunRequest& request, const Progress& progress) {
  StartOrder order{
      .dry_run = request.dry_run,
      .resume_from = request.resume_from,
      .preview_token = request.preview_token,
      .operator_name = request.operator_name.empty() ? login_name() : request.operator_name,
      .resin_lot = request.resin_lot,
      .tool_id = request.tool_id,
      .speed = request.speed,
      .yes = request.yes,
      .keep_exposures = !request.exposed_path.empty(),
      .mishap = request.mishap,
      .servo_lag_s = request.servo_lag_s,
      .trace_path = request.trace_path,
      .ask = request.ask};
  RUNNEL_CHECK(check_start_order(order));
  RUNNEL_CHECK(check_run_output({request.trace_path, "trace", "--trace", ".csv"}, request));
  RUNNEL_CHECK(check_run_output({request.exposed_path, "record", "--exposed", ".rjob"}, request));
  RUNNEL_TRY(Machine machine, load_machine(request.machine));
  RUNNEL_TRY(order.job, load_job(request.job_path, progress));
  RUNNEL_CHECK(in_file(request.job_path, check_job_fits(order.job->job, machine)));
  RUNNEL_CHECK(check_flags_suit_machine(request, machine));
  return RunInputs{std::move(machine), std::move(order)};
}

Result<void> ask_operator(const RunRequest& request, const std::string& question,
                          const std::string& without_terminal, const Progress& progress) {
  if (!request.ask) {
    return Error{.code = ErrorCode::wrong_state,
                 .file = request.machine,
                 .cause = "the start must be confirmed, but there is no terminal to ask on",
                 .remedy = without_terminal};
  }
  Result<void> answer = request.ask(question, progress.cancel);
  if (!answer) {
    answer.error().cause = "the start was not confirmed";
    answer.error().remedy = "The job has not begun.";
  }
  return answer;
}

// A simulated machine begins a job at home, and resumes one from where it stopped.
Result<void> home_if_due(Station& station, const StartOrder& order, const RunRequest& request,
                         bool asks_first, const Progress& progress) {
  const MachineStatus status = station.status();
  const bool homes_unasked = status.simulated && (order.resume_from.empty() || !status.homed);
  if (!request.home && !homes_unasked) {
    return {};
  }
  RUNNEL_CHECK(in_file(status.name, check_controller(status.controller)));
  RUNNEL_TRY(const MachineMemory memory, recall_machine(station.owner()));
  RUNNEL_CHECK(check_before_homing(order, station.machine(), station.capabilities(), memory));
  if (asks_first && !status.simulated && station.capabilities().takes_any_program) {
    RUNNEL_CHECK(ask_operator(request, "Check that the machine is clear to home.",
                              "Look at --preview, and add the --confirm that it gives.", progress));
  }
  RUNNEL_CHECK(station.home(order.operator_name));
  return station.wait(progress.cancel, order.operator_name);
}

Result<std::unique_ptr<Station>> connected_station(Backend& backend, const RunInputs& inputs,
                                                   const RunRequest& request,
                                                   const Progress& progress) {
  const std::string& who = inputs.order.operator_name;
  RUNNEL_CHECK(progress.check());
  RUNNEL_TRY(auto station,
             Station::open(backend, inputs.machine, request.database_path, request.speed));
  RUNNEL_CHECK(station->connect(who));
  RUNNEL_CHECK(station->wait(progress.cancel, who));
  return station;
}

Result<void> confirm_start(const StartPreview& preview, const RunRequest& request, bool simulated,
                           const Progress& progress) {
  const bool resumes = !request.resume_from.empty();
  if (request.show_preview) {
    request.show_preview(preview);
  }
  if (!request.preview_token.empty() || (simulated && (request.yes || !resumes))) {
    return {};
  }
  const std::string condition =
      resumes ? "these moves are clear" : "the machine is loaded and clear";
  return ask_operator(request, "Check that " + condition + ".",
                      fmt::format("If {}, add --confirm {}.", condition, preview.token), progress);
}

Result<void> write_exposed_job(const Job& job, const Print& exposed, OutputFile& file) {
  if (exposed.stack.layers.empty()) {
    return Error{.code = ErrorCode::not_found,
                 .place = "--exposed",
                 .cause = "the run lit nothing, so there is no record of it",
                 .remedy = "Leave the flag out of a dry run."};
  }
  RUNNEL_CHECK(write_rjob({.name = job.name,
                           .inputs = job.inputs,
                           .settings = job.settings,
                           .process = exposed,
                           .program = print_program(exposed.stack)},
                          file));
  return file.commit();
}

}  // namespace

Result<RunReport> follow_run(Station& station,
                             const std::function<Result<std::int64_t>(RunEnded)>& begin,
                             const std::string& who, const Progress& progress) {
  const auto ended = std::make_shared<std::promise<RunReport>>();
  std::future<RunReport> report = ended->get_future();
  RUNNEL_CHECK(begin([ended](const RunReport& last) { ended->set_value(last); }));
  const std::stop_callback on_cancel(progress.cancel, [&] { station.stop(who); });
  while (report.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
    // It would draw over a prompt. A cancellation has its own way to the machine.
    if (const MachineStatus status = station.status(); status.run && !status.run->prompt) {
      const std::string held = status.state == MachineState::holding ? " (held)" : "";
      std::ignore = progress.reach(status.run->checkpoint + held, status.run->share);
    }
  }
  return report.get();
}

Result<StartPreview> preview_job(const RunRequest& request, const Progress& progress) {
  RUNNEL_TRY(const RunInputs inputs, read_run_inputs(request, progress));
  Backend backend;
  RUNNEL_TRY(const auto station, connected_station(backend, inputs, request, progress));
  RUNNEL_CHECK(home_if_due(*station, inputs.order, request, false, progress));
  return station->preview(inputs.order, progress);
}

Result<RunReport> run_job(const RunRequest& request, const Progress& progress) {
  RUNNEL_TRY(RunInputs inputs, read_run_inputs(request, progress));
  StartOrder& order = inputs.order;
  const bool simulated = mechanics_of(inputs.machine).driver == DriverKind::simulated;
  RUNNEL_CHECK(check_prompts_get_answers(order.job->job.program, request, simulated));
  if (!request.trace_path.empty()) {
    RUNNEL_TRY(order.trace, OutputFile::create(request.trace_path));
  }
  std::unique_ptr<OutputFile> exposed_file;
  if (order.keep_exposures) {
    RUNNEL_TRY(exposed_file, OutputFile::create(request.exposed_path));
  }

  Backend backend;
  RUNNEL_TRY(const auto station, connected_station(backend, inputs, request, progress));
  RUNNEL_CHECK(home_if_due(*station, order, request, order.preview_token.empty(), progress));
  RUNNEL_TRY(const StartPreview preview, station->preview(order, progress));
  RUNNEL_CHECK(confirm_start(preview, request, simulated, progress));
  if (order.preview_token.empty()) {
    order.preview_token = preview.token;
  }
  const auto start = [&](RunEnded on_end) {
    order.on_end = std::move(on_end);
    return station->start(order, progress);
  };
  RUNNEL_TRY(RunReport report, follow_run(*station, start, order.operator_name, progress));
  if (report.exposed) {
    const Result<void> kept = in_file(
        request.exposed_path, write_exposed_job(order.job->job, *report.exposed, *exposed_file));
    if (kept) {
      report.exposed_path = request.exposed_path;
    } else if (report.failure) {
      const Error& error = kept.error();
      report.warnings.push_back({name_of(error.code), error.file, error.cause, error.remedy});
    } else {
      report.failure = kept.error();
    }
  }
  return report;
}

}  // namespace runnel
