// A compressed column ends within its limits, and blames a byte of its own. A
// bucket gives documents with a time, and as many whichever fields are wanted.

#include "docpeek/bson/column.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/validate.h"
#include "fuzz/target.h"
#include "src/io/expand/bucket_reader.h"
#include "tests/support/buckets.h"
#include "tests/support/encode.h"

namespace docpeek::fuzz::column_target {
namespace {

void run_column(std::string_view bytes) {
  const ExactBytes exact(bytes);
  constexpr ColumnLimits kLimits{.max_values = 3000, .max_expansion = 300};
  uint64_t values = 0;
  uint64_t size = 0;
  bool has_failed = false;
  for (const BsonView value : CompressedColumn(exact.view(), kLimits)) {
    FUZZ_CHECK(!has_failed && values++ <= kLimits.max_values);
    FUZZ_CHECK(value.offset() <= bytes.size() + 32);
    has_failed = !value.ok() && !value.error().is_absent();
    if (!value.ok()) continue;
    size += *value.byte_size();
    FUZZ_CHECK(size <= kLimits.max_expansion * bytes.size());
    FUZZ_CHECK(!validate(value).error().is_absent());
  }
}

// Returns how many measurements there are, unless the bucket is bad.
std::optional<size_t> unpack(BsonView bucket,
                             const std::vector<std::string>* keys) {
  constexpr size_t kEnough = 3000;
  const internal::io::SeriesFields fields{"t", "m"};
  internal::io::BucketReader reader(bucket, fields, keys);
  size_t count = 0;
  for (std::string row; count < kEnough && reader.next(row); row.clear()) {
    FUZZ_CHECK(BsonView(row)["t"].type() == Type::kDateTime);
    FUZZ_CHECK(BsonView(row).size().ok());
    ++count;
  }
  return reader.error().ok() ? std::optional(count) : std::nullopt;
}

void run_bucket(std::string_view bytes) {
  const ExactBytes exact(bytes);
  const BsonView bucket(exact.view());
  const std::vector<std::string> keys = {"n"};
  const std::optional<size_t> whole = unpack(bucket, nullptr);
  const std::optional<size_t> part = unpack(bucket, &keys);
  FUZZ_CHECK(!whole || whole == part);
}

Seeds column_seeds() {
  using test::bson_element;
  const std::string steps =
      test::differences({1, std::nullopt, 0}) + test::repeats(1);
  const std::string reference =
      test::encode(Format::kBson, R"({"a":1,"b":{"c":["x"],"d":{}}})");
  Seeds all = {
      "\xF1" + reference + steps + steps + '\0' + test::differences({0}),
      bson_element(0x01, "", test::little_endian(0, 8)) +
          test::differences({5}, 0xB0),
      bson_element(0x05, "", test::hex("02000000 00 0100")) + steps,
      bson_element(0x07, "", std::string(12, 'i')) + steps,
      bson_element(0x13, "", std::string(16, 'd')) + "\x80" +
          test::word(0x98, 8, 11, {95})};
  for (std::string& seed : all) seed += '\0';
  return all;
}

Seeds bucket_seeds() {
  return {
      test::bucket(1, "s", 1, 4), test::bucket(2, "s", 1, 4),
      test::bucket_with(
          test::column_element(
              "t", test::bson_element(0x09, "", test::little_endian(1, 8)) +
                       test::differences({1, 1, 1}) + test::repeats(1) + '\0') +
          test::column_element("o", column_seeds()[0]))};
}

const Register columns("column", run_column, column_seeds);
const Register buckets("bucket", run_bucket, bucket_seeds);

}  // namespace

}  // namespace docpeek::fuzz::column_target
