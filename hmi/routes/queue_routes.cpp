#include "hmi/routes/routes.hpp"
#include "production/notices.hpp"
#include "production/prepare/job_library.hpp"
#include "production/queue/queue.hpp"
#include "production/shop/batch_desk.hpp"
#include "production/shop/shop.hpp"

namespace runnel {
namespace {

Answer show_queue(Services& services, const Call& call) {
  RUNNEL_TRY(const std::vector<QueuedJob> jobs,
             list_queue(services.database_path, call.whole("ended", 20)));
  return json_response(json_of(jobs));
}

Answer add_to_queue(Services& services, const Call& call) {
  QueueOrder order{.priority = static_cast<int>(call.whole("priority")),
                   .copies = static_cast<int>(call.whole("copies", 1)),
                   .held = call.flag("held"),
                   .added_by = call.who.name};
  for (const Json& name : call.fields.at("machines")) {
    RUNNEL_TRY(QueueMachine machine, services.shop.served(name));
    order.machines.push_back(std::move(machine));
  }
  // Without a name, the queue would fall back on the profile within the job, which is the client's.
  if (order.machines.empty()) {
    return Error{.code = ErrorCode::usage,
                 .place = "machines",
                 .cause = "it is empty",
                 .remedy = "Name at least one of this server's machines."};
  }
  RUNNEL_TRY(const auto job, services.jobs.load(call.text("job_sha256")));
  RUNNEL_TRY(const Enqueued added, enqueue(services.database_path, *job, order));
  return json_response(Json{{"jobs", json_of(added.jobs)}, {"warnings", json_of(added.warnings)}});
}

template <JobChange change>
Answer change_queued(Services& services, const Call& call) {
  RUNNEL_TRY(const std::int64_t id, call.path_number("id"));
  RUNNEL_TRY(const std::vector<QueuedJob> jobs, change_jobs(services.database_path, {id}, change));
  return json_response(json_of(jobs.front()));
}

Answer move_queued(Services& services, const Call& call) {
  RUNNEL_TRY(const std::int64_t id, call.path_number("id"));
  RUNNEL_TRY(const QueuedJob job, move_job(services.database_path, id, call.whole("before")));
  return json_response(json_of(job));
}

Answer show_batches(Services& services, const Call& /*call*/) {
  return json_response(services.batches.list());
}

Answer start_a_batch(Services& services, const Call& call) {
  return done_response(services.batches.start(call.path.at("name"), call.text("ticket"),
                                              call.flag("restart"), call.who.name));
}

Answer confirm_batch_task(Services& services, const Call& call) {
  return done_response(
      services.batches.confirm(call.path.at("name"), call.text("ticket"), call.who.name));
}

Answer cancel_a_batch(Services& services, const Call& call) {
  return done_response(services.batches.cancel(call.path.at("name")));
}

void add_batch_routes(Routes& routes, Services& services) {
  const Role worker = Role::machine_operator;
  const Field ticket =
      text_field("ticket", "The batch's, from the list. It is good once.").needed();
  routes.push_back({"GET",
                    "/batches",
                    "listBatches",
                    Role::viewer,
                    "The batches that were registered on the command line",
                    {},
                    "Batch[]",
                    Lane::records,
                    with(services, show_batches)});
  routes.push_back(stamped({"POST",
                            "/batches/{name}/start",
                            "startBatch",
                            worker,
                            "Start it, or go on where it ended",
                            {ticket, flag_field("restart", "Forget how far it came")},
                            "Done",
                            Lane::records,
                            with(services, start_a_batch)}));
  routes.push_back(stamped({"POST",
                            "/batches/{name}/confirm",
                            "confirmBatchTask",
                            worker,
                            "Say that the task that it waits for is done",
                            {ticket},
                            "Done",
                            Lane::records,
                            with(services, confirm_batch_task)}));
  routes.push_back({"POST",
                    "/batches/{name}/cancel",
                    "cancelBatch",
                    worker,
                    "End it. Jobs that it has queued stay.",
                    {},
                    "Done",
                    Lane::records,
                    with(services, cancel_a_batch)});
}

}  // namespace

void add_queue_routes(Routes& routes, Services& services) {
  const Role worker = Role::machine_operator;
  routes.push_back(
      {"GET",
       "/queue",
       "listQueue",
       Role::viewer,
       "Jobs that have ended, then those on a machine, then those that wait, in turn",
       {whole_field("ended", "How many of the first. 20 unless given.").within(0, 1000)},
       "QueuedJob[]",
       Lane::records,
       with(services, show_queue)});
  // A machine that is set to `unattended` starts whatever comes first in the queue.
  routes.push_back(stamped(
      {"POST",
       "/queue",
       "queueJob",
       worker,
       "Add a job",
       {job_field(), Field{"machines", Field::Kind::texts, "It runs on any one of these"}.needed(),
        whole_field("copies", "Each is a job of its own").within(1, max_queued_copies),
        whole_field("priority", "Higher goes first").within(-max_priority, max_priority),
        flag_field("held", "It waits until it is released")},
       "Enqueued",
       Lane::records,
       with(services, add_to_queue)}));
  const auto add = [&](const std::string& verb, std::string summary, std::vector<Field> fields,
                       Answer (*handle)(Services&, const Call&), StampRule rule) {
    routes.push_back(
        stamped({"POST", "/queue/{id}/" + verb, verb + "Job", worker, std::move(summary),
                 std::move(fields), "QueuedJob", Lane::records, with(services, handle)},
                rule));
  };
  add("hold", "Keep a job from starting", {}, change_queued<JobChange::hold>, StampRule::ignored);
  add("release", "Let a held job start", {}, change_queued<JobChange::release>, StampRule::needed);
  add("cancel", "Cancel a job that waits", {}, change_queued<JobChange::cancel>,
      StampRule::ignored);
  add("retry", "Queue a job again that did not end well", {}, change_queued<JobChange::retry>,
      StampRule::needed);
  add("move", "Move a job that waits",
      {whole_field("before", "Another that waits. Without it, the job goes last.")}, move_queued,
      StampRule::needed);
  add_batch_routes(routes, services);
}

}  // namespace runnel
