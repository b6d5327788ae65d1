#include "cli/flags/operator_flags.hpp"

#include <cmath>
#include <limits>

#include "production/history/operator_name.hpp"

namespace runnel {

void add_operator_option(CLI::App& parser, std::string& name) {
  parser.add_option("--operator", name, "Your name, for the log (default: your login)")
      ->type_name("NAME");
  // Only for the command that is given, since the answer may come over the network.
  parser.preparse_callback([&name](std::size_t) { name = login_name(); });
}

void add_speed_option(CLI::App& parser, double& speed) {
  const auto take = [&speed](const std::string& text) {
    speed = parse_number(text).value_or(std::nan(""));
    if (text == "max") {
      speed = std::numeric_limits<double>::infinity();
    } else if (!std::isfinite(speed)) {
      throw CLI::ValidationError("--speed", text + " is neither a number nor max");
    }
  };
  parser.add_option_function<std::string>("--speed", take, "How fast the clock runs (default: 1)")
      ->type_name("N|max")
      ->group(simulated_flag_group);
}

void add_clock_options(CLI::App& parser, double& speed, bool& yes) {
  add_speed_option(parser, speed);
  parser.add_flag("--yes", yes, "Answer for the operator")->group(simulated_flag_group);
}

void add_machines_option(CLI::App& parser, std::vector<std::string>& machines,
                         const std::string& help) {
  parser.add_option("--machine", machines, help)->type_name("MACHINE")->allow_extra_args(false);
}

}  // namespace runnel
