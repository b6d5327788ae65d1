#include "production/calibration/test_print.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/log.hpp"
#include "core/sheet.hpp"
#include "core/system/paths.hpp"
#include "job/print_program.hpp"
#include "machines/catalogue.hpp"
#include "machines/resin_light.hpp"
#include "production/calibration/free_sheet.hpp"
#include "production/notices.hpp"
#include "slicer/calibration/membrane_sheet.hpp"
#include "slicer/calibration/test_piece.hpp"

namespace runnel {

Result<Print> test_profiles(const TestPrintRequest& request, std::vector<Warning>& warnings) {
  Print print;
  RUNNEL_TRY(print.printer, load_printer(request.printer));
  RUNNEL_TRY(const Resin resin, load_resin(request.resin.value_or("reference-clear")));
  RUNNEL_TRY(print.resin, resin_on(resin, print.printer, warnings));
  if (request.bottom_exposure_s) {
    RUNNEL_TRY(print.resin.bottom_exposure_s,
               test_exposure_s(*request.bottom_exposure_s, "--bottom-exposure"));
  }
  warn_of_assumed_values({print.printer.info}, warnings);
  if (request.resin) {
    warn_of_assumed_values({resin.info}, warnings);
  } else {
    warnings.push_back(
        {.code = "resin_assumed",
         .cause = "no resin was named, so the test starts from the times of reference-clear",
         .remedy = "If it does not stand or stick, raise --exposure or --bottom-exposure."});
  }
  return print;
}

Result<TestPrintReport> write_test_print(Print print, PrintOutput& output, TestPrintReport report,
                                         const std::string& name, const Progress& progress) {
  Job job{.name = name, .program = print_program(print.stack)};
  job.process = std::move(print);
  RUNNEL_TRY(WrittenPrint written, in_file(report.output_path, output.write(job, progress)));
  log_info(fmt::format("wrote the {} test to {}", name, report.output_path));
  report.summary = summarise_print(std::get<Print>(job.process), std::move(written.facts));
  std::ranges::move(written.warnings, std::back_inserter(report.warnings));
  return report;
}

Json test_print_json(const TestPrintReport& report, const Json& own) {
  Json json{{"output", report.output_path}};
  json.update(own);
  json.update(json_of(report.summary));
  return json;
}

std::string sheet_beside(const std::string& print_path) {
  return print_path.substr(0, print_path.size() - suffix_of(print_path).size()) + ".csv";
}

Result<std::unique_ptr<OutputFile>> drafted_sheet(const std::string& path, std::string_view blank,
                                                  const std::string& print_path) {
  const auto is_blank = [&](const std::string& bytes) { return is_blank_sheet(bytes, blank); };
  RUNNEL_CHECK(check_sheet_is_free(path, print_path, is_blank));
  RUNNEL_TRY(auto sheet, OutputFile::create(path));
  RUNNEL_CHECK(sheet->write(blank));
  return sheet;
}

}  // namespace runnel
