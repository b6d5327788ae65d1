#include "production/shop/shop.hpp"

#include <algorithm>
#include <atomic>
#include <charconv>
#include <future>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "production/history/history.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"
#include "production/shop/repeater.hpp"

namespace runnel {
namespace {

constexpr const char* server_as_operator = "runnel serve";
constexpr std::chrono::milliseconds shop_look_pause(200);
constexpr std::chrono::milliseconds other_owner_patience(1200);

Error no_machine_in_shop(const std::string& name, const std::vector<QueueMachine>& served) {
  std::vector<std::string> names(served.size());
  std::ranges::transform(served, names.begin(), &QueueMachine::name);
  return {.code = ErrorCode::not_found,
          .cause = fmt::format("this server has no machine called \"{}\"", name.substr(0, 100)),
          .remedy =
              fmt::format("It has {}. Start it with --machine for another.", joined(names, ", "))};
}

}  // namespace

Result<std::int64_t> OwnedMachine::confirm(const std::string& ticket,
                                           const std::string& who) const {
  std::int64_t number = 0;  // No offer has this one.
  std::from_chars(ticket.data(), ticket.data() + ticket.size(), number);
  return worker->confirm(number, who);
}

struct Shop::Bay {
  std::string name;
  const QueueMachine* served = nullptr;
  OwnedMachine machine;
  std::atomic<bool> owned = false;  // It never goes back, and `machine` is whole by then.

  Json heard;  // The last that another owner said.
  std::chrono::steady_clock::time_point heard_at;
  std::string hindrance;
};

Shop::Shop(ShopOptions options) : options_(std::move(options)) {}

Shop::~Shop() {
  database_watch_ = {};
  owner_watch_ = {};
}

Result<std::unique_ptr<Shop>> Shop::open(ShopOptions options) {
  std::unique_ptr<Shop> shop(new Shop(std::move(options)));
  const std::string& database_path = shop->options_.database_path;
  RUNNEL_TRY(shop->database_, open_database(database_path));
  for (const QueueMachine& machine : shop->served()) {
    if (std::ranges::count(shop->bays_, machine.name(), &Bay::name) > 0) {
      return Error{.code = ErrorCode::usage,
                   .place = "--machine",
                   .cause = fmt::format("two machines are called {}", machine.name()),
                   .remedy = "Give each profile a name of its own."};
    }
    Bay& bay = *shop->bays_.emplace_back(std::make_shared<Bay>());
    bay.name = machine.name();
    bay.served = &machine;
    if (const Result<void> taken = shop->take(bay);
        !taken && taken.error().code != ErrorCode::busy) {
      return taken.error();
    }
  }
  RUNNEL_CHECK(shop->look_at_database());
  shop->look_at_other_owners();
  shop->database_watch_ =
      repeat_on_a_thread(shop_look_pause, [&own = *shop] { std::ignore = own.look_at_database(); });
  shop->owner_watch_ =
      repeat_on_a_thread(shop_look_pause, [&own = *shop] { own.look_at_other_owners(); });
  return shop;
}

Result<void> Shop::take(Bay& bay) {
  const Machine& profile = bay.served->profile;
  const bool simulated = is_simulated(profile);
  OwnedMachine machine;
  RUNNEL_TRY(machine.station, Station::open(backend_, profile, options_.database_path,
                                            simulated ? options_.speed : 1));
  RUNNEL_CHECK(set_machine_load(options_.database_path, *bay.served, {}));
  if (simulated) {
    // A fault that was latched earlier refuses this, and shows in the status.
    std::ignore = machine.station->make_ready(server_as_operator);
  }
  RUNNEL_TRY(machine.worker,
             Worker::start(*machine.station, {.operator_name = server_as_operator}));
  bay.machine = std::move(machine);
  bay.owned = true;
  return {};
}

std::vector<std::shared_ptr<Shop::Bay>> Shop::bays() const {
  const std::scoped_lock lock(mutex_);
  return bays_;
}

Result<QueueMachine> Shop::served(const std::string& name) const {
  const auto found = std::ranges::find(served(), name, &QueueMachine::name);
  if (found == served().end()) {
    return no_machine_in_shop(name, served());
  }
  return *found;
}

Result<OwnedMachine*> Shop::owned(const std::string& name) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(bays_, name, &Bay::name);
  if (found == bays_.end()) {
    return no_machine_in_shop(name, served());
  }
  if (!(*found)->owned) {
    return Error{.code = ErrorCode::busy,
                 .cause = fmt::format("another process owns {}", name),
                 .remedy = "From here it can only be watched and stopped, until that one ends."};
  }
  return &(*found)->machine;
}

