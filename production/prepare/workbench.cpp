#include "production/prepare/workbench.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/json_fields.hpp"
#include "core/system/output_file.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "production/access/secrets.hpp"
#include "production/history/runs.hpp"
#include "production/json_values.hpp"
#include "production/notices.hpp"
#include "production/prepare/command_apart.hpp"
#include "production/prepare/job_library.hpp"

namespace runnel {
namespace {

constexpr std::size_t kept_uploads = 32;
constexpr std::size_t kept_tasks = 128;
constexpr int most_waiting_tasks = 16;
constexpr int tasks_at_once = 2;
constexpr const char* task_progress_file = "task.progress";

Result<void> make_private_folder(const std::string& path) {
  std::error_code failure;
  if (std::filesystem::create_directory(path, failure)) {
    std::filesystem::permissions(path, std::filesystem::perms::owner_all, failure);
  }
  if (failure) {
    return Error{.code = ErrorCode::cannot_write,
                 .file = path,
                 .cause = "cannot be made: " + failure.message(),
                 .remedy = "Make room there, or set TMPDIR to another folder."};
  }
  return {};
}

void remove_work_folder(const std::string& path) {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

Error gone_from_workbench(const char* what) {
  return {.code = ErrorCode::not_found,
          .cause = fmt::format("there is no such {}", what),
          .remedy = "Only the latest are kept, and none over a restart. Upload the file again."};
}

}  // namespace

struct Workbench::Task {
  std::string id;
  std::string folder;
  std::vector<std::string> words;
  std::vector<std::string> outputs;
  std::string job_file;
  std::stop_source cancel;
  // The workbench's mutex guards the rest.
  std::string state = "waiting";
  std::string job_sha256;
  Json result;
  Json error;

  [[nodiscard]] bool has_ended() const { return state != "waiting" && state != "working"; }
};

Result<void> check_file_name(const std::string& name) {
  if (name.empty() || name.size() > 200 || name.front() == '.' || printable(name) != name ||
      name.find_first_of("/\\") != std::string::npos) {
    return Error{.cause = fmt::format("\"{}\" cannot name a file", printable(name.substr(0, 80))),
                 .remedy = "Give up to 200 characters, without a folder or a point in front."};
  }
  return {};
}

Result<std::unique_ptr<Workbench>> Workbench::open() {
  std::error_code unset;
  const std::filesystem::path temporary = std::filesystem::temp_directory_path(unset);
  const std::string folder =
      std::filesystem::absolute(unset ? "/tmp" : temporary) / ("runnel-" + random_hex(8));
  RUNNEL_CHECK(make_private_folder(folder));
  return std::unique_ptr<Workbench>(new Workbench(folder));
}

Workbench::Workbench(std::string folder) : folder_(std::move(folder)) {
  for (int thread = 0; thread < tasks_at_once; ++thread) {
    threads_.emplace_back([this](const std::stop_token& closing) { work(closing); });
  }
}

Workbench::~Workbench() {
  for (std::jthread& thread : threads_) {
    thread.request_stop();
  }
  threads_.clear();
  remove_work_folder(folder_);
}

Result<std::string> Workbench::add_upload(const std::string& name, std::string_view bytes) {
  RUNNEL_CHECK(check_file_name(name));
  std::string id = random_hex(8);
  RUNNEL_CHECK(write_file(folder_ + "/" + id, bytes));
  const std::scoped_lock lock(mutex_);
  uploads_.push_back({id, name});
  if (uploads_.size() > kept_uploads) {
    remove_work_folder(folder_ + "/" + uploads_.front().id);
    uploads_.pop_front();
  }
  return id;
}

Result<std::string> Workbench::name_of_upload(const std::string& id) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(uploads_, id, &Upload::id);
  if (found == uploads_.end()) {
    return gone_from_workbench("upload");
  }
  return found->name;
}

Result<Json> Workbench::begin(const TaskOrder& order) {
  const std::string id = random_hex(8);
  const auto task = std::make_shared<Task>(
      Task{id, folder_ + "/" + id, order.words, order.outputs, order.job_file});
  const auto lay_out = [&]() -> Result<void> {
    RUNNEL_CHECK(make_private_folder(task->folder));
    for (const auto& [name, bytes] : order.inputs) {
      RUNNEL_CHECK(write_file(fmt::format("{}/{}", task->folder, name), bytes));
    }
    if (!order.upload.empty()) {
      RUNNEL_TRY(const std::string name, name_of_upload(order.upload));
      std::error_code failure;  // The command then reports the missing file.
      std::filesystem::create_hard_link(folder_ + "/" + order.upload, task->folder + "/" + name,
                                        failure);
    }
    const std::scoped_lock lock(mutex_);
    if (std::ranges::count(tasks_, "waiting", &Task::state) >= most_waiting_tasks) {
      return Error{.code = ErrorCode::busy,
                   .cause = fmt::format("{} tasks are waiting already", most_waiting_tasks),
                   .remedy = "Wait for some to end, or cancel them."};
    }
    if (tasks_.size() >= kept_tasks) {
      const auto oldest = std::ranges::find_if(tasks_, &Task::has_ended);
      remove_work_folder((*oldest)->folder);
      tasks_.erase(oldest);
    }
    tasks_.push_back(task);
    return {};
  };
  if (const Result<void> ready = lay_out(); !ready) {
    remove_work_folder(task->folder);
    return ready.error();
  }
  work_has_come_.notify_one();
  return status(id);
}

Result<std::shared_ptr<Workbench::Task>> Workbench::find(const std::string& id) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(tasks_, id, &Task::id);
  if (found == tasks_.end()) {
    return gone_from_workbench("task");
  }
  return *found;
}

