#include "formats/nc/read/nc_reader.hpp"
#include "formats/nc/write_nc.hpp"
#include "formats/points/cloud_reader.hpp"
#include "formats/points/write_points.hpp"
#include "formats/pvt/pvt_reader.hpp"
#include "fuzz/sample_jobs.hpp"
#include "fuzz/target.hpp"
#include "machines/catalogue.hpp"

namespace runnel::fuzz {
namespace {

// One line can ask for thousands of turns, so it ends the reading as a job's own limit would.
ReadVisitor step_checker() {
  return [steps = 0](const ReadStep& read) mutable -> Result<void> {
    if (read.move) {
      insist(read.move->duration_s >= 0, "a move takes no negative time");
      for (const Axis axis : all_axes) {
        const auto [lowest, highest] = read.move->span(axis);
        insist(std::isfinite(lowest) && std::isfinite(highest), "a move stays finite");
      }
    }
    if (++steps > 1000) {
      return Error{.cause = "it has too many steps", .remedy = "Shorten it."};
    }
    return {};
  };
}

Result<void> read_nc_text(std::string_view bytes) {
  static const Post fanuc = sure(load_post("fanuc-points"));
  const Result<void> with_post = NcReader({}, &fanuc, step_checker()).read_whole(bytes);
  const Result<void> plain = NcReader({}, nullptr, step_checker()).read_whole(bytes);
  return plain ? plain : with_post;
}

Result<void> read_pvt_text(std::string_view bytes) {
  static const Post pmac = sure(load_post("pmac-pvt"));
  static const Post aerotech = sure(load_post("aerotech-pvt"));
  const Result<void> as_pmac = PvtReader({}, pmac, step_checker()).read_whole(bytes);
  return as_pmac ? as_pmac : PvtReader({}, aerotech, step_checker()).read_whole(bytes);
}

Result<void> read_cloud_text(std::string_view bytes) {
  static const auto shaping = std::get<Shaping>(sample_cut().process);
  const CloudOptions options{.unwraps_c = true, .guesses_feed = is_point_cloud(bytes)};
  return CloudReader(shaping, options, step_checker()).read_whole(bytes);
}

Seeds nc_seeds() {
  Seeds seeds;
  for (const char* post : {"linuxcnc", "fanuc-points"}) {
    MemorySink sink;
    sure(write_nc(sample_cut(), sure(load_post(post)), sink));
    seeds.push_back({post, sink.bytes()});
  }
  return seeds;
}

Seeds cloud_seeds() {
  MemorySink sink;
  sure(write_points(sample_cut(), sink));
  return {{"written", sink.bytes()}};
}

}  // namespace

FuzzTargets lathe_file_targets() {
  return {{"nc", read_nc_text, nc_seeds},
          {"pvt", read_pvt_text},
          {"point-cloud", read_cloud_text, cloud_seeds}};
}

}  // namespace runnel::fuzz
