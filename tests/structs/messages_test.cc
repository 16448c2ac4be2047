// What a service needs of structs: reuse, a few fields that differ, unknown
// keys, names for enumerators, and JSON text.

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "docpeek/struct_json.h"
#include "docpeek/structs.h"
#include "docpeek/value.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test::messages {
namespace {

struct Login {
  std::optional<std::string> token;
  int retries = 3;
  std::vector<int> scopes = {};
};

struct Session {
  std::optional<std::string> token;
  std::string user = "nobody";
  Login nested = {"outer", 4};
  std::optional<Login> optional;
  std::unique_ptr<Login> pointer;
  std::variant<Login, int> variant;
  std::tuple<Login> tuple;
  std::vector<Login> list;
  std::map<std::string, Login> map;
};

struct Part {
  const int version = 1;
  int n = 0;
};

// Nothing in it can be assigned whole.
struct Frozen {
  std::variant<Part, int> variant;
  std::pair<Part, int> pair;
  std::array<Part, 1> array;
  std::mutex unmapped;
};

struct NoDefault {
  explicit NoDefault(int start) : n(start) {}
  int n;
};

enum class Level : int16_t { kLow, kHigh, kOther, kFar = 1000 };

struct Order {
  int id = 0;
  Value rest;
  std::optional<std::string> note;
  int count = 1;
};

template <class Keeper>
struct Open {
  int known = 0;
  Keeper rest;
};
using OpenMap = Open<std::map<std::string, int>>;
using Pairs = std::vector<std::pair<std::string, AnyView>>;
using Tagged = std::variant<OpenMap>;

// One struct for each mistake in a list of fields.
template <int N>
struct Wrong {
  int a;
  int b;
  Value c;
  Value d;
};
enum class Twins : uint8_t { kA, kB };

}  // namespace
}  // namespace docpeek::test::messages

namespace msg = docpeek::test::messages;

template <>
struct docpeek::Fields<msg::Frozen> {
  static constexpr std::tuple kList = {Field("variant", &msg::Frozen::variant),
                                       Field("pair", &msg::Frozen::pair),
                                       Field("array", &msg::Frozen::array)};
};
template <>
struct docpeek::Fields<msg::NoDefault> {
  static constexpr std::tuple kList = {Field("n", &msg::NoDefault::n)};
};
template <>
struct docpeek::FieldOverrides<msg::Order> {
  static constexpr std::tuple kList = {Field(&msg::Order::note).required(),
                                       Field("_id", &msg::Order::id).required(),
                                       UnknownKeys(&msg::Order::rest)};
};
template <class Keeper>
struct docpeek::FieldOverrides<msg::Open<Keeper>> {
  static constexpr std::tuple kList = {UnknownKeys(&msg::Open<Keeper>::rest)};
};
template <>
struct docpeek::Tags<msg::Tagged> {
  static constexpr std::string_view kKey = "type";
  static constexpr std::array kNames = {"open"};
};
template <>
struct docpeek::EnumNames<msg::Level> {
  static constexpr std::array kList = {
      EnumName("low", msg::Level::kLow), EnumName("high", msg::Level::kHigh),
      EnumName("urgent", msg::Level::kHigh), EnumName("far", msg::Level::kFar)};
};

template <>
struct docpeek::FieldOverrides<msg::Wrong<0>> {};
template <>
struct docpeek::FieldOverrides<msg::Wrong<1>> {
  static constexpr std::tuple kList = {Field("b", &msg::Wrong<1>::a)};
};
template <>
struct docpeek::FieldOverrides<msg::Wrong<2>> {
  static constexpr std::tuple kList = {Field("x", &msg::Wrong<2>::a),
                                       Field("y", &msg::Wrong<2>::a)};
};
template <>
struct docpeek::FieldOverrides<msg::Wrong<3>> {
  static constexpr std::tuple kList = {Field("x", &msg::Order::id)};
};
template <>
struct docpeek::FieldOverrides<msg::Wrong<4>> {
  static constexpr std::tuple kList = {UnknownKeys(&msg::Wrong<4>::a)};
};
template <>
struct docpeek::FieldOverrides<msg::Wrong<5>> {
  static constexpr std::tuple kList = {UnknownKeys(&msg::Wrong<5>::c),
                                       UnknownKeys(&msg::Wrong<5>::d)};
};
template <>
struct docpeek::Fields<msg::Wrong<6>> {
  static constexpr std::tuple kList = {Field(&msg::Wrong<6>::a)};
};
template <>
struct docpeek::EnumNames<msg::Twins> {
  static constexpr std::array kList = {EnumName("kB", msg::Twins::kA)};
};

