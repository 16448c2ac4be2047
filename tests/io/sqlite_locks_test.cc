// Reading a database leaves the locks of the program around docpeek as they
// were, and takes locks that hold. The sqlite3 command is the other process.

#include <cstddef>
#include <filesystem>
#include <iterator>
#include <set>
#include <string>
#include <thread>

#include "absl/status/status.h"
#include "docpeek/io.h"
#include "docpeek/mapped_file.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/command.h"
#include "tests/support/schedule.h"
#include <sqlite3.h>

namespace docpeek::test {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;

// A connection of the program that uses docpeek.
class OwnConnection {
 public:
  explicit OwnConnection(const std::string& path) {
    EXPECT_EQ(sqlite3_open(path.c_str(), &connection_), SQLITE_OK);
  }
  OwnConnection(const OwnConnection&) = delete;
  OwnConnection& operator=(const OwnConnection&) = delete;
  ~OwnConnection() { sqlite3_close(connection_); }

  int run(const std::string& sql) {
    return sqlite3_exec(connection_, sql.c_str(), nullptr, nullptr, nullptr);
  }

 private:
  sqlite3* connection_ = nullptr;
};

// Returns what another process prints for `sql`, or its error.
std::string elsewhere(const std::string& path, const std::string& sql) {
  const Outcome outcome = shell("sqlite3 " + path + " \"" + sql + "\"");
  return outcome.out + outcome.err;
}

// It has 3,000 rows of {"v":1}, on many pages.
std::string new_database(const std::string& name, const std::string& mode) {
  const std::string path = testing::TempDir() + "/" + name + mode + ".db";
  elsewhere(path, "PRAGMA journal_mode = " + mode +
                      "; CREATE TABLE t AS SELECT json_object('v', 1) AS doc, "
                      "zeroblob(200) FROM generate_series(1, 3000)");
  return path;
}

const InputOptions& the_column() {
  static const InputOptions options = {.table = "t", .column = "doc"};
  return options;
}

absl::StatusOr<int> count_rows(const std::string& path,
                               const InputOptions& options = the_column()) {
  absl::StatusOr<Input> input = Input::open(path, options);
  if (!input.ok()) return input.status();
  int count = 0;
  const absl::Status status = input->for_each([&](AnyView /*row*/) {
    ++count;
    return absl::OkStatus();
  });
  return status.ok() ? absl::StatusOr<int>(count) : status;
}

void touch_in_every_way(const std::string& path) {
  EXPECT_EQ(count_rows(path).value_or(-1) / 1000, 3);
  EXPECT_FALSE(count_rows(path, {}).ok());
  EXPECT_FALSE(count_rows(path, {.table = "none", .column = "doc"}).ok());
  EXPECT_FALSE(count_rows(path, {.collection = "a.b"}).ok());
  EXPECT_FALSE(split(path, 2).ok());
  EXPECT_TRUE(MappedFile::open(path).ok());
  MappedFile::open(path + "-shm").IgnoreError();
}

size_t count_descriptors() {
  const fs::directory_iterator entries("/proc/self/fd");
  return static_cast<size_t>(
      std::distance(fs::begin(entries), fs::end(entries)));
}

class SqliteLocks : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(, SqliteLocks, testing::Values("delete", "wal"),
                         [](const auto& mode) { return mode.param; });

TEST_P(SqliteLocks, TheProgramsTransactionStillKeepsOtherWritersOut) {
  const std::string path = new_database("writer", GetParam());
  OwnConnection own(path);
  ASSERT_EQ(own.run("BEGIN IMMEDIATE; INSERT INTO t(doc) VALUES('{}')"),
            SQLITE_OK);
  touch_in_every_way(path);
  // So many that the descriptors which are set aside have to be cleared out.
  for (int i = 0; i < 20; ++i) {
    const std::string copy = path + std::to_string(i);
    if (i == 0) fs::rename(new_database("other", GetParam()), copy);
    if (i > 0) fs::copy(path + "0", copy);
    EXPECT_EQ(count_rows(copy).value_or(-1), 3000);
  }
  EXPECT_THAT(elsewhere(path, "DELETE FROM t"), HasSubstr("locked"));
  ASSERT_EQ(own.run("COMMIT"), SQLITE_OK);
  EXPECT_EQ(elsewhere(path, "SELECT count(*) FROM t; PRAGMA integrity_check"),
            "3001\nok\n");
}

TEST_P(SqliteLocks, TheProgramsLaterCommitsAreSeenElsewhere) {
  const std::string path = new_database("commits", GetParam());
  OwnConnection own(path);
  ASSERT_EQ(own.run("INSERT INTO t(doc) VALUES('{}')"), SQLITE_OK);
  touch_in_every_way(path);
  // If it thinks that it is the last to leave, this removes the -wal file.
  EXPECT_EQ(elsewhere(path, "SELECT count(*) FROM t"), "3001\n");
  ASSERT_EQ(own.run("INSERT INTO t(doc) VALUES('{}')"), SQLITE_OK);
  EXPECT_EQ(elsewhere(path, "SELECT count(*) FROM t"), "3002\n");
  EXPECT_EQ(count_rows(path).value_or(-1), 3002);
}

TEST_P(SqliteLocks, AScanKeepsItsSnapshotWhateverElseOpensTheFile) {
  const std::string path = new_database("snapshot", GetParam());
  const ScopedSchedule schedule(10, 0);
  const std::string change =
      "UPDATE t SET doc = json_object('v', 2); PRAGMA wal_checkpoint(TRUNCATE)";
  std::multiset<int> seen;
  Input input = Input::open(path, the_column()).value();
  const absl::Status status = input.for_each([&](AnyView row) {
    if (seen.empty()) {
      touch_in_every_way(path);
      EXPECT_EQ(OwnConnection(path).run("SELECT count(*) FROM t"), SQLITE_OK);
      elsewhere(path, change);
      OwnConnection(path).run(change);
    }
    seen.insert(row["v"].get<int>().value_or(0));
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok()) << status;
  EXPECT_EQ(seen.count(1), 3000U);
  // In WAL mode the writers got through, and otherwise they were kept out.
  EXPECT_EQ(elsewhere(path, "SELECT DISTINCT doc FROM t"),
            GetParam() == "wal" ? "{\"v\":2}\n" : "{\"v\":1}\n");
}

TEST_P(SqliteLocks, NoLockAndNoFileIsLeftAndFewDescriptors) {
  const std::string path = new_database("left", GetParam());
  const size_t before = count_descriptors();
  for (int i = 0; i < 40; ++i) {
    const std::string copy = path + std::to_string(i);
    fs::copy(path, copy);
    touch_in_every_way(copy);
    touch_in_every_way(path);
  }
  EXPECT_LE(count_descriptors(), before + 16);
  EXPECT_FALSE(fs::exists(path + "-wal") || fs::exists(path + "-shm"));
  EXPECT_EQ(elsewhere(path, "BEGIN EXCLUSIVE; DELETE FROM t; COMMIT"), "");
}

// With a second thread, a descriptor is closed in another way.
TEST_P(SqliteLocks, AreKeptAndFewDescriptorsLeftWithASecondThread) {
  const std::string path = new_database("threaded", GetParam());
  const std::string model = new_database("model", GetParam());
  OwnConnection own(path);
  ASSERT_EQ(own.run("BEGIN IMMEDIATE"), SQLITE_OK);
  const size_t before = count_descriptors();
  std::thread([&] {
    touch_in_every_way(path);
    for (int i = 0; i < 40; ++i) {
      fs::copy(model, model + std::to_string(i));
      EXPECT_EQ(count_rows(model + std::to_string(i)).value_or(-1), 3000);
    }
  }).join();
  EXPECT_LE(count_descriptors(), before + 18);
  EXPECT_THAT(elsewhere(path, "DELETE FROM t"), HasSubstr("locked"));
}

// The program may hold locks on a file that docpeek cannot tell for a database.
TEST(SqliteLocksOfANewFile, AreKept) {
  const std::string path = write_file("new.db", "");
  OwnConnection own(path);
  ASSERT_EQ(own.run("BEGIN IMMEDIATE; CREATE TABLE t(doc)"), SQLITE_OK);
  EXPECT_FALSE(count_rows(path).ok());
  EXPECT_THAT(elsewhere(path, "CREATE TABLE u(doc)"), HasSubstr("locked"));
}

// Each 4,096 pages of the -wal file take another region of the -shm file.
TEST(SqliteWalFile, IsReadWhenItIsLongAndItsIndexIsLost) {
  const std::string path = new_database("long", "wal");
  OwnConnection own(path);
  ASSERT_EQ(own.run("PRAGMA wal_autocheckpoint = 0; INSERT INTO t SELECT doc, "
                    "zeroblob(12000) FROM t"),
            SQLITE_OK);
  EXPECT_EQ(count_rows(path).value_or(-1), 6000);
  out("cp " + path + " " + path + "2; cp " + path + "-wal " + path + "2-wal");
  EXPECT_EQ(count_rows(path + "2").value_or(-1), 6000);
}

}  // namespace
}  // namespace docpeek::test
