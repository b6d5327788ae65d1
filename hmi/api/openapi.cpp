#include "hmi/api/openapi.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "core/version.hpp"
#include "hmi/api/fields.hpp"
#include "hmi/api/page_files.hpp"
#include "hmi/api/stamps.hpp"
#include "hmi/api/url.hpp"

namespace runnel {
namespace {

Json typed(const char* type) {
  return {{"type", type}};
}

Json list_schema(Json item) {
  return {{"type", "array"}, {"items", std::move(item)}};
}

Json map_schema(Json value) {
  return {{"type", "object"}, {"additionalProperties", std::move(value)}};
}

Json kind_schema(const Field& field) {
  switch (field.kind) {
    case Field::Kind::text:
      return field.choices.empty() ? Json{{"type", "string"}, {"maxLength", max_field_text_bytes}}
                                   : Json{{"type", "string"}, {"enum", field.choices}};
    case Field::Kind::number:
    case Field::Kind::whole:
      return {{"type", field.kind == Field::Kind::whole ? "integer" : "number"},
              {"minimum", field.min},
              {"maximum", field.max}};
    case Field::Kind::flag:
      return typed("boolean");
    case Field::Kind::texts:
      return list_schema(typed("string"));
    case Field::Kind::settings: {
      Json schema =
          map_schema({{"oneOf", Json::array({typed("string"), list_schema(typed("string"))})}});
      schema["propertyNames"]["enum"] = field.choices;
      return schema;
    }
    case Field::Kind::readings:
      break;
  }
  return list_schema(map_schema(typed("number")));
}

Json content_of(const std::string& answer) {
  Json content;
  if (answer.find('/') != std::string::npos) {
    content[answer] = Json::object();
    return content;
  }
  const bool is_list = answer.ends_with("[]");
  const Json named{{"$ref", "#/components/schemas/" + answer.substr(0, answer.find('['))}};
  content[json_media]["schema"] = is_list ? list_schema(named) : named;
  return content;
}

Json parameters_of(const Route& route) {
  Json parameters = Json::array();
  for (const std::string_view part : split_at(route.path, '/')) {
    if (part.starts_with('{')) {
      parameters.push_back({{"name", part.substr(1, part.size() - 2)},
                            {"in", "path"},
                            {"required", true},
                            {"schema", typed("string")}});
    }
  }
  for (const Field& field : route.takes_json() ? std::vector<Field>() : route.fields) {
    parameters.push_back({{"name", field.name},
                          {"in", "query"},
                          {"description", field.about},
                          {"required", field.required},
                          {"schema", kind_schema(field)}});
  }
  if (route.stamp != StampRule::ignored) {
    parameters.push_back(
        {{"name", stamp_header},
         {"in", "header"},
         {"description", fmt::format("The `stamp` of a state at most {} s old. With it, the "
                                     "request cannot act late or twice.",
                                     stamp_life.count())},
         {"required", route.stamp == StampRule::needed},
         {"schema", typed("string")}});
  }
  return parameters;
}

Json json_body_of(const Route& route) {
  Json schema{{"type", "object"}, {"additionalProperties", false}};
  for (const Field& field : route.fields) {
    schema["properties"][field.name] = kind_schema(field);
    schema["properties"][field.name]["description"] = field.about;
    if (field.required) {
      schema["required"].push_back(field.name);
    }
  }
  Json body{{"required", schema.contains("required")}};
  body["content"][json_media]["schema"] = std::move(schema);
  return body;
}

Json operation_of(const Route& route) {
  Json operation{{"operationId", route.id},
                 {"summary", route.summary},
                 {"x-role", route.role ? name_of(*route.role) : "anyone"},
                 {"parameters", parameters_of(route)}};
  if (!route.role) {
    operation["security"] = Json::array();
  }
  if (route.over_socket) {
    operation["x-over-socket"] = true;
  }
  if (route.upload_bytes > 0) {
    operation["requestBody"] = {{"required", true},
                                {"content", content_of("application/octet-stream")}};
  } else if (route.takes_json() && !route.fields.empty()) {
    operation["requestBody"] = json_body_of(route);
  }
  Json& responses = operation["responses"];
  responses[route.handle ? "200" : "101"] = {
      {"description", route.handle ? "Done" : "A WebSocket, each of whose messages is this"},
      {"content", content_of(route.answer)}};
  responses["default"] = {{"description", "Refused or failed, with the cause and the remedy"},
                          {"content", content_of("Refusal")}};
  return operation;
}

}  // namespace

Json openapi_document(const Routes& routes, const std::string& cookie_name) {
  Json document{{"openapi", "3.1.0"},
                {"info",
                 {{"title", "Runnel"},
                  {"version", runnel_version()},
                  {"description",
                   "Each operation names the least role that may use it in x-role: viewer, "
                   "operator or admin. Answers may gain fields."}}}};
  document["servers"].push_back({{"url", api_prefix}});
  for (const char* scheme : {"token", "session"}) {
    document["security"].emplace_back()[scheme] = Json::array();
  }
  for (const Route& route : routes) {
    document["paths"][route.path][lower_case(route.method)] = operation_of(route);
  }
  document["components"] = {
      {"securitySchemes",
       {{"token", {{"type", "http"}, {"scheme", "bearer"}}},
        {"session", {{"type", "apiKey"}, {"in", "cookie"}, {"name", cookie_name}}}}},
      {"schemas", parse_json(api_schemas())}};
  return document;
}

}  // namespace runnel
