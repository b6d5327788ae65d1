#include "production/shop/batch_desk.hpp"

#include <algorithm>
#include <thread>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "production/access/secrets.hpp"
#include "production/json_values.hpp"
#include "production/notices.hpp"
#include "production/prepare/command_apart.hpp"
#include "production/shop/start_tickets.hpp"

namespace runnel {

struct BatchDesk::Attempt {
  std::string ticket = random_hex(12);
  bool running = false;
  BatchStatus status;
  std::optional<std::string> task;
  std::optional<std::string> done_by;
  std::jthread thread;
};

BatchDesk::BatchDesk(std::string database_path, Toolbox toolbox)
    : database_path_(std::move(database_path)), toolbox_(std::move(toolbox)) {
  toolbox_.run = run_command_apart;
}

BatchDesk::~BatchDesk() = default;

BatchDesk::Attempt& BatchDesk::attempt_at(const std::string& name) {
  std::unique_ptr<Attempt>& attempt = attempts_[name];
  if (!attempt) {
    attempt = std::make_unique<Attempt>();
  }
  return *attempt;
}

Result<RegisteredBatch> BatchDesk::registered(const std::string& name) const {
  RUNNEL_TRY(const std::vector<RegisteredBatch> all, list_registered_batches(database_path_));
  const auto found = std::ranges::find(all, name, &RegisteredBatch::name);
  if (found == all.end()) {
    return Error{.code = ErrorCode::not_found,
                 .cause = fmt::format("no batch is registered as \"{}\"", name.substr(0, 100)),
                 .remedy = "On the server's computer, run `runnel batch register NAME FILE`."};
  }
  return *found;
}

Result<Json> BatchDesk::list() {
  RUNNEL_TRY(const std::vector<RegisteredBatch> all, list_registered_batches(database_path_));
  Json batches = Json::array();
  const std::scoped_lock lock(mutex_);
  for (const RegisteredBatch& batch : all) {
    const Attempt& attempt = attempt_at(batch.name);
    const std::optional<Error>& failure = attempt.status.failure;
    batches.push_back({{"name", batch.name},
                       {"running", attempt.running},
                       {"ticket", attempt.ticket},
                       {"task", value_or_null(attempt.task)},
                       {"steps", json_of(attempt.status).at("steps")},
                       {"error", failure ? json_of(*failure) : Json()},
                       {"warnings", json_of(attempt.status.warnings)}});
  }
  return batches;
}

std::uint64_t BatchDesk::version() const {
  const std::scoped_lock lock(mutex_);
  return version_;
}

Result<void> BatchDesk::start(const std::string& name, const std::string& ticket, bool restart,
                              const std::string& who) {
  RUNNEL_TRY(const RegisteredBatch batch, registered(name));
  const BatchRequest request{.path = batch.path,
                             .database_path = database_path_,
                             .toolbox = toolbox_,
                             .operator_name = who,
                             .restart = restart,
                             .drives_machines = false};
  const std::scoped_lock lock(mutex_);
  Attempt& attempt = attempt_at(name);
  if (attempt.running || attempt.ticket != ticket) {
    return spent_ticket();
  }
  attempt.ticket = random_hex(12);
  attempt.running = true;
  attempt.status = {};
  ++version_;
  attempt.thread = std::jthread(
      [this, &attempt, request](const std::stop_token& cancel) { run(attempt, request, cancel); });
  return {};
}

void BatchDesk::run(Attempt& attempt, BatchRequest request, const std::stop_token& cancel) {
  request.ask = [&](const std::string& task, const std::stop_token& give_up) {
    return wait_for_operator(attempt, task, give_up);
  };
  request.on_change = [&](const BatchStatus& status) {
    const std::scoped_lock lock(mutex_);
    attempt.status = status;
    ++version_;
  };
  BatchStatus last;
  try {
    const Result<BatchStatus> ended = run_batch(request, {.cancel = cancel});
    last = ended ? *ended : BatchStatus{.failure = ended.error()};
  } catch (const std::exception& failure) {
    last.failure = {.code = ErrorCode::unsupported,
                    .cause = fmt::format("Runnel failed inside ({})", failure.what()),
                    .remedy = "Please report this, with the batch's file."};
  }
  const std::scoped_lock lock(mutex_);
  attempt.status = std::move(last);
  attempt.ticket = random_hex(12);
  attempt.running = false;
  ++version_;
}

Result<std::string> BatchDesk::wait_for_operator(Attempt& attempt, const std::string& task,
                                                 const std::stop_token& cancel) {
  std::unique_lock lock(mutex_);
  attempt.task = task;
  attempt.ticket = random_hex(12);
  ++version_;
  confirmed_.wait(lock, cancel, [&] { return attempt.done_by.has_value(); });
  attempt.task.reset();
  ++version_;
  if (const std::optional<std::string> who = std::exchange(attempt.done_by, std::nullopt)) {
    return *who;
  }
  return Error{.code = ErrorCode::cancelled,
               .cause = "cancelled",
               .remedy = "Start the batch again to go on from here."};
}

Result<void> BatchDesk::confirm(const std::string& name, const std::string& ticket,
                                const std::string& who) {
  RUNNEL_CHECK(registered(name));
  const std::scoped_lock lock(mutex_);
  Attempt& attempt = attempt_at(name);
  if (!attempt.task || attempt.ticket != ticket) {
    return spent_ticket();
  }
  attempt.task.reset();
  attempt.done_by = who;
  confirmed_.notify_all();
  return {};
}

Result<void> BatchDesk::cancel(const std::string& name) {
  std::unique_lock lock(mutex_);
  const auto found = attempts_.find(name);
  if (found == attempts_.end() || !found->second->running) {
    lock.unlock();
    RUNNEL_CHECK(registered(name));
    return Error{.code = ErrorCode::wrong_state,
                 .cause = "this server is not running the batch",
                 .remedy = "If a terminal is, press Ctrl-C there."};
  }
  std::stop_source stop = found->second->thread.get_stop_source();
  lock.unlock();
  stop.request_stop();
  return {};
}

}  // namespace runnel
