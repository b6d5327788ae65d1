#pragma once

#include "production/calibration/prints.hpp"
#include "production/printing/print_output.hpp"

// The steps that all test prints share.
namespace runnel {

// A print with no stack yet.
[[nodiscard]] Result<Print> test_profiles(const TestPrintRequest& request,
                                          std::vector<Warning>& warnings);
[[nodiscard]] Result<TestPrintReport> write_test_print(Print print, PrintOutput& output,
                                                       TestPrintReport report,
                                                       const std::string& name,
                                                       const Progress& progress);
[[nodiscard]] Json test_print_json(const TestPrintReport& report, const Json& own);

[[nodiscard]] std::string sheet_beside(const std::string& print_path);
// To be committed once the print is written. It replaces only a sheet that is still blank.
[[nodiscard]] Result<std::unique_ptr<OutputFile>> drafted_sheet(const std::string& path,
                                                                std::string_view blank,
                                                                const std::string& print_path);

}  // namespace runnel
