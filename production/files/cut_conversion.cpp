#include "production/files/cut_conversion.hpp"

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/system/paths.hpp"
#include "core/text.hpp"
#include "job/rjob/rjob.hpp"
#include "production/files/read_back.hpp"

namespace runnel {
namespace {

bool names_a_toolpath(const std::string& path) {
  return is_nc_file(path) || suffix_of(path) == ".csv";
}

Result<Job> job_to_convert(const LatheFileOptions& options, CutConversion& conversion,
                           const Progress& progress) {
  const std::string& path = conversion.input_path;
  if (names_a_toolpath(path)) {
    RUNNEL_TRY(LatheFileJob read,
               job_from_lathe_file(path, options, conversion.warnings, progress));
    conversion.input = read.summary;
    return std::move(read.job);
  }
  if (suffix_of(path) != ".rjob" || !options.empty()) {
    return Error{.code = ErrorCode::usage,
                 .cause = suffix_of(path) == ".rjob"
                              ? "a job has its own lathe, tools, feeds and tolerances"
                              : "it is no program, point cloud or job",
                 .remedy = "To plan a cut afresh, use `runnel cam`."};
  }
  RUNNEL_TRY(StoredJob stored, read_rjob(path, progress));
  return std::move(stored.job);
}

void warn_of_stops(CutConversion& conversion) {
  const double written_s = conversion.input ? conversion.input->motion.time_s : 0;
  const double run_s = conversion.summary.total_time_s;
  if (written_s > 0 && conversion.posted.is_planned() && run_s > 1.5 * written_s + 10) {
    conversion.warnings.push_back(
        {.code = "run_slower",
         .place = conversion.input_path,
         .cause = fmt::format("its feeds come to {}, but within the axes' acceleration and jerk a "
                              "run is predicted to take {}",
                              duration_text(written_s), duration_text(run_s)),
         .remedy = "Give --tolerance NM, or a larger one, so that the run need not stop between "
                   "short moves."});
  }
}

}  // namespace

bool converts_a_cut(const std::string& input_path, const std::string& output_path) {
  return names_a_toolpath(input_path) || names_a_toolpath(output_path);
}

Result<CutConversion> convert_cut(const ConvertRequest& request, LatheFileOptions options,
                                  const Progress& progress) {
  const std::string& input_path = request.input_path;
  const std::string& output_path = request.output_path;
  if (request.printer || request.resin) {
    return Error{.code = ErrorCode::usage,
                 .cause = "--printer and --resin are not for a lathe's files",
                 .remedy = "Leave them out, or check the suffixes."};
  }
  if (same_file(input_path, output_path)) {
    return Error{.code = ErrorCode::usage,
                 .file = output_path,
                 .cause = "it is the input itself",
                 .remedy = "Give the output another name."};
  }
  PostRequest output{.output_path = output_path};
  if (is_nc_file(output_path)) {
    output.post = std::exchange(options.post, std::nullopt);
  }
  RUNNEL_TRY(Posting posting, Posting::open(output));
  if (options.tolerance_nm && !posting.is_planned()) {
    return Error{.code = ErrorCode::usage,
                 .cause = "--tolerance is for Runnel's planner, and this output keeps each move",
                 .remedy = "Leave it out, or write .rjob or a PVT program."};
  }
  CutConversion conversion{.input_path = input_path};
  RUNNEL_TRY(const Job job, in_file(input_path, job_to_convert(options, conversion, progress)));
  RUNNEL_TRY(conversion.summary, in_file(input_path, summarise_cut(job, progress)));
  RUNNEL_TRY(conversion.posted, in_file(output_path, posting.write(job, conversion.summary,
                                                                   conversion.warnings, progress)));
  warn_of_stops(conversion);
  return conversion;
}

Json json_of(const CutConversion& conversion) {
  Json json{{"input", conversion.input_path},
            {"read", conversion.input ? json_of(*conversion.input) : Json()},
            {"time_s", conversion.summary.total_time_s}};
  json.update(json_of(conversion.posted));
  return json;
}

}  // namespace runnel
