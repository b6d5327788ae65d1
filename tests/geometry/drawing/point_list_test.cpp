#include "tests/geometry/drawing/chains.hpp"

namespace runnel {
namespace {

TEST(PointList, ReadsTheSameHoweverItIsSaved) {
  for (const std::string& file : std::vector<std::string>{
           "x_mm,y_mm\n0,0\n0.5,0\n1.5,0\n1.5,2.25\n", "0,0\n1.5,0\n1.5,2.25",
           "0, 0\n1.5, 0\n1.5, 2.25", "# points\n0 0 7\n1.5 0 7\n1.5 2.25 7\n",
           "0;0\r\n1,5;0\r\n1,5;2,25\r\n", "x,y\r\r\n0,0\r\r\n1.5,0\r\r\n1.5,2.25\r\r\n",
           "\xEF\xBB\xBFNo;Y (µm);X (µm)\n1;0;0\n2;0;1500\n3;2250;1500\n",
           "0,0,\n1.5,0,\n1.5,2.25,\n", "0 0 \n1.5 0 \n1.5 2.25 \n", "0;0;;\n1,5;0;;\n1,5;2,25;;\n",
           "x,y,path\n0,0,1\n,,\n1.5,0,1\n1.5,2.25,1\n", "x,y,path\n0,0,1\n1.5,0,\n1.5,2.25,1\n",
           as_utf16("X\tY\n0\t0\n1.5\t0\n1.5\t2.25\n")}) {
    EXPECT_TRUE(has_pieces(sound_drawing(parse_point_list(file)).chains.at(0),
                           {{{0, 0}, {1.5, 0}}, {{1.5, 0}, {1.5, 2.25}}}))
        << file;
  }
}

TEST(PointList, SaysWhereItsUnitCameFrom) {
  using Source = DrawingUnit::Source;
  EXPECT_EQ(must(parse_point_list("x_mm,y_mm\n0,0\n1,1\n")).unit.source, Source::file);
  EXPECT_EQ(must(parse_point_list("x,y\n0,0\n1,1\n")).unit.source, Source::assumed);
  EXPECT_TRUE(spans_box(sound_drawing(parse_point_list("x_um,y_um\n0,0\n1,2\n", 25.4)).chains.at(0),
                        {0, 0}, {25.4, 50.8}));
}

TEST(PointList, AnEmptyLineOrAPathNumberStartsAnotherChain) {
  for (const char* file : {"x,y\n0,0\n1,0\n\n0,1\n1,1\n1,2\n0,1\n",
                           "path,x,y\n1,0,0\n1,1,0\n2,0,1\n2,1,1\n2,1,2\n2,0,1\n"}) {
    const Drawing drawing = sound_drawing(parse_point_list(file));
    ASSERT_EQ(drawing.chains.size(), 2);
    EXPECT_FALSE(drawing.chains[0].closed);
    EXPECT_EQ(drawing.chains[1].signed_area_mm2(), 0.5);
  }
  EXPECT_TRUE(
      mentions(describe(must(parse_point_list("x,y\n0,0\n1,0\n\n2,0\n3,0\n")).warnings.at(0)),
               {"line 5", "another chain"}));
  EXPECT_EQ(must(parse_point_list("path,x,y\n1,0,0\n1,1,0\n\n2,2,0\n2,3,0\n")).warnings.size(), 0);
  // Only each path's first point is numbered.
  EXPECT_TRUE(mentions(
      describe(must(parse_point_list("path,x,y\n1,0,0\n,1,0\n\n,2,0\n,3,0\n")).warnings.at(0)),
      {"line 5", "another chain"}));
}

TEST(PointList, AFaultyColumnOfPathsDoesNotJoinThem) {
  EXPECT_TRUE(
      mentions(refusal_text(parse_point_list("path,x,y\nin,0,0\nin,1,0\nout,0,1\nout,1,1\n")),
               {"line 2", "path", "not a number"}));
  EXPECT_TRUE(mentions(refusal_text(parse_point_list("channel,path,x,y\n1,1,0,0\n1,1,1,0\n")),
                       {"columns 1 and 2"}));
}

TEST(PointList, WarnsOfAThirdColumnThatVaries) {
  EXPECT_EQ(must(parse_point_list("1,0,0\n2,10,0\n3,10,5\n")).warnings.at(0).code, "not_flat");
  EXPECT_EQ(must(parse_point_list("0,0,7\n10,0,7\n")).warnings.size(), 0);
}

TEST(PointList, NamesWhatIsWrong) {
  const auto refused = [](const char* file) {
    return refusal_text(chained(parse_point_list(file)));
  };
  EXPECT_TRUE(mentions(refused("0,0\n1,1\n2,nan\n"), {"line 3", "not a number"}));
  EXPECT_TRUE(mentions(refused("x,y\n0,0\n1,\n"), {"line 3", "lacks"}));
  EXPECT_TRUE(mentions(refused("x,y\n0,0\n\n1,1\n2,2\n"), {"line 2", "stands alone"}));
  for (const char* file : {"x,y\n0,0\n1,0\n#DIV/0!,2\n3,0\n4,0\n", "x;y\n0;0\n1;0\n#NV;#NV\n",
                           "0,0\n1,0\n2,0\n#NAME?,1\n"}) {
    EXPECT_TRUE(mentions(refused(file), {"line 4", "not a number"})) << file;
  }
  EXPECT_TRUE(mentions(refused("x_um;y_um\n0;0\n1,500;0\n"), {"line 3", "x_um is \"1,500\""}));
  EXPECT_TRUE(mentions(refused("0,5,1,5\n"), {"4 columns"}));
  EXPECT_TRUE(mentions(refused("x_mm,y_mm,z_mm,b_deg,c_deg\n0,0,0,0,0\n"), {"machine's axes"}));
  EXPECT_TRUE(mentions(refused("x,y\n1,1\n"), {"no line"}));
  EXPECT_TRUE(mentions(refused(""), {"empty"}));
}

}  // namespace
}  // namespace runnel
