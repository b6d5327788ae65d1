#include "production/simulation/simulation.hpp"

#include <fmt/core.h>

#include "core/system/output_file.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "production/output_suffix.hpp"
#include "production/simulation/simulation_input.hpp"
#include "production/simulation/simulation_picture.hpp"
#include "report/three_digits.hpp"
#include "slicer/checks/finding.hpp"

namespace runnel {
namespace {

Result<void> check_simulate_request(const SimulateRequest& request) {
  if (std::isnan(request.dose) || request.dose < 0.01 || request.dose > 100) {
    return Error{.place = "--dose",
                 .cause = fmt::format("{} is out of range", request.dose),
                 .remedy = "Give a factor from 0.01 to 100, such as 1.1 for 10% more light."};
  }
  RUNNEL_CHECK(check_picture_suffix(request.picture_path));
  RUNNEL_CHECK(check_flow_options(request.flow));
  return check_largest_channel(request.largest_channel_mm);
}

Warning warning_in_part(const PartPrediction& part, std::vector<Vec3> places_mm, Warning warning) {
  warning = finding_at(std::move(places_mm), std::move(warning)).warning;
  warning.place = name_of(part) + ", " + warning.place;
  warning.remedy = "Draw larger channels, or slice with --grey auto if you have not.";
  return warning;
}

void warn_of_closed_channels(const PartPrediction& part, std::vector<Warning>& warnings) {
  std::vector<Vec3> places_mm;
  for (const ChannelPrediction& channel : part.channels) {
    if (channel.closed()) {
      places_mm.push_back(channel.narrowest.centre_mm + part.offset_mm);
    }
  }
  if (places_mm.empty()) {
    return;
  }
  const Channel& first = std::ranges::find_if(part.channels, &ChannelPrediction::closed)->channel;
  warnings.push_back(
      warning_in_part(part, std::move(places_mm),
                      {.code = "channel_closed",
                       .cause = fmt::format("channel {} ({}) is predicted to cure shut",
                                            first.number, size_text(first.section))}));
}

// Its places are the ports that no longer reach the first of their group.
void warn_of_parted_ports(const PartPrediction& part, const PortGroups& drawn,
                          const PortGroups& predicted, std::vector<Warning>& warnings) {
  std::vector<Vec3> places_mm;
  for (const std::vector<std::size_t>& group : predicted) {
    if (std::ranges::none_of(drawn,
                             [&](const auto& one) { return one.front() == group.front(); })) {
      places_mm.push_back(part.ports[group.front()].at_mm);
    }
  }
  if (!places_mm.empty()) {
    warnings.push_back(warning_in_part(
        part, std::move(places_mm),
        {.code = "ports_parted",
         .cause = fmt::format(
             "a port is predicted to be cut off, so that they connect as {} and not as {}",
             groups_text(predicted), groups_text(drawn))}));
  }
}

void warn_of_leaks(const PartPrediction& part, const PortGroups& drawn, const PortGroups& predicted,
                   std::vector<Warning>& warnings) {
  if (const std::optional<std::size_t> port = port_joined_wrongly(drawn, predicted)) {
    warnings.push_back(warning_in_part(
        part, {part.ports[*port].at_mm},
        {.code = "ports_joined",
         .cause =
             fmt::format("a wall is predicted to leak, so that ports connect as {} and not as {}",
                         groups_text(predicted), groups_text(drawn))}));
    warnings.back().remedy = "Draw thicker walls between the channels, or give them more light.";
  }
}

void warn_of_loose_gel(const std::vector<LoosePiece>& pieces, std::vector<Warning>& warnings) {
  if (pieces.empty()) {
    return;
  }
  std::vector<Vec3> places_mm(pieces.size());
  std::ranges::transform(pieces, places_mm.begin(), &LoosePiece::at_mm);
  warnings.push_back(
      finding_at(
          std::move(places_mm),
          {.code = "loose_gel",
           .cause = fmt::format("layer {} is predicted to leave {} mm³ of gel that hangs on "
                                "nothing, and may stay on the vat's film",
                                pieces.front().layer + 1, three_digits(pieces.front().volume_mm3)),
           .remedy = "Slice with --grey auto, or turn the part."})
          .warning);
}

Result<void> compare_with_design(const Plate& plate, const Stack& stack, const CureModel& model,
                                 PrintSimulation& simulation, const Progress& progress) {
  const SimulateRequest& request = simulation.request;
  simulation.design = request.design_path ? DesignSource::model : DesignSource::job;
  RUNNEL_TRY(const DoseProbe probe, DoseProbe::of(stack, model, progress));
  RUNNEL_TRY(simulation.parts, predict_parts(plate, probe, request.largest_channel_mm, progress));
  if (!request.picture_path.empty()) {
    RUNNEL_TRY(simulation.panels, section_panels(simulation, plate, probe, progress));
  }
  RUNNEL_TRY(simulation.voxels, predict_connections(plate, simulation.parts, stack, model,
                                                    request.largest_channel_mm, progress));
  for (std::size_t part = 0; part < simulation.parts.size(); ++part) {
    warn_of_closed_channels(simulation.parts[part], simulation.warnings);
    warn_of_parted_ports(simulation.parts[part], simulation.voxels.drawn_groups[part],
                         simulation.voxels.predicted_groups[part], simulation.warnings);
    warn_of_leaks(simulation.parts[part], simulation.voxels.drawn_groups[part],
                  simulation.voxels.predicted_groups[part], simulation.warnings);
  }
  return {};
}

Result<void> simulate_print(const Print& print, PrintSimulation& simulation,
                            const Progress& progress) {
  const SimulateRequest& request = simulation.request;
  simulation.printer = print.printer.info.name;
  simulation.resin = print.resin.info.name;
  simulation.assumed = assumed_cure_values(print);
  RUNNEL_TRY(simulation.model, cure_model(print.printer, print.resin, "a simulation"));
  CureModel dosed = simulation.model;
  dosed.critical_time_s /= request.dose;

  RUNNEL_TRY(const Plate plate, design_to_compare(print, request, progress, simulation.warnings));
  if (!plate.empty()) {
    RUNNEL_CHECK(compare_with_design(plate, print.stack, dosed, simulation, progress));
  } else if (request.picture_path.empty() && !request.flow.flow_ul_min) {
    simulation.design = DesignSource::masks;
    RUNNEL_TRY(simulation.voxels,
               predict_voids(print.stack, dosed, request.largest_channel_mm, progress));
  } else {
    return Error{.code = ErrorCode::usage,
                 .cause = "it holds no design, which --picture and --flow need",
                 .remedy = "Give the model with --design."};
  }
  warn_of_loose_gel(simulation.voxels.loose_gel, simulation.warnings);
  return {};
}

Result<PrintSimulation> simulate_input(const SimulateRequest& request, const Progress& progress) {
  PrintSimulation simulation{.request = request};
  RUNNEL_TRY(Job job, job_to_simulate(request, progress, simulation.warnings));
  auto* stored = std::get_if<Print>(&job.process);
  if (stored == nullptr) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = "it is a cutting job, and only prints can be simulated",
                 .remedy = "Run it on a simulated lathe with `runnel run --machine sim-lathe`."};
  }
  RUNNEL_TRY(const Print print,
             print_to_simulate(std::move(*stored), request, simulation.warnings));
  RUNNEL_CHECK(simulate_print(print, simulation, progress));
  return simulation;
}

}  // namespace

