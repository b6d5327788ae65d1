#include "core/codec/bytes.hpp"
#include "fuzz/target.hpp"
#include "geometry/drawing/chaining.hpp"
#include "geometry/drawing/selection.hpp"

namespace runnel::fuzz {
namespace {

void check_chain(const Chain& chain) {
  insist(!chain.pieces.empty(), "a chain has a piece");
  insist(std::isfinite(chain.length_mm()), "a chain's length is finite");
  insist(std::isfinite(chain.width_mm) && chain.width_mm >= 0, "a chain's width is a length");
  Vec2 at_mm = chain.start_mm();
  for (const DrawnPiece& piece : chain.pieces) {
    insist(std::exchange(at_mm, piece.to_mm) == piece.from_mm, "a chain has no gap");
    insist(piece.from_mm != piece.to_mm, "a piece's ends differ");
  }
  insist(!chain.closed || at_mm == chain.start_mm(), "a closed chain ends at its start");
}

// Fitting is far slower than reading, so it is coarse, and only for small drawings.
Result<void> check_sketch(Result<Sketch> read) {
  constexpr std::size_t most_chained_spans = 100;
  RUNNEL_TRY(Sketch sketch, std::move(read));
  RUNNEL_CHECK(choose_layers(sketch, {}));
  RUNNEL_CHECK(check_drawing_size(sketch));
  std::size_t spans = 0;
  for (const Mark& mark : sketch.marks) {
    spans += mark.spans.size();
  }
  if (spans > most_chained_spans) {
    return {};
  }
  RUNNEL_TRY(const Drawing drawing, chain_sketch(std::move(sketch), {.tolerance_mm = 1e-3}));
  for (const Chain& chain : drawing.chains) {
    check_chain(chain);
  }
  return {};
}

Seeds binary_dxf_seeds() {
  LittleEndianWriter dxf;
  const auto word = [&](int code, std::string_view text) { dxf.u16(code).raw(text).u8(0); };
  const auto real = [&](int code, double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    dxf.u16(code).u32(bits).u32(bits >> 32);
  };
  dxf.raw("AutoCAD Binary DXF\r\n\x1A").u8(0);
  word(0, "SECTION");
  word(2, "ENTITIES");
  word(0, "LWPOLYLINE");
  dxf.u16(90).u32(3).u16(70).u16(1).u16(290).u8(1).u16(310).u8(2).raw("ab");
  for (const Vec2 corner : {Vec2{0, 0}, {10, 0}, {10, 5}}) {
    real(10, corner.x);
    real(20, corner.y);
    real(42, 0.25);
  }
  word(0, "ENDSEC");
  word(0, "EOF");
  return {{"binary", dxf.bytes()}};
}

}  // namespace

FuzzTargets drawing_targets() {
  return {
      {"dxf", [](std::string_view bytes) { return check_sketch(parse_dxf(bytes)); },
       binary_dxf_seeds},
      {"svg", [](std::string_view bytes) { return check_sketch(parse_svg(bytes)); }},
      {"point-list", [](std::string_view bytes) { return check_sketch(parse_point_list(bytes)); }},
  };
}

}  // namespace runnel::fuzz
