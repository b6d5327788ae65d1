#include "database/open_database.hpp"

#include <array>
#include <filesystem>

#include "tests/support/results.hpp"
#include "tests/support/scratch.hpp"

namespace runnel {
namespace {

class Databases : public testing::Test {
 protected:
  std::string refusal_that_touches_nothing() {
    const std::string before = scratch.read("a.db");
    const std::vector<std::string> names = scratch.names();
    std::string text = refusal_text(open_database(path));
    EXPECT_TRUE(scratch.read("a.db") == before);
    EXPECT_EQ(scratch.names(), names);
    return text;
  }

  Scratch scratch;
  std::string path = scratch.path("a.db");
};

TEST_F(Databases, AreCreatedWithTheirFolderVersionedAndDurable) {
  Connection database = must(open_database(scratch.path("new/folder/a.db")));
  EXPECT_EQ(must(database.whole("PRAGMA user_version")), 1);
  EXPECT_EQ(must(database.whole("PRAGMA application_id")), 0x526E6E6C);
  EXPECT_EQ(must(database.whole("PRAGMA synchronous")), 2);
  EXPECT_EQ(must(database.whole("PRAGMA foreign_keys")), 1);
  EXPECT_EQ(must(database.whole("SELECT journal_mode = 'wal' FROM pragma_journal_mode")), 1);
}

TEST_F(Databases, MigrateFromTheirVersionAllOrNothing) {
  const char* first = "CREATE TABLE a (n); INSERT INTO a VALUES (1)";
  const char* second = "UPDATE a SET n = n + 10";
  must(open_database(path, std::array{first}));
  EXPECT_FALSE(open_database(path, std::array{first, second, "no such statement"}));
  EXPECT_EQ(must(must(open_database(path, std::array{first})).whole("SELECT n FROM a")), 1);
  for (int again = 0; again < 2; ++again) {
    EXPECT_EQ(must(must(open_database(path, std::array{first, second})).whole("SELECT n FROM a")),
              11);
  }
}

TEST_F(Databases, AMigrationCanRebuildATableThatOthersReferTo) {
  const char* first =
      "CREATE TABLE a (n INTEGER PRIMARY KEY); CREATE TABLE b (n REFERENCES a ON DELETE CASCADE);"
      "INSERT INTO a VALUES (1); INSERT INTO b VALUES (1)";
  const char* second =
      "CREATE TABLE new_a (n INTEGER PRIMARY KEY CHECK (n > 0)); INSERT INTO new_a SELECT * FROM a;"
      "DROP TABLE a; ALTER TABLE new_a RENAME TO a";
  must(open_database(path, std::array{first}));
  Connection database = must(open_database(path, std::array{first, second}));
  EXPECT_EQ(must(database.whole("SELECT count(*) FROM b JOIN a USING (n)")), 1);
}

TEST_F(Databases, ANewerOneIsRefused) {
  must(must(open_database(path)).run("PRAGMA user_version = 99"));
  EXPECT_TRUE(mentions(refusal_that_touches_nothing(), {"a.db", "version 99", "newer Runnel"}));
}

TEST_F(Databases, ANewerOneKeepsItsUnfoldedLog) {
  {
    Connection newer = must(open_database(path));
    newer.checkpoint_on_close(false);
    must(newer.run("PRAGMA user_version = 99"));
  }
  EXPECT_TRUE(mentions(refusal_that_touches_nothing(), {"version 99"}));
}

TEST_F(Databases, AnotherProgramsIsRefused) {
  must(must(Connection::open(path)).run("CREATE TABLE runs (id)"));
  EXPECT_TRUE(mentions(refusal_that_touches_nothing(), {"another program's database"}));
}

TEST_F(Databases, ADamagedOneIsRefused) {
  must(open_database(path));
  const std::string sound = scratch.read("a.db");
  const std::string last_page_spoilt =
      sound.substr(0, sound.size() - 4096) + std::string(4096, 'x');
  for (const std::string& bytes :
       {std::string("x"), std::string("some notes"), sound.substr(0, 10'000), last_page_spoilt}) {
    scratch.write("a.db", bytes);
    EXPECT_TRUE(mentions(refusal_that_touches_nothing(), {"a.db", "damaged", "backup"}));
  }
}

TEST_F(Databases, NeedAPlaceForAFile) {
  EXPECT_TRUE(mentions(refusal_text(open_database(scratch.folder())), {"ordinary file"}));
  EXPECT_TRUE(mentions(refusal_text(open_database(scratch.write("file", "") + "/a.db")),
                       {"folder cannot be created"}));
}

TEST_F(Databases, KnowTheirOwnFilesBeforeTheyExist) {
  std::filesystem::create_directory_symlink(scratch.folder(), scratch.path("link"));
  EXPECT_TRUE(belongs_to_database(scratch.path("link/./a.db"), path));
  EXPECT_TRUE(belongs_to_database(path + "-wal", path));
  EXPECT_TRUE(belongs_to_database(lock_file_of(path), path));
  EXPECT_FALSE(belongs_to_database(path + ".csv", path));
}

}  // namespace
}  // namespace runnel
