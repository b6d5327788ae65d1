#include "production/prepare/task_orders.hpp"

#include <algorithm>
#include <iterator>
#include <sstream>

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "formats/printer/printer_formats.hpp"

namespace runnel {
namespace {

constexpr const char* task_report_file = "report.html";

std::vector<std::string> flag_names_in(const char* list) {
  std::istringstream words(list);
  return {std::istream_iterator<std::string>(words), std::istream_iterator<std::string>()};
}

Result<void> add_profile_word(TaskOrder& order, const Shelf& shelf, ProfileKind kind,
                              const std::string& name) {
  RUNNEL_TRY(const std::string source, shelf.source_of(kind, name));
  order.words.push_back(fmt::format("--{}={}", name_of(kind), source));
  return {};
}

// Two of cam's flags can name a tool, which the command line would also take as a path.
Result<std::string> with_shelved_tool(const Shelf& shelf, const std::string& name,
                                      const std::string& value) {
  const std::size_t at = value.find('@', value.rfind('='));
  if (name == "face-tool") {
    return shelf.source_of(ProfileKind::tool, value);
  }
  if (name == "layer" && at != std::string::npos) {
    RUNNEL_TRY(const std::string tool, shelf.source_of(ProfileKind::tool, value.substr(at + 1)));
    return value.substr(0, at + 1) + tool;
  }
  return value;
}

Result<void> add_setting_words(TaskOrder& order, const Shelf& shelf, const PlanWish& wish,
                               const std::vector<std::string>& known) {
  for (const auto& [name, value] : wish.settings) {
    if (std::ranges::count(known, name) == 0) {
      const std::string shown = printable(name.substr(0, 60));
      return Error{.code = ErrorCode::usage,
                   .place = "settings",
                   .cause = fmt::format("the server takes no \"{}\" here", shown),
                   .remedy = fmt::format("The nearest is {}.", nearest_word(shown, known))};
    }
    // The parser would take the next word for an empty value, and split one in square brackets.
    if (trimmed(value).empty() || printable(value) != value || value.starts_with('[')) {
      return Error{.code = ErrorCode::usage,
                   .place = "settings",
                   .cause = fmt::format("{} is empty, begins with [ or is not one line", name),
                   .remedy = "Give what you would type after the flag, or leave it out."};
    }
    RUNNEL_TRY(const std::string safe, with_shelved_tool(shelf, name, value));
    order.words.push_back(fmt::format("--{}={}", name, safe));
  }
  return {};
}

void add_output_word(TaskOrder& order, const PlanWish& wish, const std::string& stem) {
  std::string name = stem + "." + wish.format;
  if (name == wish.upload_name) {
    name = stem + "-out." + wish.format;
  }
  order.words.push_back("--output=" + name);
  order.outputs.push_back(name);
  if (wish.format == "rjob") {
    order.job_file = name;
  }
}

void add_report_word(TaskOrder& order, const PlanWish& wish) {
  if (wish.format == "rjob" && wish.upload_name != task_report_file) {
    order.words.push_back(std::string("--report=") + task_report_file);
    order.outputs.emplace_back(task_report_file);
  }
}

// It must pass neither for a flag nor for a command.
std::string file_word(const std::string& name) {
  return name.starts_with('-') || name.starts_with('+') || suffix_of(name).empty() ? "./" + name
                                                                                   : name;
}

}  // namespace

std::vector<std::string> slice_setting_names() {
  return flag_names_in(
      "units orient rotate scale position copies dose spacing layer layer-range max-step "
      "feature-layer bulk-layer closing-layer feature-gap feature-angle grey even-light rings aa "
      "min-aa "
      "border border-grey pixel-shift xy-offset bottom-offset lift lift-speed retract-speed "
      "rest bottom-rest power drain-every drain-lift drain-wait meniscus meniscus-tolerance "
      "meniscus-lift meniscus-wait meniscus-exposure flow viscosity density largest-channel");
}

std::vector<std::string> cam_setting_names() {
  return flag_names_in(
      "depths depth width rough finish feed finish-feed ramp tolerance step tight-bends "
      "tool-offset stock slide-offset slide-turn slide-tilt face face-tool face-rpm face-feed as "
      "units place layer layers gap round-corners min-bend scallop outline-tolerance loops "
      "radius lead half-width turns inner-radius pitch radii");
}

std::vector<std::string> membrane_setting_names() {
  return flag_names_in("exposure bottom-exposure times shortest longest columns strips layer");
}

std::vector<std::string> print_format_names() {
  std::vector<std::string> names{"rjob"};
  for (const PrinterFormat& format : printer_formats()) {
    names.emplace_back(format.suffix.substr(1));
  }
  return names;
}

Result<TaskOrder> slice_order(const Shelf& shelf, const PlanWish& wish) {
  TaskOrder order{.words = {"slice", file_word(wish.upload_name)}, .upload = wish.upload};
  RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::printer, wish.machine));
  RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::resin, wish.material));
  RUNNEL_CHECK(add_setting_words(order, shelf, wish, slice_setting_names()));
  add_output_word(order, wish, stem_of(wish.upload_name));
  add_report_word(order, wish);
  return order;
}

