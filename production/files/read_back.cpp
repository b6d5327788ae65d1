#include "production/files/read_back.hpp"

#include <algorithm>
#include <array>

#include "core/codec/sha256_stream.hpp"
#include "core/system/paths.hpp"
#include "formats/nc/read/nc_reader.hpp"
#include "formats/nc/write_nc.hpp"
#include "formats/points/cloud_reader.hpp"
#include "formats/points/write_points.hpp"
#include "formats/pvt/pvt_reader.hpp"
#include "job/rjob/rjob.hpp"
#include "job/shaping.hpp"
#include "production/pvt/pvt_verifier.hpp"

namespace runnel {
namespace {

// Passes bytes on, and shows each to a reader and a hash.
class ReadingSink final : public Sink {
 public:
  ReadingSink(Sink& sink, StepReader& reader) : sink_(sink), reader_(reader) {}

  Result<void> write(std::string_view bytes) override {
    RUNNEL_CHECK(sink_.write(bytes));
    hash_.add(bytes);
    return reader_.read(bytes);
  }
  Result<void> overwrite(std::uint64_t /*offset*/, std::string_view /*bytes*/) override {
    return Error{.code = ErrorCode::unsupported, .cause = "text that was read back cannot change"};
  }
  [[nodiscard]] std::uint64_t size() const override { return sink_.size(); }
  [[nodiscard]] std::string finish_hash() { return hash_.finish_hex(); }

 private:
  Sink& sink_;
  StepReader& reader_;
  Sha256Stream hash_;
};

Result<void> read_back_job(const Job& job, Sink& sink, PostedCut& posted,
                           const Progress& progress) {
  MemorySink memory;
  RUNNEL_CHECK(write_rjob(job, memory, progress));
  RUNNEL_TRY(const StoredJob stored, parse_rjob(memory.bytes(), posted.output_path, progress));
  RUNNEL_TRY(posted.verification, verify_program(job, stored.job.program, progress));
  posted.sha256 = stored.sha256;
  return sink.write(memory.bytes());
}

Result<void> read_back_text(const Job& job, const Shaping& shaping, Sink& sink, PostedCut& posted,
                            std::vector<Warning>& warnings, const Progress& progress) {
  const std::optional<Post>& post = posted.post;
  Verifier verifier(job, post ? post->decimals : Decimals(), post && post->dialect.wraps_c);
  const StepMark mark = [&](std::size_t step) { return verifier.begin_step(step); };
  const ReadVisitor visit = [&](const ReadStep& read) {
    return read.move ? verifier.add_move(read.line, *read.move) : Result<void>();
  };
  std::unique_ptr<StepReader> reader;
  if (post) {
    reader = std::make_unique<NcReader>(shaping.lathe.mechanics.home(), &*post, visit);
  } else {
    reader = std::make_unique<CloudReader>(shaping, CloudOptions(), visit);
  }
  ReadingSink reading(sink, *reader);
  RUNNEL_CHECK(post ? write_nc(job, *post, reading, progress, mark)
                    : write_points(job, reading, progress, mark));
  RUNNEL_CHECK(reader->finish());
  std::ranges::copy(reader->warnings(), std::back_inserter(warnings));
  posted.sha256 = reading.finish_hash();
  posted.verification = verifier.result();
  return {};
}

Result<void> read_back_pvt(const Job& job, Sink& sink, PostedCut& posted,
                           std::vector<Warning>& warnings, const Progress& progress) {
  const Post& post = posted.post.value();
  const Lathe& lathe = std::get<Shaping>(job.process).lathe;
  RUNNEL_TRY(const planner::Settings settings, pvt_settings(lathe, post));
  PvtVerifier verifier(job, post, settings.spare_mm);
  PvtReader reader(
      lathe.mechanics.home(), post, [&](const ReadStep& read) { return verifier.add_step(read); },
      [&](std::size_t line, const PvtSegment& segment) {
        return verifier.add_segment(line, segment);
      });
  ReadingSink reading(sink, reader);
  RUNNEL_CHECK(
      write_planned_pvt(job, post, settings, reading, progress,
                        [&](const PlannedPoints& points) { return verifier.expect(points); }));
  RUNNEL_CHECK(reader.finish());
  RUNNEL_TRY(posted.verification, verifier.finish());
  std::ranges::copy(reader.warnings(), std::back_inserter(warnings));
  posted.sha256 = reading.finish_hash();
  return {};
}

}  // namespace

std::optional<std::string> pvt_post_named_by(const std::string& path) {
  const std::string suffix = suffix_of(path);
  if (suffix != ".pmc" && suffix != ".ab") {
    return std::nullopt;
  }
  return suffix == ".pmc" ? "pmac-pvt" : "aerotech-pvt";
}

bool is_nc_file(const std::string& path) {
  constexpr std::array suffixes{".nc", ".ngc", ".tap", ".gcode"};
  return std::ranges::find(suffixes, suffix_of(path)) != suffixes.end() || pvt_post_named_by(path);
}

Result<void> write_and_read_back(const Job& job, Sink& sink, PostedCut& posted,
                                 std::vector<Warning>& warnings, const Progress& progress) {
  RUNNEL_TRY(const Shaping* shaping, checked_shaping(job));
  if (posted.format == "rjob") {
    RUNNEL_CHECK(read_back_job(job, sink, posted, progress));
  } else if (posted.post && posted.post->pvt) {
    RUNNEL_CHECK(read_back_pvt(job, sink, posted, warnings, progress));
  } else {
    RUNNEL_CHECK(read_back_text(job, *shaping, sink, posted, warnings, progress));
  }
  posted.bytes = sink.size();
  return {};
}

}  // namespace runnel
