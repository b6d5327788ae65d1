#include "cli/machine/search_commands.hpp"

#include "cli/text/table.hpp"
#include "motion/drivers/sdcp/find_printers.hpp"
#include "motion/drivers/serial/ports.hpp"
#include "production/json_values.hpp"

namespace runnel {
namespace {

struct PrinterSearch {
  std::string host = sdcp_broadcast_host;
  int port = sdcp_discovery_port;
  double wait_s = 1;
};

Result<Reply> serial_ports_reply() {
  RUNNEL_TRY(const std::vector<SerialPortInfo> ports, list_serial_ports());
  Json json = Json::array();
  TableRows rows{{"PORT", "USB", "DESCRIPTION", "LASTING NAME"}};
  for (const SerialPortInfo& port : ports) {
    json.push_back({{"path", port.path},
                    {"stable_path", text_or_null(port.stable_path)},
                    {"description", port.description},
                    {"usb_id", text_or_null(port.usb_id)}});
    rows.push_back({port.path, port.usb_id, port.description, port.stable_path});
  }
  return Reply{.text = ports.empty() ? "No serial ports\n" : table_text(rows), .json = json};
}

Result<Reply> found_printers_reply(const PrinterSearch& search, const Progress& progress) {
  RUNNEL_TRY(const std::vector<FoundPrinter> printers,
             find_sdcp_printers(search.host, search.port, search.wait_s, progress));
  Json json = Json::array();
  TableRows rows{{"ADDRESS", "NAME", "MODEL", "FIRMWARE", "PROTOCOL"}};
  for (const FoundPrinter& printer : printers) {
    json.push_back({{"address", printer.address},
                    {"name", printer.name},
                    {"brand", printer.brand},
                    {"model", printer.model},
                    {"firmware", printer.firmware},
                    {"protocol", printer.protocol},
                    {"mainboard_id", printer.mainboard_id},
                    {"supported", printer.supported}});
    rows.push_back({printer.address, printer.name, printer.model, printer.firmware,
                    printer.protocol + (printer.supported ? "" : " (cannot be driven)")});
  }
  return Reply{.text = printers.empty() ? "No printer answered\n" : table_text(rows), .json = json};
}

}  // namespace

Command add_ports_command(CLI::App& machine) {
  return {machine.add_subcommand("ports", "List the serial ports, and open none")
              ->footer("Example:\n  runnel machine ports"),
          [](const Context&) { return serial_ports_reply(); }};
}

Command add_find_command(CLI::App& machine) {
  CLI::App* parser =
      machine.add_subcommand("find", "Ask the network for Elegoo and ChiTu printers");
  parser->footer("Example:\n  runnel machine find --host 192.168.1.20");
  auto search = std::make_shared<PrinterSearch>();
  parser->add_option("--host", search->host, "Ask one address (default: broadcast to all)")
      ->type_name("ADDRESS");
  parser->add_option("--port", search->port, "(default: 3000)")
      ->type_name("N")
      ->check(CLI::Range(1, 65535).description(""));
  parser->add_option("--wait", search->wait_s, "Seconds to wait for answers (default: 1)")
      ->type_name("S")
      ->check(CLI::Range(0.01, 60.0).description(""));
  return {parser, [search](const Context& context) {
            return found_printers_reply(*search, context.progress);
          }};
}

}  // namespace runnel
