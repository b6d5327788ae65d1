#include "core/json_fields.hpp"
#include "formats/printer/pm4u/pm4u.hpp"
#include "formats/printer/reading.hpp"

namespace runnel {
namespace {

struct Pm4uSettings {
  PrinterFile file;
  Result<Screen> screen;
  double bottom_exposure_s = 0;
  Layer normal;
};

const Json& active_pm4u_resin(const Json& lists) {
  const Json& name = lists.at("active_resins").at(0);
  for (const char* list : {"user_resins", "factory_resins"}) {
    if (!lists.contains(list)) {
      continue;
    }
    for (const Json& resin : lists.at(list)) {
      if (resin.at("property").at("name") == name) {
        return resin;
      }
    }
  }
  throw std::invalid_argument("the active resin is not among its resins");
}

Pm4uSettings pm4u_settings_from(const Json& json) {
  const Json& machine = json.at("machine_type");
  const Json& resin = active_pm4u_resin(json.at("machine_extern"));
  const Json& basic = resin.at("slicepara");
  const Json& extra = resin.at("slice_extpara");
  const bool two_stages = extra.at("multi_state_used") != 0;  // This switches the table off.
  return {
      .file = {.header = {.format = "Anycubic ZIP",
                          .machine_name = field_text(machine.at("name").get<std::string>()),
                          .grey_levels = 16,
                          .per_layer_settings =
                              basic.at("use_indivi_layerpara") != 0 && !two_stages,
                          .z_travel_mm = machine.at("print_zsize").get<double>()},
               .stack = {.bottom_layers = static_cast<std::size_t>(count_at(basic, "bott_layers")),
                         .transition_layers =
                             static_cast<std::size_t>(count_at(extra, "transition_layercount"))},
               .motion_simplified = two_stages,
               .may_end_in_spare_layer = true},
      .screen = checked_screen(machine.at("res_x"), machine.at("res_y"),
                               machine.at("xy_pixel").get<double>() / 1000,
                               machine.at("xy_pixel_y").get<double>() / 1000),
      .bottom_exposure_s = basic.at("bott_time"),
      .normal = {
          .thickness_mm = basic.at("zthick"),
          .exposure_s = basic.at("exposure_time"),
          .lift = {.retract_mm_s = basic.at("zdown_speed"), .rest_s = basic.at("off_time")}}};
}

// Writers disagree on what layer_minheight means, so heights come from the thicknesses.
std::vector<Layer> pm4u_layers_from(const Json& table, const Layer& normal) {
  std::vector<Layer> layers;
  for (const Json& row : table.at("paras")) {
    if (row.at("layer_index") != layers.size()) {
      throw std::invalid_argument(layer_place(layers.size()) + " is out of order");
    }
    Layer& layer = layers.emplace_back(normal);
    layer.thickness_mm = row.at("layer_thickness");
    layer.exposure_s = row.at("exposure_time");
    layer.lift.height_mm = row.at("zup_height");
    layer.lift.speed_mm_s = row.at("zup_speed");
  }
  if (table.at("count") != layers.size()) {
    throw std::invalid_argument("its count is not the number of its layers");
  }
  return layers;
}

// The software's name, and the mirroring if that software is Runnel.
Result<void> read_pm4u_scene(const ZipReader& zip, PrinterFile& file) {
  RUNNEL_TRY(const std::string scene, zip.read(pm4u_scene_member, max_settings_bytes));
  RUNNEL_TRY(const std::string_view name, bytes_at(scene, 16, 64, pm4u_scene_member));
  file.header.software = field_text(name);
  file.holds_mirroring = false;
  file.stack.screen.mirror_x = true;
  for (const bool mirror_x : {false, true}) {
    for (const bool mirror_y : {false, true}) {
      if (file.header.software == pm4u_software_name(mirror_x, mirror_y)) {
        file.header.software = "Runnel";
        file.holds_mirroring = true;
        file.stack.screen.mirror_x = mirror_x;
        file.stack.screen.mirror_y = mirror_y;
      }
    }
  }
  return {};
}

Error pm4u_outlines_refusal() {
  return {
      .code = ErrorCode::unsupported,
      .cause = "its layers are vector outlines (.pwszImg), as Anycubic's own slicer stores them",
      .remedy = "Runnel reads only pixel masks (.pw0Img): slice the model with Runnel."};
}

}  // namespace

Result<PrinterFile> read_pm4u(std::string bytes, const Progress& progress) {
  RUNNEL_TRY(const auto zip, ZipReader::open(std::move(bytes)));
  if (zip->has("layer_images/layer_0.pwszImg")) {
    return pm4u_outlines_refusal();
  }
  RUNNEL_TRY(const std::string machine, zip->read(pm4u_machine_member, max_settings_bytes));
  RUNNEL_TRY(Pm4uSettings settings, reading_json(pm4u_machine_member, [&] {
               return pm4u_settings_from(parse_json(machine));
             }));
  PrinterFile& file = settings.file;
  RUNNEL_TRY(file.stack.screen, settings.screen);
  RUNNEL_CHECK(read_pm4u_scene(*zip, file));
  RUNNEL_TRY(const std::string table, zip->read(pm4u_table_member, max_settings_bytes));
  RUNNEL_TRY(file.stack.layers, reading_json(pm4u_table_member, [&] {
               return pm4u_layers_from(parse_json(table), settings.normal);
             }));
  RUNNEL_CHECK(check_layer_count(file.stack.layers.size()));
  take_bottom_exposure(file, settings.bottom_exposure_s);
  RUNNEL_CHECK(finish_stack(file.stack));
  reconcile_with_header(file, settings.normal.thickness_mm, settings.normal.exposure_s);

  std::vector<std::string> names(file.stack.layers.size());
  for (std::size_t index = 0; index < names.size(); ++index) {
    names[index] = pm4u_mask_name(index);
  }
  const auto decode = [screen = file.stack.screen](std::string_view code) {
    Result<Mask> mask = decode_pm4u_mask(code, screen.width_px, screen.height_px);
    return !mask && code.starts_with("{==") ? pm4u_outlines_refusal() : std::move(mask);
  };
  RUNNEL_CHECK(attach_members(file.stack, zip, names, decode, progress));
  return std::move(file);
}

}  // namespace runnel
