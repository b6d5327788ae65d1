#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "hmi/routes/routes.hpp"
#include "production/notices.hpp"
#include "production/prepare/job_library.hpp"
#include "production/prepare/job_view.hpp"
#include "production/prepare/task_orders.hpp"

namespace runnel {
namespace {

Answer list_shelf(Services& services, const Call& /*call*/) {
  std::vector<Warning> warnings;
  RUNNEL_TRY(const std::vector<ShelvedProfile> all, services.shelf.list(warnings));
  Json profiles = Json::array();
  for (const ShelvedProfile& profile : all) {
    profiles.push_back(services.shelf.json_of(profile));
  }
  return json_response(Json{{"profiles", std::move(profiles)}, {"warnings", json_of(warnings)}});
}

Answer keep_profile(Services& services, const Call& call) {
  const std::string file = call.text("file");
  RUNNEL_TRY(const std::string path, services.workbench.path_of_output(call.text("task"), file));
  if (suffix_of(file) != ".toml") {
    return Error{.file = file, .cause = "it is no profile", .remedy = "Name the fit's .toml file."};
  }
  RUNNEL_TRY(const ShelvedProfile kept, services.shelf.keep(path));
  return json_response(services.shelf.json_of(kept));
}

Answer take_upload(Services& services, const Call& call) {
  const std::string name = call.text("name");
  RUNNEL_TRY(const std::string id, services.workbench.add_upload(name, call.request->body));
  return json_response(Json{{"id", id}, {"name", name}, {"bytes", call.request->body.size()}});
}

Result<PlanWish> wish_in(const Services& services, const Call& call) {
  PlanWish wish{.upload = call.text("upload"),
                .pattern = call.text("pattern"),
                .machine = call.text("printer", call.text("lathe")),
                .material = call.text("resin", call.text("tool")),
                .post = call.text("post"),
                .format = call.text("format", "rjob")};
  if (call.fields.contains("upload")) {
    RUNNEL_TRY(wish.upload_name, services.workbench.name_of_upload(wish.upload));
  }
  const Json settings = call.fields.value("settings", Json::object());
  for (const auto& setting : settings.items()) {
    for (const Json& value : setting.value()) {  // A single text counts as a list of one.
      wish.settings.emplace_back(setting.key(), value);
    }
  }
  return wish;
}

template <Result<TaskOrder> (*order_for)(const Shelf&, const PlanWish&)>
Answer begin_plan(Services& services, const Call& call) {
  RUNNEL_TRY(const PlanWish wish, wish_in(services, call));
  RUNNEL_TRY(const TaskOrder order, order_for(services.shelf, wish));
  return json_response(services.workbench.begin(order));
}

Answer begin_import(Services& services, const Call& call) {
  RUNNEL_TRY(const PlanWish wish, wish_in(services, call));
  RUNNEL_TRY(const TaskOrder order, import_order(wish));
  return json_response(services.workbench.begin(order));
}

Answer begin_simulation(Services& services, const Call& call) {
  RUNNEL_TRY(std::string bytes, services.jobs.bytes(call.text("job_sha256")));
  return json_response(
      services.workbench.begin(simulate_order(std::move(bytes), call.flag("picture"))));
}

Answer begin_fit(Services& services, const Call& call) {
  std::vector<MembraneReading> readings;
  for (const Json& reading : call.fields.at("readings")) {
    if (!reading.contains("time_s") || !reading.contains("thickness_um")) {
      return Error{.place = "reading " + std::to_string(readings.size() + 1),
                   .cause = "it lacks time_s or thickness_um",
                   .remedy = "Give both, and leave out a membrane that is gone."};
    }
    readings.push_back({.time_s = reading["time_s"], .thickness_um = reading["thickness_um"]});
  }
  RUNNEL_TRY(const PlanWish wish, wish_in(services, call));
  RUNNEL_TRY(const TaskOrder order, fit_order(services.shelf, wish, call.text("name"), readings));
  return json_response(services.workbench.begin(order));
}

Answer show_task(Services& services, const Call& call) {
  return json_response(services.workbench.status(call.path.at("id")));
}

Answer cancel_task(Services& services, const Call& call) {
  return json_response(services.workbench.cancel(call.path.at("id")));
}

Answer send_task_file(Services& services, const Call& call) {
  const std::string& name = call.path.at("name");
  RUNNEL_TRY(const std::string path, services.workbench.path_of_output(call.path.at("id"), name));
  RUNNEL_TRY(std::string bytes, read_file(path, max_served_file_bytes));
  return file_response(name, std::move(bytes));
}

// What goes by a job's hash never changes.
HttpResponse cached_for_an_hour(HttpResponse response) {
  response.headers.emplace_back("Cache-Control", "private, max-age=3600");
  return response;
}

Answer show_job(Services& services, const Call& call) {
  RUNNEL_TRY(const auto job, services.jobs.view(call.path.at("sha256")));
  RUNNEL_TRY(const Json view, job_view_json(*job));
  return cached_for_an_hour(json_response(view));
}

Answer send_job_mask(Services& services, const Call& call) {
  RUNNEL_TRY(const auto job, services.jobs.view(call.path.at("sha256")));
  RUNNEL_TRY(const std::int64_t mask, call.path_number("number"));
  RUNNEL_TRY(std::string png,
             job_mask_png(*job, mask, static_cast<int>(call.whole("pixels", 2048))));
  return cached_for_an_hour({.content_type = "image/png", .body = std::move(png)});
}

Answer send_job_design(Services& services, const Call& call) {
  RUNNEL_TRY(const auto job, services.jobs.view(call.path.at("sha256")));
  RUNNEL_TRY(std::string stl, job_design_stl(*job));
  return cached_for_an_hour(file_response(job->name + ".stl", std::move(stl)));
}

Answer send_job_file(Services& services, const Call& call) {
  RUNNEL_TRY(const auto job, services.jobs.view(call.path.at("sha256")));
  RUNNEL_TRY(std::string bytes, services.jobs.bytes(call.path.at("sha256")));
  return file_response(job->name + ".rjob", std::move(bytes));
}

Field settings_field(const std::string& command, const std::vector<std::string>& names) {
  return {.name = "settings",
          .kind = Field::Kind::settings,
          .about = "Flags of `runnel " + command +
                   "` without their dashes, and their values as you would type them",
          .choices = names};
}

void add_task_routes(Routes& routes, Services& services) {
  const auto add = [&](const std::string& kind, std::string id, std::string summary,
                       std::vector<Field> fields, Answer (*begin)(Services&, const Call&)) {
    routes.push_back({"POST", "/tasks/" + kind, std::move(id), Role::machine_operator,
                      std::move(summary), std::move(fields), "Task", Lane::records,
                      with(services, begin)});
  };
  const Field upload = text_field("upload", "Its id");
  const Field printer = text_field("printer", "A name from /profiles");
  const Field resin = text_field("resin", "A name from /profiles");
  const Field format = text_field("format", "rjob unless given");
  add("slice", "beginSlice", "Slice a model",
      {upload.needed(), printer.needed(), resin.needed(), format.among(print_format_names()),
       settings_field("slice", slice_setting_names())},
      begin_plan<slice_order>);
  add("cam", "beginCam", "Plan the cut of a drawing or a pattern",
      {upload, text_field("pattern", "Or this").among({"serpentine", "spiral", "circles"}),
       text_field("lathe", "A name from /profiles").needed(),
       text_field("tool", "A name from /profiles").needed(), format.among({"rjob", "nc", "csv"}),
       text_field("post", "For nc: a name from /profiles"),
       settings_field("cam", cam_setting_names())},
      begin_plan<cam_order>);
  add("import", "beginImport", "Take in an .rjob that was made elsewhere", {upload.needed()},
      begin_import);
  add("simulate", "beginSimulation", "Predict the part, and compare it with the design",
      {job_field(), flag_field("picture", "Also draw sections through its channels")},
      begin_simulation);
  add("membranes", "beginMembranes", "Make the test print for a resin",
      {printer.needed(), resin, format.among(print_format_names()),
       settings_field("calibrate membranes", membrane_setting_names())},
      begin_plan<membranes_order>);
  add("fit", "beginFit", "Fit a resin to the test print's membranes",
      {text_field("name", "The new resin's").needed(), printer, resin,
       Field{"readings", Field::Kind::readings, "Each has time_s and thickness_um"}.needed()},
      begin_fit);
  routes.push_back({"GET",
                    "/tasks/{id}",
                    "showTask",
                    Role::viewer,
                    "Its progress, or its result",
                    {},
                    "Task",
                    Lane::records,
                    with(services, show_task)});
  routes.push_back({"POST",
                    "/tasks/{id}/cancel",
                    "cancelTask",
                    Role::machine_operator,
                    "Cancel it, unless it has ended",
                    {},
                    "Task",
                    Lane::records,
                    with(services, cancel_task)});
  routes.push_back({"GET",
                    "/tasks/{id}/files/{name}",
                    "getTaskFile",
                    Role::viewer,
                    "One of the files that it made",
                    {},
                    "*/*",
                    Lane::pictures,
                    with(services, send_task_file)});
}

}  // namespace

void add_prepare_routes(Routes& routes, Services& services) {
  routes.push_back({"GET",
                    "/profiles",
                    "listProfiles",
                    Role::viewer,
                    "The printers, resins, lathes, tools and posts that can be named",
                    {},
                    "Profiles",
                    Lane::records,
                    with(services, list_shelf)});
  routes.push_back({"POST",
                    "/profiles",
                    "keepProfile",
                    Role::machine_operator,
                    "Keep the resin that a fit made",
                    {text_field("task", "The fit's id").needed(),
                     text_field("file", "The name of its .toml file").needed()},
                    "Profile",
                    Lane::records,
                    with(services, keep_profile)});
  routes.push_back({.method = "POST",
                    .path = "/uploads",
                    .id = "upload",
                    .role = Role::machine_operator,
                    .summary = "Upload a model, a drawing or a job. The body is the file.",
                    .fields = {text_field("name", "The file's, with its suffix").needed()},
                    .answer = "Upload",
                    .handle = with(services, take_upload),
                    .upload_bytes = max_upload_bytes});
  add_task_routes(routes, services);
  routes.push_back({"GET",
                    "/jobs/{sha256}",
                    "showJob",
                    Role::viewer,
                    "Its layers or its strokes",
                    {},
                    "JobView",
                    Lane::pictures,
                    with(services, show_job)});
  routes.push_back(
      {"GET",
       "/jobs/{sha256}/masks/{number}",
       "getMask",
       Role::viewer,
       "A mask as seen from above, cropped to the part",
       {whole_field("pixels", "Its longest side, at most. 2048 unless given.").within(64, 4096)},
       "image/png",
       Lane::pictures,
       with(services, send_job_mask)});
  routes.push_back({"GET",
                    "/jobs/{sha256}/design",
                    "getDesign",
                    Role::viewer,
                    "The parts as they lie on the plate",
                    {},
                    "model/stl",
                    Lane::pictures,
                    with(services, send_job_design)});
  routes.push_back({"GET",
                    "/jobs/{sha256}/file",
                    "getJobFile",
                    Role::viewer,
                    "The .rjob itself",
                    {},
                    "application/octet-stream",
                    Lane::pictures,
                    with(services, send_job_file)});
}

}  // namespace runnel
