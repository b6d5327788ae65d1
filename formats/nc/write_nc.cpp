#include "formats/nc/write_nc.hpp"

#include <fmt/core.h>

#include "core/overloaded.hpp"
#include "core/text.hpp"
#include "formats/nc/comments.hpp"
#include "formats/nc/move_blocks.hpp"
#include "formats/opening_comments.hpp"
#include "formats/points/straight_moves.hpp"
#include "job/shaping.hpp"

namespace runnel {
namespace {

// For moves outside a cut, which carry no tolerance of their own.
constexpr double feed_tolerance_nm = 10;

// Brackets end a comment; to some controls ';' ends the block, and '%' the program.
char safe_in_comment(char letter, bool capitals) {
  constexpr std::string_view unsafe = "();%";
  if (const std::size_t at = unsafe.find(letter); at != std::string_view::npos) {
    return "[],_"[at];
  }
  if (capitals && letter >= 'a' && letter <= 'z') {
    return static_cast<char>(letter - 'a' + 'A');
  }
  return capitals && static_cast<unsigned char>(letter) >= 0x80 ? '?' : letter;
}

class NcWriter {
 public:
  NcWriter(const Post& post, const Lathe& lathe, Sink& sink, const Progress& progress)
      : post_(post),
        lathe_(lathe),
        sink_(sink),
        progress_(progress),
        moves_(post, lathe.mechanics, [this](std::string_view block) { return line(block); }) {}

  Result<void> begin(const Job& job) {
    RUNNEL_CHECK(lines(post_.opening));
    RUNNEL_CHECK(write_opening_comments(job, post_, std::bind_front(&NcWriter::comment, this)));
    RUNNEL_CHECK(comment("Positions are in G54, and the tools' offsets are already in them."));
    RUNNEL_CHECK(comment("Z = 0 is the work's face on the spindle axis, before any facing."));
    for (const DialectComment& note : dialect_comments) {
      if (post_.dialect.*note.holds) {
        RUNNEL_CHECK(comment(note.text));
      }
    }
    return lines(post_.header);
  }

  Result<void> add(const Step& step, const std::vector<Segment>& segments, double share_done) {
    share_done_ = share_done;
    return std::visit(
        Overloaded{
            [&](const Rapid& rapid) { return moves_.rapid(rapid.to); },
            [&](const Feed&) { return feed_along(segments, feed_tolerance_nm); },
            [&](const Cut& cut) {
              return post_.arcs ? feed_along(segments, cut.tolerance_nm) : points(cut, segments);
            },
            [](const Expose&) -> Result<void> {
              return Error{.code = ErrorCode::unsupported,
                           .cause = "a lathe cannot expose a mask",
                           .remedy = "Write a printer's file instead."};
            },
            [&](const Spindle& spindle) { return turn_spindle(spindle.rpm); },
            [&](const SelectTool& tool) {
              return numbered(post_.select_tool, "select_tool", tool.number);
            },
            [&](const SetOutput& output) {
              return output.on ? numbered(post_.output_on, "output_on", output.number)
                               : numbered(post_.output_off, "output_off", output.number);
            },
            [&](const Dwell& dwell) {
              return line("G4 P" + (post_.dialect.dwell_in_ms ? fixed(1000 * dwell.time_s, 0)
                                                              : rounded(dwell.time_s, 6)));
            },
            [&](const Prompt& prompt) -> Result<void> {
              RUNNEL_CHECK(comment(nc_message_opening, prompt.message));
              return line("M0");
            },
            [&](const Checkpoint& mark) { return comment(nc_checkpoint_opening, mark.label); },
        },
        step);
  }

  Result<void> end() { return lines(post_.footer); }

 private:
  Result<void> line(std::string_view text) {
    constexpr std::uint64_t lines_per_report = 4096;
    if (lines_++ % lines_per_report == 0) {
      RUNNEL_CHECK(progress_.reach("Writing blocks", share_done_));
    }
    line_ = text;
    line_ += post_.crlf ? "\r\n" : "\n";
    return sink_.write(line_);
  }

  Result<void> lines(const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      RUNNEL_CHECK(line(text));
    }
    return {};
  }

