#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// All that the API and the transport know of each other, which keeps Beast in one unit.
namespace runnel {

constexpr const char* stamp_header = "Runnel-Stamp";

struct HttpRequest {
  std::string method;
  std::string target;
  std::string host;
  std::optional<std::string> origin;
  std::string authorization;
  std::string cookies;
  std::string if_none_match;
  std::string stamp;
  bool upgrade = false;  // To a WebSocket.
  std::string peer_address;
  std::string local_address;
  std::string body;
};

struct HttpResponse {
  int status = 200;
  std::string content_type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
};

struct Admission {
  std::optional<HttpResponse> refusal;
  std::size_t max_body_bytes = 0;
  bool is_upload = false;
  bool opens_socket = false;
};

// The transport calls these on its one thread, so none of them may wait. Their answers may be
// given from any thread.
class Service {
 public:
  using Shared = std::shared_ptr<HttpRequest>;

  virtual ~Service() = default;

  // Before any of the body is read.
  virtual void admit(const Shared& request, std::function<void(Admission)> answer) = 0;
  virtual void handle(const Shared& request, std::function<void(HttpResponse)> answer) = 0;
  // For a request that never gets as far as those.
  [[nodiscard]] virtual HttpResponse refuse(int status, const std::string& cause,
                                            const std::string& remedy) const = 0;

  // These are about the WebSocket that `opening` asked for.
  [[nodiscard]] virtual bool may_still_watch(const HttpRequest& opening) const = 0;
  virtual void hear(const HttpRequest& opening, const std::string& message,
                    std::function<void(std::string)> answer) = 0;
};

}  // namespace runnel
