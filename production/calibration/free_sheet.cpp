#include "production/calibration/free_sheet.hpp"

#include "core/sheet.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"

namespace runnel {

Result<void> check_sheet_is_free(const std::string& path, const std::string& output_path,
                                 const std::function<bool(const std::string&)>& is_blank) {
  if (suffix_of(path) != ".csv" || path == output_path || same_file(path, output_path)) {
    return Error{.code = ErrorCode::usage,
                 .file = path,
                 .cause = "the sheet is a CSV file of its own",
                 .remedy = "Give --sheet another name, which ends in .csv."};
  }
  if (!same_file(path, path)) {  // There is none yet.
    return {};
  }
  RUNNEL_TRY(const std::string bytes, read_file(path, max_sheet_bytes));
  if (bytes.empty() || is_blank(bytes)) {
    return {};
  }
  return Error{.code = ErrorCode::cannot_write,
               .file = path,
               .cause = "it is no blank sheet, and may hold measurements",
               .remedy = "Nothing was written. Name another with --sheet, or move this one away."};
}

}  // namespace runnel
