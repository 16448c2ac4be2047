#include "docpeek/mutable_view.h"

#include <array>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "docpeek/from_json.h"
#include "docpeek/transcode.h"
#include "docpeek/writer.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using enum ErrorCode;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

static_assert(std::is_convertible_v<std::string&, MutableBytes> &&
              std::is_convertible_v<std::span<std::byte>, MutableBytes> &&
              std::is_convertible_v<const std::span<char>&, MutableBytes> &&
              std::is_convertible_v<std::vector<uint8_t>&, MutableBytes>);
static_assert(!std::is_convertible_v<std::string, MutableBytes> &&
              !std::is_convertible_v<const std::string&, MutableBytes> &&
              !std::is_convertible_v<std::string_view, MutableBytes> &&
              !std::is_convertible_v<std::span<const char>, MutableBytes>);
static_assert(std::ranges::forward_range<
              decltype(std::declval<AnyMutableView>().elements())>);

// A document that checks what every set() promises.
class Changed {
 public:
  Changed(Format format, std::string bytes)
      : format_(format), bytes_(std::move(bytes)) {}

  // Returns the code of setting the value at `path`.
  template <class T>
  ErrorCode set(std::string_view path, const T& value) {
    const std::string before = bytes_;
    const Path steps = path.empty() ? Path() : Path::parse(path).value();
    const AnyMutableView place = AnyMutableView(format_, bytes_).at(steps);
    const Result<void> done = place.set(value);
    if (done) {
      EXPECT_TRUE(validate(view())) << path;
      EXPECT_TRUE(view().at(steps) == value) << path << " in " << json(view());
      EXPECT_TRUE(place.view() == value) << path;
    } else {
      EXPECT_EQ(bytes_, before) << path;
      EXPECT_EQ(done.error().offset, view().at(steps).offset()) << path;
    }
    return done.error().code;
  }

  AnyView view() const { return {format_, bytes_}; }
  const std::string& bytes() const { return bytes_; }

 private:
  Format format_;
  std::string bytes_;
};

// The bytes after setting a root, or none if that is refused.
template <class T>
std::string after_set(Format format, const std::string& bytes, const T& value) {
  Changed root(format, bytes);
  return root.set("", value) == kOk ? root.bytes() : "";
}

template <class F>
class MutableViewTest : public FormatTest<F> {
 protected:
  static Changed of_json(std::string_view text) {
    return {F::kFormat, encode(F::kFormat, text)};
  }
  // BSON has the types themselves, and the other formats their wrappers.
  static Changed of_extended_json(std::string_view text, JsonMode mode) {
    const std::string bson = from_json<Bson>(text).value();
    return {F::kFormat, transcode<F>(BsonView(bson), {.mode = mode}).value()};
  }
};
TYPED_TEST_SUITE(MutableViewTest, Formats, FormatNames);

TYPED_TEST(MutableViewTest, ChangesValuesWhereTheyLie) {
  std::string memory = this->bytes(
      R"({"hits":10,"on":false,"user":{"name":"heron"},"xs":[1.5,2.5]})");
  const MutableView<TypeParam> doc(memory);
  EXPECT_TRUE(doc["hits"].set(42));
  EXPECT_TRUE(doc["on"].set(true));
  EXPECT_TRUE(doc["user"]["name"].set("otter"));
  EXPECT_TRUE(doc["xs"][1].set(7));
  EXPECT_EQ(
      memory,
      this->bytes(
          R"({"hits":42,"on":true,"user":{"name":"otter"},"xs":[1.5,7.0]})"));
}

TYPED_TEST(MutableViewTest, RefusesAnotherTypeAndPassesErrorsOn) {
  Changed doc = this->of_json(
      R"({"n":100,"s":"abc","b":true,"z":null,"o":{"k":1},"a":[1]})");
  EXPECT_EQ(doc.set("n", "abc"), kWrongType);
  EXPECT_EQ(doc.set("n", true), kWrongType);
  EXPECT_EQ(doc.set("n", DateTime{1}), kWrongType);
  EXPECT_EQ(doc.set("n", absl::FromUnixNanos(1)), kWrongType);
  EXPECT_EQ(doc.set("s", 100), kWrongType);
  EXPECT_EQ(doc.set("s", ObjectId()), kWrongType);
  EXPECT_EQ(doc.set("s", static_cast<const char*>(nullptr)), kWrongType);
  EXPECT_EQ(doc.set("b", 1), kWrongType);
  EXPECT_EQ(doc.set("o", 1), kWrongType);
  EXPECT_EQ(doc.set("o", Uuid()), kWrongType);
  EXPECT_EQ(doc.set("a", 1), kWrongType);
  EXPECT_EQ(doc.set("z", true), kNull);
  EXPECT_EQ(doc.set("missing.k", 1), kNotFound);
  EXPECT_EQ(doc.set("a[1]", 1), kNotFound);
  EXPECT_EQ(code(MutableView<TypeParam>().set(1)), kNotFound);

  std::string cut = this->bytes(R"({"n":100})");
  cut.pop_back();
  EXPECT_EQ(code(MutableView<TypeParam>(cut)["n"].set(1)), kTruncated);
}

