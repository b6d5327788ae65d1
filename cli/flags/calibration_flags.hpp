#pragma once

#include "cli/command.hpp"
#include "production/calibration/prints.hpp"
#include "production/calibration/resins.hpp"

namespace runnel {

template <typename Number>
CLI::Option* add_calibration_number(CLI::App& parser, const char* flag, Number& number,
                                    const char* type, const char* help) {
  return parser.add_option(flag, number, help)->type_name(type);
}

inline void add_test_print_flags(CLI::App& parser, TestPrintRequest& request,
                                 std::optional<double>& wall_exposure_s) {
  parser.add_option("--printer", request.printer, "A built-in name or a TOML file")
      ->type_name("PRINTER")
      ->required();
  parser.add_option("-o,--output", request.output_path, "Its suffix picks the format")
      ->type_name("FILE")
      ->required();
  parser.add_option("--resin", request.resin, "A first guess (default: reference-clear)")
      ->type_name("RESIN");
  add_calibration_number(parser, "--exposure", wall_exposure_s, "S",
                         "For base and walls (default: twice the resin's time)");
  add_calibration_number(parser, "--bottom-exposure", request.bottom_exposure_s, "S",
                         "For the first layers (default: the resin's)");
}

inline void add_resin_output_flags(CLI::App& parser, ResinOutput& output) {
  parser.add_option("-o,--output", output.path, "The resin profile to write")
      ->type_name("FILE.toml")
      ->required();
  parser.add_option("--name", output.name, "The resin's name (default: the file's)")
      ->type_name("TEXT");
}

}  // namespace runnel
