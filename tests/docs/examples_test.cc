// Runs the programs in examples/.

#include "tests/support/command.h"

namespace docpeek::test {
namespace {

TEST(Examples, NetworkField) {
  EXPECT_EQ(out("examples/network_field < examples/sample.bson"), "12\n0\n3\n");
  expect_failure("head -c 200 examples/sample.bson | examples/network_field", 1,
                 "bad framing: truncated at byte 134", "12\n");
  expect_failure("yes | examples/network_field", 1,
                 "bad framing: too large at byte 0");
}

TEST(Examples, FilterDump) {
  EXPECT_EQ(
      out("examples/filter_dump examples/sample.bson '@.user.active == false'"),
      "byte 134\n");
}

TEST(Examples, IndexedLookup) {
  EXPECT_EQ(out("examples/indexed_lookup examples/sample.bson visits " +
                testing::TempDir() + "/visits.index 12"),
            "equal: heron\nbelow: otter\nbelow: żuraw\n");
}

TEST(Examples, ServiceMessages) {
  EXPECT_EQ(out("examples/service_messages"),
            R"({"_id":1,"token":"s3cret","priority":"urgent"}
{"_id":2,"priority":"normal","cause":{"$code":404}}
refused: line 1, column 1: _id: the key is missing
)");
}

TEST(Examples, SqliteBlob) {
  EXPECT_EQ(out("examples/sqlite_blob"), "heron\n");
}

TEST(Examples, SharedMemory) {
  EXPECT_EQ(out("examples/shared_memory"), "4000 hits, sum 6\n");
}

}  // namespace
}  // namespace docpeek::test
