#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <fmt/core.h>
#include <sys/mount.h>

#include "database/upkeep/upkeep.hpp"
#include "tests/database/queued.hpp"
#include "tests/support/process.hpp"

namespace runnel {
namespace {

// Each test runs itself again in a mount namespace of its own, on a real file system of 8 MB.
class SmallDisk : public testing::Test {
 protected:
  void on_it(const std::function<void()>& test) {
    if (std::getenv("RUNNEL_OWN_MOUNTS") != nullptr) {
      ASSERT_EQ(mount("small", disk.folder().c_str(), "tmpfs", 0, "size=8m"), 0);
      test();
      umount2(disk.folder().c_str(), MNT_DETACH);
      return;
    }
    if (run_program({"unshare", "-rm", "mount", "-t", "tmpfs", "small", "."}, disk).status != 0) {
      GTEST_SKIP() << "this system lets no test mount a file system";
    }
    const Finished inner = run_program(
        {"RUNNEL_OWN_MOUNTS=1", "unshare", "-rm", std::filesystem::read_symlink("/proc/self/exe"),
         fmt::format("--gtest_filter=SmallDisk.{}",
                     testing::UnitTest::GetInstance()->current_test_info()->name())},
        elsewhere);
    EXPECT_TRUE(mentions(inner.out, {"PASSED  ] 1 test"}));
  }

  void fill() const {
    std::ofstream filler(disk.path("filler"), std::ios::app);
    while (filler << std::string(1000, 'x')) {
    }
  }

  [[nodiscard]] static std::string job_states(const std::string& database_path) {
    Connection database = must(open_run_log_to_read(database_path));
    return must(select_job(database, 1)).state + " " + must(select_job(database, 2)).state;
  }

  Scratch disk;
  Scratch elsewhere;
  std::string path = disk.path("a.db");
};

TEST_F(SmallDisk, ARunsEndAndEventsAreLoggedAlthoughItStaysFull) {
  on_it([&] {
    {
      Connection database = must(open_database(path));
      must(add_plain_job(database, "job", {.copies = 2}));
      const MachineOwner owner = must(MachineOwner::take(path, "a"));
      RunWriter writer = must(claim_plain_job(database, owner, 1));
      const std::vector<LoggedEvent> events(500, {utc_now(), 1, "checkpoint", "layer 500"});
      fill();
      EXPECT_EQ(refusal(writer.add(events)).code, ErrorCode::cannot_write);
      must(writer.end(events, {.state = "done"}));
      EXPECT_TRUE(mentions(refusal_text(claim_plain_job(database, owner, 2)), {"too full"}));
    }
    fill();
    EXPECT_EQ(job_states(path), "done queued");
    EXPECT_EQ(must(read_run(path, 1)).events.size(), 500U);
  });
}

TEST_F(SmallDisk, ADeadRunShowsAndABackupWorksWhileItIsFull) {
  on_it([&] {
    {
      Connection database = must(open_database(path));
      must(add_plain_job(database, "job", {.copies = 2}));
      must(claim_plain_job(database, must(MachineOwner::take(path, "a")), 1));
    }
    fill();
    EXPECT_EQ(job_states(path), "interrupted queued");
    EXPECT_EQ(must(read_run(path, 1)).summary.ending.state, "interrupted");
    EXPECT_EQ(must(back_up_database(path, elsewhere.path("b.db"))).runs, 1);
    EXPECT_TRUE(mentions(refusal_text(open_run_log(path)), {"No space left"}));
  });
}

TEST_F(SmallDisk, ABackupIsReadFromAReadOnlyOne) {
  on_it([&] {
    const std::string live = elsewhere.path("a.db");
    Connection database = must(open_database(live));
    must(add_plain_job(database, "job", {.copies = 2}));
    const RunWriter writer =
        must(claim_plain_job(database, must(MachineOwner::take(live, "a")), 1));
    must(back_up_database(live, path));
    ASSERT_EQ(mount(nullptr, disk.folder().c_str(), nullptr, MS_REMOUNT | MS_RDONLY, nullptr), 0);
    EXPECT_EQ(job_states(path), "interrupted queued");
    EXPECT_THAT(must(check_database(path)).faults, testing::IsEmpty());
  });
}

}  // namespace
}  // namespace runnel
