#include "fuzz/archive.hpp"
#include "fuzz/sample_jobs.hpp"
#include "fuzz/stack_checks.hpp"
#include "fuzz/target.hpp"
#include "job/rjob/rjob.hpp"
#include "job/shaping.hpp"

namespace runnel::fuzz {
namespace {

Result<void> read_job_members(std::string_view members) {
  RUNNEL_TRY(const StoredJob stored, parse_rjob(zipped(members), "fuzz.rjob"));
  const auto* print = std::get_if<Print>(&stored.job.process);
  if (print == nullptr) {
    RUNNEL_CHECK(checked_shaping(stored.job));
    return {};
  }
  insist(std::isfinite(print_time_s(print->stack)), "a print comes to an end");
  for (const DesignPart& part : print->design) {
    RUNNEL_CHECK(decode_design_mesh(part.mesh_code));
  }
  return check_stack(print->stack);
}

Seeds job_seeds() {
  Job cut = sample_cut();
  const Mounting mounting{{0, {0.1, 0.2, 0.3}}, {-0.01, {1e-4, 2e-4}}};
  cut.program.steps.insert(cut.program.steps.end(),
                           {SelectTool{1, mounting}, Spindle{100}, Spindle{0}, SetOutput{1, true},
                            Dwell{0.5}, Prompt{"Look"}, Feed{{}, 1, Arc{{0, 0}, 360}, 10}});
  Seeds seeds;
  for (const Job& job : {sample_print("sim-dlp"), cut}) {
    MemorySink sink;
    sure(write_rjob(job, sink));
    seeds.push_back({process_name(job), unzipped(sink.bytes())});
    seeds.push_back({seeds.back().name + ".rjob", sink.bytes()});
  }
  return seeds;
}

}  // namespace

FuzzTargets job_file_targets() {
  return {{"rjob", read_job_members, job_seeds}};
}

}  // namespace runnel::fuzz
