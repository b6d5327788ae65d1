#pragma once

#include "hmi/api/responses.hpp"
#include "hmi/api/site.hpp"

namespace runnel {

class BatchDesk;
class JobLibrary;
class Shelf;
class Shop;
class Stamps;
class StartTickets;
class Workbench;

// All that routes work on. It outlives them.
struct Services {
  std::string database_path;
  HttpSite site;
  Gate& gate;
  Stamps& stamps;
  Shop& shop;
  StartTickets& tickets;
  BatchDesk& batches;
  Shelf& shelf;
  Workbench& workbench;
  JobLibrary& jobs;
};

using Answer = Result<HttpResponse>;

void add_access_routes(Routes& routes, Services& services);
void add_machine_routes(Routes& routes, Services& services);
void add_motion_routes(Routes& routes, Services& services);
void add_prepare_routes(Routes& routes, Services& services);
void add_queue_routes(Routes& routes, Services& services);
void add_history_routes(Routes& routes, Services& services);

// What the WebSocket sends. It never waits.
[[nodiscard]] Json live_state_json(const Services& services);

[[nodiscard]] inline Field job_field() {
  return text_field("job_sha256", "Of the job's file").needed();
}

// For a function of the services and the call.
[[nodiscard]] inline Handler with(Services& services, Answer (*handle)(Services&, const Call&)) {
  return [&services, handle](const Call& call) { return handle(services, call); };
}

}  // namespace runnel
