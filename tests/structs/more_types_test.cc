// Times, characters, pointers, pairs, tags, enums by name and const members.

#include <array>
#include <chrono>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "docpeek/structs.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test::more_types {
namespace {

enum class Color : int16_t { kRed = -1, kGreen, kFar = 1000 };
enum Plain { kOne = 1 };  // NOLINT(*-enum-size): it must have no fixed type.

struct Circle {
  int radius = 0;
};
struct Square {
  int side = 0;
};
using Shape = std::variant<Circle, Square>;

}  // namespace
}  // namespace docpeek::test::more_types

namespace more = docpeek::test::more_types;

template <>
struct docpeek::Adapter<more::Color>
    : docpeek::ByName<more::Color, more::Color::kFar> {};
template <>
struct docpeek::Adapter<more::Plain> : docpeek::ByName<more::Plain> {};
template <>
struct docpeek::Tags<more::Shape> {
  static constexpr std::string_view kKey = "id";
  static constexpr std::array kIds = {10, 20};
};

namespace docpeek::test::more_types {
namespace {

using ::testing::HasSubstr;

template <class T>
struct Holder {
  T v;
};

template <class F>
class MoreTypesTest : public FormatTest<F> {
 protected:
  // The JSON of `value` as a member, or the error.
  template <class T>
  static std::string written(const T& value, const WriteOptions& options = {}) {
    std::string bytes;
    const absl::Status status = Writer<F>(bytes, options)
                                    .begin_object()
                                    .member("v", value)
                                    .end_object()
                                    .finish();
    return status.ok() ? json(View<F>(bytes)["v"])
                       : std::string(status.message());
  }

  template <class T>
  static Result<T> read(const std::string& text) {
    return FormatTest<F>::open(R"({"v":)" + text + "}")["v"].template get<T>();
  }

  template <class T>
  static T there_and_back(const T& value) {
    return View<F>(keep(docpeek::encode<F>(Holder<T>{value}).value()))
        .template get<Holder<T>>()
        .value()
        .v;
  }
};
TYPED_TEST_SUITE(MoreTypesTest, Formats, FormatNames);

TYPED_TEST(MoreTypesTest, AWriterTakesWhatEncodeTakes) {
  EXPECT_EQ(this->written(Circle{2}), R"({"radius":2})");
  EXPECT_EQ(this->written(std::optional(1)), "1");
  EXPECT_EQ(this->written(std::nullopt), "null");
  EXPECT_EQ(this->written(std::vector<Circle>(1)), R"([{"radius":0}])");
  EXPECT_EQ(this->written(std::map<std::string, std::string>{{"k", "\xFF"}}),
            "k: the text is not UTF-8");
}

TYPED_TEST(MoreTypesTest, TimesRoundDownUnlessRefused) {
  const std::chrono::system_clock::time_point before_1970(
      std::chrono::microseconds(-1));
  EXPECT_EQ(this->written(before_1970), R"({"$date":{"$numberLong":"-1"}})");
  EXPECT_EQ(this->written(absl::FromUnixMicros(-1)),
            this->written(before_1970));
  EXPECT_THAT(this->written(before_1970, {.exact_times = true}),
              HasSubstr("whole milliseconds"));
  EXPECT_THAT(this->written(absl::FromUnixMicros(1), {.exact_times = true}),
              HasSubstr("whole milliseconds"));
}

TYPED_TEST(MoreTypesTest, CharactersAreText) {
  EXPECT_EQ(this->written('x'), R"("x")");
  EXPECT_EQ(this->template read<char>(R"("x")"), 'x');
  EXPECT_EQ(code(this->template read<char>(R"("é")")), ErrorCode::kOutOfRange);
  using Name = std::array<char, 3>;
  EXPECT_EQ(this->written(Name{'a'}), R"("a")");
  EXPECT_EQ(this->there_and_back(Name{'a', 'b', 'c'}), Name({'a', 'b', 'c'}));
  EXPECT_EQ(code(this->template read<Name>(R"("abcd")")),
            ErrorCode::kOutOfRange);
  EXPECT_EQ(this->there_and_back(Text::borrowing("a\"b")), "a\"b");
}

TYPED_TEST(MoreTypesTest, ALongDoubleComesBackWhole) {
  using Limits = std::numeric_limits<long double>;
  EXPECT_EQ(this->written(1.5L), "1.5");
  // A decimal128 has too few digits for a long double that is a binary128.
  if (TypeParam::kFormat == Format::kBson && Limits::max_digits10 > 34) return;
  for (const long double number :
       {0.1L, static_cast<long double>(0.1), -1.0L / 3, 1e25L, -7e23L,
        Limits::max(), Limits::denorm_min(), Limits::infinity()}) {
    EXPECT_EQ(this->there_and_back(number), number);
  }
}

struct Pointers {
  const char* text;
  const char* no_text;
  const Circle* circle;
  int* none;
};

TYPED_TEST(MoreTypesTest, PointersAreWritten) {
  const Circle circle{1};
  EXPECT_EQ(this->written(Pointers{"t", nullptr, &circle, nullptr}),
            R"({"text":"t","circle":{"radius":1}})");
}

TYPED_TEST(MoreTypesTest, PairsReadFromAnObjectInItsOrder) {
  using Pairs = std::vector<std::pair<std::string, int>>;
  EXPECT_EQ(this->template read<Pairs>(R"({"b":1,"a":2,"b":3})"),
            Pairs({{"b", 1}, {"a", 2}, {"b", 3}}));
  EXPECT_EQ(this->there_and_back(Pairs({{"b", 1}})), Pairs({{"b", 1}}));
}

TYPED_TEST(MoreTypesTest, TagsMayBeIntegers) {
  EXPECT_EQ(this->written(Shape(Square{3})), R"({"id":20,"side":3})");
  EXPECT_EQ(
      std::get<Square>(*this->template read<Shape>(R"({"side":3,"id":20})"))
          .side,
      3);
  EXPECT_EQ(code(this->template read<Shape>(R"({"id":30})")),
            ErrorCode::kOutOfRange);
}

TYPED_TEST(MoreTypesTest, EnumsGoByName) {
  EXPECT_EQ(this->written(std::map<Color, Plain>{{Color::kRed, kOne},
                                                 {Color::kFar, kOne}}),
            R"({"kRed":"kOne","kFar":"kOne"})");
  EXPECT_TRUE(this->template read<Color>(R"("kGreen")") == Color::kGreen);
  EXPECT_FALSE(this->template read<Color>(R"("kBlue")").ok());
  EXPECT_THAT(this->written(Color{7}), HasSubstr("no enumerator"));
}

struct Versioned {
  const int version = 2;
  int n = 0;
};

TYPED_TEST(MoreTypesTest, AConstMemberIsWrittenButNeverRead) {
  std::vector<Holder<Versioned>> all(3);
  all[1].v.n = 9;
  ASSERT_TRUE(
      decode(this->open(R"({"v":[{"v":{"version":[1],"n":5}},{}]})")["v"], all)
          .ok());
  EXPECT_EQ(this->written(all),
            R"([{"v":{"version":2,"n":5}},{"v":{"version":2,"n":0}}])");
}

TYPED_TEST(MoreTypesTest, AVariantTellsAUuidFromOtherBinary) {
  using Either = std::variant<Blob, Uuid>;
  EXPECT_TRUE(this->there_and_back(Either(Uuid{{1}})) == Either(Uuid{{1}}));
  EXPECT_TRUE(this->there_and_back(Either(Blob{0, std::string(16, 'x')})) ==
              Either(Blob{0, std::string(16, 'x')}));
}

}  // namespace
}  // namespace docpeek::test::more_types
