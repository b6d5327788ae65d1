#include <chrono>

#include "core/text.hpp"
#include "hmi/api/stamps.hpp"
#include "hmi/api/url.hpp"
#include "hmi/routes/routes.hpp"
#include "production/prepare/job_library.hpp"
#include "production/prepare/shelf.hpp"
#include "production/shop/batch_desk.hpp"
#include "production/shop/machine_sheet.hpp"
#include "production/shop/shop.hpp"
#include "production/shop/start_tickets.hpp"

namespace runnel {
namespace {

Answer show_state(Services& services, const Call& /*call*/) {
  return json_response(live_state_json(services));
}

Answer show_machine(Services& services, const Call& call) {
  RUNNEL_TRY(const OwnedMachine* machine, services.shop.owned(call.path.at("name")));
  return json_response(machine_sheet_json(*machine->station, services.database_path));
}

// Jobs know their materials by the profiles' own spelling, and would wait for ever for another.
Result<std::string> shelved_names(const Shelf& shelf, ProfileKind kind,
                                  const std::vector<std::string_view>& given) {
  std::vector<std::string> names;
  for (const std::string_view name : given) {
    if (!trimmed(name).empty()) {
      RUNNEL_TRY(const ShelvedProfile profile, shelf.find(kind, std::string(trimmed(name))));
      names.push_back(profile.info.name);
    }
  }
  return joined(names, ",");
}

Answer load_a_machine(Services& services, const Call& call) {
  RUNNEL_TRY(const QueueMachine machine, services.shop.served(call.path.at("name")));
  MachineLoad load{.resin = call.given_text("resin"),
                   .resin_lot = call.given_text("resin_lot"),
                   .tools = call.given_text("tool"),
                   .tool_id = call.given_text("tool_id")};
  if (load.resin) {
    RUNNEL_TRY(load.resin, shelved_names(services.shelf, ProfileKind::resin, {*load.resin}));
  }
  if (load.tools) {
    RUNNEL_TRY(load.tools,
               shelved_names(services.shelf, ProfileKind::tool, split_at(*load.tools, ',')));
  }
  if (call.fields.contains("unattended")) {
    load.unattended = call.flag("unattended");
  }
  return done_response(set_machine_load(services.database_path, machine, load));
}

Answer started_run(const Result<std::int64_t>& run_id) {
  if (!run_id) {
    return run_id.error();
  }
  return json_response(Json{{"run_id", *run_id}});
}

Answer confirm_offer(Services& services, const Call& call) {
  RUNNEL_TRY(OwnedMachine * machine, services.shop.owned(call.path.at("name")));
  return started_run(machine->confirm(call.text("ticket"), call.who.name));
}

std::vector<std::string> mishap_names() {
  std::vector<std::string> names(all_mishaps.size());
  std::ranges::transform(all_mishaps, names.begin(), [](auto kind) { return name_of(kind); });
  return names;
}

Answer preview_start(Services& services, const Call& call) {
  const std::string& name = call.path.at("name");
  RUNNEL_TRY(OwnedMachine * machine, services.shop.owned(name));
  StartOrder order{.dry_run = call.flag("dry_run"), .resume_from = call.text("resume_from")};
  for (const SimulatedMishap kind : all_mishaps) {
    if (call.text("fault") == name_of(kind)) {
      order.mishap = {kind, call.number("fault_at_s")};
    }
  }
  if (order.mishap && !is_simulated(machine->station->machine())) {
    return Error{.code = ErrorCode::unsupported,
                 .place = "fault",
                 .cause = "only a simulated machine can be given one",
                 .remedy = "Leave it out."};
  }
  RUNNEL_TRY(order.job, services.jobs.load(call.text("job_sha256")));
  RUNNEL_TRY(const StartPreview preview, machine->station->preview(order));
  order.preview_token = preview.token;
  Json json = json_of(preview);
  json["ticket"] = services.tickets.issue(name, std::move(order));
  return json_response(json);
}

Answer start_previewed(Services& services, const Call& call) {
  const std::string& name = call.path.at("name");
  RUNNEL_TRY(OwnedMachine * machine, services.shop.owned(name));
  RUNNEL_TRY(StartOrder order, services.tickets.redeem(name, call.text("ticket")));
  order.operator_name = call.who.name;
  return started_run(machine->station->start(std::move(order)));
}

// The server's own machines stop before the request waits for any thread.
Route stop_route(Services& services, std::string path, std::string id, std::string summary) {
  const auto name_in = [](const Call& call) {
    return call.path.empty() ? "" : call.path.at("name");
  };
  return {.method = "POST",
          .path = std::move(path),
          .id = std::move(id),
          .role = Role::viewer,
          .summary = std::move(summary),
          .lane = Lane::stop,
          .handle =
              [&services, name_in](const Call& call) {
                return done_response(services.shop.finish_stop(name_in(call), call.who.name));
              },
          .first =
              [&services, name_in](const Call& call) {
                services.shop.stop_own(name_in(call), call.who.name);
                services.stamps.void_all();
                return std::optional<HttpResponse>();
              },
          .over_socket = true};
}

}  // namespace

Json live_state_json(const Services& services) {
  const auto clock_ms = std::chrono::duration_cast<std::chrono::milliseconds>(
      std::chrono::steady_clock::now().time_since_epoch());
  // The stamp is older than the rest, so one that a stop has left good comes with that stop.
  return {{"type", "state"},
          {"stamp", services.stamps.issue()},
          {"clock_ms", clock_ms.count()},
          {"queue_version", services.shop.queue_version() + services.batches.version()},
          {"machines", services.shop.machines_json()}};
}

void add_machine_routes(Routes& routes, Services& services) {
  const Role worker = Role::machine_operator;
  routes.push_back({"GET",
                    "/state",
                    "showState",
                    Role::viewer,
                    "Every machine, as it is now",
                    {},
                    "LiveState",
                    Lane::at_once,
                    with(services, show_state)});
  routes.push_back({"GET",
                    "/live",
                    "watchState",
                    Role::viewer,
                    "A WebSocket with the state, ten times a second",
                    {},
                    "LiveMessage"});
  routes.push_back(
      stop_route(services, "/stop", "stopAll", "Stop every machine, whichever process owns it"));
  routes.push_back(stop_route(services, "/machines/{name}/stop", "stopMachine",
                              "Put the light out, bring the axes to rest and latch a fault"));
  routes.push_back({"GET",
                    "/machines/{name}",
                    "showMachine",
                    Role::viewer,
                    "Its axes, what its driver can do, and what it is loaded with",
                    {},
                    "MachineSheet",
                    Lane::records,
                    with(services, show_machine)});
  routes.push_back(stamped(
      {"PATCH",
       "/machines/{name}/load",
       "loadMachine",
       worker,
       "Say what it is loaded with. An empty text clears that.",
       {text_field("resin", "A name from /profiles. Queued jobs for another resin then wait."),
        text_field("resin_lot", "For the log"),
        text_field("tool", "A name from /profiles, or several between commas"),
        text_field("tool_id", "For the log"),
        flag_field("unattended", "Queued jobs start without the operator's word")},
       "Done",
       Lane::records,
       with(services, load_a_machine)}));
  routes.push_back(
      stamped({"POST",
               "/machines/{name}/confirm",
               "confirmOffer",
               worker,
               "Start the queued job that is on offer: the machine is clear and loaded",
               {text_field("ticket", "The offer's. It is good once.").needed()},
               "Started",
               Lane::machine,
               with(services, confirm_offer)}));
  routes.push_back(
      {"POST",
       "/machines/{name}/preview",
       "previewStart",
       worker,
       "Check a start that bypasses the queue, and get its ticket. Nothing moves.",
       {job_field(), flag_field("dry_run", "The light stays off, or the tool clear of the work"),
        text_field("resume_from", "The state's, or an earlier layer, pass or stroke: \"layer 12\""),
        text_field("fault", "To rehearse on a simulated machine").among(mishap_names()),
        number_field("fault_at_s", "So far into the run").within(0, 1e6)},
       "StartPreview",
       Lane::machine,
       with(services, preview_start)});
  routes.push_back(stamped({"POST",
                            "/machines/{name}/start",
                            "startPreviewed",
                            worker,
                            "Start what was previewed",
                            {text_field("ticket", "The preview's. It is good once.").needed()},
                            "Started",
                            Lane::machine,
                            with(services, start_previewed)}));
}

}  // namespace runnel