Result<PrintSimulation> simulate(const SimulateRequest& request, const Progress& progress) {
  RUNNEL_CHECK(check_simulate_request(request));
  std::unique_ptr<OutputFile> picture;
  if (!request.picture_path.empty()) {
    RUNNEL_TRY(picture, OutputFile::create(request.picture_path));
  }
  RUNNEL_TRY(PrintSimulation simulation,
             in_file(request.input_path, simulate_input(request, progress)));
  if (picture) {
    RUNNEL_TRY(const std::string png,
               encode_png(section_picture(simulation.panels, picture_captions(simulation))));
    RUNNEL_CHECK(progress.check());
    RUNNEL_CHECK(picture->write(png));
    RUNNEL_CHECK(picture->commit());
  }
  return simulation;
}

std::string cure_text(const PrintSimulation& simulation) {
  const CureModel& model = simulation.model;
  std::string text =
      fmt::format("Dp {} µm, Tc {} s, blur {} µm", rounded(model.penetration_um, 2),
                  rounded(model.critical_time_s, 3), rounded(model.blur.front().sigma_um, 2));
  if (model.blur.size() > 1) {
    text += fmt::format(" and {} µm", rounded(model.blur.back().sigma_um, 2));
  }
  const double dose = simulation.request.dose;
  return dose == 1 ? text : fmt::format("{}, light times {}", text, rounded(dose, 4));
}

std::string name_of(const PartPrediction& part) {
  return part.copy > 1 ? fmt::format("{}, copy {}", part.name, part.copy) : part.name;
}

std::string size_text(const Passage& passage) {
  return passage.area_mm2 > 0 ? size_text(ChannelSection{.width_mm = passage.width_mm,
                                                         .height_mm = passage.height_mm})
                              : "closed";
}

}  // namespace runnel
