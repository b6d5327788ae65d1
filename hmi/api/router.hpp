#pragma once

#include "hmi/api/lanes.hpp"
#include "hmi/api/route.hpp"
#include "hmi/api/site.hpp"
#include "hmi/api/stamps.hpp"

namespace runnel {

// Checks each request, hands it to its route, and logs who changed what. The order of the checks
// is: login, Host and Origin, route, role, size, fields, stamp.
class Router final : public Service {
 public:
  // It adds the route of the OpenAPI document. A route without a handler opens the WebSocket.
  Router(Routes routes, HttpSite site, Gate& gate, Stamps& stamps, std::string database_path);
  ~Router() override;

  void admit(const Shared& request, std::function<void(Admission)> answer) override;
  void handle(const Shared& request, std::function<void(HttpResponse)> answer) override;
  [[nodiscard]] HttpResponse refuse(int status, const std::string& cause,
                                    const std::string& remedy) const override;
  [[nodiscard]] bool may_still_watch(const HttpRequest& opening) const override;
  void hear(const HttpRequest& opening, const std::string& message,
            std::function<void(std::string)> answer) override;

 private:
  struct Verdict {
    std::optional<HttpResponse> response;  // A refusal, or a page's file.
    const Route* route = nullptr;
    Call call;
  };

  [[nodiscard]] Verdict judge(const Shared& request) const;
  [[nodiscard]] Admission admission_for(const Shared& request);
  void dispatch(const Route& route, Call call, std::function<void(HttpResponse)> answer);
  [[nodiscard]] bool is_backed_up(Lane lane);
  [[nodiscard]] HttpResponse answer_in_time(const Route& route, const Call& call);
  void log_action(const Route& route, const Call& call, int status) const;

  Routes routes_;
  HttpSite site_;
  Gate& gate_;
  Stamps& stamps_;
  std::string database_path_;
  std::map<Lane, LaneThreads> lanes_;
};

}  // namespace runnel
