#include "production/printing/print_output.hpp"

#include <fmt/core.h>

#include "core/system/paths.hpp"
#include "job/rjob/rjob.hpp"

namespace runnel {

Result<PrintOutput> PrintOutput::open(const std::string& path) {
  PrintOutput output;
  output.path_ = path;
  output.format_ = find_printer_format(path);
  if (output.is_job() && suffix_of(path) != ".rjob") {
    return Error{.code = ErrorCode::usage,
                 .file = path,
                 .cause = "its suffix names no format for a print",
                 .remedy = fmt::format("End it in {} or .rjob.", written_suffixes())};
  }
  RUNNEL_TRY(output.file_, OutputFile::create(path));
  return output;
}

Result<WrittenPrint> PrintOutput::write(const Job& job, const Progress& progress,
                                        const Approval& approve) {
  const auto& print = std::get<Print>(job.process);
  WrittenPrint written;
  if (is_job()) {
    RUNNEL_TRY(written.facts, write_rjob(job, *file_, progress));
  } else {
    RUNNEL_TRY(written, write_printer_file(*format_, print, *file_, progress));
  }
  if (approve) {
    RUNNEL_CHECK(approve(written.facts));
  }
  RUNNEL_CHECK(file_->commit());
  if (!is_job() && format_->suffix.substr(1) != print.printer.file_format) {
    written.warnings.insert(
        written.warnings.begin(),
        {.code = "foreign_format",
         .place = path_,
         .cause = fmt::format("{} takes .{} files, not {}", print.printer.info.name,
                              print.printer.file_format, format_->suffix)});
  }
  return written;
}

}  // namespace runnel
