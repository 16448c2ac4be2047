// Compares verdicts and values with libbson and SQLite, on random documents and
// on those with a byte changed. docs/safety.md lists the differences that the
// tests allow.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "bson/bson.h"
#include "docpeek/mutable_view.h"
#include "docpeek/transcode.h"
#include "tests/support/fixtures.h"
#include "tests/support/generate.h"
#include "tests/support/sqlite_peer.h"

namespace docpeek::test {
namespace {

// Calls `compare(bytes, is_changed)`.
template <class Compare>
void for_many_documents(Format format, const Compare& compare) {
  const char* const wanted = std::getenv("DOCPEEK_PEER_DOCUMENTS");
  Generator generator(5);
  for (int left = wanted != nullptr ? std::stoi(wanted) : 1000;
       left > 0 && !testing::Test::HasFailure(); --left) {
    const std::string original = generator.document(format);
    for (int change = 0; change <= 20; ++change) {
      const std::string bytes =
          change > 0 ? generator.mutate(original) : original;
      SCOPED_TRACE(absl::BytesToHexString(bytes));
      compare(bytes, change > 0);
    }
  }
}

std::string_view chars(const void* data, size_t size) {
  return {static_cast<const char*>(data), size};
}

void expect_same_children(BsonView ours, bson_iter_t& theirs);

void expect_same_value(BsonView ours, bson_iter_t& iterator) {
  const bson_value_t& theirs = *bson_iter_value(&iterator);
  const auto& value = theirs.value;
  ASSERT_EQ(ours.raw()->tag, theirs.value_type);
  switch (ours.type()) {
    case Type::kArray:
    case Type::kObject: {
      bson_iter_t inside;
      ASSERT_TRUE(bson_iter_recurse(&iterator, &inside));
      expect_same_children(ours, inside);
      break;
    }
    case Type::kString:
      EXPECT_EQ(*ours.get<std::string_view>(),
                chars(value.v_utf8.str, value.v_utf8.len));
      break;
    case Type::kInteger:
      EXPECT_EQ(*ours.get<int64_t>(), bson_iter_as_int64(&iterator));
      break;
    case Type::kFloat:
      EXPECT_EQ(std::bit_cast<uint64_t>(*ours.get<double>()),
                std::bit_cast<uint64_t>(value.v_double));
      break;
    case Type::kBool:
      EXPECT_EQ(*ours.get<bool>(), value.v_bool);
      break;
    case Type::kBinary:
      EXPECT_EQ(*ours.get<Binary>(),
                (Binary{static_cast<uint8_t>(value.v_binary.subtype),
                        chars(value.v_binary.data, value.v_binary.data_len)}));
      break;
    case Type::kObjectId:
      EXPECT_EQ(chars(ours.get<ObjectId>()->bytes.data(), 12),
                chars(&value.v_oid, 12));
      break;
    case Type::kDateTime:
      EXPECT_EQ(ours.get<DateTime>()->milliseconds, value.v_datetime);
      break;
    case Type::kTimestamp:
      EXPECT_EQ(*ours.get<Timestamp>(),
                (Timestamp{value.v_timestamp.timestamp,
                           value.v_timestamp.increment}));
      break;
    case Type::kRegex:
      EXPECT_EQ(*ours.get<Regex>(),
                (Regex{value.v_regex.regex, value.v_regex.options}));
      break;
    case Type::kCode:
      EXPECT_EQ(ours.get<Code>()->source,
                chars(value.v_code.code, value.v_code.code_len));
      break;
    case Type::kCodeWithScope:
      EXPECT_EQ(
          ours.get<CodeWithScope>()->scope.raw()->payload,
          chars(value.v_codewscope.scope_data, value.v_codewscope.scope_len));
      break;
    case Type::kDbPointer:
      EXPECT_EQ(ours.get<DbPointer>()->collection,
                chars(value.v_dbpointer.collection,
                      value.v_dbpointer.collection_len));
      break;
    case Type::kDecimal128:
      EXPECT_EQ(
          ours.get<Decimal128>()->bits,
          absl::MakeUint128(value.v_decimal128.high, value.v_decimal128.low));
      break;
    default:
      break;
  }
}

void expect_same_children(BsonView ours, bson_iter_t& theirs) {
  if (ours.is_array()) {
    for (const BsonView element : ours.elements()) {
      ASSERT_TRUE(bson_iter_next(&theirs));
      expect_same_value(element, theirs);
    }
  } else {
    for (const auto [key, value] : ours.members()) {
      ASSERT_TRUE(bson_iter_next(&theirs));
      EXPECT_TRUE(key == bson_iter_key(&theirs));
      expect_same_value(value, theirs);
    }
  }
  EXPECT_FALSE(bson_iter_next(&theirs));
}

const uint8_t* data_of(std::string_view bytes) {
  return reinterpret_cast<const uint8_t*>(bytes.data());
}

bool libbson_reads(std::string_view document);

bool is_utf8(const char* text, size_t size) {
  return bson_utf8_validate(text, size, /*allow_null=*/true) &&
         // With that flag it would let this overlong zero through.
         !absl::StrContains({text, size}, "\xC0\x80");
}
bool is_utf8(std::string_view text) {
  return is_utf8(text.data(), text.size());
}

bool libbson_reads(const bson_value_t& theirs) {
  const auto& value = theirs.value;
  switch (theirs.value_type) {
    case BSON_TYPE_DOCUMENT:
    case BSON_TYPE_ARRAY:
      return libbson_reads(chars(value.v_doc.data, value.v_doc.data_len));
    case BSON_TYPE_UTF8:
      return is_utf8(value.v_utf8.str, value.v_utf8.len);
    case BSON_TYPE_CODE:
      return is_utf8(value.v_code.code, value.v_code.code_len);
    case BSON_TYPE_SYMBOL:
      return is_utf8(value.v_symbol.symbol, value.v_symbol.len);
    case BSON_TYPE_REGEX:
      return is_utf8(value.v_regex.regex) && is_utf8(value.v_regex.options);
    case BSON_TYPE_DBPOINTER:
      return is_utf8(value.v_dbpointer.collection,
                     value.v_dbpointer.collection_len);
    case BSON_TYPE_CODEWSCOPE:
      // libbson does not look at this terminator.
      return value.v_codewscope.code[value.v_codewscope.code_len] == 0 &&
             is_utf8(value.v_codewscope.code, value.v_codewscope.code_len) &&
             libbson_reads(chars(value.v_codewscope.scope_data,
                                 value.v_codewscope.scope_len));
    default:
      return true;
  }
}

// bson_validate() overlooks most faults in nested documents, so this iterates.
bool libbson_reads(std::string_view document) {
  bson_iter_t iterator;
  if (!bson_iter_init_from_data(&iterator, data_of(document),
                                document.size())) {
    return false;
  }
  while (bson_iter_next(&iterator)) {
    if (!is_utf8(bson_iter_key(&iterator)) ||
        !libbson_reads(*bson_iter_value(&iterator))) {
      return false;
    }
  }
  return iterator.err_off == 0;
}

bool is_about(const Error& error, std::initializer_list<const char*> topics) {
  return std::ranges::any_of(topics, [&](const char* topic) {
    return absl::StrContains(error.reason, topic);
  });
}

TEST(Libbson, AgreesOnVerdictsAndValues) {
  for_many_documents(Format::kBson, [](const std::string& bytes, bool changed) {
    const Error error = validate(BsonView(bytes)).error();
    if (!error.ok()) {
      EXPECT_TRUE(changed) << error;
      EXPECT_TRUE(!libbson_reads(bytes) || is_about(error, {"UUID", "vector"}))
          << error;
      return;
    }
    bson_t doc;
    bson_iter_t theirs;
    ASSERT_TRUE(libbson_reads(bytes));
    ASSERT_TRUE(bson_init_static(&doc, data_of(bytes), bytes.size()));
    EXPECT_TRUE(bson_validate(&doc, BSON_VALIDATE_NONE, nullptr));
    ASSERT_TRUE(bson_iter_init(&theirs, &doc));
    expect_same_children(BsonView(bytes), theirs);
  });
}

class Sqlite : public testing::Test {
 protected:
  void SetUp() override {
    if (SqlitePeer::available()) return;
    ASSERT_EQ(std::getenv("CI"), nullptr) << "no SQLite 3.53";
    GTEST_SKIP() << "no SQLite 3.53";
  }
};

// Whether it holds something that docpeek reads and SQLite would not write.
bool is_unusual(JsonbView value) {
  if (value.is_array()) {
    return std::ranges::any_of(value.elements(), is_unusual);
  }
  if (value.is_object()) {
    return std::ranges::any_of(value.members(), is_unusual,
                               &Member<Jsonb>::value);
  }
  if (value.is_null() || value.is_bool()) return *value.byte_size() > 1;
  const std::string_view text = value.raw()->payload;
  return (value.is_number() && text.starts_with('+')) ||
         (value.is_float() &&
          text.find_first_of(".eE") == std::string_view::npos);
}

TEST_F(Sqlite, AgreesOnVerdictsAndValues) {
  SqlitePeer is_valid("SELECT json_valid(?, 8)");
  SqlitePeer through_text("SELECT jsonb(json(?))");
  for_many_documents(Format::kJsonb, [&](const std::string& bytes,
                                         bool changed) {
    const JsonbView doc(bytes);
    const Error error = validate(doc).error();
    ASSERT_TRUE(changed || error.ok()) << error;
    if (is_valid.of_blob(bytes) != "1") {
      EXPECT_TRUE(!error.ok() || is_unusual(doc)) << json(doc);
    } else if (!error.ok()) {
      EXPECT_TRUE(is_about(error, {"UTF-8", "escape sequence", "not a number"}))
          << error;
    } else {
      const std::string_view theirs = through_text.of_blob(bytes).value_or("");
      EXPECT_EQ(json(doc), json(JsonbView(theirs)));
    }
  });
}

TEST(Libbson, AcceptsWhatIsWritten) {
  size_t written = 0;
  for (const Format from : {Format::kJsonb, Format::kBeve}) {
    for_many_documents(from, [&](const std::string& bytes, bool /*changed*/) {
      const absl::StatusOr<std::string> bson =
          transcode<Bson>(AnyView(from, bytes));
      if (!bson.ok()) return;
      bson_iter_t theirs;
      ASSERT_TRUE(
          libbson_reads(*bson) &&
          bson_iter_init_from_data(&theirs, data_of(*bson), bson->size()));
      expect_same_children(BsonView(*bson), theirs);
      ++written;
    });
  }
  EXPECT_GT(written, 1000);
}

// Old values of every length make set() use each header and each spelling.
TEST_F(Sqlite, ReadsWhatIsSetInPlace) {
  SqlitePeer is_valid("SELECT json_valid(?, 8)");
  SqlitePeer extracted("SELECT jsonb_array(json_extract(?, '$[0]'))");
  SqlitePeer through_text("SELECT jsonb(json(?))");
  size_t changed = 0;
  const auto set = [&](uint8_t type, const std::string& old,
                       const auto& value) {
    std::string bytes = jsonb_value(11, jsonb_value(type, old));
    if (!MutableView<Jsonb>(bytes)[0].set(value)) return;
    SCOPED_TRACE(absl::BytesToHexString(bytes));
    ++changed;
    EXPECT_EQ(is_valid.of_blob(bytes), "1");
    EXPECT_TRUE(JsonbView(extracted.of_blob(bytes).value())[0] == value);
    EXPECT_TRUE(JsonbView(through_text.of_blob(bytes).value())[0] == value);
  };
  for (size_t size = 1; size < 300; size += size < 30 ? 1 : 113) {
    for (const int64_t n : std::initializer_list<int64_t>{
             0, 7, -7, 255, -123456, INT64_MAX, INT64_MIN + 1, INT64_MIN}) {
      set(3, std::string(size, '1'), n);
    }
    for (const double real : {0.0, 0.5, -0.125, 123.0, -4.0, 0.1, 1e-3, 7e20,
                              1.5e-7, 123456.789, HUGE_VAL, -HUGE_VAL}) {
      set(5, "1." + std::string(size, '1'), real);
    }
    for (size_t shorter = 0; shorter <= std::min<size_t>(size, 9); ++shorter) {
      for (const char c : {'x', '"', '\n'}) {
        set(7, std::string(size, 'a'), std::string(size - shorter, c));
      }
    }
  }
  EXPECT_GT(changed, 900);
}

TEST_F(Sqlite, AcceptsWhatIsWritten) {
  SqlitePeer is_valid("SELECT json_valid(?, 8)");
  SqlitePeer through_text("SELECT jsonb(json(?))");
  size_t written = 0;
  for (const Format from : kAllFormats) {
    for_many_documents(from, [&](const std::string& bytes, bool /*changed*/) {
      const absl::StatusOr<std::string> jsonb =
          transcode<Jsonb>(AnyView(from, bytes));
      if (!jsonb.ok()) return;
      ASSERT_EQ(is_valid.of_blob(*jsonb), "1");
      const std::string_view theirs = through_text.of_blob(*jsonb).value_or("");
      EXPECT_EQ(json(JsonbView(theirs)), json(JsonbView(*jsonb)));
      ++written;
    });
  }
  EXPECT_GT(written, 1000);
}

}  // namespace
}  // namespace docpeek::test
