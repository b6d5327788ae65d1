#pragma once

#include "cam/verify/motion_survey.hpp"
#include "formats/read_steps.hpp"
#include "job/job.hpp"

namespace runnel {

// Takes the steps of a file, and works out which tool is in use and where the face is.
class ProgramCollector {
 public:
  // With `keeps_steps` they are kept for a job, and checked against the lathe and its tools.
  ProgramCollector(Shaping& shaping, bool is_cloud, bool keeps_steps)
      : shaping_(shaping), is_cloud_(is_cloud), keeps_steps_(keeps_steps), survey_(shaping.lathe) {}

  [[nodiscard]] Result<void> add(const ReadStep& read);
  [[nodiscard]] Result<Program> finish(std::vector<Warning>& warnings);
  [[nodiscard]] const MotionFacts& facts() const { return survey_.facts(); }

 private:
  Result<void> add_move(const ReadStep& read);
  Result<void> select_tool(int number);
  Result<void> enter_along_z(const ReadStep& first);
  Result<void> go_to_height(std::size_t line, double above_face_mm, bool feeds);
  void note_facing(const Segment& move);
  Result<void> keep(const Step& step);

  Shaping& shaping_;
  bool is_cloud_;
  bool keeps_steps_;
  MotionSurvey survey_;
  std::vector<Step> steps_;
  std::optional<Pose> at_;
  std::size_t line_ = 0;
  int tool_ = 1;
  std::optional<int> only_tools_number_;  // In the file, when the job has one tool.
  bool spindle_turns_ = false;
  bool entry_added_ = false;
};

}  // namespace runnel
