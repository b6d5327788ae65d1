#pragma once

#include "geometry/drawing/dxf/records.hpp"
#include "geometry/drawing/sketch.hpp"

namespace runnel {

// All that matters of a line type is whether it has gaps.
enum class DxfLineType { by_layer, by_block, whole, dashed };

struct DxfMark {
  Mark mark;  // In the file's units.
  DxfLineType line_type = DxfLineType::by_layer;
};

// An INSERT, perhaps of rows and columns.
struct DxfInsert {
  std::string block;  // In lower case.
  std::string layer;
  std::string place;
  FlatTransform grid;  // From the frame in which the copies stand in rows.
  Vec2 scale;
  Vec2 spacing;
  int columns = 1;
  int rows = 1;
  DxfLineType line_type = DxfLineType::by_layer;
};

struct DxfBlock {
  std::string place;
  Vec2 base;
  bool external = false;
  std::vector<DxfMark> marks;
  std::vector<DxfInsert> inserts;
  IgnoredTally ignored;
};

struct DxfLayer {
  std::string name;
  bool off = false;
  bool frozen = false;  // Then an INSERT on it is hidden whole, and not just its layer 0.
  bool dashed = false;
};

// Names are looked up in lower case.
struct DxfContent {
  std::vector<DxfBlock> blocks{1};  // The first is model space.
  std::map<std::string, std::size_t> block_numbers;
  std::map<std::string, DxfLayer> layers;
};

// Adds every copy of every mark to the sketch, in its unit.
Result<void> place_dxf_blocks(DxfContent content, Sketch& sketch, const Progress& progress);

}  // namespace runnel