Result<TaskOrder> cam_order(const Shelf& shelf, const PlanWish& wish) {
  const bool drawn = !wish.upload.empty();
  if (drawn != wish.pattern.empty()) {
    return Error{.code = ErrorCode::usage,
                 .cause = "a cut needs either an upload or a pattern",
                 .remedy = "Give one of the two."};
  }
  TaskOrder order{.words = {"cam", drawn ? file_word(wish.upload_name) : wish.pattern},
                  .upload = wish.upload};
  RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::lathe, wish.machine));
  RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::tool, wish.material));
  if (!wish.post.empty()) {
    RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::post, wish.post));
  }
  RUNNEL_CHECK(add_setting_words(order, shelf, wish, cam_setting_names()));
  add_output_word(order, wish, drawn ? stem_of(wish.upload_name) : wish.pattern);
  add_report_word(order, wish);
  return order;
}

Result<TaskOrder> membranes_order(const Shelf& shelf, const PlanWish& wish) {
  TaskOrder order{.words = {"calibrate", "membranes"}};
  RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::printer, wish.machine));
  if (!wish.material.empty()) {
    RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::resin, wish.material));
  }
  RUNNEL_CHECK(add_setting_words(order, shelf, wish, membrane_setting_names()));
  add_output_word(order, wish, "membranes");
  order.words.emplace_back("--sheet=membranes.csv");
  order.outputs.emplace_back("membranes.csv");
  return order;
}

Result<TaskOrder> import_order(const PlanWish& wish) {
  if (suffix_of(wish.upload_name) != ".rjob") {
    return Error{.file = wish.upload_name,
                 .cause = "it is not a job file",
                 .remedy = "Upload an .rjob, or slice or plan this file."};
  }
  return TaskOrder{.words = {"inspect", file_word(wish.upload_name)},
                   .upload = wish.upload,
                   .job_file = wish.upload_name};
}

TaskOrder simulate_order(std::string job_bytes, bool with_picture) {
  TaskOrder order{.words = {"simulate", "job.rjob"}};
  order.inputs.emplace("job.rjob", std::move(job_bytes));
  if (with_picture) {
    order.words.emplace_back("--picture=predicted.png");
    order.outputs.emplace_back("predicted.png");
  }
  return order;
}

Result<TaskOrder> fit_order(const Shelf& shelf, const PlanWish& wish, const std::string& name,
                            const std::vector<MembraneReading>& readings) {
  RUNNEL_CHECK(check_file_name(name));
  TaskOrder order{.words = {"calibrate", "fit", "readings.csv", "--output=" + name + ".toml",
                            "--picture=fit.png"},
                  .outputs = {name + ".toml", "fit.png", "readings.csv"}};
  if (!wish.machine.empty()) {
    RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::printer, wish.machine));
  }
  if (!wish.material.empty()) {
    RUNNEL_CHECK(add_profile_word(order, shelf, ProfileKind::resin, wish.material));
  }
  std::string& sheet = order.inputs["readings.csv"] = "time_s,thickness_um\n";
  for (const MembraneReading& reading : readings) {
    sheet += fmt::format("{},{}\n", reading.time_s, reading.thickness_um);
  }
  return order;
}

}  // namespace runnel
