#include "production/batch/forecast.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "production/batch/step_work.hpp"
#include "production/queue/crew.hpp"
#include "production/queue/queue.hpp"

namespace runnel {
namespace {

class TrialFolder {
 public:
  TrialFolder() {
    std::error_code failure;
    path_ =
        std::filesystem::absolute(std::filesystem::temp_directory_path(failure) / "runnel-XXXXXX");
    if (failure || mkdtemp(path_.data()) == nullptr) {
      path_.clear();
    }
  }
  TrialFolder(const TrialFolder&) = delete;
  TrialFolder& operator=(const TrialFolder&) = delete;
  ~TrialFolder() {
    std::error_code failure;
    std::filesystem::remove_all(path_, failure);
  }

  [[nodiscard]] const std::string& path() const { return path_; }  // Empty if there is none.

 private:
  std::string path_;
};

struct TriedJob {
  JobFacts facts;
  std::vector<std::string> machines;
};

class BatchTrial {
 public:
  BatchTrial(const BatchPlan& plan, const std::string& database_path, const Toolbox& toolbox)
      : plan_(plan),
        database_path_(database_path),
        toolbox_(toolbox),
        made_(plan.steps.size()),
        jobs_(plan.steps.size()),
        forecast_{.name = plan.name, .steps = plan.steps.size()} {}

  Result<BatchForecast> forecast(const Progress& progress) {
    if (folder_.path().empty()) {
      return Error{.code = ErrorCode::cannot_write,
                   .cause = "no temporary folder can be made",
                   .remedy = "Check TMPDIR."};
    }
    double turn = 0;
    for (const std::size_t index : plan_.order) {
      RUNNEL_CHECK(progress.reach(plan_.steps[index].name,
                                  turn++ / static_cast<double>(plan_.order.size())));
      if (const Result<void> tried = try_step(index, {.cancel = progress.cancel}); !tried) {
        return plan_.failure_of(plan_.steps[index], tried.error());
      }
    }
    schedule();
    return forecast_;
  }

 private:
  // The job's own machine stands in if the queue knows none that fits.
  Result<std::vector<std::string>> machines_that_fit(const LoadedJob& loaded,
                                                     const JobFacts& facts) const {
    RUNNEL_TRY(const std::vector<LoadedMachine> known, list_machines(database_path_));
    std::vector<std::string> names;
    for (const LoadedMachine& one : known) {
      const Result<QueueMachine> machine = find_machine(database_path_, one.name);
      if (machine && may_take_unassigned(machine->profile, loaded.job) &&
          load_mismatch(one.load, facts).empty() && check_job_fits(loaded.job, machine->profile)) {
        names.push_back(one.name);
      }
    }
    return names.empty() ? std::vector{profiles_of(loaded.job).front().name} : names;
  }

  Result<void> try_step(std::size_t index, const Progress& progress) {
    const BatchStep& step = plan_.steps[index];
    if (!step.makes_a_file() && step.kind != "run") {
      return {};
    }
    std::vector<std::string> inputs;
    std::ranges::transform(step.subjects, std::back_inserter(inputs), [&](const StepFile& file) {
      return file.maker ? made_[*file.maker] : file.path;
    });
    if (std::ranges::count(inputs, "") > 0 ||
        std::ranges::any_of(step.profiles,
                            [](const StepFile& file) { return file.maker.has_value(); })) {
      add_new_warnings({{.code = "not_tried",
                         .place = fmt::format("line {}", step.line),
                         .cause = fmt::format("step \"{}\" needs a file that a command makes, so "
                                              "it is not tried and takes no time here",
                                              step.written_name),
                         .remedy = "It is checked when its turn comes."}},
                       forecast_.warnings);
      return {};
    }
    if (step.makes_a_file()) {
      made_[index] = fmt::format("{}/{}{}", folder_.path(), index, suffix_of(step.output->path));
      RUNNEL_TRY(const Json answer,
                 toolbox_.run(step.command_line(inputs, made_[index]), plan_.folder, progress));
      add_new_warnings(warnings_in_answer(answer), forecast_.warnings);
      return {};
    }
    RUNNEL_TRY(const auto loaded, load_step_job(plan_, step, inputs.front(), progress));
    TriedJob& job = jobs_[index];
    RUNNEL_TRY(job.facts, queue_facts_of(*loaded));
    RUNNEL_TRY(job.machines,
               step.machines.empty() ? machines_that_fit(*loaded, job.facts) : step.machines);
    return warn_of_other_loads(step, job.facts);
  }