Result<Json> Workbench::status(const std::string& id) const {
  RUNNEL_TRY(const std::shared_ptr<Task> task, find(id));
  const ProgressNote note =
      read_progress_note(task->folder + "/" + task_progress_file).value_or(ProgressNote{});
  const std::scoped_lock lock(mutex_);
  const bool done = task->state == "done";
  return Json{{"id", id},
              {"command", task->words},
              {"state", task->state},
              {"stage", text_or_null(task->has_ended() ? "" : note.stage)},
              {"share", done ? 1 : note.share},
              {"files", done ? task->outputs : std::vector<std::string>()},
              {"job_sha256", text_or_null(task->job_sha256)},
              {"result", task->result},
              {"error", task->error}};
}

Result<Json> Workbench::cancel(const std::string& id) {
  RUNNEL_TRY(const std::shared_ptr<Task> task, find(id));
  if (const std::scoped_lock lock(mutex_); !task->has_ended()) {
    task->state = "cancelled";
    task->cancel.request_stop();
  }
  return status(id);
}

Result<std::string> Workbench::path_of_output(const std::string& id,
                                              const std::string& name) const {
  RUNNEL_TRY(const std::shared_ptr<Task> task, find(id));
  const std::scoped_lock lock(mutex_);
  if (task->state != "done" || std::ranges::count(task->outputs, name) == 0) {
    return Error{.code = ErrorCode::not_found,
                 .cause = "the task has made no such file",
                 .remedy = "Once it is done, it lists them under `files`."};
  }
  return task->folder + "/" + name;
}

std::string Workbench::path_of_job(const std::string& sha256) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(tasks_, sha256, &Task::job_sha256);
  return sha256.empty() || found == tasks_.end() ? "" : (*found)->folder + "/" + (*found)->job_file;
}

void Workbench::work(const std::stop_token& closing) {
  while (!closing.stop_requested()) {
    std::unique_lock lock(mutex_);
    const auto next = [&] { return std::ranges::find(tasks_, "waiting", &Task::state); };
    if (work_has_come_.wait(lock, closing, [&] { return next() != tasks_.end(); })) {
      const std::shared_ptr<Task> task = *next();
      task->state = "working";
      lock.unlock();
      const std::stop_callback cut_short(closing, [&] { task->cancel.request_stop(); });
      carry_out(*task);
    }
  }
}

void Workbench::carry_out(Task& task) {
  std::vector<std::string> words{std::string("--progress=") + task_progress_file, "--log=task.log"};
  words.insert(words.end(), task.words.begin(), task.words.end());
  Result<Json> answer = run_command_apart(words, task.folder, {.cancel = task.cancel.get_token()});
  std::string sha256;
  if (answer && !task.job_file.empty()) {
    if (const auto bytes = read_file(task.folder + "/" + task.job_file, max_served_file_bytes)) {
      sha256 = sha256_hex(*bytes);
    } else {
      answer = bytes.error();
    }
  }
  const std::scoped_lock lock(mutex_);
  if (task.has_ended()) {
    return;
  }
  task.state = answer ? "done" : "failed";
  task.job_sha256 = sha256;
  if (answer) {
    task.result = std::move(*answer);
  } else {
    task.error = json_of(answer.error());
  }
}

}  // namespace runnel
