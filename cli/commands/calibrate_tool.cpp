#include <fmt/core.h>

#include "cli/flags/cut_flags.hpp"
#include "cli/text/cut_rows.hpp"
#include "production/cutting/tool_offset.hpp"

namespace runnel {
namespace {

std::string tool_cut_text(const ToolCutReport& report) {
  return written_cut_text(report.cut) +
         summary_text(
             "Cut it on a faced slide, and fill in " + report.sheet_path,
             {{"pair", "Six pairs of strokes lie in a ring; pair 3 has three ticks."},
              {"gap_um", "Between the middles of a pair's two grooves; drawn as 200."},
              {"overlap_um",
               "Along them, between the two ends that lie side by side; drawn as 200."},
              {"depth_um", "Of either groove. This and the overlap may stay blank."},
              {"Then", "runnel calibrate fit-tool " + report.sheet_path + " --lathe LATHE"}});
}

std::string tool_fit_text(const ToolFitReport& report) {
  TableRows rows;
  std::vector<std::string> offsets;
  std::vector<std::string> keys;
  for (std::size_t axis = 0; axis < report.axes.size(); ++axis) {
    const FittedOffset& fitted = report.axes[axis];
    offsets.push_back(rounded(fitted.offset_um, 3));
    keys.push_back(
        fmt::format("{}_mm = {}", key_of(all_axes[axis]), rounded(fitted.profile_mm, 6)));
    rows.push_back({std::string(1, letter_of(all_axes[axis])),
                    fitted.readings == 0 ? offsets.back() + " µm as it was cut; no readings"
                                         : fmt::format("{} ± {} µm (95%), from {}", offsets.back(),
                                                       rounded(fitted.margin_um, 3),
                                                       counted(fitted.readings, "reading"))});
  }
  rows.push_back({"Cut with", "--tool-offset " + joined(offsets, ",")});
  rows.push_back({"Or set", joined(keys, ", ") + " under [tool1] in the lathe's profile"});
  return summary_text("The tool's offset", rows);
}

}  // namespace

Command add_tool_cut_command(CLI::App& calibrate) {
  CLI::App* parser = calibrate.add_subcommand(
      "tool", "Make a test cut that shows the diamond's offset, and its sheet");
  parser->footer(
      "Example:\n  runnel calibrate tool --lathe sim-lathe --tool diamond-r14 --depths 5 "
      "--feed 1 -o test.nc");
  auto request = std::make_shared<CutRequest>();
  auto sheet_path = std::make_shared<std::optional<std::string>>();
  add_cut_flags(*parser, *request);
  parser->add_option("--sheet", *sheet_path, "For the readings (default: OUTPUT-sheet.csv)")
      ->type_name("FILE.csv");
  return {parser, [request, sheet_path](const Context& context) -> Result<Reply> {
            RUNNEL_CHECK(check_cut_flags(*request, true, "calibrate tool"));
            RUNNEL_TRY(const auto report, write_tool_cut(*request, *sheet_path, context.progress));
            return Reply{tool_cut_text(report), json_of(report), report.cut.warnings};
          }};
}

Command add_tool_fit_command(CLI::App& calibrate) {
  CLI::App* parser =
      calibrate.add_subcommand("fit-tool", "Find the diamond's offset from that sheet");
  parser->footer("Example:\n  runnel calibrate fit-tool test-sheet.csv --lathe sim-lathe");
  auto sheet_path = std::make_shared<std::string>();
  auto lathe = std::make_shared<std::string>();
  parser->add_option("SHEET", *sheet_path, "From `runnel calibrate tool`, filled in")
      ->type_name("")
      ->required();
  parser->add_option("--lathe", *lathe, "The profile that the test was cut with")
      ->type_name("LATHE")
      ->required();
  return {parser, [sheet_path, lathe](const Context&) -> Result<Reply> {
            RUNNEL_TRY(const ToolFitReport report, fit_tool_offset(*sheet_path, *lathe));
            return Reply{tool_fit_text(report), json_of(report), report.warnings};
          }};
}

}  // namespace runnel
