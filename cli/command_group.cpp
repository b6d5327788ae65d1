#include "cli/command_group.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace runnel {

void add_examples(CLI::App& group,
                  const std::vector<std::pair<const char*, const char*>>& examples) {
  for (const auto& [name, words] : examples) {
    group.get_subcommand(name)->footer(std::string(
        trimmed(fmt::format("Example:\n  runnel {} {} {}", group.get_name(), name, words))));
  }
}

Command command_group(CLI::App* parser, std::vector<Command> inner,
                      std::function<Result<Reply>(const Context&)> otherwise) {
  parser->require_subcommand(otherwise ? 0 : 1, 1);
  return {parser,
          [parser, inner = std::move(inner),
           otherwise = std::move(otherwise)](const Context& context) -> Result<Reply> {
            const auto chosen = std::ranges::find_if(
                inner, [](const Command& one) { return one.parser->parsed(); });
            if (chosen == inner.end()) {
              return otherwise(context);
            }
            for (const CLI::Option* option : parser->get_options()) {
              if (option->count() > 0 && option->get_group() != shared_flag_group) {
                return Error{.code = ErrorCode::usage,
                             .cause = fmt::format("{} does not go before `{}`", option->get_name(),
                                                  chosen->parser->get_name()),
                             .remedy = fmt::format("See `runnel {} {} --help`.", parser->get_name(),
                                                   chosen->parser->get_name())};
              }
            }
            return chosen->run(context);
          }};
}

}  // namespace runnel
