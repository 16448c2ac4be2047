// Input::unwrap(), on every kind of input, and the batches that it gives.

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/io.h"
#include "docpeek/stop.h"
#include "docpeek/validate.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"
#include "tests/support/encode.h"
#include "tests/support/fixtures.h"
#include "tests/support/schedule.h"
#include <sqlite3.h>

namespace docpeek::test::unwrap_test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

// Returns each record as NUMBER.ROW=JSON, or the error of a bad one.
std::vector<std::string> rows_of(Input input, Unwrap arrays) {
  input.unwrap(arrays);
  std::vector<std::string> rows;
  const absl::Status status = input.scan(4, [&](Batch& batch, size_t) {
    if (!batch.wait_for_turn()) return stopped(Stop::kScanEnded);
    for (size_t i = 0; i < batch.records().size(); ++i) {
      const AnyView row = batch.records()[i];
      const Error error = validate(row).error();
      rows.push_back(error.ok()
                         ? absl::StrCat(batch.number(i), ".", batch.row(i),
                                        batch.is_from_text(i) ? "~" : "=",
                                        json(row))
                         : std::string(batch.explain(i, error).message()));
    }
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok()) << status;
  return rows;
}

std::string listed(Input input, Unwrap arrays = Unwrap::kTables) {
  return absl::StrJoin(rows_of(std::move(input), arrays), " ");
}

Input open_as(FileFormat format, const std::string& bytes,
              InputOptions options = {}) {
  options.format = format;
  return Input::from_bytes(keep(bytes), options).value();
}

// Returns a table of the rows {"n":0}, {"n":1} and so on, in JSONB.
std::string table_of(size_t rows) {
  std::string text;
  for (size_t n = 0; n < rows; ++n) {
    absl::StrAppend(&text, n == 0 ? "" : ",", "{\"n\":", n, "}");
  }
  return encode(Format::kJsonb, "[" + text + "]");
}

Input open_column(const std::vector<std::string>& cells) {
  const std::string path = write_file("unwrap.db", "");
  sqlite3* database = nullptr;
  EXPECT_EQ(sqlite3_open(path.c_str(), &database), SQLITE_OK);
  const std::string sql = "CREATE TABLE t(c); INSERT INTO t VALUES (" +
                          absl::StrJoin(cells, "), (") + ")";
  EXPECT_EQ(sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr),
            SQLITE_OK);
  sqlite3_close(database);
  return Input::open(path, {.table = "t", .column = "c"}).value();
}

const std::vector<std::string>& mixed_records() {
  static const std::vector<std::string> records = {
      R"([{"a":1},[{"a":2}],3])", "[]", "[4,5]", R"({"a":6})", R"([{"a":7}])"};
  return records;
}

TEST(Unwrap, PutsTheRowsOfBinaryTablesInTheirPlace) {
  for (const FileFormat format : {FileFormat::kJsonb, FileFormat::kBeve}) {
    std::string file;
    for (const std::string& text : mixed_records()) {
      file += encode(binary_format(format).value(), text);
    }
    for (size_t size = 0; size <= 4; ++size) {
      const ScopedSchedule schedule(size, size);
      for (const Unwrap arrays :
           {Unwrap::kTables, Unwrap::kTablesAndJsonArrays}) {
        EXPECT_EQ(listed(open_as(format, file), arrays),
                  R"(1.0={"a":1} 1.1=[{"a":2}] 1.2=3 3.0=[4,5] )"
                  R"(4.0={"a":6} 5.0={"a":7})");
      }
    }
  }
}

TEST(Unwrap, NumbersEachRowOfJsonText) {
  const ScopedSchedule schedule(2, 1);
  const std::string file = absl::StrJoin(mixed_records(), "\n");
  const std::string tables =
      R"(1.0~{"a":1} 2.0~[{"a":2}] 3.0~3 4.0~[4,5] 5.0~{"a":6} 6.0~{"a":7})";
  const std::string all = R"(1.0~{"a":1} 2.0~[{"a":2}] 3.0~3 4.0~4 5.0~5 )"
                          R"(6.0~{"a":6} 7.0~{"a":7})";
  EXPECT_EQ(listed(open_as(FileFormat::kJson, file)), tables);
  EXPECT_EQ(
      listed(open_as(FileFormat::kJson, file), Unwrap::kTablesAndJsonArrays),
      all);
  EXPECT_EQ(
      listed(open_as(FileFormat::kJson, file, {.unwrap_array_if_json = true})),
      all);
  EXPECT_EQ(listed(open_as(FileFormat::kJson, file,
                           {.range = FileRange{0, file.size()}}),
                   Unwrap::kTablesAndJsonArrays),
            tables);
}

TEST(Unwrap, OpensTheTablesInADatabase) {
  const ScopedSchedule schedule(2, 1);
  Input input =
      open_column({R"('[{"a":1},{"a":2},{"a":3}]')", "'[4]'",
                   "x'" + absl::BytesToHexString(table_of(2)) + "'", "'[{'"});
  EXPECT_TRUE(input.is_database());
  EXPECT_FALSE(input.can_unwrap_array());
  EXPECT_THAT(listed(std::move(input), Unwrap::kTablesAndJsonArrays),
              AllOf(StartsWith(R"(1.0~{"a":1} 1.1~{"a":2} 1.2~{"a":3} 2.0~[4] )"
                               R"(3.0={"n":0} 3.1={"n":1} )"),
                    HasSubstr("row 4 (rowid 4): ")));
}

