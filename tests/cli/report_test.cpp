#include "core/json_fields.hpp"
#include "tests/support/carved.hpp"
#include "tests/support/process.hpp"
#include "tests/support/results.hpp"

namespace runnel {
namespace {

// One channel of 500 x 500 µm and 10 mm, a sealed cavity, and a notch that shows its hand.
std::string reported_chip() {
  return binary_stl(carved_block(
      {10, 5, 2},
      {{{-1, 1, 1}, {11, 1.5, 1.5}}, {{2, 3, 0.6}, {3, 4, 1.6}}, {{8.87, 4, -1}, {11, 6, 3}}}));
}

Finished slice_reported(const std::string& rest, const Scratch& scratch) {
  return run_runnel("slice chip.stl --resin reference-clear --orient keep " + rest, scratch);
}

// Reads the page as a browser would, and each of its masks with another PNG decoder.
constexpr const char* read_report_page = R"(
import base64, html.parser, io, json, re, subprocess, sys, numpy, PIL.Image, PIL.ImageOps
page = open('a.html', encoding='utf-8').read()
tags, links, words = set(), set(), []
class Reader(html.parser.HTMLParser):
    def handle_starttag(self, tag, attributes):
        tags.add(tag)
        links.update(v[:5] if v[0] != '#' else '#' for k, v in attributes if k in ('href', 'src'))
    def handle_data(self, data): words.append(data)
Reader().feed(page)
masks = {}
for selectors, data in re.findall(r'^(.*)\{background-image:url\(data:image/png;base64,(.*)\)\}$', page, re.M):
    for layer in re.findall(r'input#l(\d+)', selectors):
        masks[int(layer)] = PIL.Image.open(io.BytesIO(base64.b64decode(data, validate=True))).convert('L')
equal = []
for layer in map(int, sys.argv[2:]):
    subprocess.run([sys.argv[1], 'inspect', 'a.rjob', '--layer', str(layer), '--mask', 'm.png'], check=True, capture_output=True)
    screen = PIL.ImageOps.mirror(PIL.Image.open('m.png'))
    shown = masks[layer]
    equal.append(numpy.array_equal(screen.crop(screen.getbbox()), shown.crop(shown.getbbox())))
print(json.dumps({'tags': sorted(tags), 'links': sorted(links), 'words': words, 'layers': len(masks),
                  'ticks': page.count('name=layer'), 'equal': equal, 'urls': len(re.findall(r'url\((?!data:)|://', page))}))
)";

Json report_page_facts(const Scratch& scratch, const std::vector<std::string>& layers = {}) {
  std::vector<std::string> command{"/usr/bin/python3", "-c", read_report_page, runnel_path()};
  command.insert(command.end(), layers.begin(), layers.end());
  const Finished read = run_program(command, scratch);
  EXPECT_EQ(read.err, "");
  return parse_json(read.out);
}

// The simulated DLP rig with its masks mirrored.
void write_mirroring_printer(const Scratch& scratch) {
  scratch.write("p.toml", replaced(run_runnel("profiles sim-dlp", scratch).out, "mirror_x = false",
                                   "mirror_x = true"));
}

TEST(Report, HoldsTheMasksPixelForPixelAndNeedsNothingElse) {
  const Scratch scratch;
  scratch.write("chip.stl", reported_chip());
  write_mirroring_printer(scratch);
  for (const std::string edges : {"--aa off", "--aa on"}) {
    const Finished sliced = slice_reported(
        "--printer p.toml --layer 50 -o a.rjob --report a.html --flow 60 " + edges, scratch);
    EXPECT_TRUE(
        mentions(sliced.out, {"1 channel, 2 ports, 1 tunnel, 1 sealed cavity", "Wrote a.html",
                              "roofed 500 x 500 µm", "4.56 Pa", "Predicted for 60 µl/min"}));
    const Json page = report_page_facts(scratch, {"25"});
    EXPECT_EQ(page.at("equal"), Json::array({true}));
    EXPECT_EQ(page.at("layers"), 40);
    EXPECT_EQ(page.at("ticks"), 40);
    EXPECT_EQ(page.at("links"), Json::array({"#", "data:"}));
    EXPECT_EQ(page.at("urls"), 0);
    EXPECT_TRUE(mentions(page.at("words").dump(), {"a sealed cavity of 1 mm³", "500 x 500 µm",
                                                   "4.56", "1.99", "* Predicted for 60 µl/min"}));
  }
}

TEST(Report, KeepsNamesAsTextAndThinsOutManyLayers) {
  const Scratch scratch;
  const std::string name = "<script>\"&amp;'";
  scratch.write(name + ".stl", binary_stl(carved_block({6, 6, 5}, {{{1, 1, 1}, {2, 2, 2}}})));
  run_runnel(
      "slice " + name +
          ".stl --printer sim-dlp --resin reference-clear --layer 10 -o a.rjob --report a.html",
      scratch);
  const Json page = report_page_facts(scratch);
  EXPECT_EQ(std::ranges::count(page.at("tags"), Json("script")), 0);
  EXPECT_EQ(std::ranges::count(page.at("words"), Json(name + ".stl")), 1);
  EXPECT_EQ(page.at("ticks"), 400);
  EXPECT_TRUE(mentions(page.at("words").dump(), {"400 of the 500 layers"}));
}

TEST(Report, AndWarningsAreTheSameOnAnyNumberOfThreadsAndLeaveThePrintAlone) {
  const Scratch scratch;
  scratch.write("chip.stl", reported_chip());
  const std::string flags = "--printer sim-dlp --copies 2 ";
  const Finished plain = slice_reported(flags + "-o plain.rjob", scratch);
  const Finished one = slice_reported(flags + "--threads 1 -o 1.rjob --report 1.html", scratch);
  slice_reported(flags + "--threads 4 -o 4.rjob --report 4.html", scratch);
  EXPECT_TRUE(mentions(plain.err, {"chip.stl, X ", "a sealed cavity of 1 mm³"}));
  EXPECT_EQ(plain.err, one.err);
  EXPECT_TRUE(mentions(scratch.read("1.html"), {"the first of 2 copies"}));
  EXPECT_TRUE(scratch.read("1.html") == scratch.read("4.html"));
  EXPECT_TRUE(scratch.read("1.rjob") == scratch.read("plain.rjob"));
}

TEST(Report, ThatCannotBeWrittenSparesTheOldPrint) {
  const Scratch scratch;
  scratch.write("chip.stl", reported_chip());
  scratch.write("a.rjob", "old");
  run_program({"ln", "-s", "/dev/full", "full.html"}, scratch);
  run_program({"ln", "-s", "chip.stl", "link.html"}, scratch);
  const std::vector<std::string> before = scratch.names();
  for (const auto& [flags, message] : std::vector<std::pair<std::string, std::string>>{
           {"--report no/a.html", "no/a.html: cannot be written"},
           {"--report full.html", "No space left"},
           {"--report link.html", "would replace chip.stl"},
           {"--report a.pdf", "End it in .html"},
           {"--flow 0", "--flow: 0 µl/min is out of range"},
           {"--flow nan", "--flow: nan µl/min is out of range"},
           {"--flow much", "it takes UL_PER_MIN"},
           {"--flow 1 --viscosity -1", "--viscosity: -1 mPa·s is out of range"},
           {"--flow 1 --density inf", "--density: inf g/ml is out of range"},
           {"--largest-channel 2000", "from 0.01 to 50 mm"}}) {
    const Finished sliced = slice_reported("--printer sim-dlp -o a.rjob " + flags, scratch);
    EXPECT_NE(sliced.status, 0) << flags;
    EXPECT_TRUE(mentions(sliced.err, {message}));
    EXPECT_EQ(scratch.read("a.rjob"), "old");
    EXPECT_EQ(scratch.names(), before);
  }
}

TEST(Report, GivesFlowFiguresInJsonForSliceAndInspect) {
  const Scratch scratch;
  scratch.write("chip.stl", reported_chip());
  const std::string oil = " --flow 60 --viscosity 10 --density 0,9 --json";
  const Json sliced = parse_json(slice_reported("--printer sim-dlp -o a.rjob" + oil, scratch).out);
  const Json inspected = parse_json(run_runnel("inspect chip.stl" + oil, scratch).out);
  for (const Json& network : {sliced.at("networks").at(0), inspected}) {
    EXPECT_EQ(network.at("ports").size(), 2);
    ASSERT_EQ(network.at("channels").size(), 1);
    const Json& predicted = network.at("channels").at(0).at("predicted");
    EXPECT_NEAR(predicted.at("speed_mm_s"), 4, 0.001);
    EXPECT_NEAR(predicted.at("reynolds"), 0.18, 0.0001);
    EXPECT_NEAR(predicted.at("pressure_drop_pa"), 45.53, 0.1);
  }
  EXPECT_TRUE(mentions(run_runnel("inspect chip.stl", scratch).out,
                       {"Port 2", "X 10, Y 1.25, Z 1.25 mm", "roofed 500 x 500 µm", "10.0 mm"}));
  EXPECT_TRUE(mentions(run_runnel("inspect chip.stl --flow 60000", scratch).err,
                       {"chip.stl, X ", "Reynolds number of 1992"}));
}

}  // namespace
}  // namespace runnel
