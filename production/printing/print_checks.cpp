#include "production/printing/print_checks.hpp"

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "production/notices.hpp"
#include "production/output_suffix.hpp"
#include "production/printing/print_summary.hpp"
#include "report/print_page/print_page.hpp"

namespace runnel {
namespace {

Result<void> check_report_path(const std::string& path, const std::vector<std::string>& others) {
  RUNNEL_CHECK(check_report_suffix(path));
  for (const std::string& other : others) {
    if (same_file(path, other)) {
      return Error{.code = ErrorCode::usage,
                   .file = path,
                   .cause = "the report would replace " + other,
                   .remedy = "Give it a name of its own."};
    }
  }
  return {};
}

Result<std::vector<SurveyedPart>> survey_plate(const Plate& plate, double largest_mm,
                                               const Progress& progress) {
  std::vector<SurveyedPart> parts;
  for (std::size_t index = 0; index < plate.size(); ++index) {
    if (const PlacedPart& part = plate[index]; part.copy == 1) {
      RUNNEL_TRY(ChannelNetwork network,
                 survey_channels(part.mesh, topology_of(part.mesh), largest_mm, progress));
      parts.push_back({index, part.name, std::move(network)});
    }
  }
  return parts;
}

std::vector<std::pair<std::string, std::string>> report_facts(const Print& print,
                                                              const StackFacts& facts) {
  const PrintSummary summary = summarise_print(print, facts);
  std::vector<Layer> layers = summary.layers;
  std::erase_if(layers, [](const Layer& layer) { return layer.thickness_mm == 0; });
  const auto [thinnest, thickest] = std::ranges::minmax(layers, {}, &Layer::thickness_mm);
  const std::string from = rounded(1000 * thinnest.thickness_mm, 2);
  const std::string to = rounded(1000 * thickest.thickness_mm, 2);
  return {
      {"Size", size_text(summary.size_mm)},
      {"Layers", fmt::format("{} of {} µm", layers.size(), from == to ? to : from + " to " + to)},
      {"Time, predicted", duration_text(summary.time_s)},
      {"Resin, predicted", fmt::format("{} ml, {} g", rounded(facts.volume_mm3 / 1000, 3),
                                       rounded(summary.mass_g, 2))}};
}

}  // namespace

Result<PrintChecks> PrintChecks::open(const CheckOptions& options,
                                      const std::vector<std::string>& other_paths) {
  RUNNEL_CHECK(check_flow_options(options.flow));
  RUNNEL_CHECK(check_largest_channel(options.largest_channel_mm));
  PrintChecks checks;
  checks.options_ = options;
  if (!options.report_path.empty()) {
    RUNNEL_CHECK(check_report_path(options.report_path, other_paths));
    RUNNEL_TRY(checks.report_, OutputFile::create(options.report_path));
  }
  return checks;
}

Stack PrintChecks::watched(const Sliced& sliced) {
  islands_ = std::make_shared<IslandWatch>(sliced.drawn);
  Stack stack = sliced.stack;
  if (stack.masks == sliced.drawn.masks) {
    stack.masks = islands_;
  }
  return stack;
}

Result<CheckedPrint> PrintChecks::finish(const Job& job, const Sliced& sliced,
                                         const StackFacts& facts, std::vector<Warning> notes,
                                         const Progress& progress) {
  const Plate& plate = *sliced.plate;
  RUNNEL_TRY(std::vector<Island> islands, islands_->islands());
  std::vector<Finding> findings = check_islands(plate, std::move(islands));
  RUNNEL_TRY(std::vector<Finding> in_parts, check_parts(plate, sliced.stack, progress));
  std::ranges::move(in_parts, std::back_inserter(findings));
  const auto& print = std::get<Print>(job.process);
  if (sliced.grey.method == GreyMethod::off) {
    std::ranges::move(check_cure_through(plate, sliced.stack, print.resin),
                      std::back_inserter(findings));
  }

  CheckedPrint checked{.options = options_};
  if (report_ || options_.flow.flow_ul_min) {
    RUNNEL_TRY(checked.parts, survey_plate(plate, options_.largest_channel_mm, progress));
  }
  for (const SurveyedPart& part : checked.parts) {
    std::ranges::copy(check_channels(part, options_.flow), std::back_inserter(findings));
  }
  std::ranges::transform(findings, std::back_inserter(checked.warnings), &Finding::warning);
  if (!report_) {
    return checked;
  }

  std::ranges::copy(sliced.warnings, std::back_inserter(notes));
  warn_of_assumed_values(profiles_of(job), notes);
  RUNNEL_TRY(
      const std::string html,
      print_page_html({.title = job.name,
                       .subtitle = fmt::format("{} ({}) · {}", print.printer.info.name,
                                               describe(print.stack.screen), print.resin.info.name),
                       .facts = report_facts(print, facts),
                       .sliced = sliced,
                       .measured = facts,
                       .parts = checked.parts,
                       .flow = options_.flow,
                       .findings = findings,
                       .notes = std::move(notes)},
                      progress));
  RUNNEL_CHECK(report_->write(html));
  RUNNEL_CHECK(report_->commit());
  return checked;
}

}  // namespace runnel