TYPED_TEST(MutableViewTest, NumbersKeepTheirTypeAndLoseNothing) {
  Changed doc = this->of_json(R"({"i":-1234567890,"f":0.12345678901234568})");
  for (int n = 1; n <= 100'000'000; n *= 10) {
    EXPECT_EQ(doc.set("i", n), kOk);
    EXPECT_EQ(doc.set("i", 1 - n), kOk);
  }
  EXPECT_EQ(doc.set("i", 2.0), kOk);
  EXPECT_EQ(doc.set("i", *Decimal128::parse("3.00")), kOk);
  EXPECT_EQ(doc.set("i", 2.5), kOutOfRange);
  EXPECT_EQ(doc.set("i", kInfinity), kOutOfRange);
  EXPECT_EQ(doc.set("i", UINT64_MAX), kOutOfRange);
  EXPECT_TRUE(doc.view()["i"].is_integer());

  for (const double real : {0.1, -2.0, 1e-7, 1e300, 5e-324, -kInfinity}) {
    EXPECT_EQ(doc.set("f", real), kOk) << real;
  }
  EXPECT_EQ(doc.set("f", -0.0), kOk);
  EXPECT_TRUE(std::signbit(*doc.view()["f"].get<double>()));
  EXPECT_EQ(doc.set("f", 0.1F), kOk);
  EXPECT_EQ(doc.set("f", *Decimal128::parse("0.25")), kOk);
  EXPECT_EQ(doc.set("f", *Decimal128::parse("0.1")), kOutOfRange);
  EXPECT_EQ(doc.set("f", int64_t{1} << 53), kOk);
  EXPECT_EQ(doc.set("f", (int64_t{1} << 53) + 1), kOutOfRange);
  EXPECT_TRUE(doc.view()["f"].is_float());
}

TYPED_TEST(MutableViewTest, TextOfTheSameSizeAlwaysFits) {
  Changed doc = this->of_json(R"({"s":"heron"})");
  EXPECT_EQ(doc.set("s", "żółw"), kOutOfRange);
  EXPECT_EQ(doc.set("s", "żuk!"), kOk);
  EXPECT_EQ(doc.set("s", std::string("\"\\\n\0x", 5)), kOk);
  EXPECT_EQ(doc.set("s", "abc\xC0\x80"), kInvalidUtf8);
  EXPECT_EQ(doc.set("s", "herons"), kOutOfRange);
  EXPECT_EQ(doc.set("s", "hero") == kOk, TypeParam::kFormat != Format::kBson);
}

TYPED_TEST(MutableViewTest, ChangesIdsAndDatesInEveryForm) {
  for (const JsonMode mode : {JsonMode::kRelaxed, JsonMode::kCanonical}) {
    Changed doc = this->of_extended_json(
        R"({"id":{"$oid":"65f1a2b3c4d5e6f708192a3b"},
            "uuid":{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"},
            "blob":{"$binary":{"base64":"ABEiM0RVZneImaq7zN3u/w==","subType":"03"}},
            "at":{"$date":"2024-03-13T12:57:20.501Z"},
            "price":{"$numberDecimal":"1234.50"},
            "long":{"$numberLong":"123456"}})",
        mode);
    EXPECT_EQ(doc.set("id", ObjectId{{1, 2, 0xFF}}), kOk);
    EXPECT_EQ(doc.set("uuid", Uuid{{0xFF, 0xFE, 3}}), kOk);
    EXPECT_EQ(doc.set("blob", Uuid()), kWrongType);
    EXPECT_EQ(doc.set("id", "65f1a2b3c4d5e6f708192a3b"), kWrongType);
    EXPECT_EQ(doc.set("at", 5), kWrongType);
    for (const int64_t ms :
         std::array<int64_t, 4>{1800000000123, 1800000000000, 7, -1}) {
      EXPECT_EQ(doc.set("at", DateTime{ms}), kOk) << ms;
    }
    EXPECT_EQ(doc.set("at", absl::FromUnixSeconds(60)), kOk);
    EXPECT_EQ(doc.set("at", absl::FromUnixMicros(1)), kOutOfRange);
    EXPECT_EQ(doc.set("at", absl::InfiniteFuture()), kOutOfRange);
    EXPECT_EQ(doc.set("price", 7), kOk);
    EXPECT_EQ(doc.set("price", -0.125), kOk);
    EXPECT_EQ(doc.set("price", 0.1), kOutOfRange);
    EXPECT_EQ(doc.set("price", *Decimal128::parse("9.90")), kOk);
    EXPECT_EQ(doc.view()["price"].get<Decimal128>()->to_string(), "9.90");
    for (const int n : {-7, 7, 77, -7777, 777777}) {
      EXPECT_EQ(doc.set("long", n), kOk) << n;
    }
    EXPECT_EQ(doc.set("long", 0.5), kOutOfRange);
  }
}

