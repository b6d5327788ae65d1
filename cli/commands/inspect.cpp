#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/flags/channel_flags.hpp"
#include "cli/flags/drawing_flags.hpp"
#include "cli/flags/lathe_file_flags.hpp"
#include "cli/text/channel_rows.hpp"
#include "cli/text/cut_rows.hpp"
#include "cli/text/drawing_rows.hpp"
#include "cli/text/lathe_file_rows.hpp"
#include "cli/text/model_rows.hpp"
#include "cli/text/print_rows.hpp"
#include "core/overloaded.hpp"
#include "core/text.hpp"
#include "production/files/inspection.hpp"

namespace runnel {
namespace {

TableRows origin_rows(const JobOrigin& origin) {
  TableRows rows{{"SHA-256", origin.sha256}};
  for (const JobInput& input : origin.inputs) {
    rows.push_back({"Made from", fmt::format("{} ({})", input.name, input.sha256.substr(0, 12))});
  }
  std::vector<std::string> flags;
  flags.reserve(origin.settings.size());
  for (const auto& [name, value] : origin.settings) {
    flags.push_back(fmt::format("--{} {}", name, value));
  }
  if (!flags.empty()) {
    rows.push_back({"Settings", joined(flags, " ")});
  }
  return rows;
}

TableRows printer_file_rows(const PrinterFileFacts& facts) {
  const PrinterFileHeader& header = facts.header;
  const PixelBox& lit = facts.lit;
  TableRows rows{
      {"Format", fmt::format("{}, {} greys, per-layer settings {}", header.format,
                             header.grey_levels, header.per_layer_settings ? "on" : "off")},
      {"Masks",
       fmt::format("{} x {}{}, {}", facts.columns, facts.rows, header.portrait ? " (upright)" : "",
                   lit.empty() ? "all dark"
                               : fmt::format("lit in columns {} to {} and rows {} to {}", lit.left,
                                             lit.right - 1, lit.top, lit.bottom - 1))}};
  if (!header.software.empty()) {
    rows.push_back({"Written by", header.software});
  }
  if (header.volume_mm3) {
    rows.push_back({"Its own sum", rounded(*header.volume_mm3, 2) + " mm³"});
  }
  return rows;
}

std::string inspection_text(const Inspection& inspection) {
  TableRows rows =
      std::visit(Overloaded{[](const ModelSummary& model) { return model_rows(model); },
                            [](const PrintSummary& print) { return print_rows(print); },
                            [](const CutSummary& cut) { return cut_rows(cut); },
                            [](const DrawingSummary& drawing) { return drawing_rows(drawing); },
                            [](const LatheFileSummary& file) { return lathe_file_rows(file); }},
                 inspection.content);
  if (inspection.origin) {
    std::ranges::copy(origin_rows(*inspection.origin), std::back_inserter(rows));
  }
  if (inspection.printer_file) {
    std::ranges::copy(printer_file_rows(*inspection.printer_file), std::back_inserter(rows));
  }
  if (inspection.layer) {
    const auto& print = std::get<PrintSummary>(inspection.content);
    const Layer& layer = print.layers[*inspection.layer - 1];
    const double lit_pixels = print.facts.layers[*inspection.layer - 1].lit_pixels;
    rows.push_back(
        {fmt::format("Layer {}", *inspection.layer),
         fmt::format("{} µm up to Z {} mm, {} s, {} mm² lit", rounded(layer.thickness_mm * 1000, 3),
                     rounded(layer.top_mm, 4), rounded(layer.exposure_s, 3),
                     rounded(lit_pixels * print.screen.pixel_area_mm2(), 3))});
  }
  for (const std::string& path : {inspection.picture_path, inspection.mask_path}) {
    if (!path.empty()) {
      rows.push_back({"Wrote", path});
    }
  }
  const auto* model = std::get_if<ModelSummary>(&inspection.content);
  return summary_text(inspection.path, rows) +
         (model ? channel_table_text(model->network.channels, model->flow) : "");
}

}  // namespace

Command add_inspect_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand(
      "inspect", "Describe a model, a drawing, a job or a printer file, and draw it");
  parser->footer(
      "Example:\n  runnel inspect chip.stl --flow 10\n"
      "  runnel inspect mask.dxf --layers channels --picture mask.png\n"
      "  runnel inspect chip.rjob --layer 60 --picture layer.png");
  auto request = std::make_shared<InspectRequest>();
  parser->add_option("FILE", request->path, "A model, a drawing, a job, or a machine's file")
      ->type_name("")
      ->required();
  parser
      ->add_option("-o,--picture", request->picture_path, "Draw a layer, a drawing or the toolpath")
      ->type_name("FILE.png");
  parser->add_option("--mask", request->mask_path, "Save a layer's mask, pixel for pixel")
      ->type_name("FILE.png");
  parser->add_option("--layer", request->layer, "From 1 (default: the one with most detail)")
      ->type_name("N");
  one_of(drawing_unit_names(), parser->add_option("--units", request->units,
                                                  "The file's unit (default: its own, or mm)"));
  add_channel_flags(*parser, request->flow, request->largest_channel_mm);
  parser->add_flag("--drawing", request->as_drawing, "Read a STEP solid as a flat drawing");
  add_drawing_flags(*parser, request->drawing);
  add_lathe_file_flags(*parser, request->lathe_file);
  parser
      ->add_option_function<double>(
          "--tolerance",
          [request](double tolerance_nm) { request->drawing.tolerance_mm = tolerance_nm / 1e6; },
          "Fit a drawing's curves this closely (default: 5)")
      ->type_name("NM");

  return {parser, [request](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const Inspection inspection, inspect(*request, context.progress));
            return Reply{.text = inspection_text(inspection),
                         .json = json_of(inspection),
                         .warnings = inspection.warnings};
          }};
}

}  // namespace runnel
