#pragma once

#include "cli/command.hpp"

// What the commands that run machines share.
namespace runnel {

constexpr const char* simulated_flag_group = "On simulated machines";

// Also sets the default.
void add_operator_option(CLI::App& parser, std::string& name);
void add_speed_option(CLI::App& parser, double& speed);
// --speed and --yes
void add_clock_options(CLI::App& parser, double& speed, bool& yes);
void add_machines_option(CLI::App& parser, std::vector<std::string>& machines,
                         const std::string& help);

}  // namespace runnel
