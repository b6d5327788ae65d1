#include "cli/flags/post_flags.hpp"

namespace runnel {

void add_post_flags(CLI::App& parser, PostRequest& request) {
  parser
      .add_option("-o,--output", request.output_path,
                  ".csv (points), .nc (G-code), .pmc or .ab (PVT), or .rjob")
      ->type_name("FILE")
      ->required();
  parser
      .add_option(
          "--post", request.post,
          "For .nc: linuxcnc (the default), fanuc-points, pmac-pvt, aerotech-pvt, or a TOML file")
      ->type_name("POST");
  parser.add_option("--report", request.report_path, "Write a set-up sheet, with pictures")
      ->type_name("FILE.html");
}

}  // namespace runnel
