#include "geometry/drawing/dxf/blocks.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "geometry/drawing/nested_copies.hpp"

namespace runnel {
namespace {

struct BlockCopy {
  std::size_t block = 0;
  FlatTransform transform;
  const DxfLayer* layer = nullptr;  // What the block's layer 0 becomes.
  bool frozen = false;
  const DxfInsert* outermost = nullptr;
  bool dashed = false;  // What the line type BYBLOCK becomes.
};

// Gives the blocks as parts to count, and takes out the inserts that have nothing to place.
std::vector<NestedPart> resolve_dxf_inserts(DxfContent& content) {
  std::vector<NestedPart> parts;
  for (DxfBlock& block : content.blocks) {
    NestedPart& part = parts.emplace_back(NestedPart{.place = block.place});
    for (const DxfMark& drawn : block.marks) {
      part.pieces += 1;
      part.count(drawn.mark.spans);
    }
    std::erase_if(block.inserts, [&](const DxfInsert& insert) {
      const auto found = content.block_numbers.find(insert.block);
      if (found == content.block_numbers.end() || content.blocks[found->second].external) {
        block.ignored.add("INSERT of a missing or external block", insert.place);
        return true;
      }
      part.uses.push_back({found->second, static_cast<double>(insert.columns) * insert.rows});
      return false;
    });
  }
  return parts;
}

// A layer that the table lacks is shown.
const DxfLayer& dxf_layer_in(DxfContent& content, const BlockCopy& copy, const std::string& name) {
  if (name == "0" && copy.layer) {
    return *copy.layer;
  }
  DxfLayer& layer = content.layers[lower_case(name)];
  layer.name = layer.name.empty() ? name : layer.name;
  return layer;
}

bool is_drawn_dashed(DxfLineType type, const DxfLayer& layer, const BlockCopy& copy) {
  return type == DxfLineType::dashed || (type == DxfLineType::by_layer && layer.dashed) ||
         (type == DxfLineType::by_block && copy.dashed);
}

void add_block_copies(DxfContent& content, const BlockCopy& outer, const DxfInsert& insert,
                      std::vector<BlockCopy>& waiting) {
  const std::size_t number = content.block_numbers.at(insert.block);
  const DxfLayer& layer = dxf_layer_in(content, outer, insert.layer);
  const FlatTransform sized = FlatTransform::scale(insert.scale.x, insert.scale.y) *
                              FlatTransform::shift(-1 * content.blocks[number].base);
  for (int row = 0; row < insert.rows; ++row) {
    for (int column = 0; column < insert.columns; ++column) {
      const Vec2 offset{column * insert.spacing.x, row * insert.spacing.y};
      waiting.push_back(
          {number, outer.transform * insert.grid * FlatTransform::shift(offset) * sized, &layer,
           outer.frozen || layer.frozen, outer.outermost ? outer.outermost : &insert,
           is_drawn_dashed(insert.line_type, layer, outer)});
    }
  }
}

void place_block_marks(DxfContent& content, const BlockCopy& copy, Sketch& sketch) {
  for (const auto& [mark, line_type] : content.blocks[copy.block].marks) {
    const DxfLayer& layer = dxf_layer_in(content, copy, mark.layer);
    Mark& placed = sketch.marks.emplace_back(transformed(mark, copy.transform));
    placed.layer = layer.name;
    placed.dashed = mark.fill == FillRule::none && is_drawn_dashed(line_type, layer, copy);
    // AutoCAD never plots the layer Defpoints.
    placed.hidden =
        copy.frozen || layer.off || layer.frozen || lower_case(layer.name) == "defpoints";
    if (copy.outermost) {
      placed.place += ", inserted at " + copy.outermost->place;
    }
  }
}

}  // namespace

Result<void> place_dxf_blocks(DxfContent content, Sketch& sketch, const Progress& progress) {
  RUNNEL_CHECK(check_nested_copies(resolve_dxf_inserts(content)));
  std::vector<std::size_t> copies(content.blocks.size());
  std::vector<BlockCopy> waiting{
      {.transform = FlatTransform::scale(sketch.unit.mm, sketch.unit.mm)}};
  while (!waiting.empty()) {
    RUNNEL_CHECK(progress.check());
    const BlockCopy copy = waiting.back();
    waiting.pop_back();
    ++copies[copy.block];
    place_block_marks(content, copy, sketch);
    const auto before = std::ssize(waiting);
    for (const DxfInsert& insert : content.blocks[copy.block].inserts) {
      add_block_copies(content, copy, insert, waiting);
    }
    std::reverse(waiting.begin() + before, waiting.end());
  }
  for (std::size_t number = 0; number < copies.size(); ++number) {
    for (const IgnoredThings& things : content.blocks[number].ignored.list()) {
      if (copies[number] > 0) {
        sketch.ignored.add(things.what, things.first_place, things.count * copies[number]);
      }
    }
  }
  return {};
}

}  // namespace runnel
