#pragma once

#include "core/sink.hpp"
#include "formats/pvt/pvt_segment.hpp"
#include "job/job.hpp"
#include "machines/post.hpp"

namespace runnel {

// Writes motion that was planned elsewhere for a PVT control. The post must have a PVT form, and
// all three arguments must outlive the writer.
class PvtWriter {
 public:
  PvtWriter(const Job& job, const Post& post, Sink& sink)
      : job_(job), post_(post), form_(post.pvt.value()), sink_(sink) {}

  // Refuses a step that the post cannot write, and then leads the axes to their home, Z first.
  [[nodiscard]] Result<void> begin();
  // The end of the next segment.
  [[nodiscard]] Result<void> add_point(const PvtPoint& point);
  // A step that does not move. The last point must have been at rest.
  [[nodiscard]] Result<void> add_action(const Step& step);
  [[nodiscard]] Result<void> end();

 private:
  [[nodiscard]] bool is_pmac() const { return form_.syntax == PvtSyntax::pmac; }
  [[nodiscard]] Result<void> check_steps() const;
  [[nodiscard]] std::string number_text(Axis axis, double value) const;
  Result<void> line(std::string text);
  Result<void> lines(const std::vector<std::string>& texts, std::optional<int> number = {});
  Result<void> comment(std::string_view opening, std::string_view user_text = {});
  Result<void> write_comments();
  Result<void> go_home(const Mechanics& mechanics);
  Result<void> wait_for_axes();
  Result<void> leave_pvt();

  const Job& job_;
  const Post& post_;
  PvtForm form_;
  Sink& sink_;
  std::vector<Axis> axes_;
  std::int64_t segments_ = 0;  // Since PVT mode was entered.
};

}  // namespace runnel
