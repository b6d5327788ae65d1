#include "production/files/lathe_files.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "formats/nc/read/nc_reader.hpp"
#include "formats/points/cloud_reader.hpp"
#include "formats/pvt/pvt_reader.hpp"
#include "machines/catalogue.hpp"
#include "production/files/motion_facts.hpp"
#include "production/files/read_back.hpp"
#include "production/files/read_program.hpp"

namespace runnel {
namespace {

// Without names, each seat gets a tool of no shape, which is enough to follow the moves.
Result<Shaping> shaping_for_file(const LatheFileOptions& options) {
  Shaping shaping;
  RUNNEL_TRY(shaping.lathe, in_file("--lathe", load_lathe(options.lathe.value_or("sim-lathe"))));
  const std::vector<ToolSeat>& seats = shaping.lathe.seats;
  if (options.tools.size() > seats.size()) {
    return Error{.place = "--tool",
                 .cause = fmt::format("{} has seats for {}", shaping.lathe.info.name,
                                      counted(seats.size(), "tool")),
                 .remedy = "Name fewer tools, or add a seat to the lathe's profile."};
  }
  shaping.tools.resize(options.tools.empty() ? seats.size() : options.tools.size());
  for (std::size_t index = 0; index < shaping.tools.size(); ++index) {
    shaping.tools[index].seat = seats[index];
    if (!options.tools.empty()) {
      RUNNEL_TRY(shaping.tools[index].tool, in_file("--tool", load_tool(options.tools[index])));
    }
  }
  return shaping;
}

Result<void> check_file_options(const LatheFileOptions& options, bool is_nc) {
  if (is_nc ? options.feed_mm_s.has_value() : options.post.has_value()) {
    return Error{.code = ErrorCode::usage,
                 .cause = is_nc ? "a program has its own feeds" : "a point cloud has no post",
                 .remedy = is_nc ? "Leave out --feed." : "Leave out --post."};
  }
  if (const double feed = options.feed_mm_s.value_or(1);
      std::isnan(feed) || feed < 0.002 || feed > 10'000) {
    return Error{.place = "--feed",
                 .cause = fmt::format("the feed cannot be {} mm/s", feed),
                 .remedy = "Give from 0.002 to 10000 mm/s."};
  }
  if (const double tolerance = options.tolerance_nm.value_or(1);
      std::isnan(tolerance) || tolerance < 0.2 || tolerance > 1e6) {
    return Error{.place = "--tolerance",
                 .cause = fmt::format("the tolerance cannot be {} nm", tolerance),
                 .remedy = "Give from 0.2 to 1000000 nm."};
  }
  return {};
}

void warn_of_risky_moves(const MotionFacts& facts, std::vector<Warning>& warnings) {
  const auto line_of = [](const WorstLine& worst) { return fmt::format("line {}", worst.line); };
  warn_of_heading(facts, warnings);
  if (facts.rapid_in_work_um.line != 0) {
    warnings.push_back(
        {.code = "rapid_in_work",
         .place = line_of(facts.rapid_in_work_um),
         .cause = fmt::format("a rapid move goes {} mm across, below the work's face",
                              rounded(facts.rapid_in_work_um.value / 1000, 5)),
         .remedy = "Lift the tool first, or check that Z = 0 is the face."});
  }
  if (facts.speed_asked.value > 1.01) {
    warnings.push_back(
        {.code = "feed_slowed",
         .place = line_of(facts.speed_asked),
         .cause = fmt::format("the feed asks an axis for {:.3g} times its top speed, "
                              "so the move will be slower",
                              facts.speed_asked.value)});
  }
  if (facts.depth_um == 0) {
    warnings.push_back({.code = "cuts_nothing",
                        .cause = "no move cuts a channel below the work's face",
                        .remedy = "Runnel takes Z = 0 for the face."});
  }
}

void allow_easing(double tolerance_nm, Job& job) {
  std::vector<Step>& steps = job.program.steps;
  for (Step& step : steps) {
    if (auto* feed = std::get_if<Feed>(&step)) {
      feed->tolerance_nm = tolerance_nm;
    }
  }
  // The planner finds the tip on the work from the tool that was last selected.
  const Mounting mounting = std::get<Shaping>(job.process).mounting();
  if (mounting.seat.offset_mm.x != 0 || mounting.seat.offset_mm.y != 0) {
    steps.insert(steps.begin(), SelectTool{1, mounting});
  }
}

Result<LatheFileJob> read_lathe_file(const std::string& path, const LatheFileOptions& options,
                                     bool for_job, std::vector<Warning>& warnings,
                                     const Progress& progress) {
  const bool is_nc = is_nc_file(path);
  RUNNEL_CHECK(check_file_options(options, is_nc));
  RUNNEL_TRY(Shaping shaping, shaping_for_file(options));
  std::optional<Post> post;
  if (const auto name = options.post ? options.post : pvt_post_named_by(path)) {
    RUNNEL_TRY(post, in_file("--post", load_post(*name)));
  }
  const bool is_pvt = post && post->pvt;
  RUNNEL_TRY(const std::string bytes, read_file(path, max_lathe_file_bytes));
  ProgramCollector collector(shaping, !is_nc, for_job);
  const ReadVisitor visit = [&](const ReadStep& read) { return collector.add(read); };
  std::unique_ptr<StepReader> reader;
  if (is_pvt) {
    reader = std::make_unique<PvtReader>(shaping.lathe.mechanics.home(), *post, visit);
  } else if (is_nc) {
    reader =
        std::make_unique<NcReader>(shaping.lathe.mechanics.home(), post ? &*post : nullptr, visit);
  } else {
    reader = std::make_unique<CloudReader>(shaping, CloudOptions{options.feed_mm_s, true, !for_job},
                                           visit);
  }
  RUNNEL_CHECK(reader->read_whole(bytes, progress));
  std::ranges::copy(reader->warnings(), std::back_inserter(warnings));
  const char* format = is_nc ? "nc" : "csv";
  LatheFileJob read;
  RUNNEL_TRY(read.job.program, collector.finish(warnings));
  read.summary = {is_pvt ? "pvt" : format, shaping.lathe.info.name, sha256_hex(bytes),
                  reader->line(), collector.facts()};
  warn_of_risky_moves(read.summary.motion, warnings);
  read.job.process = shaping;
  return read;
}

}  // namespace

bool is_lathe_file(const std::string& path) {
  if (suffix_of(path) != ".csv") {
    return is_nc_file(path);
  }
  std::string start(cloud_start_bytes, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(file.read(start.data(), std::ssize(start)).gcount());
  return is_point_cloud(start);
}

Result<LatheFileSummary> summarise_lathe_file(const std::string& path,
                                              const LatheFileOptions& options,
                                              std::vector<Warning>& warnings,
                                              const Progress& progress) {
  RUNNEL_TRY(const LatheFileJob read, read_lathe_file(path, options, false, warnings, progress));
  return read.summary;
}

Result<LatheFileJob> job_from_lathe_file(const std::string& path, const LatheFileOptions& options,
                                         std::vector<Warning>& warnings, const Progress& progress) {
  if (!options.lathe || options.tools.empty()) {
    return Error{.code = ErrorCode::usage,
                 .cause = "it does not say what lathe and tool it is for",
                 .remedy = "Give --lathe and --tool; `runnel profiles` lists those built in."};
  }
  RUNNEL_TRY(LatheFileJob read, read_lathe_file(path, options, true, warnings, progress));
  read.job.name = std::filesystem::path(path).stem().string();
  read.job.inputs = {{file_name_of(path), read.summary.sha256}};
  if (options.feed_mm_s) {
    read.job.settings["feed"] = fmt::format("{}", *options.feed_mm_s);
  }
  if (options.tolerance_nm) {
    read.job.settings["tolerance"] = fmt::format("{}", *options.tolerance_nm);
    allow_easing(*options.tolerance_nm, read.job);
  }
  return read;
}

Json json_of(const LatheFileSummary& summary) {
  Json json{{"format", summary.format},
            {"lathe", summary.lathe},
            {"sha256", summary.sha256},
            {"lines", summary.lines}};
  json.update(json_of(summary.motion));
  return json;
}

}  // namespace runnel
