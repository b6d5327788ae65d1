// The habits of the programs that drawings come from.

#include "tests/geometry/drawing/chains.hpp"

namespace runnel {
namespace {

using testing::ElementsAre;

// The dashes and gaps are for an entry of the LTYPE table.
std::string dxf_line_type(const std::string& name, const std::string& pattern) {
  return "  0\nLTYPE\n  2\n" + name + "\n" + pattern;
}

std::string with_line_type(const std::string& record, const std::string& name) {
  return record + "  6\n" + name + "\n";
}

std::string level_line(double y, const std::string& layer = "0") {
  return dxf_line({0, y}, {5, y}, layer);
}

std::vector<double> heights_of(const Drawing& drawing) {
  std::vector<double> heights(drawing.chains.size());
  std::ranges::transform(drawing.chains, heights.begin(),
                         [](const Chain& chain) { return std::abs(chain.start_mm().y); });
  return heights;
}

Result<Sketch> exported_svg(const std::string& content) {
  return parse_svg("<svg width='20mm' height='10mm' viewBox='0 0 20 10'>\n" + content + "</svg>");
}

TEST(Exported, DxfLineTypesComeFromEntityLayerOrBlock) {
  const std::string tables = dxf_line_type("Strich", " 49\n0.5\n 49\n-0.25\n") +
                             dxf_line_type("Border", "") +
                             with_line_type(dxf_layer("axes", {}), "STRICH");
  const std::string block =
      dxf_block("b", with_line_type(level_line(0), "ByBlock")) + dxf_block("c", level_line(0));
  const Drawing drawing = drawing_of_dxf(
      level_line(1) + with_line_type(level_line(2), "strich") + level_line(3, "axes") +
          with_line_type(level_line(4, "axes"), "Continuous") +
          with_line_type(level_line(5), "CENTERX2") + with_line_type(level_line(6), "Border") +
          dxf_insert("b", {{20, 7}}) + with_line_type(dxf_insert("b", {{20, 8}}), "Strich") +
          dxf_insert("b", {{20, 9}}, "axes") + dxf_insert("c", {{20, 10}}, "axes"),
      {.blocks = block, .layers = tables});
  EXPECT_THAT(heights_of(drawing), ElementsAre(1, 4, 6, 7));
  EXPECT_EQ(ignored_text(drawing.ignored), "dashed (6)");
  EXPECT_THAT(warning_codes_of(drawing), ElementsAre("dashes_left_out"));
}

TEST(Exported, DashedLinesAreReadIfTheyAreAllOrAllOfANamedLayer) {
  const std::string centre = with_line_type(level_line(1, "centre"), "DASHED");
  const std::string file =
      dxf_file(centre + level_line(2, "walls") + with_line_type(level_line(3, "walls"), "DASHED"));
  EXPECT_THAT(heights_of(sound_drawing(parse_dxf(file))), ElementsAre(2));
  EXPECT_THAT(heights_of(sound_drawing(parse_dxf(file), {"centre", "walls"})), ElementsAre(1, 2));
  EXPECT_THAT(warning_codes_of(drawing_of_dxf(centre)), ElementsAre("dashes_as_lines"));
}

TEST(Exported, AnSvgLineIsDashedOnlyIfItHasGaps) {
  const Drawing drawing = sound_drawing(exported_svg(R"svg(<g stroke="black" fill="none">
    <path d="M0 1H5" stroke-dasharray="none"/><path d="M0 2H5" stroke-dasharray="0.4px, 0.2px"/>
    <path d="M0 3H5" stroke-dasharray="1 0"/><path d="M0 4H5" style="stroke-dasharray:2"/>
    <path d="M0 5H5V6z" stroke-dasharray="2" fill="red"/></g>)svg"));
  EXPECT_THAT(heights_of(drawing), ElementsAre(1, 3, 5));
  EXPECT_THAT(warning_codes_of(drawing), ElementsAre("dashes_left_out"));
}

TEST(Exported, AWidthInAnUnknownUnitIsNotTakenForTheDefault) {
  const Drawing drawing = sound_drawing(
      exported_svg(R"svg(<path d="M0 1H5" stroke="black" stroke-width="100um"/>)svg"));
  EXPECT_EQ(drawing.chains.at(0).width_mm, 0);
  EXPECT_THAT(warning_codes_of(drawing), ElementsAre("width_unread"));
}

TEST(Exported, CapsAreListedWhereTheyWouldShow) {
  const Drawing drawing = sound_drawing(exported_svg(R"svg(
    <g stroke="black" fill="none" stroke-linecap="round">
    <path d="M0 1H5"/><path d="M0 2H5" style="stroke-linecap:square"/>
    <path d="M0 3H5" stroke-linecap="butt"/><path d="M0 4H5" vector-effect="non-scaling-stroke"/>
    <path d="M0 5H5V6z"/></g>)svg"));
  EXPECT_THAT(heights_of(drawing), testing::UnorderedElementsAre(1, 2, 3, 4, 5));
  EXPECT_EQ(ignored_text(drawing.ignored), "caps on a line's ends (2)");
}

TEST(Exported, OnlyDxfWidthsAreBands) {
  const Drawing dxf =
      drawing_of_dxf(dxf_lwpolyline({{{0, 0}, 1}, {{2, 0}, 1}}, true, 0.1) + dxf_circle({9, 0}, 1));
  EXPECT_TRUE(dxf.chains.at(0).band);
  EXPECT_FALSE(dxf.chains.at(1).band);
  EXPECT_FALSE(sound_drawing(exported_svg("<circle r='1' stroke='red'/>")).chains.at(0).band);
}

TEST(Exported, WhatIsNotFollowedGetsAWarning) {
  for (const auto& [content, code] :
       {std::pair("<circle r='2' clip-path='url(#c)'/>", "clip_not_applied"),
        {"<g style='mask:url(#m)'><circle r='2'/></g>", "clip_not_applied"},
        {"<circle r='2' style='&st0;'/>", "css_not_followed"},
        {"<circle r='2'/><circle r='1' fill='#FFF'/>", "white_as_filled"}}) {
    EXPECT_THAT(warning_codes_of(sound_drawing(exported_svg(content))), ElementsAre(code));
  }
  EXPECT_THAT(
      sound_drawing(exported_svg("<circle r='2'/><circle cx='5' r='1' fill='white'/>")).warnings,
      testing::IsEmpty());
  const std::string clipped =
      replaced(dxf_file(level_line(1)), "  0\nEOF",
               "0\nSECTION\n2\nOBJECTS\n0\nSPATIAL_FILTER\n0\nENDSEC\n0\nEOF");
  EXPECT_THAT(warning_codes_of(sound_drawing(parse_dxf(clipped))), ElementsAre("clip_not_applied"));
}

TEST(Exported, CairosColoursNameLayersAndItsBackgroundIsNoShape) {
  const Drawing drawing = sound_drawing(exported_svg(R"svg(
    <path style="stroke:none;fill:rgb(100%,100%,100%)" d="M 0 0 L 20 0 L 20 10 L 0 10 Z M 0 0 "/>
    <circle r="1" fill="rgb(100%, 50.196081%, 0%)"/><circle r="2" fill="#0000FFff"/>
    <circle r="3" fill="rgba(0, 0, 0, 0)"/><circle r="4" fill="#ff000000"/>)svg"));
  ASSERT_EQ(drawing.chains.size(), 2);
  EXPECT_EQ(drawing.chains[0].layer, "#ff8000");
  EXPECT_EQ(drawing.chains[1].layer, "#0000ff");
  EXPECT_EQ(ignored_text(drawing.ignored), "invisible (2), white background (1)");
}

TEST(Exported, FreeCadsPenIsNoWidth) {
  const auto width_mm = [](const std::string& attribute) {
    return sound_drawing(exported_svg("<path d='M0 0H5' stroke='#000000' stroke-width='" +
                                      attribute + "' style='stroke-width:0.35;fill:none'/>"))
        .chains.at(0)
        .width_mm;
  };
  EXPECT_EQ(width_mm("0.35 px"), 0);
  EXPECT_EQ(width_mm("0.35"), 0.35);
}

TEST(Exported, IllustratorsExportAsIsInPoints) {
  const Drawing drawing = sound_drawing(parse_svg(
      "<svg id='Layer_1' data-name='Layer 1' viewBox='0 0 99 99'><path d='M0 0H72'/></svg>"));
  EXPECT_NEAR(drawing.chains.at(0).length_mm(), 25.4, 1e-9);
}

TEST(Exported, ATransformActsAboutItsOriginOrIsRefused) {
  const auto turned_about = [](const std::string& style) {
    return exported_svg("<path d='M0 0H5' transform='rotate(90)' style='" + style + "'/>");
  };
  for (const char* style : {"transform-origin: 10px 5px", "transform-origin: center"}) {
    EXPECT_TRUE(has_pieces(sound_drawing(turned_about(style)).chains.at(0), {{{15, 5}, {15, 0}}}));
  }
  EXPECT_TRUE(
      mentions(refusal_text(turned_about("transform-box:fill-box; transform-origin:50% 50%")),
               {"line 2", "transform-origin"}));
}

TEST(Exported, DecimalCommasInAPathAreRefusedIfALengthShowsThem) {
  EXPECT_TRUE(mentions(
      refusal_text(parse_svg(
          "<svg viewBox='0 0 75 25'><path d='M15,5 7,5 L20,5 7,5' stroke-width='0,03'/></svg>")),
      {"line 1", "decimal commas"}));
}

TEST(Exported, DecimalCommasInAViewBoxAreRefused) {
  EXPECT_TRUE(mentions(
      refusal_text(parse_svg("<svg viewBox='0 0 20,5 10,5'><path d='M0,5 0,5 L5,5 0,5'/></svg>")),
      {"line 1", "viewBox", "decimal points"}));
}

}  // namespace
}  // namespace runnel