namespace docpeek::test::messages {
namespace {

using internal::structs::Obstacle;
using ::testing::HasSubstr;
using ::testing::StartsWith;

template <class T, Obstacle Expected>
constexpr bool kIsRefused = std::same_as<
    internal::structs::VerdictOn<internal::structs::Direction::kRead, T>,
    // NOLINTNEXTLINE(*-style-cast): Clang makes up the cast.
    internal::structs::Verdict<Expected, T>>;
static_assert(kIsRefused<Wrong<0>, Obstacle::kNoList>);
static_assert(kIsRefused<Wrong<1>, Obstacle::kSameKey>);
static_assert(kIsRefused<Wrong<2>, Obstacle::kMemberTwice>);
static_assert(kIsRefused<Wrong<3>, Obstacle::kNotAMember>);
static_assert(kIsRefused<Wrong<4>, Obstacle::kKeeperType>);
static_assert(kIsRefused<Wrong<5>, Obstacle::kTwoKeepers>);
static_assert(kIsRefused<Wrong<6>, Obstacle::kNoKey>);
static_assert(kIsRefused<Twins, Obstacle::kSameName>);

std::string text_of(const absl::Status& status) {
  return std::string(status.message());
}

std::string text_of(const absl::StatusOr<std::string>& text) {
  return text.ok() ? *text : text_of(text.status());
}

template <class F>
class MessagesTest : public FormatTest<F> {
 protected:
  template <class T>
  static std::string written(const T& value,
                             const EncodeOptions& options = {}) {
    const absl::StatusOr<std::string> bytes =
        docpeek::encode<F>(value, options);
    return bytes.ok() ? json(View<F>(*bytes)) : text_of(bytes);
  }

  // Decodes `text` over `out`, and returns `out` as JSON, or the error.
  template <class T>
  static std::string over(T& out, std::string_view text,
                          const DecodeOptions& options = {}) {
    const absl::Status status = decode(FormatTest<F>::open(text), out, options);
    return status.ok() ? written(out) : text_of(status);
  }
};
TYPED_TEST_SUITE(MessagesTest, Formats, FormatNames);

constexpr std::string_view kSecrets = R"({"token":"secret","user":"secret",
    "nested":{"token":"secret","retries":9,"scopes":[9]},
    "optional":{"token":"secret"},"pointer":{"token":"secret"},
    "variant":{"token":"secret"},"tuple":[{"token":"secret"}],
    "list":[{"token":"secret"},{"token":"secret"}],
    "map":{"k":{"token":"secret"},"secret":{}}})";

TYPED_TEST(MessagesTest, ResetMissingLeavesNothingOfAnEarlierMessage) {
  const std::string fresh = text_of(encode_json(Session()));
  const auto after_secrets = [this](std::string_view text, bool resets) {
    Session session;
    EXPECT_TRUE(decode(this->open(kSecrets), session).ok());
    const bool ok =
        decode(this->open(text), session, {.reset_missing = resets}).ok();
    return std::pair(ok, text_of(encode_json(session)));
  };
  EXPECT_THAT(after_secrets("{}", false).second, HasSubstr("secret"));
  EXPECT_EQ(after_secrets("{}", true), std::pair(true, fresh));
  EXPECT_EQ(after_secrets(R"({"token":"t","user":5})", true),
            std::pair(false, fresh));
  const std::string blank = R"({"retries":3,"scopes":[]})";
  EXPECT_EQ(
      after_secrets(R"({"map":{"k":{}},"nested":{},"optional":{},"pointer":{},
                        "variant":{},"tuple":[{}],"list":[{}]})",
                    true)
          .second,
      R"({"user":"nobody","nested":{"token":"outer","retries":4,"scopes":[]},)"
      R"("optional":)" +
          blank + R"(,"pointer":)" + blank + R"(,"variant":)" + blank +
          R"(,"tuple":[)" + blank + R"(],"list":[)" + blank +
          R"(],"map":{"k":)" + blank + "}}");
}

