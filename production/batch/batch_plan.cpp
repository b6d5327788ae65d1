#include "production/batch/batch_plan.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "core/codec/sha256.hpp"
#include "core/system/paths.hpp"
#include "core/system/read_file.hpp"
#include "core/text.hpp"
#include "database/open_database.hpp"
#include "production/batch/step_reader.hpp"

namespace runnel {
namespace {

using StepLinks = std::vector<std::vector<std::size_t>>;

// Each node after those that it links to, and otherwise in turn. On a cycle, gives its nodes.
struct LinkOrder {
  std::vector<std::size_t> order;
  std::vector<std::size_t> cycle;
};

LinkOrder order_by_links(const StepLinks& links) {
  enum class Mark { unseen, open, placed };
  std::vector<Mark> marks(links.size(), Mark::unseen);
  LinkOrder result;
  std::vector<std::size_t> way;
  std::vector<std::size_t> links_tried(links.size());
  for (std::size_t root = 0; root < links.size(); ++root) {
    way.assign(marks[root] == Mark::unseen ? 1 : 0, root);
    while (!way.empty()) {
      const std::size_t node = way.back();
      marks[node] = Mark::open;
      if (links_tried[node] == links[node].size()) {
        marks[node] = Mark::placed;
        result.order.push_back(node);
        way.pop_back();
      } else if (const std::size_t next = links[node][links_tried[node]++];
                 marks[next] == Mark::open) {
        result.cycle.assign(std::ranges::find(way, next), way.end());
        return result;
      } else if (marks[next] == Mark::unseen) {
        way.push_back(next);
      }
    }
  }
  return result;
}

template <typename Step>
Error cycle_error(const std::vector<Step>& steps, const std::vector<std::size_t>& cycle,
                  std::size_t line) {
  std::vector<std::string> names;
  std::ranges::transform(cycle, std::back_inserter(names),
                         [&](std::size_t index) { return "\"" + steps[index].name + "\""; });
  names.push_back(names.front());
  return batch_error(
      line, "the steps form a cycle: " + joined(names, " waits for "),
      "A step waits for those in its after and each, and for those that write its files.");
}

class BatchPlanner {
 public:
  BatchPlanner(const WrittenBatch& written, BatchPlan& plan, const std::string& database_path)
      : written_(written.steps),
        plan_(plan),
        database_path_(database_path),
        instances_(written_.size()) {}

  Result<void> plan(const Toolbox& toolbox, const Progress& progress) {
    RUNNEL_TRY(const std::vector<std::size_t> order, order_written_steps());
    RUNNEL_CHECK(check_size(order));
    for (const std::size_t index : order) {
      RUNNEL_CHECK(progress.check());
      RUNNEL_CHECK(spread(index, toolbox));
    }
    RUNNEL_CHECK(note_outputs());
    RUNNEL_CHECK(link_files());
    for (const std::size_t index : plan_.order) {
      RUNNEL_CHECK(progress.check());
      RUNNEL_CHECK(fingerprint(plan_.steps[index]));
    }
    return {};
  }

 private:
  Result<std::size_t> named_step(const std::string& name, std::size_t line) const {
    if (const auto found = names_.find(name); found != names_.end()) {
      return found->second;
    }
    std::vector<std::string> names;
    std::ranges::transform(written_, std::back_inserter(names), &WrittenStep::name);
    return batch_error(line, fmt::format("no step is called \"{}\"", name),
                       fmt::format("The nearest is \"{}\".", nearest_word(name, names)));
  }

  Result<std::vector<std::size_t>> links_of(const WrittenStep& step) const {
    std::vector<std::size_t> links;
    if (step.each.items.size() > 1) {
      return batch_error(step.each.line, "each takes the name of one step",
                         "To wait for several, use after.");
    }
    if (const std::string followed = followed_name(step, names_); !followed.empty()) {
      RUNNEL_TRY(links.emplace_back(), named_step(followed, step.each.line));
    }
    for (const std::string& name : step.after.items) {
      RUNNEL_TRY(links.emplace_back(), named_step(name, step.after.line));
    }
    return links;
  }

  Result<std::vector<std::size_t>> order_written_steps() {
    for (std::size_t index = 0; index < written_.size(); ++index) {
      if (const auto [first, is_new] = names_.emplace(written_[index].name, index); !is_new) {
        return batch_error(written_[index].line,
                           fmt::format("the step on line {} is also called \"{}\"",
                                       written_[first->second].line, first->first),
                           "Give each its own name.");
      }
    }
    StepLinks links;
    for (const WrittenStep& step : written_) {
      RUNNEL_TRY(links.emplace_back(), links_of(step));
    }
    const LinkOrder sorted = order_by_links(links);
    if (!sorted.cycle.empty()) {
      const WrittenStep& step = written_[sorted.cycle.front()];
      const std::string& next = written_[sorted.cycle[1 % sorted.cycle.size()]].name;
      const std::size_t line = step.each.line > 0 ? step.each.line : step.subject.line;
      return cycle_error(written_, sorted.cycle,
                         std::ranges::count(step.after.items, next) > 0 ? step.after.line : line);
    }
    return sorted.order;
  }

