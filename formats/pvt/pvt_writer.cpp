#include "formats/pvt/pvt_writer.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/text.hpp"
#include "formats/nc/comments.hpp"
#include "formats/opening_comments.hpp"
#include "job/segment.hpp"

namespace runnel {

Result<void> PvtWriter::check_steps() const {
  for (std::size_t index = 0; index < job_.program.steps.size(); ++index) {
    const Step& step = job_.program.steps[index];
    const auto refusal = [&](std::string cause, std::string remedy) {
      return Error{.code = ErrorCode::unsupported,
                   .place = place_of_step(job_.program, index),
                   .cause = std::move(cause),
                   .remedy = std::move(remedy)};
    };
    if (const auto* spindle = std::get_if<Spindle>(&step); spindle && spindle->rpm != 0) {
      return refusal("a PVT program cannot turn C as a spindle",
                     "Face the slide with a program of its own.");
    }
    if (std::holds_alternative<Prompt>(step) || std::holds_alternative<Expose>(step)) {
      return refusal("a PVT program can hold neither a prompt nor an exposure",
                     "Write .nc or .rjob instead.");
    }
    if (const auto* output = std::get_if<SetOutput>(&step);
        output && (output->on ? post_.output_on : post_.output_off).empty()) {
      return refusal(fmt::format("the post {} has no lines.output_{}", post_.info.name,
                                 output->on ? "on" : "off"),
                     "Add your control's code for it to a copy of the post.");
    }
  }
  return {};
}

std::string PvtWriter::number_text(Axis axis, double value) const {
  return rounded(value, post_.decimals.of(axis));
}

Result<void> PvtWriter::line(std::string text) {
  return sink_.write(text.append(post_.crlf ? "\r\n" : "\n"));
}

Result<void> PvtWriter::lines(const std::vector<std::string>& texts, std::optional<int> number) {
  for (std::string text : texts) {
    for (std::size_t at = 0; number && (at = text.find(post_number_mark)) != std::string::npos;) {
      text.replace(at, post_number_mark.size(), std::to_string(*number));
    }
    RUNNEL_CHECK(line(std::move(text)));
  }
  return {};
}

// A comment runs to the end of its line, so the user's text must only stay on it.
Result<void> PvtWriter::comment(std::string_view opening, std::string_view user_text) {
  std::string text = printable(user_text.substr(0, 200));
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter >= 0x80 || letter == '\\'; }, '?');
  return line(fmt::format("{} {}{}", is_pmac() ? ';' : '\'', opening, text));
}

Result<void> PvtWriter::write_comments() {
  RUNNEL_CHECK(write_opening_comments(job_, post_, std::bind_front(&PvtWriter::comment, this)));
  RUNNEL_CHECK(comment("Positions are in mm and degrees, and velocities are for each second."));
  RUNNEL_CHECK(comment("The tools' offsets are already in the positions."));
  return comment("Z = 0 is the work's face on the spindle axis.");
}

Result<void> PvtWriter::wait_for_axes() {
  std::string text = "WAIT MOVEDONE";
  for (const Axis axis : axes_) {
    text += {' ', letter_of(axis)};
  }
  return line(is_pmac() ? "DWELL0" : text);
}

Result<void> PvtWriter::go_home(const Mechanics& mechanics) {
  for (const bool is_z : {true, false}) {
    std::string text = is_pmac() ? "RAPID" : "LINEAR";
    for (const Axis axis : all_axes) {
      if (mechanics.axes[axis] && (axis == Axis::z) == is_z) {
        text += fmt::format(" {}{}{}", letter_of(axis), is_pmac() ? "" : " ",
                            number_text(axis, mechanics.axes[axis]->home));
      }
    }
    RUNNEL_CHECK(line(std::move(text)));
    RUNNEL_CHECK(wait_for_axes());
  }
  return {};
}

Result<void> PvtWriter::begin() {
  RUNNEL_CHECK(check_steps());
  const Mechanics& mechanics = std::get<Shaping>(job_.process).lathe.mechanics;
  for (const Axis axis : all_axes) {
    if (mechanics.axes[axis]) {
      axes_.push_back(axis);
    }
  }
  RUNNEL_CHECK(lines(post_.opening));
  RUNNEL_CHECK(write_comments());
  RUNNEL_CHECK(lines(post_.header));
  RUNNEL_CHECK(line("ABS"));
  RUNNEL_CHECK(go_home(mechanics));

  bool turns_b = false;
  RUNNEL_CHECK(
      for_each_segment(job_.program, mechanics.home(), [&](std::size_t, const Segment& segment) {
        turns_b = turns_b || segment.peak_rate(Axis::b) > 0;
        return Result<void>();
      }));
  if (!turns_b) {
    std::erase(axes_, Axis::b);
  }
  return {};
}

Result<void> PvtWriter::add_point(const PvtPoint& point) {
  if (segments_++ == 0) {
    RUNNEL_CHECK(is_pmac() ? line(fmt::format("PVT{}", form_.segment_ms))
                           : lines({"VELOCITY ON", "PVT INIT TIME ABS"}));
  }
  std::string text = is_pmac() ? "" : "PVT";
  for (const Axis axis : axes_) {
    text += fmt::format("{}{}{}{}{}{}", text.empty() ? "" : " ", letter_of(axis),
                        is_pmac() ? "" : " ", number_text(axis, point.position[axis]),
                        is_pmac() ? ':' : ',', number_text(axis, point.velocity[axis]));
  }
  if (!is_pmac()) {
    text += " TIME " + fixed(static_cast<double>(segments_ * form_.segment_ms) / 1000, 3);
  }
  return line(std::move(text));
}

Result<void> PvtWriter::leave_pvt() {
  return std::exchange(segments_, 0) > 0 ? wait_for_axes() : Result<void>();
}

Result<void> PvtWriter::add_action(const Step& step) {
  if (const auto* mark = std::get_if<Checkpoint>(&step)) {
    return comment(nc_checkpoint_opening, mark->label);
  }
  RUNNEL_CHECK(leave_pvt());
  if (const auto* tool = std::get_if<SelectTool>(&step)) {
    RUNNEL_CHECK(comment(pvt_tool_opening, std::to_string(tool->number)));
    return lines(post_.select_tool, tool->number);
  }
  if (const auto* output = std::get_if<SetOutput>(&step)) {
    return lines(output->on ? post_.output_on : post_.output_off, output->number);
  }
  if (const auto* dwell = std::get_if<Dwell>(&step)) {
    return line(is_pmac() ? "DWELL" + fixed(1000 * dwell->time_s, 0)
                          : "DWELL " + rounded(dwell->time_s, 6));
  }
  return {};
}

Result<void> PvtWriter::end() {
  RUNNEL_CHECK(leave_pvt());
  return lines(post_.footer);
}

}  // namespace runnel
