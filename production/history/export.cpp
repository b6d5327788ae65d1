#include "production/history/export.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "core/json_fields.hpp"
#include "core/text.hpp"
#include "production/history/runs.hpp"

namespace runnel {
namespace {

bool is_plain_number(std::string_view text) {
  return text.find_first_not_of("0123456789.e+-") == std::string_view::npos && parse_number(text);
}

// One byte that is not UTF-8, as in an old file's name, would make readers refuse the whole table.
std::string readable_cell(std::string_view text) {
  std::string readable;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\t\r\n"), text.size());
    readable += printable(text.substr(0, end));
    readable += text.substr(end, 1);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return readable;
}

// A spreadsheet takes a cell that begins with one of these for a formula, quoted or not. Some also
// split at semicolons and tabs.
std::string csv_cell(const std::string& content) {
  std::string text = readable_cell(content);
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  const bool formula = first != std::string::npos && !is_plain_number(text) &&
                       std::string_view("=+-@").find(text[first]) != std::string_view::npos;
  if (!formula && text.find_first_of(",;\"\t\r\n") == std::string::npos) {
    return text;
  }
  std::string quoted = formula ? "\"'" : "\"";
  for (const char letter : text) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

// Columns come in the order in which they are first filled.
class GrowingTable {
 public:
  void add_row() { rows_.emplace_back(); }

  void set(const std::string& column, const std::string& text) {
    const auto [place, is_new] = places_.emplace(column, columns_.size());
    if (is_new) {
      columns_.push_back(column);
    }
    rows_.back().resize(columns_.size());
    rows_.back()[place->second] = text;
  }

  [[nodiscard]] std::string csv() const {
    std::string text = line(columns_);
    for (const std::vector<std::string>& row : rows_) {
      text += line(row);
    }
    return text;
  }

  // So that a table of nothing still has its heading.
  void drop_row() { rows_.pop_back(); }

 private:
  [[nodiscard]] std::string line(std::vector<std::string> cells) const {
    cells.resize(columns_.size());
    std::ranges::transform(cells, cells.begin(), csv_cell);
    return joined(cells, ",") + "\r\n";
  }

  std::vector<std::string> columns_;
  std::map<std::string, std::size_t> places_;
  std::vector<std::vector<std::string>> rows_;
};

void set_json_cells(GrowingTable& table, const std::string& prefix, const Json& object) {
  for (const auto& [key, value] : object.items()) {
    if (key == "outcome") {
      continue;
    }
    if (value.is_string()) {
      table.set(prefix + key, value.get<std::string>());
    } else {
      table.set(prefix + key, value.is_null() ? "" : json_text(value));
    }
  }
}

void add_run_row(GrowingTable& table, const RunRecord& run) {
  table.add_row();
  const Json summary = json_of(run.summary);
  set_json_cells(table, "", summary);
  std::vector<std::string> inputs;
  std::ranges::transform(run.recipe.inputs, std::back_inserter(inputs),
                         [](const LoggedInput& input) { return input.name + " " + input.sha256; });
  table.set("inputs", joined(inputs, "\n"));
  std::vector<std::string> notes;
  std::ranges::transform(run.notes, std::back_inserter(notes), &RunNote::text);
  table.set("notes", joined(notes, "\n"));
  for (const LoggedProfile& profile : run.recipe.profiles) {
    table.set("profile." + profile.role, profile.name);
  }
  for (const LoggedSetting& setting : run.recipe.settings) {
    table.set(setting.scope + "." + setting.name, setting.value);
  }
  if (const Json& outcome = summary.at("outcome"); outcome.is_object()) {
    set_json_cells(table, "outcome.", outcome);
  }
  std::map<std::string, std::pair<double, int>> sums;
  for (const RunReading& reading : run.readings) {
    for (const auto& [name, value] : reading.values) {
      sums[name].first += value;
      ++sums[name].second;
    }
  }
  for (const auto& [name, sum] : sums) {
    table.set("mean." + name, fmt::format("{:.12g}", sum.first / sum.second));
  }
}

}  // namespace

std::string runs_csv(const std::vector<RunRecord>& runs) {
  GrowingTable table;
  add_run_row(table, {});
  table.drop_row();
  for (const RunRecord& run : runs) {
    add_run_row(table, run);
  }
  return table.csv();
}

std::string readings_csv(const std::vector<RunRecord>& runs) {
  GrowingTable table;
  table.add_row();
  table.set("run_id", "");
  table.drop_row();
  for (const RunRecord& run : runs) {
    for (const RunReading& reading : run.readings) {
      table.add_row();
      table.set("run_id", std::to_string(run.summary.id));
      for (const LoggedSetting& setting : run.recipe.settings) {
        if (setting.scope == "sweep") {
          table.set("sweep." + setting.name, setting.value);
        }
      }
      for (const auto& [name, value] : reading.values) {
        table.set(name == "run_id" ? "measured.run_id" : name, fmt::format("{}", value));
      }
    }
  }
  return table.csv();
}

}  // namespace runnel
