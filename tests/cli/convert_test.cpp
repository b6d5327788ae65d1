#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/json_fields.hpp"
#include "formats/printer/printer_formats.hpp"
#include "machines/catalogue.hpp"
#include "tests/support/bitmaps.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"
#include "tests/support/shapes.hpp"

namespace runnel {
namespace {

Json reply_to(const std::string& arguments, const Scratch& scratch) {
  const Finished finished = run_runnel(arguments + " --json", scratch);
  EXPECT_EQ(finished.status, 0) << arguments << "\n" << finished.err;
  return parse_json(finished.out);
}

Json slice_ell(const std::string& printer, const std::string& output, const Scratch& scratch) {
  scratch.write("ell.stl", binary_stl(ell()));
  return reply_to(fmt::format("slice ell.stl --resin reference-clear --layer 50 --orient keep "
                              "--printer {} -o {}",
                              printer, output),
                  scratch);
}

// A built-in printer whose screen is only just larger than the L.
std::string write_small_printer(const std::string& name, const Scratch& scratch) {
  scratch.write(name + ".toml", small_printer(name, 900, 420).info.toml);
  return name + ".toml";
}

// Reads files without Runnel. For each it prints the volume, and the corner of the first mask's
// box that the L leaves dark, with the direction of its long leg. Unmirrored that is the top right.
constexpr const char* ell_reader = R"py(
import io, json, sys, zipfile
from xml.etree import ElementTree
import numpy as np
from PIL import Image
sys.path.insert(0, sys.argv[1])

def masks_and_voxels(name, pixel_mm2):
    if not name.endswith((".zip", ".nanodlp")):
        import maskfile
        stack = maskfile.open_stack(name)
        stack.check()
        assert not stack.warnings, stack.warnings
        area = stack.pixel_mm[0] * stack.pixel_mm[1]
        return [(stack.image(i), layer.thickness_mm * area) for i, layer in enumerate(stack.layers)]
    archive = zipfile.ZipFile(name)
    def mask(member):
        pixels = np.asarray(Image.open(io.BytesIO(archive.read(member))))
        return pixels.reshape(len(pixels), -1)
    if name.endswith(".nanodlp"):
        options = json.loads(archive.read("options.json"))
        voxel = options["XPixelSize"] * options["YPixelSize"] * options["Thickness"] / 1000
        count = json.loads(archive.read("plate.json"))["LayersCount"]
        return [(mask(f"{i + 1}.png"), voxel) for i in range(count)]
    if name.endswith(".byu.zip"):
        return [(mask("slices/" + layer["Image settings list"][0]["Image file"]),
                 pixel_mm2 * layer["Position settings"]["Layer thickness (um)"] / 1000)
                for layer in json.loads(archive.read("print_settings.json"))["Layers"]]
    sheet = ElementTree.fromstring(archive.read("sheet.xml"))
    area = float(sheet.find("screen").get("pitch_x_um")) * float(sheet.find("screen").get("pitch_y_um"))
    return [(mask(layer.get("mask")), float(layer.get("thickness_mm")) * area / 1e6)
            for layer in sheet.iter("layer")]

found = {}
for name in sys.argv[3:]:
    layers = masks_and_voxels(name, float(sys.argv[2]))
    rows, columns = np.nonzero(layers[0][0])
    box = layers[0][0][rows.min() + 2 : rows.max() - 1, columns.min() + 2 : columns.max() - 1]
    dark = [f"{y} {x}" for y, row in (("top", 0), ("bottom", -1))
            for x, column in (("left", 0), ("right", -1)) if not box[row, column]]
    found[name] = {"shape": " ".join(["tall" if len(box) > len(box[0]) else "wide", *dark]),
                   "volume_mm3": sum(int(mask.sum()) / 255 * voxel for mask, voxel in layers)}
print(json.dumps(found))
)py";

void expect_ells(const std::vector<std::string>& names, const std::string& printer,
                 const std::string& shape, const Scratch& scratch) {
  const Screen screen = must(load_printer(printer)).screen;
  std::vector<std::string> arguments{"/usr/bin/python3", "-c", ell_reader, shared_path("tools"),
                                     fmt::format("{}", screen.pixel_area_mm2())};
  arguments.insert(arguments.end(), names.begin(), names.end());
  const Finished read = run_program(arguments, scratch);
  ASSERT_EQ(read.status, 0) << read.err;
  const Json found = parse_json(read.out);
  for (const std::string& name : names) {
    EXPECT_EQ(found.at(name).at("shape"), shape) << name;
    EXPECT_NEAR(found.at(name).at("volume_mm3").get<double>(), 16, 0.08) << name;
  }
}

// Without ../shared, the files that only its reader knows are judged as converted into our ZIP.
void expect_ell_in_every_format(const std::string& printer, const std::string& shape) {
  const Scratch scratch;
  const std::string profile = write_small_printer(printer, scratch);
  std::vector<std::string> names;
  for (const PrinterFormat& format : printer_formats()) {
    const std::string name = fmt::format("ell{}", format.suffix);
    slice_ell(profile, name, scratch);
    if (format.read != nullptr) {
      names.push_back(name + "-again.zip");
      reply_to(fmt::format("convert {} -o {}", name, names.back()), scratch);
    }
    if (format.read == nullptr || !shared_path("tools/maskfile.py").empty()) {
      names.push_back(name);
    }
  }
  expect_ells(names, printer, shape, scratch);
}

TEST(EllInEveryFormat, OnSquarePixels) {
  expect_ell_in_every_format("sim-dlp", "wide top right");
}

TEST(EllInEveryFormat, MirroredOnOblongPixels) {
  expect_ell_in_every_format("elegoo-saturn-4-ultra-16k", "wide top left");
}

TEST(EllInEveryFormat, UprightForPrusaAndPackedForNanoDlp) {
  const Scratch scratch;
  slice_ell(write_small_printer("concepts3d-athena-8k", scratch), "ell.nanodlp", scratch);
  expect_ells({"ell.nanodlp"}, "concepts3d-athena-8k", "wide top left", scratch);
  REQUIRE_SHARED("tools/maskfile.py");
  slice_ell("prusa-sl1s-speed", "ell.sl1s", scratch);
  // PrusaSlicer's own file is the same way round.
  expect_ells({"ell.sl1s", shared_path("data/printer-files/ell-portrait.sl1")}, "prusa-sl1s-speed",
              "tall top right", scratch);
}

TEST(ConvertCommand, KeepsHandAndVolumeOnAnotherPrinter) {
  const Scratch scratch;
  slice_ell("sim-dlp", "ell.ctb", scratch);
  for (const std::string printer : {"anycubic-mono-m7-pro", "elegoo-saturn"}) {
    const Finished converted = run_runnel(
        "convert ell.ctb -o other.zip --printer " + write_small_printer(printer, scratch), scratch);
    EXPECT_TRUE(mentions(converted.out, {"(16 mm³)", "for sim-dlp: 16 mm³, before resampling"}));
    EXPECT_TRUE(mentions(converted.err, {"masks are resampled", "still those for sim-dlp"}));
    expect_ells({"other.zip"}, printer, "wide top left", scratch);
  }
}

TEST(ConvertCommand, ARoundTripKeepsEveryLayerAndDoesNotGrow) {
  const Scratch scratch;
  const Json sliced = slice_ell("anycubic-mono-4-ultra", "a.pm4u", scratch);
  EXPECT_EQ(reply_to("inspect a.pm4u", scratch).at("layer_count"), 11);
  for (const char* files :
       {"a.pm4u -o b.goo", "b.goo -o c.CTB", "c.CTB -o d.rjob", "d.rjob -o e.pm4u"}) {
    const Json converted = reply_to(std::string("convert ") + files, scratch);
    EXPECT_TRUE(converted.at("mass_g").is_null()) << "the resin is unknown";
    for (const char* key : {"printer", "layers", "bottom_layers", "transition_layers", "time_s"}) {
      EXPECT_EQ(converted.at(key), sliced.at(key)) << files;
    }
  }
  EXPECT_TRUE(scratch.read("e.pm4u") == scratch.read("a.pm4u"));
}

TEST(ConvertCommand, MakesAJobThatRuns) {
  const Scratch scratch;
  slice_ell("anycubic-mono-4-ultra", "ell.pm4u", scratch);
  EXPECT_TRUE(mentions(run_runnel("convert ell.pm4u -o ell.rjob", scratch).err,
                       {"unknown-resin: assumed", "cure"}));
  EXPECT_EQ(reply_to("inspect ell.rjob", scratch).at("inputs").at(0).at("sha256"),
            sha256_hex(scratch.read("ell.pm4u")));
  EXPECT_EQ(reply_to("run ell.rjob --machine sim-msla --speed max --yes", scratch).at("state"),
            "done");
  EXPECT_EQ(
      reply_to("convert ell.pm4u --printer sim-dlp --resin reference-clear -o dlp.rjob", scratch)
          .at("resin"),
      "reference-clear");
  EXPECT_EQ(reply_to("run dlp.rjob --machine sim-dlp --speed max --yes", scratch).at("state"),
            "done");
}

TEST(ConvertCommand, DerivesAPrinterThatIsNotBuiltIn) {
  const Scratch scratch;
  const std::string profile = write_small_printer("sim-dlp", scratch);
  scratch.write(profile,
                replaced(scratch.read(profile), "Simulated DLP4710 rig", R"(My \"{rig}\" \\)"));
  slice_ell(profile, "ell.goo", scratch);
  EXPECT_TRUE(mentions(run_runnel("convert ell.goo -o ell.rjob", scratch).err,
                       {R"(My "{rig}" \ (from the file): assumed)", "layers, axes.z"}));
  EXPECT_EQ(reply_to("run ell.rjob --speed max --yes --machine " + profile, scratch).at("state"),
            "done");
}

TEST(ConvertCommand, RefusesWhatWouldPrintWronglyAndLeavesTheOlderOutput) {
  const Scratch scratch;
  slice_ell("sim-dlp", "ell.zip", scratch);
  reply_to("slice ell.stl --printer sim-dlp --resin reference-clear --layer 125 -o thick.goo",
           scratch);
  scratch.write("tiny.toml", small_printer("sim-dlp", 500, 500).info.toml);
  scratch.write("cut.goo", scratch.read("thick.goo").substr(0, 196'000));
  scratch.write("old.ctb", "older");
  for (const auto& [arguments, message] : std::vector<std::pair<std::string, std::string>>{
           {"ell.zip --printer tiny.toml", "ell.zip, along X: the part does not fit"},
           {"thick.goo --printer sim-msla",
            "layer 1: it is 125 µm thick, but sim-msla makes 10 to 100"},
           {"ell.zip --printer sim-dpl", "--printer: no built-in printer"},
           {"cut.goo", "cut.goo, layer 1: the file is cut short"},
           {"ell.stl", "ell.stl: its suffix names no printer file"},
           {"ell.nanodlp", "writes .nanodlp files, but does not read them"},
           {"old.ctb", "it is the input itself"}}) {
    const Finished converted = run_runnel("convert -o old.ctb " + arguments, scratch);
    EXPECT_NE(converted.status, 0);
    EXPECT_TRUE(mentions(converted.err, {message}));
    EXPECT_EQ(scratch.read("old.ctb"), "older");
  }
  EXPECT_TRUE(mentions(run_runnel("convert absent.goo -o a.png", scratch).err,
                       {"a.png: its suffix names no format", ".byu.zip"}));
}

}  // namespace
}  // namespace runnel
