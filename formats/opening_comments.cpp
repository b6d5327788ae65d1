#include "formats/opening_comments.hpp"

#include <fmt/core.h>

#include "core/version.hpp"

namespace runnel {

Result<void> write_opening_comments(const Job& job, const Post& post,
                                    const CommentWriter& comment) {
  const auto& shaping = std::get<Shaping>(job.process);
  RUNNEL_CHECK(comment("Job: ", job.name));
  RUNNEL_CHECK(comment("Lathe: ", shaping.lathe.info.name));
  for (int number = 1; shaping.has_tool(number); ++number) {
    RUNNEL_CHECK(comment(fmt::format("Tool {}: ", number), shaping.tool(number).info.name));
  }
  RUNNEL_CHECK(
      comment(fmt::format("Written by Runnel {}. Post: ", runnel_version()), post.info.name));
  return post.tried ? Result<void>()
                    : comment("UNTRIED ON A MACHINE: run it clear of the work first.", "");
}

}  // namespace runnel