TEST(Unwrap, LeavesTheDocumentsOfADump) {
  const std::string dump =
      archive({{"c", {encode(Format::kBson, R"({"0":{"a":1}})")}}});
  Input input = open_as(FileFormat::kBson, dump);
  EXPECT_FALSE(input.is_database());
  EXPECT_EQ(listed(std::move(input)), R"(1.0={"0":{"a":1}})");
}

TEST(Unwrap, AnErrorNamesTheStoredRecordAndThePathInIt) {
  std::string bad = encode(Format::kJsonb, R"([{"a":1},{},{"a":"xyz"},{}])");
  bad[bad.find("xyz")] = '\xFF';
  for (size_t size = 0; size <= 3; ++size) {
    const ScopedSchedule schedule(size, size);
    const std::vector<std::string> rows = rows_of(
        open_as(FileFormat::kJsonb, table_of(3) + bad), Unwrap::kTables);
    ASSERT_EQ(rows.size(), 7U);
    EXPECT_THAT(rows[5], AllOf(StartsWith("record 2: "), HasSubstr("[2].a")));
    EXPECT_EQ(rows[6], "2.3={}");
  }
}

TEST(Unwrap, ALargeTableComesInBatchesThatShareATurn) {
  constexpr size_t kRows = 70'000;
  const std::string table = table_of(kRows);
  Input input = open_as(FileFormat::kJsonb, table + table);
  input.unwrap(Unwrap::kTables);
  uint64_t seen = 0;
  std::vector<size_t> threads;
  const absl::Status status = input.scan(4, [&](Batch& batch, size_t thread) {
    EXPECT_TRUE(batch.wait_for_turn());
    EXPECT_EQ(batch.number(0), seen / kRows + 1);
    EXPECT_EQ(batch.row(0), seen % kRows);
    EXPECT_EQ(batch.records()[0]["n"].get<uint64_t>().value(), seen % kRows);
    seen += batch.records().size();
    threads.push_back(thread);
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok()) << status;
  EXPECT_EQ(seen, 2 * kRows);
  // A part ends after 256 KiB of its table.
  ASSERT_EQ(table.size() / (256 << 10), 2U);
  const size_t first = threads.front();
  const size_t last = threads.back();
  EXPECT_THAT(threads,
              testing::ElementsAre(first, first, first, last, last, last));
  EXPECT_TRUE(input.at_end());
}

TEST(Unwrap, ABatchHasABoundedNumberOfRows) {
  const std::string table =
      encode(Format::kJsonb, "[" + repeat("{},", 69'999) + "{}]");
  Input input = open_as(FileFormat::kJsonb, table);
  input.unwrap(Unwrap::kTables);
  std::vector<size_t> sizes;
  const absl::Status status = input.scan(1, [&](Batch& batch, size_t) {
    sizes.push_back(batch.records().size());
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok()) << status;
  EXPECT_THAT(sizes, testing::ElementsAre(65'536, 70'000 - 65'536));
}

TEST(Unwrap, AScanCanEndInsideATable) {
  const ScopedSchedule schedule(2, 1);
  for (const int last : {1, 2, 3}) {
    Input input = open_as(FileFormat::kJsonb, table_of(6));
    input.unwrap(Unwrap::kTables);
    int batches = 0;
    const absl::Status status = input.scan(4, [&](Batch&, size_t) {
      return ++batches == last ? stopped(Stop::kEnough) : absl::OkStatus();
    });
    EXPECT_EQ(stop_of(status), Stop::kEnough);
    EXPECT_EQ(batches, last);
    EXPECT_EQ(input.at_end(), last == 3);
  }
}

TEST(Unwrap, ShouldStopInterruptsATable) {
  const ScopedSchedule schedule(2, 1);
  int rows = 0;
  Input input = open_as(FileFormat::kJsonb, table_of(9),
                        {.should_stop = [&] { return rows > 0; }});
  input.unwrap(Unwrap::kTables);
  const absl::Status status = input.for_each([&](AnyView) {
    ++rows;
    return absl::OkStatus();
  });
  EXPECT_EQ(stop_of(status), Stop::kInterrupted);
  EXPECT_EQ(rows, 2);
}

TEST(Unwrap, TellsWhetherUnwrapArrayWouldSuit) {
  const auto can = [](const InputOptions& options) {
    return open_as(FileFormat::kJson, "[1]", options).can_unwrap_array();
  };
  EXPECT_TRUE(can({}));
  EXPECT_FALSE(can({.unwrap_array = true}));
  EXPECT_FALSE(can({.unwrap_array_if_json = true}));
  EXPECT_FALSE(can({.range = FileRange{0, 3}}));
  EXPECT_FALSE(open_as(FileFormat::kJsonb, table_of(1)).can_unwrap_array());

  Input input = open_as(FileFormat::kJson, "[1]");
  input.unwrap(Unwrap::kTables);
  EXPECT_TRUE(input.can_unwrap_array());
  input.unwrap(Unwrap::kTablesAndJsonArrays);
  input.unwrap(Unwrap::kTables);
  EXPECT_FALSE(input.can_unwrap_array());
}

TEST(Scan, UsesNoMoreThanTheMostThreads) {
  const ScopedSchedule schedule(1, 1);
  std::string lines;
  for (int n = 0; n < 300; ++n) lines += "{}\n";
  const absl::Status status =
      open_as(FileFormat::kJson, lines).scan(1000, [](Batch&, size_t thread) {
        EXPECT_LT(thread, kMaxThreads);
        return absl::OkStatus();
      });
  EXPECT_TRUE(status.ok()) << status;
}

}  // namespace
}  // namespace docpeek::test::unwrap_test
