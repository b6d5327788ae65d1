#include <fmt/core.h>

#include "cli/flags/cut_flags.hpp"
#include "cli/text/cut_rows.hpp"
#include "production/cutting/drawing_cut.hpp"
#include "production/cutting/drawings.hpp"
#include "production/cutting/patterns.hpp"

namespace runnel {
namespace {

struct CamRequest {
  CutRequest cut;
  DrawingCutRequest drawing;
  Serpentine serpentine;
  Spiral spiral;
  Circles circles;
};

void add_cam_example(CLI::App& parser, std::string_view what, std::string_view output) {
  parser.footer(
      fmt::format("Example:\n  runnel cam {} \\\n"
                  "    --lathe sim-lathe --tool diamond-r14 --depths 12.5,12.5,5 --feed 3 -o {}",
                  what, output));
}

// NAME, NAME=UM, NAME=UM,UM@TOOL or NAME=@TOOL
std::optional<LayerChoice> parsed_layer(const std::string& text) {
  const std::size_t equals = text.rfind('=');
  LayerChoice layer{.name = text.substr(0, equals)};
  if (equals == std::string::npos) {
    return layer;
  }
  std::string depths = text.substr(equals + 1);
  if (const std::size_t at = depths.find('@'); at != std::string::npos) {
    layer.tool = depths.substr(at + 1);
    depths.erase(at);
  }
  for (const std::string& word :
       depths.empty() ? std::vector<std::string>() : CLI::detail::split(depths, ',')) {
    const std::optional<double> depth_um = parse_number(trimmed(word));
    if (!depth_um) {
      return std::nullopt;
    }
    layer.depths_um.push_back(*depth_um);
  }
  return layer;
}

void add_cam_drawing_flags(CLI::App& parser, CamRequest& request) {
  DrawingCutRequest& drawing = request.drawing;
  parser.add_option("DRAWING", drawing.path, "A DXF, SVG, STEP or CSV file")->type_name("");
  NotedFlags flags(parser, "Drawing", request.cut.settings);
  flags.choice<ReadAs>("as",
                       {{"auto", ReadAs::automatic},
                        {"centreline", ReadAs::centre_line},
                        {"outline", ReadAs::outline}},
                       "auto: open chains are centre lines, closed ones outlines", drawing.read_as);
  flags.word("units", "mm|um|in|...", "In place of the file's own",
             [&drawing](const std::string& unit) {
               drawing.units = unit;
               return std::ranges::count(drawing_unit_names(), unit) > 0;
             });
  flags.choice<bool>("place", {{"centre", false}, {"keep", true}},
                     "keep: its origin, not its middle, is the slide's centre", drawing.keep_place);
  flags
      .word("layer", "NAME[=UM[,UM...][@TOOL]]",
            "Cut only this, perhaps to its own depth and with its own tool; repeat it for more",
            [&drawing](const std::string& text) {
              const std::optional<LayerChoice> layer = parsed_layer(text);
              drawing.layers.push_back(layer.value_or(LayerChoice{}));
              return layer.has_value();
            })
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  flags.word("layers", "NAME,NAME,...", "Cut only these, all alike",
             [&drawing](const std::string& text) {
               for (const std::string& name : CLI::detail::split(text, ',')) {
                 drawing.layers.push_back({.name = name});
               }
               return true;
             });
  flags.number("gap", "UM", "Join ends that are this near (default: 1)", drawing.gap_um);
  flags.number("round-corners", "UM", "Round a centre line's corners, within this distance",
               drawing.rounding_um);
  flags.number("min-bend", "UM", "The least radius for rounding and clearing (default: the tool's)",
               drawing.min_bend_um);
  flags.number("scallop", "UM", "The highest ridge on a cleared floor (default: 0.5)",
               drawing.scallop_um);
  flags.number("outline-tolerance", "NM", "How far the tool may pass an outline (default: 500)",
               drawing.outline_tolerance_nm);
}

void add_serpentine_flags(NotedFlags& flags, CamRequest& request) {
  Serpentine& shape = request.serpentine;
  flags.whole("loops", "N", "Pairs of bends, one right and one left", shape.loops);
  flags.number("radius", "MM", "Of each bend; legs lie two radii apart", shape.radius_mm);
  flags.number("lead", "MM", "The straight inlet, and the outlet; may be 0", shape.lead_mm);
  flags.number("half-width", "MM", "Half a leg's length, less one radius; may be 0",
               shape.half_width_mm);
}

void add_spiral_flags(NotedFlags& flags, CamRequest& request) {
  flags.number("turns", "N", "May be a fraction", request.spiral.turns);
  flags.number("inner-radius", "MM", "Where it starts", request.spiral.inner_radius_mm);
  flags.number("pitch", "MM", "From one turn to the next", request.spiral.pitch_mm);
}

void add_circles_flags(NotedFlags& flags, CamRequest& request) {
  flags.numbers("radii", "MM,MM,...", "One for each circle", {},
                [&request](const Numbers& radii_mm) { request.circles.radii_mm = radii_mm; });
}

CLI::App* add_pattern_parser(CLI::App& cam, const char* name, const char* help,
                             void (*add_shape_flags)(NotedFlags&, CamRequest&),
                             CamRequest& request) {
  CLI::App* parser = cam.add_subcommand(name, help);
  NotedFlags flags(*parser, "Pattern", request.cut.settings);
  add_shape_flags(flags, request);
  for (CLI::Option* option : parser->get_options()) {
    option->required(option->get_group() == "Pattern");
  }
  add_cut_flags(*parser, request.cut);
  add_slide_flags(*parser, request.cut);
  return parser;
}

TableRows drawing_cut_rows(const DrawingCutRequest& drawing, const DrawingCutReport& report) {
  TableRows rows{
      {"Drawing", flat_size_text(report.size_mm)},
      {"Unit", report.unit.reason},
      {"Placed", fmt::format("with its point ({}, {}) mm on the slide's centre",
                             rounded(report.centre_mm.x, 4), rounded(report.centre_mm.y, 4))}};
  if (report.chip_edge_mm) {
    rows.push_back({"Chip's edge", flat_size_text(*report.chip_edge_mm) + ", not cut"});
  }
  if (!report.ignored.empty()) {
    rows.push_back({"Ignored", ignored_text(report.ignored)});
  }
  for (const GroupReport& group : report.groups) {
    if (!group.layers.empty()) {
      rows.push_back({"Layer", fmt::format("{}: {} µm deep with {}", joined(group.layers, " + "),
                                           rounded(group.depth_um, 3), group.tool)});
    }
    rows.push_back({"Read as", group.reading});
    if (group.corners.lifted + group.corners.rounded > 0) {
      rows.push_back({"Corners", fmt::format("{} turned clear of the work, {} rounded",
                                             group.corners.lifted, group.corners.rounded)});
    }
    if (group.region_area_mm2 > 0) {
      rows.push_back(
          {"Clearing", fmt::format("{:.4g} mm² to within {} nm, with strokes up to {} µm apart",
                                   group.region_area_mm2, rounded(drawing.outline_tolerance_nm, 1),
                                   rounded(group.step_over_um, 3))});
      rows.push_back(
          {"Out of reach",
           group.unreachable.empty()
               ? "nothing"
               : fmt::format("{:.3g} mm² in {}; --report shows them", group.unreachable_area_mm2,
                             counted(group.unreachable.size(), "place"))});
    }
  }
  return rows;
}

Result<Reply> cam_drawing_reply(const CamRequest& request, const Context& context) {
  DrawingCutRequest drawing = request.drawing;
  if (const auto& given = request.cut.settings;
      given.contains("tolerance") && !given.contains("outline-tolerance")) {
    drawing.outline_tolerance_nm =
        std::max(request.cut.passes.tolerance_nm / 2, min_outline_tolerance_mm * 1e6);
  }
  if (drawing.path.empty()) {
    return Error{.code = ErrorCode::usage,
                 .cause = "a drawing or a pattern is required",
                 .remedy = "See `runnel cam --help`."};
  }
  const bool needs_depth =
      drawing.layers.empty() || std::ranges::any_of(drawing.layers, [](const auto& layer) {
        return layer.depths_um.empty();
      });
  RUNNEL_CHECK(check_cut_flags(request.cut, needs_depth, "cam"));
  RUNNEL_TRY(const DrawingCutReport report, cut_drawing(drawing, request.cut, context.progress));
  return Reply{written_cut_text(report.cut, drawing_cut_rows(drawing, report)), json_of(report),
               report.cut.warnings};
}

Result<Reply> cam_pattern_reply(const CLI::App& cam, const CamRequest& request,
                                const Context& context) {
  const std::string name = cam.get_subcommands().front()->get_name();
  for (const CLI::Option* option : cam.get_options()) {
    if (option->count() > 0 && (option->get_group() == "Drawing" || option->get_positional())) {
      return Error{.code = ErrorCode::usage,
                   .cause = fmt::format("a pattern takes no {}", option->get_name()),
                   .remedy = fmt::format("See `runnel cam {} --help`.", name)};
    }
  }
  RUNNEL_CHECK(check_cut_flags(request.cut, true, "cam " + name));
  const std::map<std::string, Pattern> patterns{
      {"serpentine", request.serpentine}, {"spiral", request.spiral}, {"circles", request.circles}};
  RUNNEL_TRY(const CutReport report, cut_pattern(patterns.at(name), request.cut, context.progress));
  return Reply{written_cut_text(report), json_of(report), report.warnings};
}

}  // namespace

Command add_cam_command(CLI::App& app) {
  auto request = std::make_shared<CamRequest>();
  CLI::App* parser = app.add_subcommand("cam", "Plan a drawing or a pattern for a diamond lathe");
  parser->require_subcommand(0, 1);
  add_cam_example(*parser, "chip.dxf", "chip.nc");
  add_cut_flags(*parser, request->cut);
  add_slide_flags(*parser, request->cut);
  add_cam_drawing_flags(*parser, *request);
  add_cam_example(
      *add_pattern_parser(*parser, "serpentine", "A channel that winds to and fro, as in a mixer",
                          add_serpentine_flags, *request),
      "serpentine --loops 11 --radius 1 --lead 8.2 --half-width 5", "mixer.nc");
  add_cam_example(
      *add_pattern_parser(*parser, "spiral", "A channel that winds outwards, as in a sorter",
                          add_spiral_flags, *request),
      "spiral --turns 5 --inner-radius 3 --pitch 0.5", "spiral.nc");
  add_cam_example(*add_pattern_parser(*parser, "circles", "Rings round one centre",
                                      add_circles_flags, *request),
                  "circles --radii 2,4,6", "circles.nc");
  return {parser, [parser, request](const Context& context) {
            return parser->get_subcommands().empty()
                       ? cam_drawing_reply(*request, context)
                       : cam_pattern_reply(*parser, *request, context);
          }};
}

}  // namespace runnel
