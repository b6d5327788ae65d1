#include "hmi/serve.hpp"

#include <cstdio>

#include "cli/command.hpp"
#include "cli/flags/operator_flags.hpp"
#include "cli/production/toolbox.hpp"
#include "cli/text/table.hpp"

namespace runnel {
namespace {

void announce_server(const ServerReady& ready, std::FILE* stream) {
  for (const Warning& warning : ready.warnings) {
    std::fprintf(stderr, "warning: %s\n", describe(warning).c_str());
  }
  TableRows rows{{"Machines", joined(ready.machines, ", ")},
                 {"API", ready.url + "api/v1/openapi.json"}};
  std::string text = summary_text("Serving " + ready.url, rows);
  if (!ready.setup_url.empty()) {
    text +=
        "Open this link to sign in as the first admin. It works once.\n  " + ready.setup_url + "\n";
  }
  std::fputs(text.c_str(), stream);
  std::fflush(stream);
}

}  // namespace

Command add_serve_command(CLI::App& app) {
  CLI::App* parser = app.add_subcommand("serve", "Serve the operator's screen and the HTTP API");
  parser->footer(
      "It owns its machines and works their queue. Ctrl-C stops what moves, and ends it.\n\n"
      "Example:\n  runnel serve\n  runnel serve --machine my-rig.toml --port 8100");
  auto options = std::make_shared<ServeOptions>();
  add_machines_option(*parser, options->machines, "May be repeated (default: sim-dlp, sim-lathe)");
  parser->add_option("--port", options->port, "0 takes a free one (default: 8080)")
      ->type_name("N")
      ->check(CLI::Range(0, 65535).description(""));
  parser->add_option("--listen", options->address, "0.0.0.0 for every network (default: 127.0.0.1)")
      ->type_name("ADDRESS");
  parser->add_option("--host", options->host_names, "A name that it answers to; may be repeated")
      ->type_name("NAME")
      ->allow_extra_args(false);
  add_speed_option(*parser, options->speed);
  return {parser, [&app, parser, options](const Context& context) -> Result<Reply> {
            // With --json, stdout is for the one value at the end.
            std::FILE* stream = app.count("--json") + parser->count("--json") > 0 ? stderr : stdout;
            options->database_path = context.database_path;
            options->toolbox = command_line_toolbox();
            options->on_ready = [stream](const ServerReady& ready) {
              announce_server(ready, stream);
            };
            RUNNEL_CHECK(serve(*options, context.progress.cancel));
            return Reply{.text = "The server has ended.\n", .json = {{"ended", true}}};
          }};
}

}  // namespace runnel
