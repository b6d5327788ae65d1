#include "fuzz/sample_jobs.hpp"

#include "fuzz/target.hpp"
#include "job/print_program.hpp"
#include "job/segment.hpp"
#include "machines/catalogue.hpp"

namespace runnel::fuzz {
namespace {

Printer tiny_printer(const std::string& name) {
  std::string toml = sure(load_printer(name)).info.toml;
  for (const std::string_view line : {"pixels_x = 24", "pixels_y = 16"}) {
    const std::size_t at = toml.find(line.substr(0, line.find('=')));
    toml.replace(at, toml.find('\n', at) - at, line);
  }
  return sure(parse_printer({name, toml}));
}

Mask stepped_mask(const Screen& screen, int margin_px) {
  Mask mask(screen.width_px, screen.height_px);
  for (int row = margin_px; row < margin_px + 4; ++row) {
    mask.add(row, margin_px, margin_px + 2, static_cast<std::uint8_t>(30 * row + 20));
    mask.add(row, margin_px + 2, screen.width_px - margin_px, 255);
  }
  return mask;
}

}  // namespace

Job sample_print(const std::string& printer) {
  Print print{.printer = tiny_printer(printer), .resin = sure(load_resin("reference-clear"))};
  const Screen& screen = print.printer.screen;
  print.stack = {.screen = screen,
                 .bottom_layers = 1,
                 .extent = {0, 0, screen.width_px, screen.height_px},
                 .masks = std::make_shared<MaskList>(std::vector{
                     stepped_mask(screen, 0), stepped_mask(screen, 1), stepped_mask(screen, 3)})};
  for (std::size_t index = 0; index < 4; ++index) {
    print.stack.layers.push_back(
        {.top_mm = to_whole_nm(0.05 * static_cast<double>(index + 1)),
         .thickness_mm = 0.05,
         .exposure_s = index == 0 ? 20.0 : 2.0,
         .lift = index == 0 ? print.printer.bottom_lift : print.printer.lift,
         .mask = std::min<std::size_t>(index, 2)});
  }
  print.design = {{"part.stl",
                   encode_design_mesh({{0, 0, 0}, {0.1, 0, 0}, {0, 0.1, 0.2}}, {{0, 1, 2}}),
                   {Vec3{}}}};
  return {.name = "seed",
          .inputs = {{"part.stl", "00"}},
          .settings = {{"layer", "50"}},
          .process = print,
          .program = print_program(print.stack)};
}

Job sample_cut() {
  const Shaping shaping{.lathe = sure(load_lathe("sim-lathe")),
                        .tools = {{sure(load_tool("diamond-r14"))}},
                        .drawn = {{"flow", 1, 10, {{{{1, 0}, {1, 0.01}}, {0}}}}}};
  const Cut cut{.path = {{{1, 0}, 90}, {{0.01, 0}, {0.02, 2}}},
                .z_mm = -0.01,
                .feed_mm_s = 3,
                .tolerance_nm = 100};
  const Pose start = pose_on_cut(cut, shaping.lathe.frame, cut.path.start, 0);
  Rapid rapid;
  for (const Axis axis : all_axes) {
    rapid.to[axis] = start[axis];
  }
  return {.name = "seed",
          .process = shaping,
          .program = {.steps = {Checkpoint{"pass 1"}, rapid, cut, Feed{only(Axis::z, 0.1), 1}},
                      .frame = shaping.lathe.frame}};
}

}  // namespace runnel::fuzz
