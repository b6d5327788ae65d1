#pragma once

#include <functional>
#include <string_view>

#include "core/codec/zip_reader.hpp"
#include "core/progress.hpp"
#include "formats/printer/printer_file.hpp"

// What the readers of printer files share. Nothing in a file is trusted.
namespace runnel {

// Of a member that lists layers or settings.
constexpr std::size_t max_settings_bytes = 50'000'000;

[[nodiscard]] Error damaged_printer_file(std::string place, std::string cause);
[[nodiscard]] std::string layer_place(std::size_t index);

// So many bytes from an offset, or an error that says `place` reaches past the end.
[[nodiscard]] Result<std::string_view> bytes_at(std::string_view file, std::uint64_t offset,
                                                std::uint64_t size, const std::string& place);
// A field of text up to its first zero, fit to be shown.
[[nodiscard]] std::string field_text(std::string_view field);
// The decimal that a 32-bit float stands for: 0.05, not 0.0500000007.
[[nodiscard]] double float_decimal(float value);
// The step between two heights that were stored as 32-bit floats, free of their noise.
[[nodiscard]] double thickness_between_mm(float below_mm, float top_mm, double usual_mm);
// The speed at which one stage takes as long as these two.
[[nodiscard]] double two_stage_speed(double first_mm, double first_speed, double second_mm,
                                     double second_speed);

[[nodiscard]] Result<Screen> checked_screen(double width_px, double height_px, double pitch_x_mm,
                                            double pitch_y_mm);
[[nodiscard]] Result<void> check_layer_count(std::size_t count);

// Masks that `decode` makes, one for each layer.
void attach_masks(Stack& stack, std::function<Result<Mask>(std::size_t layer)> decode);
// The same from one member for each layer. Neighbours with equal bytes share a mask.
[[nodiscard]] Result<void> attach_members(Stack& stack, std::shared_ptr<const ZipReader> zip,
                                          const std::vector<std::string>& names,
                                          std::function<Result<Mask>(std::string_view code)> decode,
                                          const Progress& progress);

// For files whose printer takes this from the header. CHITUBOX's own tables can be a layer short.
void take_bottom_exposure(PrinterFile& file, double exposure_s);
// Checks every layer's values, and sums their thicknesses into heights.
[[nodiscard]] Result<void> finish_stack(Stack& stack);
// For a file with a header and a table. If the table rules, the header names no ramp, so it is
// found from the exposures. If the header rules, a table that says otherwise gets a warning.
void reconcile_with_header(PrinterFile& file, double thickness_mm, double exposure_s);

}  // namespace runnel
