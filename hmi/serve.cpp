#include "hmi/serve.hpp"

#include <latch>

#include <fmt/core.h>

#include "hmi/api/router.hpp"
#include "hmi/routes/routes.hpp"
#include "hmi/transport/server.hpp"
#include "production/prepare/job_library.hpp"
#include "production/prepare/shelf.hpp"
#include "production/prepare/workbench.hpp"
#include "production/shop/batch_desk.hpp"
#include "production/shop/repeater.hpp"
#include "production/shop/shop.hpp"
#include "production/shop/start_tickets.hpp"

namespace runnel {
namespace {

constexpr std::chrono::milliseconds live_state_pause(100);
constexpr std::chrono::milliseconds gate_refresh_pause(500);

Result<std::unique_ptr<Shop>> open_shop(const ServeOptions& options) {
  const std::vector<std::string> simulated{"sim-dlp", "sim-lathe"};
  ShopOptions shop{.database_path = options.database_path, .speed = options.speed};
  for (const std::string& name : options.machines.empty() ? simulated : options.machines) {
    RUNNEL_TRY(QueueMachine machine, find_machine(options.database_path, name));
    shop.machines.push_back(std::move(machine));
  }
  return Shop::open(std::move(shop));
}

Routes all_routes(Services& services) {
  Routes routes;
  for (const auto add : {add_machine_routes, add_motion_routes, add_prepare_routes,
                         add_queue_routes, add_history_routes, add_access_routes}) {
    add(routes, services);
  }
  return routes;
}

ServerReady readiness(const ServeOptions& options, const HttpServer& server,
                      const Services& services) {
  std::string host = options.address;
  if (host == "0.0.0.0" || host == "::") {
    host = "127.0.0.1";
  } else if (host.find(':') != std::string::npos) {
    host = "[" + host + "]";
  }
  ServerReady ready{.url = fmt::format("http://{}:{}/", host, server.port())};
  if (const std::string& secret = services.gate.setup_secret(); !secret.empty()) {
    ready.setup_url = ready.url + "#setup=" + secret;  // A browser sends no fragment to any log.
  }
  for (const QueueMachine& machine : services.shop.served()) {
    ready.machines.push_back(machine.name() +
                             (is_simulated(machine.profile) ? " (simulated)" : ""));
  }
  if (!server.is_loopback()) {
    ready.warnings.push_back({.code = "plain_http",
                              .cause = "passwords and tokens cross the network unencrypted",
                              .remedy = "Keep to 127.0.0.1, behind a reverse proxy with TLS."});
  }
  return ready;
}

}  // namespace

Result<void> serve(const ServeOptions& options, const std::stop_token& closing) {
  // First, so that a port that is taken leaves the machines alone, and last, since answers that
  // are on their way hold its sockets.
  RUNNEL_TRY(const auto server, HttpServer::listen(options.address, options.port));
  RUNNEL_TRY(const auto shop, open_shop(options));
  RUNNEL_TRY(const auto gate, Gate::open(options.database_path));
  RUNNEL_TRY(const auto workbench, Workbench::open());
  Stamps stamps;
  StartTickets tickets;
  BatchDesk batches(options.database_path, options.toolbox);
  Shelf shelf(options.database_path, shop->served());
  JobLibrary jobs({options.database_path,
                   [&](const std::string& sha256) { return workbench->path_of_job(sha256); },
                   [&](const std::string& sha256) { return shop->running_job(sha256); }});
  Services services{.database_path = options.database_path,
                    .site = {server->port(), options.host_names},
                    .gate = *gate,
                    .stamps = stamps,
                    .shop = *shop,
                    .tickets = tickets,
                    .batches = batches,
                    .shelf = shelf,
                    .workbench = *workbench,
                    .jobs = jobs};
  Router router(all_routes(services), services.site, *gate, stamps, options.database_path);

  const std::jthread publisher = repeat_on_a_thread(
      live_state_pause, [&] { server->publish(json_text(live_state_json(services))); });
  const std::jthread gatekeeper =
      repeat_on_a_thread(gate_refresh_pause, [&] { std::ignore = gate->refresh(); });
  options.on_ready(readiness(options, *server, services));
  server->serve(router);

  std::latch closed(1);
  const std::stop_callback wake(closing, [&] { closed.count_down(); });
  closed.wait();
  server->halt();
  shop->stop_what_moves();
  return {};
}

}  // namespace runnel
