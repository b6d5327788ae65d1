// An input is what a device says, a reply on each line. It is refused if none is understood.

#include <algorithm>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "fuzz/target.hpp"
#include "machines/catalogue.hpp"
#include "motion/drivers/grbl/grbl_settings.hpp"
#include "motion/drivers/linuxcnc/hal/hal_rows.hpp"
#include "motion/drivers/linuxcnc/rsh_status.hpp"
#include "motion/drivers/marlin/marlin_replies.hpp"
#include "motion/drivers/sdcp/messages.hpp"
#include "motion/drivers/serial/reply_text.hpp"

namespace runnel::fuzz {
namespace {

Result<void> understood_if(bool understood) {
  return understood ? Result<void>()
                    : Error{.cause = "no reply was understood", .remedy = "Ask again."};
}

void check_position(std::span<const double> axes) {
  insist(std::ranges::all_of(axes, [](double at) { return std::isfinite(at); }),
         "a position is finite");
}

void check_shown(const std::string& text) {
  insist(text == printable(text), "a device's words are fit to be shown");
}

Result<void> read_grbl_replies(std::string_view bytes) {
  static const Printer rig = sure(load_printer("examples/rigs/grblhal-rig.toml"));
  GrblFacts facts;
  bool understood = false;
  for (const std::string_view line : fields_of(bytes, '\n')) {
    facts.learn(line);
    understood = is_grbl_banner(line) || understood;
    if (const std::optional<int> error = grbl_code(line, "error:")) {
      check_shown(grbl_error_text(*error));
    } else if (const std::optional<int> alarm = grbl_code(line, "ALARM:")) {
      check_shown(grbl_alarm_text(*alarm, facts.is_hal));
    } else if (const std::optional<GrblStatus> status = parse_grbl_status(line)) {
      insist(status->axes_mm.size() >= 3, "a status has X, Y and Z");
      check_position(status->axes_mm);
      check_position(status->work_offset_mm);
      understood = true;
    }
  }
  insist(facts.receive_bytes >= 64 && facts.receive_bytes <= 4096, "the buffer has a sane size");
  check_shown(compare_grbl(facts, rig).identity);
  return understood_if(understood);
}

Result<void> read_marlin_replies(std::string_view bytes) {
  static const Printer rig = sure(load_printer("examples/rigs/marlin-rig.toml"));
  const std::vector<std::string_view> views = fields_of(bytes, '\n');
  const std::vector<std::string> lines(views.begin(), views.end());
  check_shown(compare_marlin(lines, rig).identity);
  const std::optional<Pose> position = marlin_position(lines);
  check_position(position.value_or(Pose()).values);
  return understood_if(position.has_value());
}

// linuxcncrsh's answers begin with their subject. Other lines are halsampler's.
Result<void> read_linuxcnc_replies(std::string_view bytes) {
  bool understood = false;
  for (const std::string_view line : fields_of(bytes, '\n')) {
    const std::string subject = lower_case(line.substr(0, line.find(' ')));
    const auto question = std::ranges::find(rsh_questions(), subject, &RshQuestion::subject);
    if (RshStatus status; question != rsh_questions().end() &&
                          question->read(trimmed(line.substr(subject.size())), status)) {
      check_position(status.position.values);
      check_position(status.work_position.values);
      std::ranges::for_each(status.errors, check_shown);
      understood = true;
    } else if (const std::optional<HalSample> sample = read_hal_sample(line)) {
      check_position(sample->pose.values);
      understood = true;
    }
  }
  return understood_if(understood);
}

Result<void> read_sdcp_replies(std::string_view bytes) {
  bool understood = false;
  for (const std::string_view line : fields_of(bytes, '\n')) {
    const Json message = read_sdcp_json(line);
    if (const auto printer = read_sdcp_discovery("127.0.0.1", line)) {
      check_shown(printer->name);
      understood = true;
    }
    if (const auto status = read_sdcp_status(sdcp_field(message, "Status"))) {
      check_shown(status->file);
      check_shown(sdcp_file_fault(status->error_number));
      understood = true;
    }
    check_shown(read_sdcp_attributes(sdcp_field(message, "Attributes")).resolution);
    for (const SdcpTask& task : read_sdcp_tasks(sdcp_field(sdcp_field(message, "Data"), "Data"))) {
      check_shown(task.file);
      check_shown(sdcp_print_fault(task.reason));
    }
  }
  return understood_if(understood);
}

}  // namespace

FuzzTargets reply_targets() {
  return {{"grbl", read_grbl_replies},
          {"marlin", read_marlin_replies},
          {"linuxcnc", read_linuxcnc_replies},
          {"sdcp", read_sdcp_replies}};
}

}  // namespace runnel::fuzz
