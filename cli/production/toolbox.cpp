#include "cli/production/toolbox.hpp"

#include <fmt/core.h>

#include "cli/command.hpp"
#include "core/system/child_process.hpp"
#include "production/machine/machine_status.hpp"

namespace runnel {
namespace {

// A parser is good for one line, since it fills its commands' requests.
struct ToolParser {
  CLI::App app{"", "runnel"};
  std::vector<Command> commands{add_slice_command(app), add_cam_command(app),
                                add_convert_command(app)};
};

std::vector<ToolSetting> tool_settings_of(const Toolbox::Words& command) {
  ToolParser tools;
  CLI::App* parser = &tools.app;
  for (const std::string& word : command) {
    const auto inner =
        parser->get_subcommands([&](CLI::App* one) { return one->get_name() == word; });
    if (inner.empty()) {
      return {};
    }
    parser = inner.front();
  }
  std::vector<ToolSetting> settings;
  for (const CLI::Option* option : parser->get_options()) {
    if (!option->get_lnames().empty() && option != parser->get_help_ptr()) {
      settings.push_back(
          {.name = option->get_lnames().front(),
           .takes_value = option->get_items_expected_max() > 0,
           .repeats = option->get_multi_option_policy() == CLI::MultiOptionPolicy::TakeAll,
           .value_form = option->get_type_name()});
    }
  }
  return settings;
}

Result<void> check_tool_words(const Toolbox::Words& words) {
  ToolParser tools;
  tools.app.require_subcommand(1);
  try {
    tools.app.parse(Toolbox::Words(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& failure) {
    return Error{.code = ErrorCode::usage, .cause = failure.what()};
  }
  return {};
}

// A process of its own has its own working folder, and its memory and its crashes stay away from
// the machines that this one drives.
Result<Json> run_tool_words(const Toolbox::Words& words, const std::string& folder,
                            const Progress& progress) {
  constexpr double one_day_s = 86'400;
  Toolbox::Words line{"/proc/self/exe", "--json"};
  std::ranges::copy(words, std::back_inserter(line));
  RUNNEL_TRY(const ChildEnd end, run_child(line, "", one_day_s, progress, folder));
  Result<Json> answer = reading_json("", [&] { return parse_json(end.out); });
  if (end.kind != ChildEnd::Kind::exited || !answer || !answer->is_object()) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = fmt::format("`runnel {}` ended without an answer", words.front()),
                 .remedy = "It may have run out of memory. Try the command by itself."};
  }
  if (const auto error = answer->find("error"); error != answer->end()) {
    return error_from_json(*error);
  }
  return answer;
}

}  // namespace

Toolbox command_line_toolbox() {
  return {tool_settings_of, check_tool_words, run_tool_words};
}

}  // namespace runnel
