#include "production/output_suffix.hpp"

#include <algorithm>

#include "core/system/paths.hpp"
#include "core/text.hpp"

namespace runnel {

Result<void> check_output_suffix(const std::string& path, const std::string& what,
                                 const std::vector<std::string>& suffixes) {
  if (path.empty() || std::ranges::count(suffixes, suffix_of(path)) > 0) {
    return {};
  }
  return Error{.code = ErrorCode::usage,
               .file = path,
               .cause = "its suffix names no format for " + what,
               .remedy = "End it in " + joined(suffixes, " or ") + "."};
}

Result<void> check_picture_suffix(const std::string& path) {
  return check_output_suffix(path, "a picture", {".png"});
}

Result<void> check_report_suffix(const std::string& path) {
  return suffix_of(path) == ".htm" ? Result<void>()
                                   : check_output_suffix(path, "a report", {".html"});
}

}  // namespace runnel
