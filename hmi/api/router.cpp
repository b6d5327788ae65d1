#include "hmi/api/router.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/log.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "database/utc.hpp"
#include "hmi/api/fields.hpp"
#include "hmi/api/openapi.hpp"
#include "hmi/api/page_files.hpp"
#include "hmi/api/responses.hpp"
#include "hmi/api/url.hpp"

namespace runnel {
namespace {

constexpr std::size_t max_json_bytes = 100'000;
constexpr std::size_t max_open_json_bytes = 8192;  // Before a login.
constexpr std::size_t max_lane_backlog = 400;
constexpr std::size_t max_logged_fields_bytes = 2000;

std::string_view path_in(std::string_view target) {
  return target.substr(0, target.find('?'));
}

std::string_view query_in(std::string_view target) {
  return target.substr(std::min(path_in(target).size() + 1, target.size()));
}

std::optional<std::map<std::string, std::string>> match_path(const Route& route,
                                                             std::string_view path) {
  if (!path.starts_with(api_prefix)) {
    return std::nullopt;
  }
  const std::vector<std::string_view> given = split_at(path.substr(api_prefix.size()), '/');
  const std::vector<std::string_view> wanted = split_at(route.path, '/');
  if (given.size() != wanted.size()) {
    return std::nullopt;
  }
  std::map<std::string, std::string> values;
  for (std::size_t part = 0; part < wanted.size(); ++part) {
    if (wanted[part].starts_with('{') && !given[part].empty()) {
      values.emplace(wanted[part].substr(1, wanted[part].size() - 2), percent_decoded(given[part]));
    } else if (wanted[part] != given[part]) {
      return std::nullopt;
    }
  }
  return values;
}

std::optional<HttpResponse> page_response(const HttpRequest& request) {
  const auto file = std::ranges::find(page_files(), path_in(request.target), &PageFile::path);
  if (file == page_files().end() || (request.method != "GET" && request.method != "HEAD")) {
    return std::nullopt;
  }
  const bool unchanged = request.if_none_match == file->etag;
  return HttpResponse{
      .status = unchanged ? 304 : 200,
      .content_type = std::string(file->content_type),
      .body = std::string(unchanged ? "" : file->bytes),
      .headers = {{"ETag", std::string(file->etag)}, {"Cache-Control", "no-cache"}}};
}

HttpResponse no_such_route(const std::vector<std::string>& other_methods) {
  if (other_methods.empty()) {
    return refusal_response(404, "there is no such route", "/api/v1/openapi.json lists them all.");
  }
  HttpResponse response = refusal_response(405, "this route does not take that method",
                                           fmt::format("Use {}.", joined(other_methods, " or ")));
  response.headers.emplace_back("Allow", joined(other_methods, ", "));
  return response;
}

HttpResponse guarded_answer(const Route& route, const Call& call) {
  try {
    Result<HttpResponse> answer = route.handle(call);
    return answer ? std::move(*answer) : error_response(answer.error());
  } catch (const std::exception& failure) {
    log_error(fmt::format("{} failed: {}", route.id, failure.what()));
    return refusal_response(500, fmt::format("Runnel failed inside ({})", failure.what()),
                            "Please report this, with the request.");
  }
}

}  // namespace

Router::Router(Routes routes, HttpSite site, Gate& gate, Stamps& stamps, std::string database_path)
    : routes_(std::move(routes)),
      site_(std::move(site)),
      gate_(gate),
      stamps_(stamps),
      database_path_(std::move(database_path)) {
  auto document = std::make_shared<HttpResponse>();
  routes_.push_back({.method = "GET",
                     .path = "/openapi.json",
                     .id = "describeApi",
                     .summary = "This document",
                     .answer = json_media,
                     .lane = Lane::at_once,
                     .handle = [document](const Call&) { return *document; }});
  *document = json_response(openapi_document(routes_, site_.cookie_name()));
  lanes_.try_emplace(Lane::stop, 4);
  lanes_.try_emplace(Lane::machine, 8);
  lanes_.try_emplace(Lane::records, 4);
  lanes_.try_emplace(Lane::pictures, 2);
  for (const Lane lane : {Lane::passwords, Lane::tokens, Lane::log}) {
    lanes_.try_emplace(lane, 1);
  }
}

// In their order, so that the log is the last, and takes in all that the others did.
Router::~Router() {
  for (auto& [lane, threads] : lanes_) {
    threads.close(lane == Lane::log);
  }
}

Router::Verdict Router::judge(const Shared& request) const {
  Verdict verdict{.call = {.request = request}};
  std::vector<std::string> other_methods;
  std::optional<HttpResponse> page = page_response(*request);
  bool open = page.has_value();
  for (const Route& route : routes_) {
    if (auto values = match_path(route, path_in(request->target))) {
      open = open || !route.role;
      if (route.method == request->method) {
        verdict.route = &route;
        verdict.call.path = std::move(*values);
      } else {
        other_methods.push_back(route.method);
      }
    }
  }
  const std::optional<Identity> who = open ? Identity{} : gate_.identify(site_.secret_in(*request));
  if (!who) {
    verdict.response = refusal_response(
        401, "you are not signed in", "Sign in, or send a token as `Authorization: Bearer TOKEN`.");
    return verdict;
  }
  verdict.call.who = *who;
  if (auto foreign = site_.check(*request)) {
    verdict.response = std::move(foreign);
  } else if (page) {
    verdict.response = std::move(page);
  } else if (verdict.route == nullptr) {
    verdict.response = no_such_route(other_methods);
  } else if (const Role needed = verdict.route->role.value_or(Role::viewer); who->role < needed) {
    verdict.response = refusal_response(403,
                                        fmt::format("this needs the role {}, and {} has {}",
                                                    name_of(needed), who->name, name_of(who->role)),
                                        "Ask an admin for that role. Anyone may stop a machine.");
  } else if (!verdict.route->handle && !request->upgrade) {
    verdict.response =
        refusal_response(426, "this route is a WebSocket", "Open it as one, or get /api/v1/state.");
  }
  return verdict;
}

Admission Router::admission_for(const Shared& request) {
  Verdict verdict = judge(request);
  if (verdict.response) {
    if (verdict.response->status == 403 && verdict.route != nullptr) {
      lanes_.at(Lane::log).post(
          [this, route = verdict.route, call = verdict.call] { log_action(*route, call, 403); });
    }
    return {.refusal = with_guard_headers(std::move(*verdict.response))};
  }
  const Route& route = *verdict.route;
  const std::size_t json_bytes = route.role ? max_json_bytes : max_open_json_bytes;
  return {.max_body_bytes = route.upload_bytes > 0 ? route.upload_bytes : json_bytes,
          .is_upload = route.upload_bytes > 0,
          .opens_socket = !route.handle};
}

void Router::admit(const Shared& request, std::function<void(Admission)> answer) {
  const std::string secret = site_.secret_in(*request);
  if (secret.empty() || gate_.identify(secret) || is_backed_up(Lane::tokens)) {
    answer(admission_for(request));
    return;
  }
  // Another process may have made the token a moment ago.
  lanes_.at(Lane::tokens).post([this, request, answer = std::move(answer)] {
    std::ignore = gate_.refresh();
    answer(admission_for(request));
  });
}

void Router::handle(const Shared& request, std::function<void(HttpResponse)> answer) {
  const auto guarded = [answer = std::move(answer)](HttpResponse response) {
    answer(with_guard_headers(std::move(response)));
  };
  // Anew, since the login may have been revoked while the body came in.
  if (Verdict verdict = judge(request); verdict.response) {
    guarded(std::move(*verdict.response));
  } else {
    dispatch(*verdict.route, std::move(verdict.call), guarded);
  }
}

void Router::dispatch(const Route& route, Call call, std::function<void(HttpResponse)> answer) {
  Result<Json> fields = read_fields(route, query_in(call.request->target), call.request->body);
  if (!fields && route.lane != Lane::stop) {  // A stop is obeyed, whatever comes with it.
    answer(error_response(fields.error()));
    return;
  }
  call.fields = fields ? std::move(*fields) : Json::object();
  if (is_backed_up(route.lane)) {
    answer(refusal_response(429, "too many requests are waiting for their turn",
                            "Wait for the answers to those that you have sent."));
  } else if (auto refusal = route.first ? route.first(call) : std::nullopt) {
    answer(std::move(*refusal));
  } else if (route.lane == Lane::at_once) {
    answer(guarded_answer(route, call));
  } else {
    lanes_.at(route.lane).post([this, &route, call = std::move(call), answer = std::move(answer)] {
      HttpResponse response = answer_in_time(route, call);
      const int status = response.status;
      // Whoever works a machine must not wait for the disk.
      if (route.lane == Lane::stop || route.lane == Lane::machine) {
        answer(std::move(response));
        lanes_.at(Lane::log).post(
            [this, &route, call, status] { log_action(route, call, status); });
      } else {
        log_action(route, call, status);
        answer(std::move(response));
      }
    });
  }
}

bool Router::is_backed_up(Lane lane) {
  return lane != Lane::at_once && lane != Lane::stop &&
         lanes_.at(lane).backlog() >= max_lane_backlog;
}

// The stamp is checked last, since a request can also grow old while it waits for its turn.
HttpResponse Router::answer_in_time(const Route& route, const Call& call) {
  if (route.stamp == StampRule::needed ||
      (route.stamp == StampRule::heeded && !call.request->stamp.empty())) {
    if (auto refusal = stamps_.redeem(*call.request, call.who.token_id)) {
      return std::move(*refusal);
    }
  }
  return guarded_answer(route, call);
}

void Router::log_action(const Route& route, const Call& call, int status) const {
  // What is typed as a name at a failed login may well be a password.
  const bool signed_in = !route.role && status == 200;
  if (route.method == "GET" || (!route.role && !call.fields.contains("name"))) {
    return;
  }
  Json detail{{"status", status}, {"address", call.request->peer_address}};
  for (const Field& field : route.fields) {
    if (!field.secret && call.fields.contains(field.name) &&
        json_text(call.fields.at(field.name)).size() <= max_logged_fields_bytes) {
      detail["fields"][field.name] = call.fields.at(field.name);
    }
  }
  const LoggedAction action{
      .utc = utc_now(),
      .user = signed_in ? call.text("name") : call.who.name,
      .action = route.id,
      .subject = printable(percent_decoded(
          path_in(call.request->target).substr(api_prefix.size(), max_logged_fields_bytes))),
      .detail = json_text(detail)};
  log_info(printable(
      fmt::format("{}: {} {} {}", action.user, action.action, action.subject, action.detail)));
  Result<Connection> database = reopen_database(database_path_);
  if (const Result<void> kept = database ? insert_action(*database, action) : database.error();
      !kept) {
    log_error("the action was not logged: " + describe(kept.error()));
  }
}

HttpResponse Router::refuse(int status, const std::string& cause, const std::string& remedy) const {
  return with_guard_headers(refusal_response(status, cause, remedy));
}

bool Router::may_still_watch(const HttpRequest& opening) const {
  return gate_.identify(site_.secret_in(opening)).has_value();
}

void Router::hear(const HttpRequest& opening, const std::string& message,
                  std::function<void(std::string)> answer) {
  const auto request = std::make_shared<HttpRequest>(opening);
  request->method = "POST";
  request->upgrade = false;
  const Result<std::int64_t> id = reading_json("the message", [&] {
    const Json json = parse_json(message);
    request->target = json.at("post").get<std::string>();
    return json.value("id", std::int64_t{0});
  });
  const auto reply = [number = id ? *id : 0, answer = std::move(answer)](const HttpResponse& sent) {
    answer(fmt::format(R"({{"type":"reply","id":{},"status":{},"body":{}}})", number, sent.status,
                       trimmed(sent.body)));
  };
  Verdict verdict = id ? judge(request) : Verdict{};
  if (verdict.response) {
    reply(*verdict.response);
  } else if (verdict.route == nullptr || !verdict.route->over_socket) {
    reply(refusal_response(400, "the WebSocket cannot take this message",
                           R"(Send {"id": 1, "post": "/api/v1/stop"}, or another route that is )"
                           "marked x-over-socket."));
  } else {
    dispatch(*verdict.route, std::move(verdict.call), reply);
  }
}

}  // namespace runnel