  // Controls obey comments that begin with certain words, so `opening` is always ours. The user's
  // text can neither close the comment nor pass the 252 characters of LinuxCNC's lines.
  Result<void> comment(std::string_view opening, std::string_view user_text = {}) {
    std::string text = std::string(opening) + printable(user_text.substr(0, 200));
    for (char& letter : text) {
      letter = safe_in_comment(letter, post_.capitals);
    }
    return line("(" + text + ")");
  }

  Result<void> numbered(const std::vector<std::string>& texts, const char* key, int number) {
    if (texts.empty()) {
      return Error{.code = ErrorCode::unsupported,
                   .cause = fmt::format("the post {} has no lines.{}", post_.info.name, key),
                   .remedy = "Add your control's code for it to a copy of the post."};
    }
    for (std::string text : texts) {
      for (std::size_t at = 0; (at = text.find(post_number_mark)) != std::string::npos;) {
        text.replace(at, post_number_mark.size(), std::to_string(number));
      }
      RUNNEL_CHECK(line(text));
    }
    return {};
  }

  Result<void> turn_spindle(double rpm) {
    if (std::abs(rpm) > lathe_.mechanics.spindle_max_rpm) {
      return Error{.code = ErrorCode::unsupported,
                   .cause = fmt::format("the spindle would turn at {} rpm, but its limit is {} rpm",
                                        std::abs(rpm), lathe_.mechanics.spindle_max_rpm),
                   .remedy = "Use a lower speed, or another lathe."};
    }
    const bool turned = std::exchange(spindle_turns_, rpm != 0);
    if (rpm == 0) {
      RUNNEL_CHECK(line("M5"));
      return turned ? lines(post_.after_spindle) : Result<void>();
    }
    if (!turned) {
      RUNNEL_CHECK(lines(post_.before_spindle));
    }
    return line(fmt::format("S{} M{}", rounded(std::abs(rpm), 3), rpm > 0 ? 3 : 4));
  }

  Result<void> feed_along(const std::vector<Segment>& segments, double tolerance_nm) {
    for (const Segment& segment : segments) {
      RUNNEL_CHECK(moves_.feed(segment, tolerance_nm));
    }
    return {};
  }

  Result<void> points(const Cut& cut, const std::vector<Segment>& segments) {
    return for_each_straight_move(
        cut, segments, lathe_, post_.decimals,
        [&](const Segment& move, double) { return moves_.feed(move, cut.tolerance_nm); });
  }

  const Post& post_;
  const Lathe& lathe_;
  Sink& sink_;
  const Progress& progress_;
  MoveBlocks moves_;
  std::string line_;
  std::uint64_t lines_ = 0;
  double share_done_ = 0;
  bool spindle_turns_ = false;
};

Result<void> check_post_suits(const Post& post, const Program& program, const Lathe& lathe) {
  if (post.pvt) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = fmt::format("the post {} writes no G-code", post.info.name),
                 .remedy = "Choose a post such as linuxcnc."};
  }
  if (post.dialect.wraps_c && std::isfinite(lathe.mechanics.axes[Axis::c].value().max)) {
    return Error{.code = ErrorCode::unsupported,
                 .cause = fmt::format("the post {} wraps C, but the C axis of {} has ends",
                                      post.info.name, lathe.info.name),
                 .remedy = "Set moves.wrap_c = false in the post."};
  }
  if (!post.arcs) {
    RUNNEL_CHECK(count_points(program, post.decimals));
  }
  return {};
}

}  // namespace

Result<void> write_nc(const Job& job, const Post& post, Sink& sink, const Progress& progress,
                      const StepMark& mark) {
  RUNNEL_TRY(const Shaping* shaping, checked_shaping(job));
  const Program& program = job.program;
  RUNNEL_CHECK(check_post_suits(post, program, shaping->lathe));
  NcWriter writer(post, shaping->lathe, sink, progress);
  RUNNEL_CHECK(writer.begin(job));
  RUNNEL_CHECK(for_each_marked_step(
      program, shaping->lathe.mechanics.home(), mark,
      [&](std::size_t step, const std::vector<Segment>& segments) {
        return writer.add(program.steps[step], segments,
                          static_cast<double>(step) / static_cast<double>(program.steps.size()));
      }));
  return writer.end();
}

}  // namespace runnel
