#pragma once

#include <chrono>
#include <thread>

#include "database/queue/queue_reader.hpp"
#include "database/run_reader.hpp"
#include "production/history/history.hpp"
#include "production/queue/crew.hpp"
#include "tests/production/run_jobs.hpp"

namespace runnel {

// A database, and simulated printers of any name.
class QueueLab : public testing::Test {
 protected:
  [[nodiscard]] QueueMachine printer(const std::string& name) const {
    const std::string toml = must(load_printer("sim-dlp")).info.toml;
    return must(find_machine(
        path, scratch.write(name + ".toml", replaced(toml, "\"sim-dlp\"", "\"" + name + "\""))));
  }

  std::int64_t add(const QueueOrder& order, const Job& job = small_print_job("sim-dlp")) const {
    return must(enqueue(path, *must(load_job_bytes(rjob_bytes(job), "block.rjob")), order))
        .jobs.front()
        .id;
  }

  CrewReport work(CrewOptions options = {.yes = true}) const {
    options.database_path = path;
    options.speed = std::numeric_limits<double>::infinity();
    return must(work_queue(options, false));
  }

  [[nodiscard]] QueuedJob job(std::int64_t id) const {
    Connection database = must(open_run_log(path));
    return must(select_job(database, id));
  }

  static void wait_until(const std::function<bool()>& holds) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    while (!holds()) {
      if (std::chrono::steady_clock::now() > deadline) {
        throw std::runtime_error("what the test waits for did not come about");
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }

  Scratch scratch;
  std::string path = scratch.path("lab.db");
};

}  // namespace runnel
