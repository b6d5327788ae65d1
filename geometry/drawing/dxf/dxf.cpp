#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "core/code_page.hpp"
#include "core/text.hpp"
#include "geometry/drawing/dxf/blocks.hpp"
#include "geometry/drawing/dxf/entities.hpp"
#include "geometry/drawing/dxf/header.hpp"

namespace runnel {
namespace {

// Small exporters name AutoCAD's line types without defining them.
bool is_usual_dashed_type(std::string_view name) {
  constexpr std::array<std::string_view, 7> stems{"dash",    "dot",    "hidden", "center",
                                                  "phantom", "divide", "border"};
  return std::ranges::any_of(stems, [&](std::string_view stem) { return name.starts_with(stem); });
}

class DxfParser {
 public:
  DxfParser(std::string_view bytes, std::optional<double> unit_mm)
      : reader_(bytes),
        kind_(is_binary_dxf(bytes) ? "binary DXF" : "ASCII DXF"),
        given_mm_(unit_mm) {
    sketch_.widths_are_bands = true;
    adopt_header({});
  }

  Result<Sketch> parse(const Progress& progress) && {
    DxfRecord record;
    for (std::size_t count = 0;; ++count) {
      RUNNEL_TRY(const bool more, reader_.next(record));
      if (!more) {
        break;
      }
      if (count % 1024 == 0) {
        RUNNEL_CHECK(progress.reach("reading", reader_.share_read()));
      }
      RUNNEL_CHECK(take(record));
    }
    if (!entities_seen_ || section_ == "entities" || section_ == "blocks") {
      return Error{.place = reader_.place(),
                   .cause = entities_seen_ ? "the file is cut short, in the middle of its entities"
                                           : "the file ends before any ENTITIES section",
                   .remedy = "Copy or export it again."};
    }
    RUNNEL_CHECK(place_dxf_blocks(std::move(content_), sketch_, progress));
    warn_of_unread_shapes();
    return std::move(sketch_);
  }

 private:
  void adopt_header(DxfHeader header) {
    header_ = std::move(header);
    sketch_.format = kind_ + (header_.release.empty() ? "" : " " + header_.release);
    sketch_.unit = given_mm_ ? DrawingUnit{*given_mm_, DrawingUnit::Source::given} : header_.unit;
  }

  Result<void> take(DxfRecord& record) {
    if (polyline_ && record.type == "VERTEX") {
      RUNNEL_CHECK(reader_.check_numbers(record));
      add_dxf_vertex(*polyline_, record);
      return count_pieces(1, record.place);
    }
    if (polyline_) {
      RUNNEL_CHECK(take_entity(*polyline_));
      polyline_.reset();
    }
    if (record.type == "SECTION" || record.type == "ENDSEC") {
      section_ = record.type == "SECTION" ? lower_case(record.text(2)) : "";
      entities_seen_ = entities_seen_ || section_ == "entities";
      block_ = 0;
      if (section_ == "header") {
        adopt_header(read_dxf_header(record));
      }
    } else if (section_ == "tables") {
      take_table_entry(record);
    } else if (record.type == "SPATIAL_FILTER") {
      sketch_.warn_once(clip_not_applied(record.place));
    } else if (section_ == "blocks" && record.type == "BLOCK") {
      return begin_block(record);
    } else if (record.type == "POLYLINE") {
      polyline_ = std::move(record);
      record = {};
    } else if (section_ == "entities" || section_ == "blocks") {
      return take_entity(record);
    }
    return {};
  }

  void take_table_entry(const DxfRecord& entry) {
    if (entry.type == "LAYER") {
      const std::string name = header_.decoded(entry.text(2));
      content_.layers[lower_case(name)] = {.name = name,
                                           .off = entry.whole(62) < 0,
                                           .frozen = (entry.whole(70) & 1) != 0,
                                           .dashed = line_type_of(entry) == DxfLineType::dashed};
    } else if (entry.type == "LTYPE") {
      has_gaps_[lower_case(entry.text(2))] = std::ranges::any_of(
          entry.tags, [](const DxfTag& tag) { return tag.code == 49 && tag.number < 0; });
    }
  }

  [[nodiscard]] DxfLineType line_type_of(const DxfRecord& record) const {
    const std::string name = lower_case(record.text(6));
    if (name.empty() || name == "bylayer" || name == "byblock") {
      return name == "byblock" ? DxfLineType::by_block : DxfLineType::by_layer;
    }
    const auto defined = has_gaps_.find(name);
    const bool dashed = defined == has_gaps_.end() ? is_usual_dashed_type(name) : defined->second;
    return dashed ? DxfLineType::dashed : DxfLineType::whole;
  }

  Result<void> begin_block(const DxfRecord& record) {
    RUNNEL_CHECK(reader_.check_numbers(record));
    const std::string name = header_.decoded(record.text(2));
    block_ = content_.blocks.size();
    content_.block_numbers[lower_case(name)] = block_;
    content_.blocks.push_back({.place = fmt::format("block \"{}\" at {}", name, record.place),
                               .base = record.point(10),
                               .external = (record.whole(70) & 4) != 0});
    return count_pieces(1, record.place);
  }