TYPED_TEST(MutableViewTest, TakesTimePointsOfWholeMilliseconds) {
  using std::chrono::sys_time;
  std::string memory =
      from_json<TypeParam>(R"({"at":{"$date":"2024-03-13T12:57:20.501Z"}})")
          .value();
  const MutableView<TypeParam> at = MutableView<TypeParam>(memory)["at"];
  EXPECT_TRUE(at.set(std::chrono::sys_days(std::chrono::days(2))));
  EXPECT_EQ(at.template get<DateTime>(), DateTime{172'800'000});
  using Micros = std::chrono::microseconds;
  EXPECT_TRUE(at.set(sys_time<Micros>(Micros(3000))));
  EXPECT_EQ(code(at.set(sys_time<Micros>(Micros(3001)))), kOutOfRange);
  EXPECT_EQ(code(at.set(std::chrono::sys_seconds::max())), kOutOfRange);
  EXPECT_EQ(at.template get<DateTime>(), DateTime{3});
}

TYPED_TEST(MutableViewTest, IteratesAndOpensOneRecordOfMany) {
  const std::string first = this->bytes(R"({"xs":[1,2,3],"on":[false]})");
  std::string memory = first + first + std::string(9, 0);
  const auto doc = MutableView<TypeParam>::open_at(memory, first.size());
  for (const auto [key, array] : doc.members()) {
    for (const AnyMutableView x : array.elements()) {
      EXPECT_TRUE(key == "xs" ? x.set(*x.get<int>() * 2) : x.set(true));
    }
  }
  EXPECT_EQ(memory, first + this->bytes(R"({"xs":[2,4,6],"on":[true]})") +
                        std::string(9, 0));
  EXPECT_EQ(code(MutableView<TypeParam>::open_at(memory, 999)), kTruncated);
  EXPECT_EQ(code(*doc.elements().begin()), kWrongType);
}

TYPED_TEST(MutableViewTest, CopiesOfAViewSeeTheChange) {
  std::string memory = this->bytes(R"({"on":false,"n":1234,"s":"abcd"})");
  const MutableView<TypeParam> doc(memory);
  const auto on = doc["on"];
  const auto n = doc["n"];
  EXPECT_TRUE(doc["on"].set(true) && doc["n"].set(5));
  EXPECT_EQ(on.template get<bool>(), true);
  EXPECT_EQ(on.view().raw()->tag, doc["on"].view().raw()->tag);
  EXPECT_EQ(n.template get<int>(), 5);
  EXPECT_TRUE(n.set(4321));
  EXPECT_EQ(json(doc.view()), R"({"on":true,"n":4321,"s":"abcd"})");
}

TEST(MutableJsonb, WidensTheHeaderAndThenPadsAnInteger) {
  const auto set = [](const auto& value) {
    return after_set(Format::kJsonb, jsonb_value(3, "123456"), value);
  };
  EXPECT_EQ(set(-12345), hex("63") + "-12345");
  EXPECT_EQ(set(12345), hex("C305") + "12345");
  EXPECT_EQ(set(1234), hex("D30004") + "1234");
  EXPECT_EQ(set(123), hex("D40004") + "0x7b");
  EXPECT_EQ(set(12), hex("E300000002") + "12");
  EXPECT_EQ(set(1234567), "");
}

