#include "database/upkeep/upkeep.hpp"

#include "database/stored_files.hpp"
#include "tests/database/list_runs.hpp"
#include "tests/database/queued.hpp"

namespace runnel {
namespace {

class Upkeep : public testing::Test {
 protected:
  std::int64_t add(const std::string& bytes) const {
    Connection database = must(open_database(path));
    return must(add_plain_job(database, bytes));
  }
  void run(std::int64_t id, const std::string& ending) const {
    Connection database = must(open_database(path));
    must(must(claim_plain_job(database, must(MachineOwner::take(path, "a")), id))
             .end({}, {.state = ending}));
  }
  void edit(const std::string& sql) const { must(must(Connection::open(path)).run_script(sql)); }
  [[nodiscard]] bool keeps(const std::string& bytes) const {
    return static_cast<bool>(read_stored_file(path, sha256_hex(bytes)));
  }

  Scratch scratch;
  std::string path = scratch.path("a.db");
  std::string backup = scratch.path("backup.db");
};

TEST_F(Upkeep, TheCheckFindsWhatSqliteAloneWouldNot) {
  run(add("first"), "done");
  add("second");
  add("third");
  EXPECT_THAT(must(check_database(path)).faults, testing::IsEmpty());
  edit(
      "UPDATE file_pieces SET bytes = x'00' WHERE bytes = CAST('first' AS BLOB);"
      "DELETE FROM files WHERE size_bytes = 6; UPDATE queue SET state = 'done' WHERE id = 3");
  using testing::HasSubstr;
  EXPECT_THAT(must(check_database(path)).faults,
              testing::UnorderedElementsAre(HasSubstr(sha256_hex("first") + " is damaged"),
                                            HasSubstr("file of job 2 is missing"),
                                            HasSubstr("file_pieces refers to"),
                                            HasSubstr("job 3 is done, but its run is missing")));
}

TEST_F(Upkeep, ABackupOfABusyDatabaseRestoresWithNothingReadyToStartAgain) {
  const std::int64_t running = add("first");
  const std::int64_t waiting = add("second");
  {
    const MachineOwner owner = must(MachineOwner::take(path, "a"));
    Connection database = must(open_database(path));
    RunWriter writer = must(claim_plain_job(database, owner, running));
    EXPECT_EQ(must(back_up_database(path, backup)).jobs, 2);
    EXPECT_EQ(refusal(restore_database(path, backup)).code, ErrorCode::busy);
    must(writer.end({}, {.state = "done"}));
  }
  run(waiting, "done");
  const std::string backup_bytes = scratch.read("backup.db");
  const Restored restored = must(restore_database(path, backup));
  Connection database = must(open_run_log(path));
  EXPECT_EQ(must(select_job(database, running)).state, "interrupted");
  EXPECT_EQ(must(select_job(database, waiting)).state, "held");
  EXPECT_EQ(restored.held_jobs, 1);
  EXPECT_EQ(must(list_runs(restored.replaced_path)).size(), 2U);
  EXPECT_TRUE(scratch.read("backup.db") == backup_bytes);
}

TEST_F(Upkeep, ARestoreGivesNoRunsNumberTwiceAndTrustsNoOldPosition) {
  add("first");
  must(store_machine_values(path, "a",
                            {{"position", "{}"}, {"unattended", "true"}, {"resin", "r"}}));
  must(back_up_database(path, backup));
  run(1, "done");
  run(add("second"), "done");
  must(restore_database(path, backup));
  EXPECT_EQ(must(read_machine_values(path, "a")), (MachineValues{{"resin", "r"}}));
  run(add("third"), "done");
  EXPECT_EQ(must(read_run(path, 3)).summary.subject.queue_id, 3);
}

TEST_F(Upkeep, ABackupReplacesNoFile) {
  add("first");
  scratch.write("backup.db", "notes");
  for (const std::string& name : {backup, path, path + "-wal"}) {
    EXPECT_TRUE(mentions(refusal_text(back_up_database(path, name)), {"never replaces"}));
  }
  EXPECT_EQ(scratch.read("backup.db"), "notes");
}

TEST_F(Upkeep, ARestoreKeepsADamagedDatabaseAndRefusesADamagedOrNewerBackup) {
  add("first");
  must(back_up_database(path, backup));
  const std::string sound = scratch.read("backup.db");
  std::string newer = sound;
  newer[63] = 9;  // The last byte of user_version.
  const std::string before = scratch.read("a.db");
  for (const std::string& bytes :
       {sound.substr(0, 9000), std::string("notes"), replaced(sound, "first", "worst"), newer}) {
    EXPECT_TRUE(
        mentions(refusal_text(restore_database(path, scratch.write("bad.db", bytes))), {"bad.db"}));
    EXPECT_TRUE(scratch.read("a.db") == before && scratch.read("bad.db") == bytes);
  }
  scratch.write("a.db", before.substr(0, 9000));
  const std::string aside = must(restore_database(path, backup)).replaced_path;
  EXPECT_TRUE(scratch.read(aside.substr(scratch.folder().size() + 1)) == before.substr(0, 9000));
  EXPECT_TRUE(keeps("first"));
}

TEST_F(Upkeep, PruningTakesOnlyWhatNothingNeeds) {
  run(add("done"), "done");
  run(add("failed"), "failed");
  add("waiting");
  const std::string large(3'000'000, 'x');
  add(large);
  edit("UPDATE queue SET state = 'cancelled' WHERE id = 4; UPDATE runs SET started_utc = '2001'");
  EXPECT_EQ(must(prune_database(path, {.dry_run = true})).bytes, 3'000'000);
  EXPECT_TRUE(keeps(large));
  EXPECT_EQ(must(prune_database(path, {})).files, 1);
  EXPECT_LT(scratch.read("a.db").size(), 1'000'000U);
  EXPECT_EQ(must(prune_database(path, {.older_than_days = 36'500})).files, 0);
  EXPECT_EQ(must(prune_database(path, {.older_than_days = 30})).files, 1);
  EXPECT_TRUE(!keeps("done") && keeps("failed") && keeps("waiting"));
  EXPECT_THAT(must(check_database(path)).faults, testing::IsEmpty());
}

TEST_F(Upkeep, CreatesNoDatabase) {
  EXPECT_EQ(refusal(check_database(path)).code, ErrorCode::not_found);
  EXPECT_EQ(refusal(back_up_database(path, backup)).code, ErrorCode::not_found);
  EXPECT_EQ(refusal(prune_database(path, {})).code, ErrorCode::not_found);
  EXPECT_TRUE(mentions(refusal_text(restore_database(path, backup)), {"no backup"}));
  EXPECT_TRUE(scratch.names().empty());
}

}  // namespace
}  // namespace runnel