  // Empty if the entity is to be read.
  static std::string why_ignored(const DxfRecord& entity) {
    if (entity.whole(67) == 1) {
      return "in paper space";
    }
    if (!is_drawn_dxf_type(entity.type) && entity.type != "INSERT") {
      return entity.type;
    }
    if (entity.type == "POLYLINE" && (entity.whole(70) & (16 | 64)) != 0) {
      return "MESH";
    }
    if (entity.whole(60) == 1) {
      return "invisible";
    }
    return dxf_plane(entity) ? "" : "tilted out of the XY plane";
  }

  Result<void> take_entity(DxfRecord& entity) {
    if (entity.type == "SEQEND" || entity.type == "ENDBLK") {
      return {};
    }
    entity.type = entity.type == "MINSERT" ? "INSERT" : entity.type;
    DxfBlock& block = content_.blocks[block_];
    if (const std::string why = why_ignored(entity); !why.empty()) {
      block.ignored.add(why, entity.place);
      return {};
    }
    RUNNEL_CHECK(reader_.check_numbers(entity));
    const std::string layer = entity.text(8).empty() ? "0" : header_.decoded(entity.text(8));
    if (entity.type == "INSERT") {
      block.inserts.push_back({.block = lower_case(header_.decoded(entity.text(2))),
                               .layer = layer,
                               .place = entity.place,
                               .grid = *dxf_plane(entity) * FlatTransform::shift(entity.point(10)) *
                                       FlatTransform::turn(entity.number(50)),
                               .scale = {entity.number(41, 1), entity.number(42, 1)},
                               .spacing = {entity.number(44), entity.number(45)},
                               .columns = std::max(entity.whole(70), 1),
                               .rows = std::max(entity.whole(71), 1),
                               .line_type = line_type_of(entity)});
      return count_pieces(1, entity.place);
    }
    Result<std::vector<Mark>> marks = dxf_marks(entity, sketch_);
    if (!marks) {
      Error& error = marks.error();
      error.place = entity.place;
      error.remedy = error.remedy.empty() ? export_dxf_again : error.remedy;
      return error;
    }
    for (Mark& mark : *marks) {
      RUNNEL_CHECK(
          count_pieces(entity.type == "POLYLINE" ? 1 : 1 + mark.spans.size(), entity.place));
      mark.layer = layer;
      mark.place = entity.place;
      block.marks.push_back({std::move(mark), line_type_of(entity)});
    }
    return {};
  }

  Result<void> count_pieces(std::size_t count, const std::string& place) {
    pieces_ += count;
    if (pieces_ > max_drawing_pieces) {
      return too_many_pieces(place);
    }
    return {};
  }

  // Text and dimensions are only listed, but these could be channels.
  void warn_of_unread_shapes() {
    std::vector<std::string> kinds;
    std::string place;
    for (const auto& [what, count, first_place] : sketch_.ignored.list()) {
      for (const char* start : {"REGION", "3D", "BODY", "MESH", "MLINE", "MPOLYGON", "HELIX",
                                "ACAD_PROXY", "INSERT", "tilted"}) {
        if (what.starts_with(start)) {
          kinds.push_back(fmt::format("{} ({})", what, count));
          place = place.empty() ? first_place : place;
        }
      }
    }
    if (!kinds.empty()) {
      sketch_.warnings.push_back(
          {.code = "shapes_not_read",
           .place = place,
           .cause = "some shapes were not read: " + joined(kinds, ", "),
           .remedy = "If they are channels, explode them into lines and arcs in the XY plane."});
    }
  }

  DxfRecordReader reader_;
  std::string kind_;
  std::optional<double> given_mm_;
  DxfHeader header_;
  DxfContent content_;
  std::map<std::string, bool> has_gaps_;  // For each line type, in lower case.
  Sketch sketch_;
  std::string section_;
  bool entities_seen_ = false;
  std::size_t block_ = 0;
  std::size_t pieces_ = 0;
  std::optional<DxfRecord> polyline_;  // Waiting for its vertices.
};

}  // namespace

Result<Sketch> parse_dxf(std::string_view bytes, std::optional<double> unit_mm,
                         const Progress& progress) {
  if (bytes.starts_with("AC10")) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "this is a DWG file, whatever its name",
                 .remedy = "Save it as DXF in the CAD program."};
  }
  if (is_binary_dxf(bytes)) {
    return DxfParser(bytes, unit_mm).parse(progress);
  }
  const std::string text = guessed_utf8(bytes);
  if (trimmed(text).empty()) {
    return Error{.cause = "the file is empty", .remedy = export_dxf_again};
  }
  return DxfParser(text, unit_mm).parse(progress);
}

}  // namespace runnel
