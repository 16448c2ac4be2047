// The C++ side of tables. fuzz/arrow.cc and python/tests check their cells.

#include "docpeek/arrow.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using arrow::Column;
using arrow::ColumnType;
using testing::HasSubstr;

class ArrowTest : public CommandTest {
 protected:
  static Dataset many(const std::string& last, size_t threads = 3) {
    const std::string one = bytes(R"({"n":1,"o":{"tags":["a","b"]}})");
    return Dataset::open(file(repeat(one, 30'000) + bytes(last)),
                         {.threads = threads})
        .value();
  }

  // Returns each batch's rows, and last any error.
  static std::vector<std::string> read_all(const Dataset& dataset,
                                           const arrow::Options& options) {
    ArrowArrayStream stream;
    if (const absl::Status status = export_stream(dataset, options, &stream);
        !status.ok()) {
      return {status.ToString()};
    }
    std::vector<std::string> batches;
    for (ArrowArray batch;; batch.release(&batch)) {
      if (stream.get_next(&stream, &batch) != 0) {
        batches.emplace_back(stream.get_last_error(&stream));
      }
      if (batch.release == nullptr) break;
      batches.push_back(std::to_string(batch.length));
    }
    stream.release(&stream);
    return batches;
  }
};
DOCPEEK_TEST_EACH_FORMAT(ArrowTest);

TEST_P(ArrowTest, InfersFromEveryRecord) {
  const Column tags{"tags", ColumnType::kList, {{"item", ColumnType::kString}}};
  const arrow::Table expected{{{"n", ColumnType::kFloat64},
                               {.name = "o",
                                .type = ColumnType::kStruct,
                                .children = {tags},
                                .is_closed = true},
                               {"late", ColumnType::kBool}},
                              /*is_closed=*/true};
  EXPECT_TRUE(arrow::infer(many(R"({"late":true,"n":0.5})")).value() ==
              expected);

  ArrowSchema schema;
  ASSERT_TRUE(export_schema(expected, &schema).ok());
  EXPECT_STREQ(schema.children[1]->children[0]->format, "+l");
  EXPECT_TRUE(arrow::import_schema(schema).value() == expected);
  schema.release(&schema);
}

TEST_P(ArrowTest, BatchesDoNotDependOnTheThreads) {
  const arrow::Options options{.batch_size = 100'000};
  const std::vector<std::string> batches = read_all(many("{}", 1), options);
  EXPECT_GT(batches.size(), 5);
  EXPECT_EQ(read_all(many("{}", 4), options), batches);
}

TEST_P(ArrowTest, AMisfitComesAfterTheRowsBeforeIt) {
  const arrow::Table given{{{"n", ColumnType::kInt8}}};
  const auto expected = testing::ElementsAre(
      "30000",
      HasSubstr("record 30001: n: this string does not fit a column of int"));
  EXPECT_THAT(read_all(many(R"({"n":"x"})"), {.table = given}), expected);
  EXPECT_THAT(read_all(many(R"({"n":"x"})"), {.sample = 10}), expected);
}

TEST_P(ArrowTest, RefusesATableThatCannotBeMade) {
  const Dataset dataset = many("{}");
  const auto error_for = [&](const arrow::Options& options) {
    return read_all(dataset, options).back();
  };
  EXPECT_THAT(error_for({.table = arrow::Table{{{"a", ColumnType::kList}}}}),
              HasSubstr("wrong number of children"));
  EXPECT_THAT(error_for({.fields = {*Path::parse("n"), *Path::parse("n")}}),
              HasSubstr("two columns of one name"));
  EXPECT_THAT(error_for({.fields = {Path()}, .table = arrow::Table()}),
              HasSubstr("one column for each field"));
}

TEST_P(ArrowTest, AStreamMayBeReleasedEarlyAndItsBatchesLater) {
  ArrowArrayStream stream;
  ASSERT_TRUE(
      arrow::export_stream(many("{}"), {.batch_size = 1000}, &stream).ok());
  ArrowArray batch;
  ASSERT_EQ(stream.get_next(&stream, &batch), 0);
  stream.release(&stream);
  ArrowArray column = std::exchange(*batch.children[0], {});
  batch.release(&batch);
  EXPECT_EQ(*static_cast<const int64_t*>(column.buffers[1]), 1);
  column.release(&column);
}

}  // namespace
}  // namespace docpeek::test
