#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace runnel {

// One line on stderr that is drawn over itself, and wiped at the end. It shows only on a terminal,
// and only once the work has taken long enough to be noticed.
class ProgressLine {
 public:
  // With a path, it keeps the progress in that file too.
  explicit ProgressLine(std::string note_path = "");
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(std::string_view stage, double share);

 private:
  std::string note_path_;
  bool on_terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace runnel
