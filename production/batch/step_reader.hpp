#pragma once

#include "production/batch/batch_file.hpp"
#include "production/batch/batch_plan.hpp"

namespace runnel {

// Turns one written step into the plan's steps: one for each point of its sweep, and that for each
// step that it follows.
class BatchStepReader {
 public:
  BatchStepReader(const WrittenStep& written, BatchPlan& plan, const std::string& database_path,
                  const Toolbox& toolbox)
      : written_(written), plan_(plan), database_path_(database_path), toolbox_(toolbox) {}

  // Adds them to the plan. `followed` is empty if it follows nothing.
  Result<void> spread(const std::vector<std::size_t>& followed);

 private:
  using Settings = std::map<std::string, WrittenValue>;

  Result<void> learn_settings();
  [[nodiscard]] Result<void> check_sweep(const WrittenSweep& sweep,
                                         const BatchStep* followed) const;
  [[nodiscard]] Error unknown_key(const std::string& key, std::size_t line) const;
  [[nodiscard]] const ToolSetting* known(const std::string& key) const;
  Result<void> make_paths_portable(Settings& settings) const;
  Result<BatchStep> step_at(std::optional<std::size_t> followed, std::size_t point,
                            std::size_t number);
  [[nodiscard]] StepFile file(const std::string& written, std::size_t line) const;
  Result<void> read_subjects(BatchStep& step) const;
  Result<void> read_tool_step(const Settings& settings, BatchStep& step) const;
  Result<void> add_flag(const ToolSetting& setting, const WrittenValue& value,
                        BatchStep& step) const;
  Result<void> read_run_step(const Settings& settings, BatchStep& step);
  Result<void> read_task_step(const Settings& settings, BatchStep& step) const;

  const WrittenStep& written_;
  BatchPlan& plan_;
  const std::string& database_path_;
  const Toolbox& toolbox_;
  Toolbox::Words command_;
  std::vector<ToolSetting> known_;
  std::size_t count_ = 0;
  std::map<std::string, std::string> machine_names_;  // By what the file calls them.
};

// The name of the step that this one is repeated for. Empty if there is none.
[[nodiscard]] std::string followed_name(const WrittenStep& step,
                                        const std::map<std::string, std::size_t>& step_names);

}  // namespace runnel