  // By counting alone, so that a batch that is too large is refused at once.
  Result<void> check_size(const std::vector<std::size_t>& order) const {
    std::vector<std::size_t> points(written_.size());
    std::size_t steps = 0;
    std::size_t waits = 0;
    for (const std::size_t index : order) {
      const WrittenStep& step = written_[index];
      const std::string followed = followed_name(step, names_);
      points[index] = followed.empty() ? 1 : points[names_.at(followed)];
      for (const WrittenSweep& sweep : step.sweeps) {
        points[index] *= sweep.values.size();
        if (points[index] > max_sweep_points) {
          return batch_error(sweep.line,
                             fmt::format("with {}, this step has {} points, and the limit is {}",
                                         sweep.name, points[index], max_sweep_points),
                             "Sweep fewer values, or split it into several batches.",
                             ErrorCode::past_limit);
        }
      }
      steps += points[index];
      if (steps > max_batch_steps) {
        return batch_error(
            step.line, fmt::format("here the batch passes its limit of {} steps", max_batch_steps),
            "Split it into several batches.", ErrorCode::past_limit);
      }
      for (const std::string& name : step.after.items) {
        waits += points[index] * points[names_.at(name)];
      }
      if (waits > max_batch_waits) {
        return batch_error(
            step.after.line,
            fmt::format("here the batch passes its limit of {} waits of one point for another",
                        max_batch_waits),
            "Use each, or let one step wait for the sweep and the others for that step.",
            ErrorCode::past_limit);
      }
    }
    return {};
  }

  Result<void> spread(std::size_t index, const Toolbox& toolbox) {
    const WrittenStep& written = written_[index];
    const std::string followed = followed_name(written, names_);
    const std::size_t first = plan_.steps.size();
    RUNNEL_CHECK(BatchStepReader(written, plan_, database_path_, toolbox)
                     .spread(followed.empty() ? std::vector<std::size_t>()
                                              : instances_[names_.at(followed)]));
    for (std::size_t made = first; made < plan_.steps.size(); ++made) {
      BatchStep& step = plan_.steps[made];
      instances_[index].push_back(made);
      for (const std::string& name : written.after.items) {
        std::ranges::copy(instances_[names_.at(name)], std::back_inserter(step.after));
      }
      if (!full_names_.insert(step.name).second) {
        return batch_error(step.line, fmt::format("two steps come to be called \"{}\"", step.name),
                           "Rename one.");
      }
      jobs_ += step.kind == "run" ? step.copies : 0;
    }
    if (jobs_ > max_batch_jobs) {
      return batch_error(
          written.line, fmt::format("here the batch passes its limit of {} jobs", max_batch_jobs),
          "Make fewer copies, or split it into several batches.", ErrorCode::past_limit);
    }
    return {};
  }

  Result<void> note_output(const StepFile& file, std::size_t maker) {
    if (file.path == plan_.path || belongs_to_database(file.path, database_path_)) {
      return batch_error(file.line,
                         fmt::format("{} would replace the batch or its database", file.written),
                         "Name another file.");
    }
    if (const auto [first, is_new] = makers_.emplace(file.path, maker); !is_new) {
      return batch_error(
          file.line,
          fmt::format("both \"{}\" and \"{}\" write {}", plan_.steps[first->second].name,
                      plan_.steps[maker].name, file.written),
          "Give each its own file. In a sweep, put {n} in the name.");
    }
    return {};
  }

  Result<void> note_outputs() {
    for (std::size_t index = 0; index < plan_.steps.size(); ++index) {
      const BatchStep& step = plan_.steps[index];
      RUNNEL_CHECK(step.output ? note_output(*step.output, index) : Result<void>());
      for (const StepFile& file : step.side_outputs) {
        RUNNEL_CHECK(note_output(file, index));
      }
    }
    return {};
  }

  Result<void> link_files() {
    StepLinks links;
    for (BatchStep& step : plan_.steps) {
      for (std::vector<StepFile>* files : {&step.subjects, &step.profiles}) {
        for (StepFile& file : *files) {
          if (const auto maker = makers_.find(file.path); maker != makers_.end()) {
            file.maker = maker->second;
            step.after.push_back(maker->second);
          }
        }
      }
      links.push_back(step.after);
    }
    LinkOrder sorted = order_by_links(links);
    if (!sorted.cycle.empty()) {
      return cycle_error(plan_.steps, sorted.cycle, plan_.steps[sorted.cycle.front()].line);
    }
    plan_.order = std::move(sorted.order);
    return {};
  }

