#include "geometry/read/stl.hpp"

#include "core/code_page.hpp"
#include "core/text.hpp"

namespace runnel {
namespace {

bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
         bytes.substr(0, 2).find('\0') != std::string_view::npos;
}

// Many binary files also begin with "solid", but their count and numbers hold control codes.
bool is_text(std::string_view bytes) {
  const std::string start = guessed_utf8(bytes.substr(0, 512));
  const bool plain = std::ranges::none_of(start, [](unsigned char byte) {
    return byte < '\t' || (byte > '\r' && byte < ' ' && byte != '\x1A');
  });
  return plain && (!is_utf16(bytes) || lower_case(trimmed(start)).starts_with("solid"));
}

}  // namespace

Result<Model> parse_stl(std::string_view bytes, const Progress& progress) {
  if (trimmed(bytes).empty()) {
    return Error{.place = "byte 0",
                 .cause = "the file is empty",
                 .remedy = "Export the model again from the CAD program."};
  }
  Model model;
  if (!is_text(bytes)) {
    RUNNEL_TRY(model, parse_binary_stl(bytes, progress));
  } else if (static_cast<unsigned char>(bytes[0]) >= 0x80 || is_utf16(bytes)) {
    RUNNEL_TRY(model, parse_ascii_stl(guessed_utf8(bytes), progress));
  } else {
    RUNNEL_TRY(model, parse_ascii_stl(bytes, progress));
  }
  if (model.mesh.triangles.empty()) {
    return empty_model("triangle 1");
  }
  return model;
}

}  // namespace runnel
