#pragma once

#include "cli/command.hpp"

namespace runnel {

constexpr const char* shared_flag_group = "Options of every command";

// For the help of inner commands: each one's name, and the words after it.
void add_examples(CLI::App& group,
                  const std::vector<std::pair<const char*, const char*>>& examples);
// Runs the inner command that was given, or else `otherwise`.
[[nodiscard]] Command command_group(CLI::App* parser, std::vector<Command> inner,
                                    std::function<Result<Reply>(const Context&)> otherwise = {});

}  // namespace runnel
