#pragma once

#include <optional>

#include "database/queue/batch_store.hpp"
#include "production/batch/toolbox.hpp"

// Scripted production; docs/batches.md describes the file.
namespace runnel {

struct StepStatus {
  std::string name;  // "wash", or "wash[layer=20]" in a sweep.
  std::string kind;  // "slice", "cam", "convert", "run", "operator" or "command"
  // "waiting", "working", "asking", "done" or "failed"
  std::string state = "waiting";
  bool done_earlier = false;
  std::string detail;  // The operator's task, the file written, or why it failed.
  std::vector<std::int64_t> job_ids;
  std::vector<std::int64_t> run_ids;
  bool simulated = false;  // One of those runs is.
};

struct BatchStatus {
  std::int64_t id = 0;
  std::string name;
  std::vector<StepStatus> steps;
  std::vector<Warning> warnings;
  std::optional<Error> failure;  // At the end: why not every step is done.
};

// Waits until someone has done the task, and gives their name. It must return soon after `cancel`
// fires. It is called for one task at a time, on a thread of its own. A batch that drives machines
// also puts their questions to it, at any time.
using AskForTask =
    std::function<Result<std::string>(const std::string& task, const std::stop_token& cancel)>;

struct BatchRequest {
  std::string path;
  std::string database_path;
  Toolbox toolbox;
  std::string operator_name;
  bool restart = false;  // Forgets how far an earlier attempt came.
  bool retry = false;    // The operator's word for jobs and commands that did not end well.
  // If false, its jobs are only queued, and it waits for other workers, such as a server's.
  bool drives_machines = true;
  double speed = 1;  // Of simulated machines.
  bool yes = false;  // Answers for the operator, if every machine is simulated.
  AskForTask ask;
  std::function<void(const BatchStatus&)> on_change;  // On the thread that runs the batch.
};

// Returns when nothing more can be done, or soon after a cancellation. An error is a refusal:
// no step has begun.
[[nodiscard]] Result<BatchStatus> run_batch(const BatchRequest& request,
                                            const Progress& progress = {});

[[nodiscard]] Json json_of(const BatchStatus& status);

// A batch runs commands, so the screen may start only those that were registered on the host.
// The file is checked first.
Result<void> register_batch(const std::string& database_path, const std::string& name,
                            const std::string& path, const Toolbox& toolbox);
Result<void> unregister_batch(const std::string& database_path, const std::string& name);
[[nodiscard]] Result<std::vector<RegisteredBatch>> list_registered_batches(
    const std::string& database_path);

}  // namespace runnel
