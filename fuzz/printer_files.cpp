#include "formats/printer/ctb/ctb.hpp"
#include "formats/printer/goo/goo.hpp"
#include "formats/printer/pm4u/pm4u.hpp"
#include "formats/printer/printer_formats.hpp"
#include "formats/printer/sheet_zip/sheet_zip.hpp"
#include "formats/printer/sl1/sl1.hpp"
#include "fuzz/archive.hpp"
#include "fuzz/sample_jobs.hpp"
#include "fuzz/stack_checks.hpp"
#include "fuzz/target.hpp"

namespace runnel::fuzz {
namespace {

// A .goo has 195 kB of previews here, which would soak up nearly every change.
constexpr std::size_t goo_previews_at = 194;
constexpr std::size_t goo_previews_bytes = 195'116;

Result<void> check_printer_file(Result<PrinterFile> read) {
  RUNNEL_TRY(const PrinterFile file, std::move(read));
  return check_stack(file.stack);
}

template <auto read>
Result<void> read_zipped(std::string_view members) {
  return check_printer_file(read(zipped(members), {}));
}

Result<void> read_goo_without_previews(std::string_view bytes) {
  std::string file(bytes);
  if (file.size() > goo_previews_at) {
    file.insert(goo_previews_at, goo_previews_bytes, '\0');
  }
  return check_printer_file(read_goo(std::move(file)));
}

Seeds written_seeds(std::string_view suffix, std::string (*unwrap)(std::string)) {
  Seeds seeds;
  for (const char* printer : {"sim-dlp", "prusa-sl1"}) {
    MemorySink sink;
    sure(find_printer_format(suffix)->write(std::get<Print>(sample_print(printer).process), sink,
                                            {}));
    seeds.push_back({printer, unwrap(sink.bytes())});
  }
  return seeds;
}

Seeds ctb_seeds() {
  Seeds seeds = written_seeds(".ctb", [](std::string file) { return file; });
  seeds.push_back({"version-4", std::string("\x06\x01\xFD\x12\x04") + seeds[0].bytes.substr(5)});
  return seeds;
}

Seeds goo_seeds() {
  return written_seeds(
      ".goo", [](std::string file) { return file.erase(goo_previews_at, goo_previews_bytes); });
}

}  // namespace

FuzzTargets printer_file_targets() {
  return {
      {"ctb",
       [](std::string_view bytes) { return check_printer_file(read_ctb(std::string(bytes))); },
       ctb_seeds},
      {"goo", read_goo_without_previews, goo_seeds},
      {"pm4u", read_zipped<read_pm4u>, [] { return written_seeds(".pm4u", unzipped); }},
      {"sl1", read_zipped<read_sl1>, [] { return written_seeds(".sl1", unzipped); }},
      {"sheet-zip", read_zipped<read_sheet_zip>, [] { return written_seeds(".zip", unzipped); }},
  };
}

}  // namespace runnel::fuzz