Json Shop::bay_json(const Bay& bay) const {
  const bool own = bay.owned;
  Json json;
  Json extra{{"title", text_or_null(bay.served ? info_of(bay.served->profile).title : "")},
             {"owner", own ? "server" : "other"},
             {"silent", false},
             {"job_sha256", nullptr},
             {"offer", nullptr}};
  if (own) {
    json = json_of(bay.machine.station->status());
    const WorkerStatus feeding = bay.machine.worker->status();
    const std::shared_ptr<const LoadedJob> job = bay.machine.station->job();
    extra["job_sha256"] = job ? Json(job->sha256) : Json();
    if (feeding.offer) {
      extra["offer"] = json_of(*feeding.offer);
      extra["offer"]["ticket"] = std::to_string(feeding.offer->ticket);
    }
    extra["hindrance"] = text_or_null(feeding.hindrance);
  } else {
    json = json_of(MachineStatus{
        .name = bay.name,
        .simulated = bay.served != nullptr && is_simulated(bay.served->profile),
        .is_lathe = bay.served != nullptr && std::holds_alternative<Lathe>(bay.served->profile)});
    const std::scoped_lock lock(mutex_);
    if (bay.heard.is_object()) {
      json.update(bay.heard);
    }
    const Json& run = json["run"];
    const auto job = job_of_run_.find(run.is_object() ? run.value("id", std::int64_t{0}) : 0);
    extra["job_sha256"] = job == job_of_run_.end() ? Json() : Json(job->second);
    extra["silent"] = std::chrono::steady_clock::now() - bay.heard_at > other_owner_patience;
    extra["hindrance"] = text_or_null(bay.hindrance);
  }
  json.update(extra);
  return json;
}

Json Shop::machines_json() const {
  Json machines = Json::array();
  for (const std::shared_ptr<Bay>& bay : bays()) {
    machines.push_back(bay_json(*bay));
  }
  return machines;
}

std::uint64_t Shop::queue_version() const {
  const std::scoped_lock lock(mutex_);
  return queue_version_;
}

std::shared_ptr<const LoadedJob> Shop::running_job(const std::string& sha256) const {
  for (const std::shared_ptr<Bay>& bay : bays()) {
    if (auto job = bay->owned ? bay->machine.station->job() : nullptr;
        job && job->sha256 == sha256) {
      return job;
    }
  }
  return nullptr;
}

void Shop::stop_own(const std::string& name, const std::string& who) const {
  for (const std::shared_ptr<Bay>& bay : bays()) {
    if (bay->owned && (name.empty() || bay->name == name)) {
      bay->machine.station->stop(who);
    }
  }
}

void Shop::stop_what_moves() const {
  for (const std::shared_ptr<Bay>& bay : bays()) {
    if (bay->owned) {
      Station& station = *bay->machine.station;
      const MachineStatus status = station.status();
      const bool goes_on_alone = status.run && station.capabilities().runs_alone;
      if (status.activity != Activity::none && !goes_on_alone) {
        station.stop(std::string("the end of ") + server_as_operator);
      }
    }
  }
}

