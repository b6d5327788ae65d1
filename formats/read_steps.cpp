#include "formats/read_steps.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/text.hpp"

namespace runnel {
namespace {

constexpr std::size_t max_line_bytes = 100'000;

Result<void> check_text_line(std::string_view text) {
  const bool has_zero = text.find('\0') != std::string_view::npos;
  if (!has_zero && text.size() <= max_line_bytes) {
    return {};
  }
  return Error{.cause = "this is no line of text: it has " +
                        (has_zero ? "a zero byte" : fmt::format("over {} bytes", max_line_bytes)),
               .remedy = "Check that it is the right file, saved as plain text."};
}

}  // namespace

ReadStep read_move(std::size_t line, const Segment& move, const Target& named) {
  if (move.duration_s == 0) {
    return {line, Rapid{named}, move};
  }
  const double length_mm = move.linear_length_mm();
  const double way =
      length_mm > 0 ? length_mm : std::hypot(move.peak_rate(Axis::b), move.peak_rate(Axis::c));
  return {line, Feed{.to = named, .speed = way / move.duration_s, .arc = move.arc}, move};
}

Result<void> StepReader::take_line(std::string_view text) {
  ++line_;
  Result<void> taken = check_text_line(text);
  if (taken) {
    taken = read_line(text);
  }
  if (!taken && taken.error().place.empty()) {
    taken.error().place = fmt::format("line {}", line_);
  }
  return taken;
}

Result<void> StepReader::read(std::string_view text) {
  while (!text.empty()) {
    if (std::exchange(after_cr_, false) && text.front() == '\n') {
      text.remove_prefix(1);
      continue;
    }
    const auto end = static_cast<std::size_t>(
        std::ranges::find_if(text, [](char byte) { return byte == '\n' || byte == '\r'; }) -
        text.begin());
    if (end == text.size()) {
      unfinished_ += text;
      return unfinished_.size() > max_line_bytes ? take_line(unfinished_) : Result<void>();
    }
    if (unfinished_.empty()) {
      RUNNEL_CHECK(take_line(text.substr(0, end)));
    } else {
      RUNNEL_CHECK(take_line(std::exchange(unfinished_, {}).append(text.substr(0, end))));
    }
    after_cr_ = text[end] == '\r';
    text.remove_prefix(end + 1);
  }
  return {};
}

Result<void> StepReader::finish() {
  // DOS ended a file with Ctrl-Z.
  if (!unfinished_.empty() && unfinished_ != "\x1A") {
    RUNNEL_CHECK(take_line(unfinished_));
  }
  return read_end();
}

Result<void> StepReader::read_whole(std::string_view bytes, const Progress& progress) {
  constexpr std::size_t piece_bytes = 1 << 18;
  const std::string text = plain_utf8(bytes);
  for (std::size_t done = 0; done < text.size(); done += piece_bytes) {
    RUNNEL_CHECK(
        progress.reach("Reading", static_cast<double>(done) / static_cast<double>(text.size())));
    RUNNEL_CHECK(read(std::string_view(text).substr(done, piece_bytes)));
  }
  return finish();
}

void StepReader::warn(Warning warning) {
  if (std::ranges::find(warnings_, warning.code, &Warning::code) == warnings_.end()) {
    warning.place = fmt::format("line {}", line_);
    warnings_.push_back(std::move(warning));
  }
}

}  // namespace runnel
