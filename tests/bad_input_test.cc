// Damaged documents, each placed against an unreadable page.

#include <pthread.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <tuple>

#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "nlohmann/json.hpp"
#include "tests/support/fixtures.h"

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

template <class... T>
void get_each(AnyView value) {
  ((std::ignore = value.get<T>()), ...);
}

// Tries every accessor everywhere. Returns whether iteration met no damage.
bool explore(AnyView value) {
  get_each<bool, int, absl::uint128, float, std::string, std::string_view,
           Binary, Uuid, Regex, DbPointer, CodeWithScope, absl::Time, Matrix,
           Variant, UnalignedSpan<int16_t>>(value);
  std::ignore = value.raw();
  std::ignore = value["k"];
  if (value.as_vector().ok()) explore(value.as_vector());

  bool sound = value.ok();
  size_t count = 0;
  if (value.is_array()) {
    for (const AnyView element : value.elements()) {
      if (element.ok()) {
        EXPECT_EQ(value[count++].offset(), element.offset());
      }
      sound = explore(element) && sound;
    }
  } else if (value.is_object()) {
    for (const auto [key, child] : value.members()) {
      std::ignore = key.get<std::string>();
      sound = explore(child) && sound;
      ++count;
    }
  } else {
    return sound;
  }
  if (sound) {
    EXPECT_EQ(value.size().value_or(count + 1), count);
  }
  return sound;
}

// Returns whether the bytes print as JSON.
bool survives(Format format, std::string_view bytes) {
  const GuardedBytes guarded(bytes);
  std::ignore = peek(format, guarded.bytes());
  for (const AnyView record : AnyRecords(format, guarded.bytes())) {
    EXPECT_LE(record.offset(), bytes.size());
  }
  const AnyView doc(format, guarded.bytes());
  const bool sound = explore(doc);
  const absl::StatusOr<std::string> text =
      to_json(doc, {.mode = JsonMode::kCanonical});
  if (!text.ok()) return false;
  EXPECT_TRUE(sound) << *text;
  // nlohmann refuses lone surrogates and huge exponents, which the grammar
  // allows.
  EXPECT_TRUE(nlohmann::json::accept(
      absl::StrReplaceAll(*text, {{"\\ud", "\\u0"}, {"E+", "E-"}})))
      << *text;
  return true;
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

TYPED_TEST(BadInputTest, EveryChangedByteGivesJsonOrAnError) {
  const std::string bytes = specimen(TypeParam::kFormat);
  for (size_t at = 0; at < bytes.size(); ++at) {
    std::string changed = bytes;
    for (int byte = 0; byte < 256; ++byte) {
      changed[at] = static_cast<char>(byte);
      survives(TypeParam::kFormat, changed);
      ASSERT_FALSE(this->HasFailure()) << "byte " << at << " set to " << byte;
    }
  }
}

template <class Function>
void run_on_small_stack(Function function) {
  pthread_attr_t attributes;
  ASSERT_EQ(pthread_attr_init(&attributes), 0);
  ASSERT_EQ(pthread_attr_setstacksize(&attributes, size_t{128} << 10), 0);
  const auto start = [](void* argument) -> void* {
    (*static_cast<Function*>(argument))();
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &attributes, start, &function), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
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
