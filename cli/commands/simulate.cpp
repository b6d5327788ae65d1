#include "cli/command.hpp"
#include "cli/flags/channel_flags.hpp"
#include "cli/text/cut_simulation_text.hpp"
#include "cli/text/simulation_text.hpp"
#include "production/printing/models.hpp"

namespace runnel {

Command add_simulate_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand("simulate", "Predict what printed or cut channels come to");
  parser->footer(
      "Example:\n"
      "  runnel simulate chip.rjob --picture sections.png\n"
      "  runnel simulate chip.rjob --dose 1.1 --flow 50\n"
      "  runnel simulate chip.goo --resin reference-clear --design chip.stl");
  auto request = std::make_shared<SimulateRequest>();
  parser->add_option("JOB", request->input_path, "A job or a printer file")
      ->type_name("")
      ->required();
  parser->add_option("--printer", request->printer, "For its greys (default: the input's own)")
      ->type_name("PRINTER");
  parser->add_option("--resin", request->resin, "In place of a job's own; the exposures stay")
      ->type_name("RESIN");
  parser->add_option("--dose", request->dose, "Times the light (default: 1)")->type_name("FACTOR");
  CLI::Option* design =
      parser->add_option("--design", request->design_path, "The model behind a printer file")
          ->type_name("MODEL");
  one_of(unit_names(), parser->add_option("--units", request->units, "The design's unit"))
      ->needs(design);
  CLI::Option* picture =
      parser->add_option("-o,--picture", request->picture_path, "Draw the channels' sections")
          ->type_name("FILE.png");
  parser->add_option("--channel", request->channel, "Draw only this one")
      ->type_name("N")
      ->needs(picture);
  add_channel_flags(*parser, request->flow, request->largest_channel_mm);

  return {parser, [request](const Context& context) -> Result<Reply> {
            RUNNEL_TRY(const auto cut, simulate_if_cut(*request, context.progress));
            if (cut) {
              return Reply{.text = cut_simulation_text(*cut),
                           .json = json_of(*cut),
                           .warnings = cut->warnings};
            }
            RUNNEL_TRY(const PrintSimulation simulation, simulate(*request, context.progress));
            return Reply{.text = simulation_text(simulation),
                         .json = json_of(simulation),
                         .warnings = simulation.warnings};
          }};
}

}  // namespace runnel
