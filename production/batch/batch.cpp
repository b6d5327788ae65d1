#include "production/batch/batch.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "production/batch/batch_plan.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"

namespace runnel {

Json json_of(const BatchStatus& status) {
  Json steps = Json::array();
  for (const StepStatus& step : status.steps) {
    steps.push_back({{"name", step.name},
                     {"kind", step.kind},
                     {"state", step.state},
                     {"done_earlier", step.done_earlier},
                     {"detail", text_or_null(step.detail)},
                     {"queue_ids", step.job_ids},
                     {"run_ids", step.run_ids},
                     {"simulated", step.simulated}});
  }
  return {{"id", status.id},
          {"name", status.name},
          {"done", std::ranges::count(status.steps, "done", &StepStatus::state) ==
                       std::ssize(status.steps)},
          {"steps", std::move(steps)}};
}

Result<void> register_batch(const std::string& database_path, const std::string& name,
                            const std::string& path, const Toolbox& toolbox) {
  // It stands in the API's addresses.
  if (name.empty() || name.size() > 100 || name.front() == '.' ||
      lower_case(name).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") !=
          std::string::npos) {
    return Error{.code = ErrorCode::usage,
                 .cause = fmt::format("\"{}\" cannot be a registered batch's name", name),
                 .remedy = "Use up to 100 letters, digits, dashes, underscores and inner points."};
  }
  RUNNEL_TRY(const BatchPlan plan, plan_batch(path, database_path, toolbox));
  RUNNEL_TRY(Connection database, open_database(database_path));
  return store_registered_batch(database, {name, plan.path});
}

Result<void> unregister_batch(const std::string& database_path, const std::string& name) {
  RUNNEL_TRY(const std::vector<RegisteredBatch> batches, list_registered_batches(database_path));
  if (std::ranges::count(batches, name, &RegisteredBatch::name) == 0) {
    return Error{.code = ErrorCode::not_found,
                 .cause = fmt::format("no batch is registered as \"{}\"", name),
                 .remedy = "`runnel batch list` lists them."};
  }
  RUNNEL_TRY(Connection database, open_database(database_path));
  return store_registered_batch(database, {name, ""});
}

Result<std::vector<RegisteredBatch>> list_registered_batches(const std::string& database_path) {
  if (!database_exists(database_path)) {
    return std::vector<RegisteredBatch>();
  }
  RUNNEL_TRY(Connection database, open_database(database_path));
  return select_registered_batches(database);
}

}  // namespace runnel