TYPED_TEST(MessagesTest, ResetMissingKeepsCapacity) {
  Session session;
  session.user.assign(100, 'x');
  session.nested.scopes.assign(100, 1);
  ASSERT_TRUE(decode(this->open(R"({"user":"u","nested":{"scopes":[2]}})"),
                     session, {.reset_missing = true})
                  .ok());
  EXPECT_GE(session.user.capacity(), 100);
  EXPECT_GE(session.nested.scopes.capacity(), 100);
}

TYPED_TEST(MessagesTest, ResetMissingTakesAnyRoot) {
  std::optional<Login> login = Login{"secret"};
  EXPECT_EQ(this->over(login, "{}", {.reset_missing = true}),
            R"({"retries":3,"scopes":[]})");
  Frozen frozen;
  std::get<0>(frozen.variant).n = frozen.pair.first.n = frozen.array[0].n = 9;
  EXPECT_EQ(
      this->over(frozen, "{}", {.reset_missing = true}),
      R"({"variant":{"version":1,"n":0},"pair":[{"version":1,"n":0},0],"array":[{"version":1,"n":0}]})");
  NoDefault counter(7);
  EXPECT_EQ(this->over(counter, "{}"), R"({"n":7})");
  EXPECT_THAT(this->over(counter, "{}", {.reset_missing = true}),
              HasSubstr("default constructor"));
}

TYPED_TEST(MessagesTest, OneFieldIsRenamedOrRequired) {
  Order order;
  EXPECT_EQ(this->over(order, R"({"note":"n","_id":5})"),
            R"({"_id":5,"note":"n","count":1})");
  EXPECT_THAT(this->over(order, R"({"id":5,"note":"n"})"),
              StartsWith("_id: the key is missing"));
  EXPECT_THAT(this->over(order, R"({"_id":5,"count":2})"),
              StartsWith("note: the key is missing"));
  EXPECT_EQ(this->written(Order(), {.omit_defaults = true}),
            R"({"_id":0,"note":null})");
}

TYPED_TEST(MessagesTest, UnknownKeysAreKeptAndWrittenBack) {
  Order order;
  EXPECT_EQ(
      this->over(
          order,
          R"({"z":{"a":[1]},"_id":5,"rest":1,"note":null,"z":2,"_id":6})"),
      R"({"_id":5,"note":null,"count":1,"z":{"a":[1]},"rest":1,"z":2})");
  EXPECT_EQ(this->over(order, R"({"_id":1,"note":null,"y\n":0})",
                       {.reject_unknown_keys = true}),
            R"({"_id":1,"note":null,"count":1,"y\n":0})");
  EXPECT_THAT(this->over(order, R"({"_id":1,"note":null,"y":[[]]})",
                         {.limits = {.max_depth = 2}}),
              StartsWith("y: "));

  const std::string text = R"({"b":1,"known":2,"a":3,"b":4})";
  Open<Pairs> pairs;
  EXPECT_EQ(this->over(pairs, text), R"({"known":2,"b":1,"a":3,"b":4})");
  OpenMap map;
  EXPECT_EQ(this->over(map, text), R"({"known":2,"a":3,"b":1})");
  EXPECT_THAT(this->over(map, R"({"x":"text"})"),
              StartsWith("x: expected a number"));
  Tagged tagged;
  EXPECT_EQ(this->over(tagged, R"({"x":1,"type":"open"})"),
            R"({"type":"open","known":0,"x":1})");
}

TYPED_TEST(MessagesTest, UnknownKeysThatHaveNoPlaceAreAnError) {
  EXPECT_THAT(this->written(OpenMap{0, {{"known", 1}}}),
              StartsWith("known: the unknown keys hold"));
  EXPECT_THAT(this->written(Tagged(OpenMap{0, {{"type", 1}}})),
              StartsWith("type: the unknown keys hold"));
  EXPECT_THAT(
      this->written(OpenMap{0, {{"x", 1}}}, {.structs_as_arrays = true}),
      HasSubstr("no place"));
  Order order;
  order.rest = 5;
  EXPECT_THAT(this->written(order), HasSubstr("object or null"));
}

