#include "core/codec/bytes.hpp"
#include "formats/printer/masks/turns.hpp"
#include "formats/printer/pm4u/pm4u.hpp"
#include "formats/printer/reading.hpp"
#include "job/stream_layers.hpp"
#include "tests/formats/printer/prints.hpp"

namespace runnel {
namespace {

// The error from opening the file and decoding every mask; empty if there is none.
std::string fault_in(std::string bytes, std::string_view suffix) {
  const Result<PrinterFile> file = try_reading(std::move(bytes), suffix);
  if (!file) {
    return describe(file.error());
  }
  const Result<StackFacts> facts = measure(file->stack);
  return facts ? "" : describe(facts.error());
}

std::string patched(std::string bytes, std::size_t at, const std::string& with) {
  return bytes.replace(at, with.size(), with);
}

std::string fault_after_edit(std::string_view suffix, const std::string& member,
                             std::string_view from, std::string_view to) {
  Members members = members_of(file_bytes(random_print("sim-dlp"), suffix));
  members.at(member) = replaced(members.at(member), from, to);
  return fault_in(zip_of(members), suffix);
}

void expect_same_layer(const Layer& read, const Layer& written) {
  EXPECT_NEAR(read.top_mm, written.top_mm, 1e-9);
  EXPECT_EQ(read.thickness_mm, written.thickness_mm);
  EXPECT_EQ(read.exposure_s, written.exposure_s);
  EXPECT_EQ(read.power, written.power);
  EXPECT_EQ(read.lift, written.lift);
}

TEST(Readers, GiveBackEveryPixelAndTheScreen) {
  for (const char* printer : {"sim-dlp", "elegoo-saturn-4-ultra-16k", "prusa-sl1"}) {
    const Print print = random_print(printer);
    for (const PrinterFormat& format : printer_formats()) {
      if (format.read == nullptr) {
        continue;
      }
      SCOPED_TRACE(printer + std::string(format.suffix));
      const PrinterFile file = must(try_reading(file_bytes(print, format.suffix), format.suffix));
      EXPECT_EQ(file.stack.screen, print.stack.screen);
      EXPECT_EQ(file.header.machine_name, print.printer.file_machine_name);
      EXPECT_EQ(file.stack.bottom_layers, 1);
      EXPECT_TRUE(file.warnings.empty());
      ASSERT_EQ(file.stack.layers.size(), file.may_end_in_spare_layer ? 6 : 5);
      for (std::size_t layer = 0; layer < 5; ++layer) {
        EXPECT_TRUE(must(file.stack.masks->mask(file.stack.layers[layer].mask)) ==
                    in_levels(must(print.stack.masks->mask(layer)), format.grey_levels));
      }
    }
  }
}

TEST(Readers, KeepTheHandUnderEveryMirroring) {
  Print print = random_print("sim-dlp", 1);
  for (int choice = 0; choice < 8; ++choice) {
    Screen& screen = print.stack.screen;
    screen.mirror_x = (choice & 1) != 0;
    screen.mirror_y = (choice & 2) != 0;
    print.printer.file_portrait = choice >= 4;
    for (const char* suffix : {".goo", ".pm4u", ".sl1", ".zip"}) {
      EXPECT_EQ(must(try_reading(file_bytes(print, suffix), suffix)).stack.screen, screen);
    }
    const Screen read = must(try_reading(file_bytes(print, ".ctb"), ".ctb")).stack.screen;
    EXPECT_EQ(read.mirror_x != read.mirror_y, screen.mirror_x != screen.mirror_y);
  }
}

TEST(Readers, GiveBackEachLayersOwnSettings) {
  Print print = random_print("sim-dlp");
  set_thickness(print, 1, 0.013);
  set_thickness(print, 3, 0);
  print.stack.layers[2].exposure_s = 1.234;
  print.stack.layers[3].power = 0.4;
  print.stack.layers[4].lift = {25, 1.5, 3.5, 7};
  for (const char* suffix : {".goo", ".ctb", ".zip"}) {
    SCOPED_TRACE(suffix);
    const PrinterFile file = must(try_reading(file_bytes(print, suffix), suffix));
    EXPECT_TRUE(file.header.per_layer_settings);
    for (std::size_t layer = 0; layer < 5; ++layer) {
      expect_same_layer(file.stack.layers.at(layer), print.stack.layers[layer]);
    }
  }
}

TEST(Readers, FindTheRampInATable) {
  Print print = random_print("sim-dlp", 7);
  print.stack.layers[1].exposure_s = 20;
  print.stack.layers[2].exposure_s = 14;
  print.stack.layers[3].exposure_s = 8;
  print.stack.layers[5].exposure_s = 1.5;
  const Stack stack = must(try_reading(file_bytes(print, ".pm4u"), ".pm4u")).stack;
  EXPECT_EQ(stack.bottom_layers, 2);
  EXPECT_EQ(stack.transition_layers, 2);
}

TEST(Readers, FreeThicknessesOfTheNoiseOfFloats) {
  for (const double thickness_mm : {0.05, 0.013, 0.0125}) {
    float top_mm = 0;
    while (top_mm < 160) {
      const float below_mm = std::exchange(top_mm, top_mm + static_cast<float>(thickness_mm));
      ASSERT_EQ(thickness_between_mm(below_mm, top_mm, 0.05), thickness_mm) << top_mm;
    }
  }
}

TEST(Readers, WarnOfATableThatThePrinterIsToldToIgnore) {
  Print print = random_print("sim-dlp");
  set_thickness(print, 3, 0.02);
  const std::string bytes = patched(file_bytes(print, ".goo"), 195310 + 135, std::string(1, '\0'));
  EXPECT_TRUE(mentions(describe(must(try_reading(bytes, ".goo")).warnings.at(0)),
                       {"layer 4", "tells the printer to use 50 µm and 2 s"}));
}

TEST(Readers, TakeTheStagesAndRestsOfCtbVersion4) {
  std::string bytes = file_bytes(random_print("elegoo-saturn"), ".ctb");
  const std::size_t record = load<std::uint32_t>(&bytes[load<std::uint32_t>(&bytes[64]) + 12]) - 84;
  bytes = patched(bytes, 0, LittleEndianWriter().u32(0x12FD0106).u32(4).bytes());
  LittleEndianWriter motion;
  motion.f32(6).f32(60).f32(4).f32(240).f32(120).f32(0).f32(0).f32(0).f32(0.5).f32(30);
  const PrinterFile file = must(try_reading(patched(bytes, record + 40, motion.bytes()), ".ctb"));
  EXPECT_EQ(file.stack.layers[0].lift, (Lift{6, 2, 2, 30, 0.5}));
  EXPECT_TRUE(file.motion_simplified);
}

TEST(Readers, RefuseAFileThatIsCutShortAnywhere) {
  Random random(7);
  for (const char* suffix : {".goo", ".ctb", ".pm4u", ".sl1", ".zip"}) {
    const std::string bytes = file_bytes(random_print("sim-dlp"), suffix);
    const int size = static_cast<int>(bytes.size());
    std::vector cuts{0, 7, 100, size - 1};
    for (int trial = 0; trial < 40; ++trial) {
      cuts.push_back(size - random.whole(1, std::min(size, 1 << random.whole(1, 18))));
    }
    for (const int cut : cuts) {
      EXPECT_THAT(fault_in(bytes.substr(0, cut), suffix), testing::HasSubstr("copy it again"))
          << suffix << " " << cut;
    }
  }
}

TEST(Readers, GiveAnErrorOrASoundStackForDamagedFields) {
  Random random(8);
  for (const auto& [suffix, fields_at] : {std::pair(".goo", 195310), std::pair(".ctb", 290176)}) {
    const std::string bytes = file_bytes(random_print("sim-dlp"), suffix);
    int refused = 0;
    for (int trial = 0; trial < 400; ++trial) {
      const int at = trial % 4 == 0 ? random.whole(0, 111) : fields_at + random.whole(0, 450);
      const std::string junk(random.whole(1, 4), static_cast<char>(random.coin() ? 0xFF : trial));
      const Result<PrinterFile> file = try_reading(patched(bytes, at, junk), suffix);
      if (!file || !measure(file->stack)) {
        ++refused;
        continue;
      }
      ASSERT_TRUE(std::isfinite(file->stack.layers.back().top_mm)) << suffix << at;
      ASSERT_LE(file->stack.bottom_layers + file->stack.transition_layers,
                file->stack.layers.size());
    }
    EXPECT_GT(refused, 50) << suffix;
  }
}

TEST(Readers, RefuseByNameWhatTheyCannotRead) {
  const std::string ctb = file_bytes(random_print("sim-dlp"), ".ctb");
  const std::string goo = file_bytes(random_print("sim-dlp"), ".goo");
  EXPECT_TRUE(mentions(fault_in(patched(ctb, 0, "\x07\x01"), ".ctb"), {"an encrypted CTB file"}));
  EXPECT_TRUE(mentions(fault_in(patched(ctb, 4, "\x02"), ".ctb"), {"CTB version 2"}));
  EXPECT_TRUE(mentions(fault_in(patched(goo, 0, "V5.1"), ".goo"), {"GOO version V5.1"}));
  EXPECT_TRUE(
      mentions(fault_in(patched(goo, 195310 + 160, "\x95\xFB"), ".goo"), {"little-endian"}));
  EXPECT_TRUE(mentions(fault_in(goo, ".ctb"), {"not a CTB file"}));
  EXPECT_TRUE(mentions(fault_in(ctb, ".goo"), {"not a GOO file"}));
  EXPECT_TRUE(mentions(fault_in(zip_of({{"layer_images/layer_0.pwszImg", "{=="}}), ".pm4u"),
                       {"vector outlines (.pwszImg)"}));
  EXPECT_TRUE(mentions(fault_in(zip_of({{"1.png", ""}}), ".zip"), {"has no sheet.xml"}));
  EXPECT_TRUE(mentions(
      fault_after_edit(".zip", "sheet.xml", R"(print version="1")", R"(print version="2")"),
      {"has version 2", "newer Runnel"}));
}

TEST(Readers, RefuseSizesPastTheLimits) {
  const std::string ctb = file_bytes(random_print("sim-dlp"), ".ctb");
  EXPECT_TRUE(mentions(fault_in(patched(ctb, 68, "\xFF\xFF\xFF\xFF"), ".ctb"),
                       {"4294967295 layers; the limit is 60000"}));
  EXPECT_TRUE(mentions(fault_in(patched(ctb, 52, "\xFF\xFF\xFF\xFF"), ".ctb"), {"65535 a side"}));
  EXPECT_TRUE(mentions(fault_after_edit(".sl1", "config.ini", "numFast = 5", "numFast = 9e11"),
                       {"900000000000 layers"}));
}

TEST(Readers, RefuseAMaskOfMoreRunsThanMemoryHolds) {
  std::string two_greys_in_turn = "\x11\x21";
  while (two_greys_in_turn.size() < 8192UL * 8192) {
    two_greys_in_turn += two_greys_in_turn;
  }
  EXPECT_TRUE(mentions(refusal_text(decode_pm4u_mask(two_greys_in_turn, 8192, 8192)),
                       {"over 50000000 runs"}));

  Mask stripes(20'000, 20'000);
  for (int row = 0; row < stripes.height_px(); row += 2) {
    stripes.add(row, 0, stripes.width_px(), 255);
  }
  EXPECT_TRUE(mentions(refusal_text(from_portrait(stripes)), {"over 50000000 runs"}));
}

TEST(Readers, RefuseALiftThatWouldNeverEnd) {
  EXPECT_TRUE(
      mentions(fault_after_edit(".zip", "sheet.xml", "lift_mm_s=\"1\"", "lift_mm_s=\"1e-300\""),
               {"layer 1: at 1e-300 mm/s its lift would never come to an end"}));
}

TEST(Readers, NameTheBadSetting) {
  const auto sl1 = [](std::string_view from, std::string_view to) {
    return fault_after_edit(".sl1", "config.ini", from, to);
  };
  EXPECT_TRUE(mentions(sl1("expTime = 2", "expTime = nan"), {"config.ini: expTime is missing"}));
  EXPECT_TRUE(mentions(sl1("expTime = 2", "expTime = -2"), {"layer 2: its exposure is -2 s"}));
  EXPECT_TRUE(mentions(sl1("numFade = 2", "numFade = 1"), {"numFade cannot be 1"}));
  EXPECT_TRUE(mentions(sl1("numFast = 5", "numFast = 4"), {"more masks than"}));
  EXPECT_TRUE(mentions(sl1("numFast = 5", "numFast = 6"), {"layer00005.png", "missing"}));
  EXPECT_EQ(sl1("layerHeight = 0.05\n", "layerHeight=0,05\r\n"), "");
  EXPECT_TRUE(
      mentions(fault_after_edit(".pm4u", "layers_controller.conf", "\"count\": 6", "\"count\": 7"),
               {"layers_controller.conf: its count"}));
  EXPECT_TRUE(mentions(
      fault_after_edit(".pm4u", "anycubic_photon_resins.pwsp", "\"res_x\": 150", "\"res_x\": 151"),
      {"layer_0.pw0Img: the mask holds 12000 pixels"}));
  EXPECT_TRUE(
      mentions(fault_after_edit(".zip", "sheet.xml", "exposure_s=\"2\"", "exposure_s=\"inf\""),
               {"sheet.xml, layer 2: exposure_s is missing or not a number"}));
  EXPECT_TRUE(mentions(fault_after_edit(".zip", "sheet.xml", "top_mm=\"0.1\"", "top_mm=\"0.2\""),
                       {"sheet.xml, layer 2: top_mm"}));
}

TEST(Readers, KnowPrusasScreensWithoutTheSlicersSettings) {
  Members members = members_of(file_bytes(random_print("prusa-sl1s-speed"), ".sl1s"));
  members.erase("prusaslicer.ini");
  EXPECT_EQ(describe(must(try_reading(zip_of(members), ".sl1s")).stack.screen),
            "2560 x 1620 pixels of 50 µm, mirrored in X");
}

TEST(Readers, AMachinesNameStaysText) {
  Print print = random_print("sim-dlp", 1);
  print.printer.file_machine_name = R"(<a b="&amp;">\ = '{}')";
  for (const char* suffix : {".goo", ".ctb", ".pm4u", ".sl1", ".zip"}) {
    EXPECT_EQ(must(try_reading(file_bytes(print, suffix), suffix)).header.machine_name,
              print.printer.file_machine_name);
  }
}

}  // namespace
}  // namespace runnel
