#include <algorithm>
#include <random>
#include <thread>

#include "database/history/wear_counters.hpp"
#include "tests/database/list_runs.hpp"
#include "tests/database/queued.hpp"

namespace runnel {
namespace {

class StoredQueue : public testing::Test {
 protected:
  std::int64_t add(const QueueEntry& entry = {}) {
    return must(add_plain_job(database, "bytes", entry));
  }
  std::int64_t next(const std::string& machine = "a") {
    return must(next_plain_job(database, machine));
  }
  std::string state_of(std::int64_t id) { return must(read_state(id)); }
  void run(std::int64_t id, const std::string& ending) {
    must(must(claim_plain_job(database, owner, id)).end({}, {.state = ending}));
  }
  std::vector<std::int64_t> waiting() {
    std::vector<std::int64_t> ids;
    for (const QueuedJob& job : must(select_queue(database, 0))) {
      ids.push_back(job.id);
    }
    return ids;
  }

  Scratch scratch;
  std::string path = scratch.path("a.db");
  MachineOwner owner = must(MachineOwner::take(path, "a"));
  Connection database = must(open_database(path));

 private:
  Result<std::string> read_state(std::int64_t id) {
    RUNNEL_CHECK(mark_interrupted_runs(database));
    RUNNEL_TRY(const QueuedJob job, select_job(database, id));
    return job.state;
  }
};

TEST_F(StoredQueue, KeepsTheOrderOfAPlainListThroughRandomChanges) {
  must(database.run("PRAGMA synchronous = OFF"));
  std::mt19937 random(7);
  std::vector<std::pair<int, std::int64_t>> list;  // Priority and number, in turn.
  for (int change = 0; change < 300; ++change) {
    if (list.size() < 3 || random() % 3 == 0) {
      const int priority = static_cast<int>(random() % 3);
      list.emplace_back(priority, add({.priority = priority}));
      std::ranges::stable_sort(list, std::greater(), [](const auto& job) { return job.first; });
    } else {
      const auto moved = list.begin() + static_cast<long>(random() % list.size());
      const auto [priority, id] = *moved;
      const int lowest = list.back().first;
      list.erase(moved);
      const auto before = list.begin() + static_cast<long>(random() % (list.size() + 1));
      must(place_job(database, id, before == list.end() ? 0 : before->second));
      list.insert(before, {before == list.end() ? lowest : before->first, id});
    }
    std::vector<std::int64_t> expected;
    std::ranges::transform(list, std::back_inserter(expected),
                           [](const auto& job) { return job.second; });
    ASSERT_EQ(waiting(), expected) << change;
    ASSERT_EQ(next(), expected.front());
  }
}

TEST_F(StoredQueue, GivesAMachineOnlyWhatMayStartThere) {
  const std::int64_t for_b = add({.machines = {"b", "c"}});
  const std::int64_t later = add({.waits_for = {for_b}});
  const std::int64_t held = add({.held = true});
  EXPECT_EQ(next("a"), 0);
  EXPECT_EQ(next("c"), for_b);
  run(for_b, "failed");
  EXPECT_EQ(next("a"), 0);
  must(change_job(database, for_b, JobChange::retry));
  run(for_b, "done");
  EXPECT_EQ(next("a"), later);
  must(change_job(database, later, JobChange::cancel));
  must(change_job(database, held, JobChange::release));
  EXPECT_EQ(next("a"), held);
  EXPECT_EQ(refusal(add_plain_job(database, "x", {.waits_for = {99}})).code, ErrorCode::not_found);
}

TEST_F(StoredQueue, StoresOneFileForAllCopies) {
  add({.copies = 3});
  add();
  EXPECT_THAT(waiting(), testing::ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(must(select_job(database, 3)).copy, 3);
  EXPECT_EQ(must(database.whole("SELECT count(*) FROM file_pieces")), 1);
}

TEST_F(StoredQueue, AJobWhoseWriterHasGoneIsInterruptedAndStaysSo) {
  const std::int64_t id = add();
  {
    const RunWriter writer = must(claim_plain_job(database, owner, id));
    EXPECT_EQ(state_of(id), "running");
    for (const JobChange change : {JobChange::hold, JobChange::cancel, JobChange::retry}) {
      EXPECT_TRUE(mentions(refusal_text(change_job(database, id, change)), {"job 1 is running"}));
    }
  }
  EXPECT_EQ(state_of(id), "interrupted");
  EXPECT_EQ(next(), 0);
  EXPECT_EQ(refusal(claim_plain_job(database, owner, id)).code, ErrorCode::wrong_state);
  EXPECT_EQ(must(list_runs(path)).size(), 1U);
}

TEST_F(StoredQueue, RacingOwnersClaimEachJobOnce) {
  add({.copies = 40});
  std::vector<std::jthread> racers;
  for (const char* machine : {"b", "c", "d", "e"}) {
    racers.emplace_back([this, machine] {
      const MachineOwner own = must(MachineOwner::take(path, machine));
      Connection connection = must(open_database(path));
      while (const std::int64_t id = must(next_plain_job(connection, machine))) {
        Result<RunWriter> writer = claim_plain_job(connection, own, id);
        const Result<void> ran = writer ? writer->end({}, {.state = "done"}) : writer.error();
        ASSERT_TRUE(ran || ran.error().code == ErrorCode::wrong_state) << describe(ran.error());
      }
    });
  }
  racers.clear();
  EXPECT_EQ(must(database.whole("SELECT count(*) FROM runs")), 40);
  EXPECT_EQ(must(database.whole("SELECT count(DISTINCT queue_id) FROM runs WHERE state = 'done'")),
            40);
}

TEST_F(StoredQueue, AToolWithoutAnIdWearsOnEachLatheApart) {
  for (const char* lathe : {"real", "simulated"}) {
    must(must(RunWriter::begin(must(MachineOwner::take(path, lathe)), {}, {}, "",
                               {{"pass 1", "diamond", 7}}))
             .end({}, {.state = "done"}));
  }
  const WearCounter counter = must(select_wear(database)).at(0);
  EXPECT_EQ(counter.name, "real/diamond");
  EXPECT_EQ(counter.used, 7);
}

TEST_F(StoredQueue, CountsWearOnceAlsoForCheckpointsThatWentUnseen) {
  const std::vector<WearStep> wear{{"layer 1", "", 1},
                                   {"layer 2", "", 1},
                                   {"layer 3", "", 1},
                                   {"layer 4", "", 1},
                                   {"layer 5", "", 1}};
  const auto reach = [](const char* checkpoint) {
    return std::vector<LoggedEvent>{{"t", 1, "checkpoint", checkpoint}};
  };
  {
    RunWriter writer = must(RunWriter::begin(owner, {.goes_on_alone = true}, {}, "", wear));
    must(writer.add(reach("layer 2")));
    must(writer.add(reach("layer 2")));
  }
  EXPECT_EQ(must(select_wear(database)).at(0).used, 2);
  RunWriter follower = must(RunWriter::take_over(owner, wear));
  must(follower.add(reach("layer 4")));
  EXPECT_EQ(must(select_wear(database)).at(0).used, 4);
  must(follower.end({}, {.state = "done"}));
  EXPECT_EQ(must(select_wear(database)).at(0).used, 5);
}

}  // namespace
}  // namespace runnel
