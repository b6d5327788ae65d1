#pragma once

#include <chrono>
#include <mutex>
#include <set>

#include "hmi/transport/service.hpp"

namespace runnel {

constexpr std::chrono::seconds stamp_life(2);

// A browser or a proxy silently sends an unanswered request again, and a link that returns
// delivers what it held back. So every state has a stamp, and a request that can move a machine
// must carry a recent one. A stamp is no secret. Any thread may call anything.
class Stamps {
 public:
  Stamps();

  // No two are alike.
  [[nodiscard]] std::string issue();
  // So that nothing which a stop has overtaken can undo it.
  void void_all();
  // Refuses a request that is late, or that this login has sent before. Many screens get the
  // same state, so others may use its stamp too.
  [[nodiscard]] std::optional<HttpResponse> redeem(const HttpRequest& request,
                                                   std::int64_t token_id);

 private:
  const std::string prefix_;  // Tells this server's from those of an earlier one.
  std::mutex mutex_;
  std::int64_t latest_us_ = 0;
  std::int64_t void_until_us_ = 0;
  std::set<std::pair<std::int64_t, std::string>> redeemed_;
};

}  // namespace runnel
