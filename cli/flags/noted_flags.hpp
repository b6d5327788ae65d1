#pragma once

#include <map>

#include "cli/command.hpp"

namespace runnel {

using Numbers = std::vector<double>;

// Flags of one group in the help, whose values are one word each: "20", "0,0,90", "1:2:20".
// Each one that is given is also noted in the job's settings.
class NotedFlags {
 public:
  NotedFlags(CLI::App& parser, std::string title, std::map<std::string, std::string>& settings)
      : parser_(parser), title_(std::move(title)), settings_(settings) {}

  // `take` says whether the word is right.
  CLI::Option* word(const std::string& name, const std::string& form, const std::string& help,
                    const std::function<bool(const std::string&)>& take) {
    const auto each = [name, form, take, &settings = settings_](const std::string& text) {
      if (!take(text)) {
        throw CLI::ValidationError("it takes " + form + ", not \"" + text + "\"");
      }
      std::string& noted = settings[name];
      noted += (noted.empty() ? "" : " --" + name + " ") + text;
    };
    return parser_.add_option("--" + name)
        ->description(help)
        ->type_name(form)
        ->each(each)
        ->group(title_);
  }

  // Without `counts`, any count will do.
  CLI::Option* numbers(const std::string& name, const std::string& form, const std::string& help,
                       const std::vector<std::size_t>& counts,
                       const std::function<void(const Numbers&)>& take) {
    const char separator = form.find(':') == std::string::npos ? ',' : ':';
    return word(name, form, help, [=](const std::string& text) {
      Numbers values;
      for (const std::string& piece : CLI::detail::split(text, separator)) {
        const std::optional<double> value = parse_number(trimmed(piece));
        if (!value) {
          return false;
        }
        values.push_back(*value);
      }
      const bool right = counts.empty() || std::ranges::count(counts, values.size()) > 0;
      if (right) {
        take(values);
      }
      return right;
    });
  }

  template <typename Target>
  void number(const std::string& name, const std::string& form, const std::string& help,
              Target& target) {
    word(name, form, help, [&target](const std::string& text) {
      const std::optional<double> value = parse_number(trimmed(text));
      target = value.value_or(0);
      return value.has_value();
    });
  }

  template <typename Target>
  void whole(const std::string& name, const std::string& form, const std::string& help,
             Target& target) {
    word(name, form, help, [&target](const std::string& text) {
      std::conditional_t<std::is_integral_v<Target>, Target, int> value = 0;
      const bool right = CLI::detail::lexical_cast(text, value);
      target = value;
      return right;
    });
  }

  template <typename Value>
  void choice(const std::string& name, const std::vector<std::pair<const char*, Value>>& choices,
              const std::string& help, Value& target) {
    std::vector<std::string> words(choices.size());
    std::ranges::transform(choices, words.begin(), [](const auto& one) { return one.first; });
    word(name, joined(words, "|"), help, [=, &target](const std::string& text) {
      const auto chosen = std::ranges::find(words, text);
      if (chosen != words.end()) {
        target = choices[chosen - words.begin()].second;
      }
      return chosen != words.end();
    });
  }

  // One that takes no value.
  void toggle(const std::string& name, const std::string& help, bool& target) {
    parser_.add_flag("--" + name, target, help)
        ->each([name, &settings = settings_](const std::string& text) { settings[name] = text; })
        ->group(title_);
  }

 private:
  CLI::App& parser_;
  std::string title_;
  std::map<std::string, std::string>& settings_;
};

}  // namespace runnel