Result<void> Shop::finish_stop(const std::string& name, const std::string& who) const {
  std::vector<std::future<Result<void>>> answers;  // A silent owner must not delay the next.
  for (const std::shared_ptr<Bay>& bay : bays()) {
    if (!bay->owned && (name.empty() || bay->name == name)) {
      answers.push_back(std::async(std::launch::async, ask_owner_to_stop, options_.database_path,
                                   bay->name, who));
    }
  }
  for (auto& answer : answers) {
    // One that has lost its owner meanwhile has nothing left to stop.
    if (Result<void> stopped = answer.get();
        !stopped && stopped.error().code != ErrorCode::not_found) {
      return stopped;
    }
  }
  if (answers.empty() && !name.empty()) {
    RUNNEL_CHECK(owned(name));
  }
  for (const Json& machine : machines_json()) {
    if ((name.empty() || machine.at("name") == name) && machine.at("connected") == false &&
        !machine.at("unknown_run_id").is_null()) {
      return Error{.code = ErrorCode::link_lost,
                   .cause = fmt::format("{} is out of reach, and may be going on alone",
                                        machine.at("name").get<std::string>()),
                   .remedy = "Stop it at the machine."};
    }
  }
  return {};
}

Result<void> Shop::look_at_database() {
  RUNNEL_TRY(const std::int64_t version, database_->whole("PRAGMA data_version"));
  if (version == data_version_) {
    return {};
  }
  const std::string& path = options_.database_path;
  RUNNEL_TRY(const std::vector<RunSummary> running, find_runs(path, {.state = "running"}));
  RUNNEL_TRY(const std::vector<RunSummary> latest, find_runs(path, {.limit = 1}));
  RUNNEL_TRY(const std::vector<QueuedJob> queue, list_queue(path, 1));
  RUNNEL_TRY(const std::vector<LoadedMachine> known, list_machines(path));
  data_version_ = version;

  std::string text = std::to_string(latest.empty() ? 0 : latest.front().id);
  std::map<std::int64_t, std::string> jobs;
  std::vector<std::string> names;
  for (const RunSummary& run : running) {
    text += fmt::format(" {}", run.id);
    jobs[run.id] = run.subject.job_sha256;
    names.push_back(run.subject.machine);
  }
  for (const QueuedJob& job : queue) {
    text += fmt::format(",{} {} {}", job.id, job.state, job.priority);
  }
  for (const LoadedMachine& machine : known) {
    text += json_text(json_of(machine));
    names.push_back(machine.name);
  }

  const std::scoped_lock lock(mutex_);
  queue_version_ += text == queue_text_ ? 0 : 1;
  queue_text_ = std::move(text);
  job_of_run_ = std::move(jobs);
  other_names_ = std::move(names);
  return {};
}

void Shop::look_at_other_owners() {
  const std::string& path = options_.database_path;
  std::unique_lock lock(mutex_);
  const std::vector<std::string> names = other_names_;
  lock.unlock();
  std::vector<std::shared_ptr<Bay>> present = bays();
  for (const std::string& name : names) {
    if (std::ranges::count(present, name, &Bay::name) == 0) {
      present.emplace_back(std::make_shared<Bay>())->name = name;
    }
  }
  std::erase_if(present, [&](const std::shared_ptr<Bay>& bay) {
    if (bay->owned) {
      return false;
    }
    const Result<bool> has_owner = machine_has_owner(path, bay->name);
    if (has_owner && !*has_owner) {
      const Result<void> taken = bay->served ? take(*bay) : Result<void>();
      const std::scoped_lock learning(mutex_);
      bay->hindrance = taken ? "" : describe(taken.error());
      return bay->served == nullptr;
    }
    Result<Json> status = ask_owner_for_status(path, bay->name);
    const std::scoped_lock learning(mutex_);
    if (status) {
      bay->heard = std::move(*status);
      bay->heard_at = std::chrono::steady_clock::now();
    }
    return false;
  });
  lock.lock();
  bays_ = std::move(present);
}

}  // namespace runnel