TEST(MutableJsonb, FindsASpellingOfAFloatThatFits) {
  const auto set = [](double value) {
    return after_set(Format::kJsonb, jsonb_value(5, "1.25"), value);
  };
  EXPECT_EQ(set(1.5), hex("C503") + "1.5");
  EXPECT_EQ(set(7e20), hex("45") + "7e20");
  EXPECT_EQ(set(0.001), hex("45") + "1e-3");
  EXPECT_EQ(set(0.125), hex("46") + ".125");
  EXPECT_EQ(set(123), hex("46") + "123.");
  EXPECT_EQ(set(1.125), "");
  EXPECT_EQ(set(kInfinity), "");
  EXPECT_EQ(set(std::nan("")), "");
}

TEST(MutableJsonb, ReplacesTextWithEscapes) {
  const std::string escaped = jsonb_value(8, R"(a\n\n\n)");
  EXPECT_EQ(after_set(Format::kJsonb, escaped, "abcdefg"),
            jsonb_value(7, "abcdefg"));
  EXPECT_EQ(after_set(Format::kJsonb, escaped, "b\t\t\t"),
            jsonb_value(8, R"(b\t\t\t)"));
}

TEST(MutableJsonb, KeepsTheFormOfAWrapper) {
  const auto set = [](const char* text, const auto& value) {
    const std::string bytes =
        after_set(Format::kJsonb, encode(Format::kJsonb, text), value);
    const JsonbView wrapper(bytes);
    return wrapper.members().begin()->value.get<std::string>().value_or("no");
  };
  const char* const whole_seconds = R"({"$date":"2024-03-13T12:57:20Z"})";
  EXPECT_EQ(set(whole_seconds, DateTime{1000}), "1970-01-01T00:00:01Z");
  EXPECT_EQ(set(whole_seconds, DateTime{1001}), "no");
  EXPECT_EQ(set(R"({"$date":"2024-03-13T12:57:20.501Z"})", DateTime{0}),
            "1970-01-01T00:00:00.000Z");
  EXPECT_EQ(set(R"({"$date":"2024-03-13T12:57:20.501-0700"})", DateTime{1}),
            "1970-01-01T00:00:00.001+0000");
  EXPECT_EQ(set(R"({"$date":"2024-03-13"})", DateTime{0}), "1970-01-01");
  EXPECT_EQ(set(R"({"$uuid":"00112233-4455-6677-8899-aabbccddeeff"})", Uuid()),
            "00000000-0000-0000-0000-000000000000");
  EXPECT_EQ(set(R"({"$binary":"ABEiM0RVZneImaq7zN3u/w","$type":"4"})", Uuid()),
            std::string(22, 'A'));
  EXPECT_EQ(set(R"({"$numberInt":"-1234567890"})", 3'000'000'000), "no");
  EXPECT_EQ(set(R"({"$numberLong":"12345"})", -7), "-07");
  EXPECT_EQ(set(R"({"$numberDouble":"NaN"})", 125), "125");
  EXPECT_EQ(set(R"({"$numberDouble":"1.25"})", std::nan("")), "NaN");
}

TEST(MutableBeve, WidensTheSizeOfShorterTextWhichMayOverlap) {
  const std::string text = hex("0220") + "abcdefgh";
  EXPECT_EQ(after_set(Format::kBeve, text, "1234567"),
            hex("021D00") + "1234567");
  EXPECT_EQ(after_set(Format::kBeve, text, "123456"), "");
  EXPECT_EQ(after_set(Format::kBeve, text, "1"),
            hex("02 0700000000000000") + "1");

  std::string strings = hex("3C08 10") + "abcd" + hex("04") + "e";
  const MutableView<Beve> first = MutableView<Beve>(strings)[0];
  EXPECT_TRUE(first.set(first.get<std::string_view>()->substr(0, 3)));
  EXPECT_EQ(strings, hex("3C08 0D00") + "abc" + hex("04") + "e");
}

TEST(MutableBeve, ConvertsToEveryWidthExactly) {
  const auto set = [](const char* bytes, const auto& value) {
    return after_set(Format::kBeve, hex(bytes), value);
  };
  EXPECT_EQ(set("09 00", -128), hex("09 80"));
  EXPECT_EQ(set("09 00", 128), "");
  EXPECT_EQ(set("31 0000", 65535.0), hex("31 FFFF"));
  EXPECT_EQ(set("31 0000", -1), "");
  EXPECT_EQ(set("01 0000", -1.5), hex("01 C0BF"));
  EXPECT_EQ(set("01 0000", 257), "");
  EXPECT_EQ(set("21 0000", 65504), hex("21 FF7B"));
  EXPECT_EQ(set("21 0000", 65536), "");
  EXPECT_EQ(set("21 0000", 0x1p-24), hex("21 0100"));
  EXPECT_EQ(set("21 0000", 0x1p-25), "");
  EXPECT_EQ(set("21 0000", -kInfinity), hex("21 00FC"));
  EXPECT_EQ(set("41 00000000", 0.1F), hex("41 CDCCCC3D"));
  EXPECT_EQ(set("41 00000000", 0.1), "");
  EXPECT_EQ(set("41 00000000", 1e-300), "");
  EXPECT_EQ(set("81 00000000000000000000000000000000", UINT64_MAX),
            hex("81 000000000000FEFFFFFFFFFFFFFF3E40"));
  EXPECT_EQ(set("89 00000000000000000000000000000000", -2),
            hex("89 FEFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF"));
}

TEST(MutableBeve, ChangesElementsOfTypedArraysButNoShape) {
  std::string bytes;
  Writer<Beve> out(bytes, {.align_arrays = true});
  out.begin_object().member("xs", std::array<int16_t, 2>{1, 2});
  out.member("zs", std::array{std::complex(1.0F, 2.0F)}).key("m");
  out.matrix(MatrixLayout::kRowMajor, std::array{1, 2}, std::array{1.0, 2.0});
  out.member("v", Variant{1, BeveView(keep(hex("0905")))}).end_object();
  ASSERT_TRUE(out.finish().ok());
  Changed doc(Format::kBeve, bytes);
  EXPECT_EQ(doc.set("xs[1]", -300), kOk);
  EXPECT_EQ(doc.set("xs[1]", 40000), kOutOfRange);
  EXPECT_EQ(doc.set("zs[0][1]", 0.5), kOk);
  EXPECT_EQ(doc.set("m.value[1]", 9), kOk);
  EXPECT_EQ(doc.set("v.value", 6), kOk);
  EXPECT_EQ(doc.set("m.extents[0]", 2), kNoBytes);
  EXPECT_EQ(doc.set("m.layout", "layout_wrong"), kNoBytes);
  EXPECT_EQ(doc.set("v.index", 0), kNoBytes);
  const MutableView<Beve> extents = MutableView<Beve>(bytes)["m"]["extents"];
  EXPECT_EQ(code(extents.elements().begin()->set(2)), kNoBytes);
  EXPECT_EQ(code(extents[0].atomic<int>()), kNoBytes);
}

TEST(MutableBits, ChangesOneBitInEitherOrder) {
  std::string beve = hex("1C28 FF00");
  const MutableView<Beve> low_first(beve);
  EXPECT_TRUE(low_first[1].set(false));
  EXPECT_TRUE(low_first.at(*Path::parse("9")).set(true));
  EXPECT_EQ(code(low_first[10].set(true)), kNotFound);
  EXPECT_EQ(code(low_first[0].set(1)), kWrongType);
  EXPECT_EQ(beve, hex("1C28 FD02"));
  for (const auto bit : low_first.elements()) {
    EXPECT_TRUE(bit.set(!*bit.get<bool>()));
  }
  EXPECT_EQ(beve, hex("1C28 0201"));

  const auto vectors = [](const char* bits, const char* number) {
    return bson_document(
        bson_element(5, "bits", hex("03000000 09 1004") + hex(bits)) +
        bson_element(5, "xs", hex("03000000 09 0300") + hex(number)));
  };
  std::string bson = vectors("00", "00");
  EXPECT_TRUE(MutableView<Bson>(bson)["bits"].as_vector()[1].set(true));
  EXPECT_TRUE(MutableView<Bson>(bson)["xs"].as_vector()[0].set(-2));
  EXPECT_EQ(bson, vectors("40", "FE"));
}

TEST(MutableViewPath, MayBeText) {
  for (const Format format : kAllFormats) {
    std::string bytes = encode(format, R"({"a":[{"b":1}]})");
    const AnyMutableView doc(format, bytes);
    EXPECT_TRUE(doc.at("a[0].b").set(2).ok());
    EXPECT_EQ(doc.view()["a"][0]["b"], 2);
    EXPECT_EQ(code(doc.at("a[").set(3)), kBadPath);
  }
}

}  // namespace
}  // namespace docpeek::test
