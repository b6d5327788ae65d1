#include <algorithm>
#include <limits>

#include "core/codec/bytes.hpp"
#include "geometry/read/model.hpp"
#include "tests/support/results.hpp"
#include "tests/support/shapes.hpp"

namespace runnel {
namespace {

std::string everywhere(const std::string& text, char from, const std::string& to) {
  std::string changed;
  for (const char letter : text) {
    changed += letter == from ? to : std::string(1, letter);
  }
  return changed;
}

std::string with_count(std::string stl, std::uint32_t count) {
  return stl.replace(80, 4, LittleEndianWriter().u32(count).bytes());
}

void expect_the_ell(const std::string& bytes, std::size_t warnings = 0) {
  const Model model = must(parse_stl(bytes));
  EXPECT_EQ(facets_of(model.mesh), ell());
  EXPECT_EQ(model.mesh.vertices.size(), 12);
  EXPECT_EQ(model.warnings.size(), warnings);
}

TEST(Stl, BinaryAsProgramsWriteIt) {
  const std::string clean = binary_stl(ell());
  expect_the_ell(clean);
  expect_the_ell(std::string(clean).replace(0, 80, "solid part" + std::string(70, ' ')));
  expect_the_ell(clean + "\r\n");
  expect_the_ell(clean + std::string(150, 'x'));
  expect_the_ell(clean + std::string(100, '\0'));
  for (const std::uint32_t count : {0U, 7U, 21U, 0xFFFF'FFFFU}) {
    expect_the_ell(with_count(clean, count), 1);
  }
}

TEST(Stl, AsciiAsProgramsWriteIt) {
  const std::string clean = ascii_stl(ell());
  std::string capitals = clean;
  std::ranges::transform(clean, capitals.begin(), ::toupper);
  std::string utf16 = "\xFF\xFE";
  for (const char letter : clean) {
    utf16 += {letter, '\0'};
  }
  for (const std::string& text :
       {clean, capitals, utf16, utf16.substr(2), "\xEF\xBB\xBF" + clean, "\n\n" + clean + "\x1A",
        everywhere(clean, '\n', "\r\n"), everywhere(clean, '\n', "\r"),
        everywhere(clean, '\n', " "), everywhere(clean, ' ', "\t"), everywhere(clean, '.', ","),
        replaced(clean, "solid part", "solid my facet vertex é"),
        replaced(clean, "normal 0 0 0", "normal nan -1.#IND 7"),
        replaced(clean, "vertex 12 0 0", "vertex +1.2E+01 -0 0."),
        replaced(clean, "endfacet\n", "endfacet\nendsolid a\nsolid b\n")}) {
    expect_the_ell(text);
  }
}

TEST(Stl, AsciiAndBinaryGiveTheSameNumbers) {
  const Facets facets = ball({0.1, 70.3, -5}, 1.7);
  EXPECT_EQ(must(parse_stl(ascii_stl(facets))).mesh.vertices,
            must(parse_stl(binary_stl(facets))).mesh.vertices);
}

TEST(Stl, ALargeFileIsWeldedAsIfInOneGo) {
  Facets facets = ball({0.1, 70.3, -5}, 1.7, 120);
  ASSERT_GT(facets.size(), 50'000);
  std::reverse(facets.begin() + 10'000, facets.end() - 10'000);
  const Mesh mesh = must(parse_stl(binary_stl(facets))).mesh;
  const Mesh plain = must(parse_stl(ascii_stl(facets))).mesh;
  EXPECT_EQ(mesh.vertices.size(), facets.size() / 2 + 2);  // Euler's formula
  EXPECT_TRUE(mesh.vertices == plain.vertices);
  EXPECT_TRUE(mesh.triangles == plain.triangles);

  facets[49'999][0].x = facets[29'999][2].z = std::numeric_limits<double>::infinity();
  EXPECT_TRUE(mentions(refusal_text(parse_stl(binary_stl(facets))), {"triangle 30000"}));
}

TEST(Stl, AFileCutShortAnywhereIsRefused) {
  const std::string binary = binary_stl(ell()).replace(0, 5, "solid");
  for (std::size_t size = 1; size < binary.size(); ++size) {
    EXPECT_FALSE(parse_stl(binary.substr(0, size))) << size;
  }
  EXPECT_TRUE(mentions(refusal_text(parse_stl(binary.substr(0, 84 + 150))),
                       {"byte 234", "cut short", "triangle 4 of 20"}));
  const std::string ascii = ascii_stl(ell());
  for (std::size_t size = 5; size < ascii.rfind("endsolid"); ++size) {
    EXPECT_TRUE(mentions(refusal_text(parse_stl(ascii.substr(0, size))), {"line", "cut short"}));
  }
}

TEST(Stl, EmptyModelsAreRefused) {
  const Vec3 point{1, 2, 3};
  for (const std::string& bytes : {std::string(), std::string(" \n"), binary_stl({}), ascii_stl({}),
                                   binary_stl({{point, point, point}})}) {
    EXPECT_TRUE(mentions(refusal_text(parse_stl(bytes)), {"empty"}));
  }
  EXPECT_TRUE(mentions(refusal_text(parse_stl("<html>Not found</html>")), {"no STL"}));
}

TEST(Stl, NanAndInfinityNameTheirTriangle) {
  for (const double bad : {std::nan(""), HUGE_VAL, -1e30}) {
    Facets facets = ell();
    facets[6][1].y = bad;
    EXPECT_TRUE(mentions(refusal_text(parse_stl(binary_stl(facets))), {"triangle 7:", "NaN"}));
    EXPECT_TRUE(
        mentions(refusal_text(parse_stl(ascii_stl(facets))), {"line 47, triangle 7:", "NaN"}));
  }
}

TEST(Mesh, VolumeAndClosedness) {
  EXPECT_DOUBLE_EQ(signed_volume_mm3(mesh_of(moved(ell(), {1e4, 0, 0}))), 16);
  EXPECT_DOUBLE_EQ(signed_volume_mm3(mesh_of(inside_out(ell()))), -16);
  Facets facets = ball({}, 1, 40);
  EXPECT_EQ(mesh_of(facets).vertices.size(), 2 + 39 * 80);
  EXPECT_TRUE(is_closed(mesh_of(facets)));
  std::swap(facets.back()[0], facets.back()[1]);
  EXPECT_FALSE(is_closed(mesh_of(facets)));
  facets.pop_back();
  EXPECT_FALSE(is_closed(mesh_of(facets)));
}

}  // namespace
}  // namespace runnel
