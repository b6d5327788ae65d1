#include "cli/flags/lathe_file_flags.hpp"

namespace runnel {

void add_lathe_file_flags(CLI::App& parser, LatheFileOptions& options) {
  parser.add_option("--lathe", options.lathe, "The lathe that an .nc or a .csv is for")
      ->type_name("LATHE");
  parser
      .add_option("--post", options.post, "The dialect of an .nc: a built-in name or a TOML file")
      ->type_name("POST");
  parser.add_option("--feed", options.feed_mm_s, "Over the work, for the points of a .csv")
      ->type_name("MM_PER_S");
}

}  // namespace runnel