TYPED_TEST(MessagesTest, UnknownKeysAreNoDefault) {
  const Open<std::map<std::string, int>> inner = {0, {{"x", 1}}};
  struct Outer {
    OpenMap inner;
  };
  EXPECT_EQ(this->written(Outer{inner}, {.omit_defaults = true}),
            R"({"inner":{"x":1}})");
}

TYPED_TEST(MessagesTest, EnumeratorsHaveOtherNames) {
  std::map<Level, Level> levels;
  EXPECT_EQ(this->over(levels, R"({"low":"urgent","kOther":"far"})"),
            R"({"low":"high","kOther":"far"})");
  EXPECT_THAT(this->over(levels, R"({"low":"kHigh"})"),
              StartsWith("low: the text names no enumerator"));
}

struct Reading {
  ObjectId id;
  uint64_t big = 0;
  float ratio = 0;
  std::vector<uint8_t> ages;
};

TEST(StructJson, GoesThereAndBack) {
  const std::string text =
      R"({"id":{"$oid":"65f1a2b00000000000000001"},"big":18446744073709551615,"ratio":0.1,"ages":[1,2]})";
  EXPECT_EQ(text_of(encode_json(decode_json<Reading>(text).value())), text);
  EXPECT_EQ(text_of(encode_json(std::vector<int64_t>{1}, {},
                                {.mode = JsonMode::kCanonical})),
            R"([{"$numberLong":"1"}])");
  EXPECT_EQ(text_of(encode_json(Login{"\xFF"})),
            "token: the text is not UTF-8");
  EXPECT_EQ(decode_json<Login>("{retries: 1,}", {}, {.lenient = true})->retries,
            1);
}

TEST(StructJson, ErrorsGiveTheLineAndThePath) {
  EXPECT_EQ(text_of(decode_json<Reading>("{\n\"ages\": [1, 300]}").status()),
            "line 2, column 13: ages[1]: 300 does not fit uint8_t");
  EXPECT_EQ(text_of(decode_json<Reading>(R"({a:{$date:1},ages:[300]})", {},
                                         {.lenient = true})
                        .status()),
            "line 1, column 20: ages[0]: 300 does not fit uint8_t");
  EXPECT_EQ(text_of(decode_json<std::vector<Order>>("[ {}]").status()),
            "line 1, column 3: [0]._id: the key is missing");
  EXPECT_THAT(text_of(decode_json<std::string_view>(R"("a")").status()),
              HasSubstr("about to be freed"));
  EXPECT_TRUE(
      decode_json<Login>("{ }", {.limits = {.max_record_size = 3}}).ok());
  EXPECT_THAT(
      text_of(decode_json<Login>("{  }", {.limits = {.max_record_size = 3}})
                  .status()),
      HasSubstr("max_record_size"));
}

TEST(StructJson, TextThatDoesNotParseResetsToo) {
  Login login{"secret"};
  EXPECT_THAT(text_of(decode_json("{", login)), StartsWith("line 1, column 2"));
  EXPECT_EQ(login.token, "secret");
  EXPECT_FALSE(decode_json("{", login, {.reset_missing = true}).ok());
  EXPECT_EQ(login.token, std::nullopt);
}

TEST(StructJson, ReadsPlainJson) {
  using Reply = std::map<std::string, Open<Value>>;
  const std::string text =
      R"({"a":{"$code":404},"b":{"$code":"f"},"c":{"x":{"$numberLong":"5"}}})";
  EXPECT_THAT(text_of(decode_json<Reply>(text).status()),
              HasSubstr("FromJsonOptions::plain"));
  const Reply reply = decode_json<Reply>(text, {}, {.plain = true}).value();
  EXPECT_EQ(reply.at("a").rest["$code"], 404);
  EXPECT_EQ(reply.at("b").rest["$code"], "f");
  EXPECT_EQ(reply.at("c").rest["x"]["$numberLong"], "5");

  using Either = std::variant<int, std::map<std::string, std::string>>;
  const std::string five = R"({"$numberInt":"5"})";
  EXPECT_EQ(decode_json<Either>(five).value().index(), 0);
  EXPECT_EQ(decode_json<Either>(five, {}, {.plain = true}).value().index(), 1);
  EXPECT_EQ(decode_json<int>(five, {}, {.plain = true}).value(), 5);
}

}  // namespace
}  // namespace docpeek::test::messages
