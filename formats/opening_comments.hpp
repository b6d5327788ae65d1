#pragma once

#include <functional>
#include <string_view>

#include "core/result.hpp"
#include "job/job.hpp"
#include "machines/post.hpp"

namespace runnel {

// Writes one comment. It must keep the user's text from leaving the comment.
using CommentWriter =
    std::function<Result<void>(std::string_view opening, std::string_view user_text)>;

// What heads a cutting job's program for any control: the job, its lathe, tools and post, and a
// warning if that post is untried.
Result<void> write_opening_comments(const Job& job, const Post& post, const CommentWriter& comment);

}  // namespace runnel
