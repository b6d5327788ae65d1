#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/progress.hpp"
#include "geometry/drawing/curves/span.hpp"

// What a reader finds in a file: in millimetres and in place, but neither fitted nor chained.
namespace runnel {

constexpr std::size_t max_drawing_bytes = 500'000'000;
constexpr std::size_t max_drawing_pieces = 4'000'000;
constexpr std::size_t max_drawing_curves = 200'000;  // Béziers, each of which is fitted.

// One entity, or one loop of it. The fields are those of a Chain.
struct Mark {
  CurveSpans spans;  // A line bridges any gap between two.
  bool closed = false;
  std::string layer;
  double width_mm = 0;
  FillRule fill = FillRule::none;
  bool same_shape = false;  // As the mark before it.
  bool hidden = false;      // With its layer, so it is read only if that is asked for.
  bool dashed = false;      // As construction lines are.
  std::string place;
};

[[nodiscard]] Mark transformed(const Mark& mark, const FlatTransform& transform);

struct DrawingUnit {
  enum class Source { file, assumed, given };
  double mm = 1;  // The length of one of the file's units.
  Source source = Source::assumed;
  std::string reason;  // "µm, as $INSUNITS says". Empty if it was given.
};

// Counts things by their kind.
class IgnoredTally {
 public:
  void add(const std::string& what, const std::string& place, std::size_t count = 1);
  [[nodiscard]] std::vector<IgnoredThings> list() const;  // By name.

 private:
  std::map<std::string, IgnoredThings> kinds_;
};

struct Sketch {
  std::string format;  // "ASCII DXF R2010"
  DrawingUnit unit;
  std::string taken;  // Which part of the file this is, if there was a choice.
  bool from_solid = false;
  std::vector<Mark> marks;
  bool layers_are_colours = false;  // The file has no layers, so colours stand in for them.
  bool widths_are_bands = false;    // See Chain::band.
  IgnoredTally ignored;
  std::vector<Warning> warnings;

  void warn_once(Warning warning);  // For each code.
};

// For all readers, a unit that is given overrides the file's.
[[nodiscard]] Result<Sketch> parse_dxf(std::string_view bytes, std::optional<double> unit_mm = {},
                                       const Progress& progress = {});
[[nodiscard]] Result<Sketch> parse_svg(std::string_view bytes, std::optional<double> unit_mm = {},
                                       const Progress& progress = {});
// Columns x and y of a sheet, joined by lines.
[[nodiscard]] Result<Sketch> parse_point_list(std::string_view bytes,
                                              std::optional<double> unit_mm = {});
struct StepOptions;
[[nodiscard]] Result<Sketch> parse_step_drawing(std::string_view bytes, const StepOptions& options,
                                                const Progress& progress = {});

[[nodiscard]] Error too_many_pieces(std::string place);
[[nodiscard]] Warning clip_not_applied(std::string place);

}  // namespace runnel
