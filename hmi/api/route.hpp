#pragma once

#include <map>

#include "core/json_fields.hpp"
#include "hmi/transport/service.hpp"
#include "production/access/gate.hpp"

namespace runnel {

constexpr std::string_view api_prefix = "/api/v1";
constexpr const char* json_media = "application/json";

// A value in a JSON body, or in the query of a route that takes none.
struct Field {
  enum class Kind { text, number, whole, flag, texts, settings, readings };

  std::string name;
  Kind kind = Kind::text;
  std::string about;
  bool required = false;
  std::vector<std::string> choices;  // For a text, or for the names of settings.
  double min = -1e12;
  double max = 1e12;
  bool secret = false;  // It stays out of the log.

  [[nodiscard]] Field needed() const;
  [[nodiscard]] Field among(std::vector<std::string> words) const;
  [[nodiscard]] Field within(double lowest, double highest) const;
  [[nodiscard]] Field hidden() const;
};

[[nodiscard]] Field text_field(std::string name, std::string about);
[[nodiscard]] Field number_field(std::string name, std::string about);
[[nodiscard]] Field whole_field(std::string name, std::string about);
[[nodiscard]] Field flag_field(std::string name, std::string about);

// A request that has passed every check.
struct Call {
  std::shared_ptr<const HttpRequest> request;
  Identity who;
  std::map<std::string, std::string> path;
  Json fields = Json::object();

  [[nodiscard]] std::string text(const char* name, const std::string& otherwise = "") const;
  [[nodiscard]] std::optional<std::string> given_text(const char* name) const;
  [[nodiscard]] double number(const char* name, double otherwise = 0) const;
  [[nodiscard]] std::int64_t whole(const char* name, std::int64_t otherwise = 0) const;
  [[nodiscard]] bool flag(const char* name) const;
  // A part of the path. Fails with `not_found` unless it is a whole number.
  [[nodiscard]] Result<std::int64_t> path_number(const char* name) const;
};

// Each has threads of its own, so that slow work in one holds up no other.
enum class Lane { at_once, stop, machine, records, pictures, passwords, tokens, log };

// See Stamps. `heeded` is for what moves nothing, but would be logged twice if it came twice.
enum class StampRule { ignored, heeded, needed };

using Handler = std::function<Result<HttpResponse>(const Call&)>;

// The one description of a route. The checks and the OpenAPI document both come from it.
struct Route {
  std::string method;
  std::string path;          // Below the prefix: "/machines/{name}/home"
  std::string id;            // "homeMachine". The log of actions has it too.
  std::optional<Role> role;  // The least that may use it. Empty if it needs no login.
  std::string summary;
  std::vector<Field> fields;
  // A type in hmi/web/api/types, with "[]" for a list of them, or else a media type.
  std::string answer = "Done";
  Lane lane = Lane::records;
  Handler handle;
  // On the transport's thread, before `handle` waits for its turn. It may refuse the call.
  std::function<std::optional<HttpResponse>(const Call&)> first;
  std::size_t upload_bytes = 0;  // The body is a file of at most so many, and not JSON.
  bool over_socket = false;      // It can also be asked for through the WebSocket.
  StampRule stamp = StampRule::ignored;

  [[nodiscard]] bool takes_json() const {
    return method != "GET" && method != "DELETE" && upload_bytes == 0;
  }
};

using Routes = std::vector<Route>;

[[nodiscard]] inline Route stamped(Route route, StampRule rule = StampRule::needed) {
  route.stamp = rule;
  return route;
}

}  // namespace runnel