  Result<void> warn_of_other_loads(const BatchStep& step, const JobFacts& facts) {
    for (const std::string& name : step.machines) {
      RUNNEL_TRY(const MachineValues values, read_machine_values(database_path_, name));
      if (const std::string mismatch = load_mismatch(load_in(values), facts); !mismatch.empty()) {
        add_new_warnings({other_load(name, mismatch)}, forecast_.warnings);
      }
    }
    return {};
  }

  static double book(Timeline& timeline, const BatchStep& step, double ready_s, double time_s) {
    const double start_s = std::max(ready_s, timeline.end_s());
    timeline.slots.push_back({step.name, start_s, start_s + time_s});
    timeline.busy_s += time_s;
    return timeline.end_s();
  }

  // Gives the time at which the step ends.
  double book_step(std::size_t index, double ready_s) {
    const BatchStep& step = plan_.steps[index];
    if (step.kind == "operator" || step.kind == "command") {
      return book(step.kind == "operator" ? forecast_.operator_tasks : forecast_.commands, step,
                  ready_s, step.expected_s);
    }
    const TriedJob& job = jobs_[index];
    double end_s = ready_s;
    for (int copy = 0; copy < step.copies && !job.machines.empty(); ++copy) {
      Timeline& first_free =
          forecast_.machines[std::ranges::min(job.machines, {}, [&](const std::string& name) {
            return forecast_.machines[name].end_s();
          })];
      end_s = std::max(end_s, book(first_free, step, ready_s, job.facts.time_s));
      if (job.facts.process == "print") {
        first_free.resin_mm3[job.facts.materials.front()] += job.facts.volume_mm3;
      }
    }
    return end_s;
  }

  // Steps are booked as they become ready, and those that are ready together by priority.
  void schedule() {
    std::vector<std::vector<std::size_t>> waiters(plan_.steps.size());
    std::vector<std::size_t> waits(plan_.steps.size());
    std::vector<double> ready_s(plan_.steps.size());
    std::set<std::tuple<double, bool, int, std::size_t>> ready;
    const auto note_if_ready = [&](std::size_t index) {
      if (const BatchStep& step = plan_.steps[index]; waits[index] == 0) {
        ready.emplace(ready_s[index], !step.makes_a_file(), -step.priority, index);
      }
    };
    for (const std::size_t index : plan_.order) {
      for (const std::size_t earlier : plan_.steps[index].after) {
        waiters[earlier].push_back(index);
        ++waits[index];
      }
      note_if_ready(index);
    }
    while (!ready.empty()) {
      const std::size_t index = std::get<3>(ready.extract(ready.begin()).value());
      const double end_s = book_step(index, ready_s[index]);
      forecast_.time_s = std::max(forecast_.time_s, end_s);
      for (const std::size_t waiter : waiters[index]) {
        ready_s[waiter] = std::max(ready_s[waiter], end_s);
        --waits[waiter];
        note_if_ready(waiter);
      }
    }
  }

  const BatchPlan& plan_;
  const std::string& database_path_;
  const Toolbox& toolbox_;
  TrialFolder folder_;
  std::vector<std::string> made_;  // Where each step's output lies, if it was made.
  std::vector<TriedJob> jobs_;
  BatchForecast forecast_;
};

Json timeline_json(const Timeline& timeline) {
  Json slots = Json::array();
  for (const ForecastSlot& slot : timeline.slots) {
    slots.push_back({{"step", slot.step}, {"start_s", slot.start_s}, {"end_s", slot.end_s}});
  }
  return {{"busy_s", timeline.busy_s}, {"timeline", std::move(slots)}};
}

}  // namespace

Result<BatchForecast> forecast_batch(const std::string& path, const std::string& database_path,
                                     const Toolbox& toolbox, const Progress& progress) {
  RUNNEL_TRY(const BatchPlan plan, plan_batch(path, database_path, toolbox, progress));
  return BatchTrial(plan, database_path, toolbox).forecast(progress);
}

Json json_of(const BatchForecast& forecast) {
  Json machines = Json::array();
  for (const auto& [name, timeline] : forecast.machines) {
    Json machine{{"name", name}, {"resin_mm3", timeline.resin_mm3}};
    machine.update(timeline_json(timeline));
    machines.push_back(std::move(machine));
  }
  return {{"name", forecast.name},
          {"predicted", true},
          {"step_count", forecast.steps},
          {"time_s", forecast.time_s},
          {"machines", std::move(machines)},
          {"operator", timeline_json(forecast.operator_tasks)},
          {"commands", timeline_json(forecast.commands)}};
}

}  // namespace runnel