  static Result<std::string> content_hash(const StepFile& file) {
    if (file.profile_kind.empty()) {
      return file_sha256(file.path);
    }
    RUNNEL_TRY(const ProfileInfo profile,
               load_any_profile(names_a_profile_file(file.written) ? file.path : file.written));
    if (name_of(profile.kind) != file.profile_kind) {
      return Error{.file = file.written,
                   .cause = fmt::format("it is a {}, and not a {}", name_of(profile.kind),
                                        file.profile_kind),
                   .remedy = "`runnel profiles` lists the built-in ones."};
    }
    // A new version's built-in profiles must not make a finished batch look changed.
    return names_a_profile_file(file.written) ? sha256_hex(profile.toml) : file.written;
  }

  Result<std::string> identity_of(const BatchStep& step, const StepFile& file) {
    if (file.maker) {
      return plan_.steps[*file.maker].fingerprint;
    }
    std::string& hash = hashes_[file.profile_kind + ":" + file.path];
    if (hash.empty()) {
      const Result<std::string> read = content_hash(file);
      if (!read) {
        const bool may_mean_a_step = (step.kind == "run" || step.kind == "convert") &&
                                     file.profile_kind.empty() && suffix_of(file.path).empty() &&
                                     !names_.contains(file.written);
        return may_mean_a_step ? named_step(file.written, file.line).error()
                               : error_on_line(file.line, read.error());
      }
      hash = *read;
    }
    return hash;
  }

  // Machines, copies and a job file's name do not count: they do not change the part.
  Result<void> fingerprint(BatchStep& step) {
    std::vector<std::string> parts{step.kind, joined(step.command, " ")};
    std::ranges::copy(step.flags, std::back_inserter(parts));
    std::ranges::copy(step.words, std::back_inserter(parts));
    parts.push_back(step.output ? suffix_of(step.output->path) : "");
    for (const std::vector<StepFile>* files : {&step.subjects, &step.profiles}) {
      for (const StepFile& file : *files) {
        RUNNEL_TRY(parts.emplace_back(), identity_of(step, file));
      }
    }
    if (!step.words.empty() && step.follows) {
      parts.push_back(plan_.steps[*step.follows].fingerprint);
    }
    step.fingerprint = sha256_hex(joined(parts, std::string_view("\0", 1)));
    return {};
  }

  const std::vector<WrittenStep>& written_;
  BatchPlan& plan_;
  const std::string& database_path_;
  std::map<std::string, std::size_t> names_;
  std::set<std::string> full_names_;
  StepLinks instances_;  // The plan's steps for each written one.
  std::map<std::string, std::size_t> makers_;
  std::map<std::string, std::string> hashes_;
  std::size_t jobs_ = 0;
};

}  // namespace

Result<std::string> file_sha256(const std::string& path) {
  constexpr std::size_t most_bytes = 4'300'000'000;
  RUNNEL_TRY(const std::string bytes, read_file(path, most_bytes));
  return sha256_hex(bytes);
}

Toolbox::Words BatchStep::command_line(const std::vector<std::string>& inputs,
                                       const std::string& output_path) const {
  Toolbox::Words typed = command;
  std::ranges::copy(inputs, std::back_inserter(typed));
  std::ranges::copy(flags, std::back_inserter(typed));
  typed.push_back("--output=" + output_path);
  return typed;
}

Toolbox::Words BatchStep::command_line() const {
  std::vector<std::string> inputs;
  std::ranges::transform(subjects, std::back_inserter(inputs), &StepFile::written);
  Toolbox::Words typed = command_line(inputs, output->written);
  std::ranges::copy(side_flags, std::back_inserter(typed));
  return typed;
}

std::vector<QueueMachine> BatchPlan::machines_of(const BatchStep& step) const {
  std::vector<QueueMachine> named;
  std::ranges::transform(step.machines, std::back_inserter(named),
                         [&](const std::string& one) { return machines.at(one); });
  return named;
}

Error BatchPlan::failure_of(const BatchStep& step, const Error& error) const {
  Error failure = error_on_line(step.line, error);
  failure.file = path;
  failure.place += fmt::format(", step \"{}\"", step.name);
  return failure;
}

Result<BatchPlan> plan_batch(const std::string& path, const std::string& database_path,
                             const Toolbox& toolbox, const Progress& progress) {
  RUNNEL_TRY(const std::string bytes, read_file(path, max_batch_bytes));
  std::error_code failure;
  const std::filesystem::path whole =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path), failure);
  BatchPlan plan{.path = whole, .folder = whole.parent_path(), .toml = plain_utf8(bytes)};
  RUNNEL_TRY(const WrittenBatch written, in_file(path, parse_batch(plan.toml)));
  plan.name = written.name.empty() ? stem_of(path) : written.name;
  RUNNEL_CHECK(in_file(path, BatchPlanner(written, plan, database_path).plan(toolbox, progress)));
  return plan;
}

}  // namespace runnel
