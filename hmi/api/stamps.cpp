#include "hmi/api/stamps.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "hmi/api/responses.hpp"
#include "production/access/secrets.hpp"

namespace runnel {
namespace {

std::int64_t steady_us(std::chrono::seconds ago = {}) {
  return std::chrono::duration_cast<std::chrono::microseconds>(
             std::chrono::steady_clock::now().time_since_epoch() - ago)
      .count();
}

// 0 unless it is the prefix and a number.
std::int64_t issued_us_of(const std::string& stamp, const std::string& prefix) {
  std::int64_t issued_us = 0;
  const char* end = stamp.data() + stamp.size();
  return stamp.starts_with(prefix) &&
                 std::from_chars(stamp.data() + prefix.size(), end, issued_us).ptr == end
             ? issued_us
             : 0;
}

HttpResponse stale_stamp(const std::string& cause) {
  return refusal_response(412, cause,
                          "Look at how things stand, and ask again if it is still wanted.");
}

}  // namespace

Stamps::Stamps() : prefix_(random_hex(6) + "-") {}

std::string Stamps::issue() {
  const std::scoped_lock lock(mutex_);
  latest_us_ = std::max(latest_us_ + 1, steady_us());
  return prefix_ + std::to_string(latest_us_);
}

void Stamps::void_all() {
  const std::scoped_lock lock(mutex_);
  void_until_us_ = latest_us_;
}

std::optional<HttpResponse> Stamps::redeem(const HttpRequest& request, std::int64_t token_id) {
  if (request.stamp.empty()) {
    return refusal_response(
        428, "this request needs a stamp, so that it cannot act late or twice",
        fmt::format("Get /api/v1/state, and send its `stamp` in the header {} within {} s.",
                    stamp_header, stamp_life.count()));
  }
  const std::int64_t issued_us = issued_us_of(request.stamp, prefix_);
  std::string content = sha256_hex(fmt::format("{} {} {}", token_id, request.target, request.body));
  const std::scoped_lock lock(mutex_);
  const std::int64_t oldest_us = steady_us(stamp_life);
  redeemed_.erase(redeemed_.begin(), redeemed_.lower_bound({oldest_us, ""}));
  if (issued_us <= 0 || issued_us > latest_us_) {
    return stale_stamp("the request's stamp is not one that this server has given since its start");
  }
  if (issued_us < oldest_us) {
    return stale_stamp(
        fmt::format("the request came more than {} s after its stamp, and was not obeyed this time",
                    stamp_life.count()));
  }
  if (!redeemed_.emplace(issued_us, std::move(content)).second) {
    return stale_stamp("the request has come before, and was not obeyed a second time");
  }
  if (issued_us <= void_until_us_) {
    return stale_stamp("a stop has overtaken the request");
  }
  return std::nullopt;
}

}  // namespace runnel
