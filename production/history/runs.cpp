#include "production/history/runs.hpp"

#include "core/json_fields.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

// Someone may have edited the database, and one bad row must not hide the others.
Json outcome_or_null(const std::string& text) {
  if (text.empty()) {
    return {};
  }
  const Result<Json> outcome = reading_json("outcome", [&] { return parse_json(text); });
  return outcome && outcome->is_object() ? *outcome : Json();
}

}  // namespace

Json json_of(const RunSummary& summary) {
  const RunSubject& subject = summary.subject;
  return {{"id", summary.id},
          {"machine", subject.machine},
          {"state", summary.ending.state},
          {"simulated", subject.simulated},
          {"process", subject.process},
          {"job_name", subject.job_name},
          {"job_path", subject.job_path},
          {"job_sha256", subject.job_sha256},
          {"queue_id", id_or_null(subject.queue_id)},
          {"operator", text_or_null(subject.operator_name)},
          {"resin_lot", text_or_null(subject.resin_lot)},
          {"tool_id", text_or_null(subject.tool_id)},
          {"runnel_version", summary.runnel_version},
          {"started_utc", summary.started_utc},
          {"ended_utc", text_or_null(summary.ending.utc)},
          {"machine_time_s", summary.machine_time_s},
          {"checkpoint", text_or_null(summary.checkpoint)},
          {"cause", text_or_null(summary.ending.cause)},
          {"outcome", outcome_or_null(summary.ending.outcome)}};
}

Json json_of(const RunRecord& record) {
  Json json = json_of(record.summary);
  json["inputs"] = Json::array();
  json["settings"] = Json::object();
  json["profiles"] = Json::array();
  json["events"] = Json::array();
  json["notes"] = Json::array();
  json["measurements"] = Json::array();
  for (const LoggedInput& input : record.recipe.inputs) {
    json["inputs"].push_back({{"name", input.name}, {"sha256", input.sha256}});
  }
  for (const LoggedSetting& setting : record.recipe.settings) {
    json["settings"][setting.scope][setting.name] = setting.value;
  }
  for (const LoggedProfile& profile : record.recipe.profiles) {
    json["profiles"].push_back(
        {{"role", profile.role}, {"name", profile.name}, {"toml", profile.toml}});
  }
  for (const LoggedEvent& event : record.events) {
    json["events"].push_back({{"utc", event.utc},
                              {"machine_time_s", event.machine_time_s},
                              {"kind", event.kind},
                              {"text", event.text}});
  }
  for (const RunNote& note : record.notes) {
    json["notes"].push_back({{"utc", note.utc}, {"author", note.author}, {"text", note.text}});
  }
  for (const RunReading& reading : record.readings) {
    Json values = Json::object();
    for (const auto& [name, value] : reading.values) {
      values[name] = value;
    }
    json["measurements"].push_back(
        {{"utc", reading.utc}, {"author", reading.author}, {"values", std::move(values)}});
  }
  return json;
}

}  // namespace runnel
