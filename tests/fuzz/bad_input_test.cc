// Damaged documents, each placed against an unreadable page.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "fuzz/accessors.h"
#include "fuzz/target.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"
#include "tests/support/generate.h"

namespace docpeek::test {
namespace {

using ::testing::StartsWith;

// A document with the types that only its format has.
std::string specimen(Format format) {
  const std::string common =
      encode(format,
             R"({"a long key, past one block":[1,2.5,"é\n",null,{"k":true}]})");
  if (format == Format::kJsonb) {
    return jsonb_value(11, common + jsonb_value(4, "-0x1F") +
                               jsonb_value(6, ".5e1") +
                               jsonb_value(8, "\\ud83d\\ude00") +
                               jsonb_value(9, "\\x41\\\r\n"));
  }
  if (format == Format::kBeve) {
    return hex("05 24") + common +
           hex("0b 04 07 21003e  3c 08 0461 00  1c 24 0501  5c 2c 04 01 00 "
               "0100  0e 04 05 04 00"
               "1e 09 04 0102  16 00 14 08 0102 0c 08 0506  81 "
               "0100000000000000000000000080ff3f");
  }
  return bson_document(
      bson_element(0x03, "d", common) +
      bson_element(0x05, "b", hex("06000000 02 02000000 6162")) +
      bson_element(0x05, "v", hex("03000000 09 10 04 f0")) +
      bson_element(0x0B, "r", hex("6100 6900")) +
      bson_element(0x0C, "p", bson_string("c") + std::string(12, 'i')) +
      bson_element(0x0F, "s",
                   hex("12000000 01000000 00 09000000 0a 6b6b00 00")) +
      bson_element(0x09, "t", std::string(8, '\1')) +
      bson_element(0x13, "n", std::string(16, '0')));
}

// Runs the fuzz targets for documents, which abort unless their properties
// hold. Returns whether the bytes are valid.
bool survives(Format format, std::string_view bytes) {
  const GuardedBytes guarded(bytes);
  for (const char* job : {"_validate", "_to_json"}) {
    fuzz::targets()
        .at(std::string(to_string(format)) + job)
        .run(guarded.bytes());
  }
  const AnyView doc(format, guarded.bytes());
  const bool valid = validate(doc).ok();
  for (std::vector<AnyView> left = {doc}; !valid && !left.empty();) {
    const fuzz::Reading reading =
        fuzz::read_everything(left.back(), guarded.bytes());
    left.pop_back();
    left.insert(left.end(), reading.children.begin(), reading.children.end());
  }
  return valid;
}

template <class F>
using BadInputTest = FormatTest<F>;
TYPED_TEST_SUITE(BadInputTest, Formats, FormatNames);

TYPED_TEST(BadInputTest, EveryCutIsAnError) {
  const std::string bytes = specimen(TypeParam::kFormat);
  ASSERT_TRUE(survives(TypeParam::kFormat, bytes))
      << json(View<TypeParam>(bytes));
  for (size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_FALSE(survives(TypeParam::kFormat, bytes.substr(0, size))) << size;
  }
}

TYPED_TEST(BadInputTest, EveryBitOfTheSpecimenMatters) {
  const std::string bytes = specimen(TypeParam::kFormat);
  const ToJsonOptions canonical = {.mode = JsonMode::kCanonical};
  const std::string original = json(View<TypeParam>(bytes), canonical);
  size_t unnoticed = 0;
  for (size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
    std::string changed = bytes;
    changed[bit / 8] = static_cast<char>(changed[bit / 8] ^ (1 << bit % 8));
    if (survives(TypeParam::kFormat, changed) &&
        json(View<TypeParam>(changed), canonical) == original) {
      ++unnoticed;
    }
  }
  // All but padding, array keys, and types that read alike.
  EXPECT_LT(unnoticed, bytes.size() / 4);
}

TYPED_TEST(BadInputTest, QuickAndPlainOutputAgreeOnChangedBytes) {
  const std::string bytes = specimen(TypeParam::kFormat);
  Generator generator(5);
  for (const char* job : {"_csv", "_transcode"}) {
    const fuzz::Target& target =
        fuzz::targets().at(std::string(TypeParam::kName) + job);
    target.run(GuardedBytes(bytes).bytes());
    for (int i = 0; i < 100; ++i) {
      target.run(GuardedBytes(generator.mutate(bytes)).bytes());
    }
  }
}

TYPED_TEST(BadInputTest, RandomTreesAreValidUntilCut) {
  Generator generator(3);
  size_t refused = 0;
  for (int trees = 0; trees < 40; ++trees) {
    const std::string bytes = generator.document(TypeParam::kFormat);
    ASSERT_TRUE(survives(TypeParam::kFormat, bytes))
        << json(View<TypeParam>(bytes));
    for (size_t size = 0; size < bytes.size(); ++size) {
      ASSERT_FALSE(survives(TypeParam::kFormat, bytes.substr(0, size)));
      if (!survives(TypeParam::kFormat, generator.mutate(bytes))) ++refused;
    }
  }
  EXPECT_GT(refused, 1000);
}

TYPED_TEST(BadInputTest, DepthIsLimitedAndTakesLittleStack) {
  run_on_small_stack([] {
    const auto first_record = [](size_t depth) {
      return *Records<TypeParam>(keep(nested(TypeParam::kFormat, depth)))
                  .begin();
    };
    EXPECT_EQ(json(first_record(kMaxDepth)).size(), (6 * kMaxDepth) - 4);
    EXPECT_THAT(json(first_record(kMaxDepth + 1)),
                StartsWith("error: too deep"));
    EXPECT_THAT(json(first_record(1'000'000)), StartsWith("error: too deep"));
    EXPECT_TRUE(validate(first_record(kMaxDepth), {.max_container_size = 1}));
    EXPECT_EQ(code(validate(first_record(kMaxDepth + 1), {.max_depth = 5000})),
              ErrorCode::kTooDeep);
    EXPECT_EQ(
        path_at(first_record(kMaxDepth), Limits::kUnlimited).steps().size(), 0);
  });
}

TEST(BadInput, ScopesCountTowardsTheDepth) {
  std::string scope = bson_document("");
  for (size_t depth = 0; depth < kMaxDepth; ++depth) {
    scope.insert(0, little_endian(9 + scope.size(), 4) + bson_string(""));
    scope = bson_document(bson_element(0x0F, "s", scope));
  }
  EXPECT_THAT(json(BsonView(scope)), StartsWith("error: too deep"));
}

}  // namespace
}  // namespace docpeek::test
