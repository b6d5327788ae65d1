#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "formats/printer/printer_file.hpp"
#include "production/cutting/cut_summary.hpp"
#include "production/cutting/drawing_summary.hpp"
#include "production/files/lathe_files.hpp"
#include "production/printing/model_summary.hpp"
#include "production/printing/print_summary.hpp"

namespace runnel {

struct InspectRequest {
  std::string path;
  std::optional<std::string> units;  // Of a model or a drawing.
  std::string picture_path;          // Empty for none, like the mask's.
  std::string mask_path;
  std::optional<std::size_t> layer;  // From 1. Without it, the one with the longest outline.
  FlowOptions flow;                  // Through a model's channels.
  double largest_channel_mm = default_largest_channel_mm;
  DrawingOptions drawing;   // Its units are those above.
  bool as_drawing = false;  // Even if it is a STEP file with a solid.
  LatheFileOptions lathe_file;
};

// Where a job file came from.
struct JobOrigin {
  std::string name;
  std::string sha256;
  std::vector<JobInput> inputs;
  std::map<std::string, std::string> settings;
};

// What a printer file says of itself, and its masks as it stores them.
struct PrinterFileFacts {
  PrinterFileHeader header;
  int columns = 0;
  int rows = 0;
  PixelBox lit;
};

struct Inspection {
  std::string path;
  std::optional<JobOrigin> origin;
  std::optional<PrinterFileFacts> printer_file;
  std::variant<ModelSummary, PrintSummary, CutSummary, DrawingSummary, LatheFileSummary> content;
  std::optional<std::size_t> layer;  // The one that was asked for or drawn, from 1.
  std::string picture_path;
  std::string mask_path;
  std::vector<Warning> warnings;
};

[[nodiscard]] Result<Inspection> inspect(const InspectRequest& request,
                                         const Progress& progress = {});
[[nodiscard]] Json json_of(const Inspection& inspection);

}  // namespace runnel
