#include "production/files/read_program.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "job/travel.hpp"
#include "production/files/lathe_files.hpp"

namespace runnel {

Result<void> ProgramCollector::keep(const Step& step) {
  if (!keeps_steps_) {
    return {};
  }
  if (steps_.size() == max_converted_steps) {
    return Error{
        .code = ErrorCode::past_limit,
        .cause = fmt::format("a job holds at most {} of a file's moves", max_converted_steps),
        .remedy = "Split the file."};
  }
  if (!check_values({.steps = {step}})) {
    return Error{.cause = "its feed, time or position is beyond any machine",
                 .remedy = "Check its numbers, and their units."};
  }
  steps_.push_back(step);
  return {};
}

Result<void> ProgramCollector::add(const ReadStep& read) {
  line_ = read.line;
  if (read.move) {
    return is_cloud_ && !at_ ? enter_along_z(read) : add_move(read);
  }
  if (const auto* tool = std::get_if<SelectTool>(&read.step)) {
    return select_tool(tool->number);
  }
  if (const auto* spindle = std::get_if<Spindle>(&read.step)) {
    spindle_turns_ = spindle->rpm != 0;
  }
  survey_.add_action(read.step);
  return keep(read.step);
}

// A program with one tool may call it anything.
Result<void> ProgramCollector::select_tool(int number) {
  only_tools_number_ = only_tools_number_.value_or(number);
  const bool known =
      shaping_.tools.size() == 1 ? number == only_tools_number_ : shaping_.has_tool(number);
  if (keeps_steps_ && !known) {
    return Error{.cause = fmt::format("it changes to tool {}, but --tool names {}", number,
                                      counted(shaping_.tools.size(), "tool")),
                 .remedy = "Name the tools in the order of their numbers, such as --tool A,B."};
  }
  tool_ = shaping_.has_tool(number) ? number : 1;
  return keep(SelectTool{tool_, shaping_.mounting(tool_)});
}

// What a turning spindle takes off leaves a new face, from which later depths count.
void ProgramCollector::note_facing(const Segment& move) {
  const Mounting as_mounted{shaping_.tools[tool_ - 1].seat};
  const double z_mm = tool_on_work(shaping_.lathe.frame, move.to, as_mounted).z_mm;
  const bool across = move.peak_rate(Axis::x) > 0 || move.peak_rate(Axis::y) > 0;
  if (across && move.peak_rate(Axis::z) == 0 && z_mm < 0 && facts().cut_length_mm == 0) {
    shaping_.slide.faced_um = std::max(shaping_.slide.faced_um, -1000 * z_mm);
  }
}

Result<void> ProgramCollector::add_move(const ReadStep& read) {
  const Segment& move = read.move.value();
  if (keeps_steps_) {
    RUNNEL_CHECK(check_travel(move, shaping_.lathe.mechanics));
  }
  if (spindle_turns_) {
    note_facing(move);
  }
  survey_.add_move(read.line, move, shaping_.mounting(tool_));
  at_ = move.to;
  const Tool& tool = shaping_.tool(tool_);
  const double depth_um =
      -1000 * tool_on_work(shaping_.lathe.frame, move.to, shaping_.mounting(tool_)).z_mm;
  if (keeps_steps_ && depth_um > tool.max_depth_um + 1e-3) {
    return Error{
        .code = ErrorCode::past_limit,
        .cause = fmt::format("it goes {} µm deep, but {} reaches {} µm", rounded(depth_um, 3),
                             tool.info.name, rounded(tool.max_depth_um, 3)),
        .remedy = "Check the file's units, and that Z = 0 is the work's face."};
  }
  return keep(read.step);
}

Result<void> ProgramCollector::go_to_height(std::size_t line, double above_face_mm, bool feeds) {
  const Lathe& lathe = shaping_.lathe;
  Segment move{.from = *at_, .to = *at_};
  move.to[Axis::z] =
      machine_pose(lathe.frame, {.z_mm = above_face_mm}, shaping_.mounting(tool_))[Axis::z];
  move.duration_s = feeds ? move.linear_length_mm() / lathe.plunge_mm_s : 0;
  return add_move(read_move(line, move, only(Axis::z, move.to[Axis::z])));
}

Result<void> ProgramCollector::enter_along_z(const ReadStep& first) {
  const Lathe& lathe = shaping_.lathe;
  const Pose start = first.move->to;
  const double z_mm = tool_on_work(lathe.frame, start, shaping_.mounting(tool_)).z_mm;
  at_ = first.move->from;
  if (z_mm >= lathe.approach_mm) {
    return add_move(first);
  }
  entry_added_ = true;
  RUNNEL_CHECK(go_to_height(first.line, lathe.clearance_mm, false));
  Segment across{.from = *at_, .to = start};
  across.to[Axis::z] = across.from[Axis::z];
  Target named = std::get<Rapid>(first.step).to;
  named[Axis::z].reset();
  RUNNEL_CHECK(add_move(read_move(first.line, across, named)));
  RUNNEL_CHECK(go_to_height(first.line, lathe.approach_mm, false));
  return go_to_height(first.line, z_mm, true);
}

Result<Program> ProgramCollector::finish(std::vector<Warning>& warnings) {
  const Lathe& lathe = shaping_.lathe;
  const bool ends_in_work = tool_on_work(lathe.frame, *at_, shaping_.mounting(tool_)).z_mm < 0;
  if (ends_in_work && is_cloud_) {
    RUNNEL_CHECK(go_to_height(line_, lathe.approach_mm, true));
    RUNNEL_CHECK(go_to_height(line_, lathe.clearance_mm, false));
  }
  if (keeps_steps_ && is_cloud_ && (entry_added_ || ends_in_work)) {
    warnings.push_back({.code = "entry_added",
                        .place = lathe.info.name,
                        .cause = "the points begin or end at the work, so the job enters and "
                                 "leaves along Z as this profile's [entry] says"});
  } else if (ends_in_work && !is_cloud_) {
    warnings.push_back({.code = "ends_in_work",
                        .place = fmt::format("line {}", line_),
                        .cause = "the program leaves the tool below the work's face",
                        .remedy = "Check that the file is whole, and that Z = 0 is the face."});
  }
  return Program{.steps = std::move(steps_), .frame = lathe.frame};
}

}  // namespace runnel
