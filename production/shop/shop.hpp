#pragma once

#include <memory>
#include <mutex>
#include <thread>

#include "production/queue/queue_machines.hpp"
#include "production/queue/worker.hpp"

namespace runnel {

struct ShopOptions {
  std::string database_path;
  std::vector<QueueMachine> machines;
  double speed = 1;  // Of simulated machines' clocks.
};

struct OwnedMachine {
  std::unique_ptr<Station> station;
  std::unique_ptr<Worker> worker;

  // Worker::confirm(), with the ticket as the state shows it: a text, like every other ticket.
  [[nodiscard]] Result<std::int64_t> confirm(const std::string& ticket,
                                             const std::string& who) const;
};

// The machines of one server. It owns and feeds those that it was given, as soon as they are free.
// It watches, and can stop, every machine that another process owns. Any thread may call anything.
class Shop {
 public:
  [[nodiscard]] static Result<std::unique_ptr<Shop>> open(ShopOptions options);
  // Stops what moves on its own machines.
  ~Shop();

  [[nodiscard]] const std::vector<QueueMachine>& served() const { return options_.machines; }
  // These fail with `not_found`, and the second with `busy` while another process owns it.
  [[nodiscard]] Result<QueueMachine> served(const std::string& name) const;
  [[nodiscard]] Result<OwnedMachine*> owned(const std::string& name) const;

  // None of these waits for a machine or the database.
  [[nodiscard]] Json machines_json() const;
  // It changes whenever the queue, a machine's load or the list of runs does.
  [[nodiscard]] std::uint64_t queue_version() const;
  [[nodiscard]] std::shared_ptr<const LoadedJob> running_job(const std::string& sha256) const;
  // An empty name stands for all.
  void stop_own(const std::string& name, const std::string& who) const;
  // Before the end, which may take a while. It leaves idle machines and runs that go on alone.
  void stop_what_moves() const;

  // After stop_own(). It stops other processes' machines, and waits for their word. It fails with
  // `link_lost` if a machine that may be running alone is out of reach.
  Result<void> finish_stop(const std::string& name, const std::string& who) const;

 private:
  struct Bay;

  explicit Shop(ShopOptions options);
  [[nodiscard]] std::vector<std::shared_ptr<Bay>> bays() const;
  [[nodiscard]] Json bay_json(const Bay& bay) const;
  Result<void> take(Bay& bay);
  Result<void> look_at_database();
  void look_at_other_owners();

  ShopOptions options_;
  Backend backend_;
  std::optional<Connection> database_;
  std::int64_t data_version_ = -1;
  std::vector<std::string> other_names_;  // Of machines that another process might own.
  std::string queue_text_;

  mutable std::mutex mutex_;  // For these, and for all that a bay learns.
  std::vector<std::shared_ptr<Bay>> bays_;
  std::map<std::int64_t, std::string> job_of_run_;
  std::uint64_t queue_version_ = 0;

  std::jthread database_watch_;
  std::jthread owner_watch_;
};

}  // namespace runnel
