#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/system/output_file.hpp"
#include "formats/printer/printer_formats.hpp"

namespace runnel {

// Where a print goes: a printer file or a job file, as the path's suffix says.
class PrintOutput {
 public:
  // Sees what the masks came to, and may still refuse the print.
  using Approval = std::function<Result<void>(const StackFacts&)>;

  // Call it before any work: it refuses an unknown suffix, and a place that cannot be written.
  [[nodiscard]] static Result<PrintOutput> open(const std::string& path);

  // Only a job file keeps the job's inputs, settings and program.
  [[nodiscard]] bool is_job() const { return format_ == nullptr; }
  // What the format holds. Whether the printer obeys it is for its profile to say.
  [[nodiscard]] bool holds_layer_settings() const {
    return is_job() || format_->holds_layer_settings;
  }
  [[nodiscard]] bool holds_repeat_exposures() const {
    return is_job() || format_->holds_repeat_exposures;
  }

  // Once only, for a job whose process is a Print. After a refusal an older file stays as it was.
  [[nodiscard]] Result<WrittenPrint> write(const Job& job, const Progress& progress = {},
                                           const Approval& approve = {});

 private:
  PrintOutput() = default;

  std::string path_;
  const PrinterFormat* format_ = nullptr;
  std::unique_ptr<OutputFile> file_;
};

}  // namespace runnel
