#include "hmi/api/responses.hpp"

#include <algorithm>

#include "core/system/paths.hpp"
#include "hmi/api/url.hpp"
#include "production/notices.hpp"

namespace runnel {
namespace {

int status_for(ErrorCode code) {
  switch (code) {
    case ErrorCode::usage:
    case ErrorCode::bad_input:
      return 400;
    case ErrorCode::not_found:
      return 404;
    case ErrorCode::unsupported:
    case ErrorCode::past_limit:
    case ErrorCode::does_not_fit:
    case ErrorCode::outside_travel:
      return 422;
    case ErrorCode::cannot_read:
    case ErrorCode::cannot_write:
      return 500;
    case ErrorCode::machine_fault:
    case ErrorCode::link_lost:
    case ErrorCode::wrong_state:
    case ErrorCode::busy:
    case ErrorCode::cancelled:
      break;
  }
  return 409;
}

}  // namespace

HttpResponse json_response(const Json& json) {
  return {.content_type = json_media, .body = json_text(json) + "\n"};
}

Result<HttpResponse> json_response(const Result<Json>& json) {
  if (!json) {
    return json.error();
  }
  return json_response(*json);
}

Result<HttpResponse> done_response(const Result<void>& result) {
  if (!result) {
    return result.error();
  }
  return json_response(Json{{"done", true}});
}

HttpResponse file_response(const std::string& name, std::string bytes) {
  static const std::map<std::string, std::string> media{{".png", "image/png"},
                                                        {".csv", "text/csv; charset=utf-8"},
                                                        {".html", "text/html; charset=utf-8"},
                                                        {".stl", "model/stl"}};
  const auto known = media.find(suffix_of(name));
  return {.content_type = known == media.end() ? "application/octet-stream" : known->second,
          .body = std::move(bytes),
          .headers = {
              {"Content-Disposition", "attachment; filename*=UTF-8''" + percent_encoded(name)}}};
}

HttpResponse error_response(const Error& error) {
  HttpResponse response = json_response(Json{{"error", json_of(error)}});
  response.status = status_for(error.code);
  return response;
}

HttpResponse refusal_response(int status, const std::string& cause, const std::string& remedy) {
  static const std::map<int, std::string> codes{
      {401, "not_signed_in"}, {403, "forbidden"},  {404, "not_found"},
      {412, "stale_stamp"},   {413, "past_limit"}, {428, "no_stamp"},
      {429, "too_many"},      {431, "past_limit"}, {500, "internal"}};
  Json error = json_of(Error{.code = ErrorCode::usage, .cause = cause, .remedy = remedy});
  if (const auto code = codes.find(status); code != codes.end()) {
    error["code"] = code->second;
  }
  HttpResponse response = json_response(Json{{"error", std::move(error)}});
  response.status = status;
  if (status == 401) {
    response.headers.emplace_back("WWW-Authenticate", "Bearer realm=\"runnel\"");
  }
  return response;
}

HttpResponse with_guard_headers(HttpResponse response) {
  auto& headers = response.headers;
  if (std::ranges::none_of(headers, [](const auto& one) { return one.first == "Cache-Control"; })) {
    headers.emplace_back("Cache-Control", "no-store");
  }
  headers.emplace_back("Content-Security-Policy",
                       "default-src 'self'; img-src 'self' blob:; object-src 'none'; "
                       "base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
  headers.emplace_back("X-Content-Type-Options", "nosniff");
  headers.emplace_back("Referrer-Policy", "same-origin");
  headers.emplace_back("Cross-Origin-Resource-Policy", "same-origin");
  return response;
}

}  // namespace runnel
