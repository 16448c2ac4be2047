// The fast paths of MongoDB's arithmetic, dates, patterns and computed
// containers equal their plain twins.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "docpeek/mongo.h"
#include "fuzz/target.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/quick_bson.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::fuzz::mongo_twins_target {
namespace {

using internal::load;
using internal::mongo::Number;

void check_date(int64_t instant) {
  const internal::mongo::LocalTime time =
      internal::mongo::Zone().local_time(instant);
  const absl::Time plain = absl::FromUnixMillis(instant);
  FUZZ_CHECK(time.civil == absl::ToCivilSecond(plain, absl::UTCTimeZone()));
}

void check_number(const AnyView& found, const Number& expected) {
  const Number number =
      Number::of(internal::NodeAccess::node(found)).value_or(Number::of(0.5));
  FUZZ_CHECK(number.type == expected.type);
  FUZZ_CHECK(number.integer == expected.integer);
  FUZZ_CHECK(std::isnan(expected.real) ? std::isnan(number.real)
                                       : internal::to_bytes(number.real) ==
                                             internal::to_bytes(expected.real));
}

// Each of three operands takes a byte for its type, and eight for its value.
constexpr size_t kOperandSize = 9;

void check_arithmetic_and_dates(std::string_view bytes) {
  if (bytes.size() < 3 * kOperandSize) return;
  std::string record(sizeof(int32_t), '\0');
  Number sum;
  Number product = Number::whole(1);
  for (const char key : {'a', 'b', 'c'}) {
    const char* const value = bytes.data() + 1;
    const auto choice = static_cast<unsigned char>(bytes[0]);
    check_date(load<int64_t>(value) >> choice / 4);
    const size_t type = choice % 3U;
    const Number operand = std::array{
        Number::whole(load<int32_t>(value)), Number::of(load<double>(value)),
        Number::whole(load<int64_t>(value), Number::Type::kInt64)}[type];
    record += {"\x10\x01\x12"[type], key, '\0'};
    record.append(value, type == 0 ? sizeof(int32_t) : sizeof(int64_t));
    sum = add(sum, operand);
    product = multiply(product, operand);
    bytes.remove_prefix(kOperandSize);
  }
  record += '\0';
  record[0] = static_cast<char>(record.size());

  const mongo::Pipeline pipeline =
      mongo::Pipeline::parse(
          "{$project: {sum: {$add: ['$a', '$b', '$c']}, product: {$multiply: "
          "['$a', '$b', '$c']}}}")
          .value();
  int results = 0;
  const absl::Status status =
      pipeline.run(Records<Bson>(record), [&](AnyView result) {
        check_number(result["sum"], sum);
        check_number(result["product"], product);
        ++results;
        return absl::OkStatus();
      });
  FUZZ_CHECK(status.ok() && results == 1);
}

// Makes an object and an array of the members of a BSON document.
void check_containers(std::string_view bytes) {
  using internal::Kind;
  using internal::NodeAccess;
  std::vector<internal::mongo::Child> children;
  for (const auto [key, value] : BsonView(bytes).members()) {
    if (!value.ok()) break;
    children.push_back(
        {NodeAccess::node(key).bytes(), NodeAccess::node(value)});
    for (const Kind kind : {Kind::kObject, Kind::kArray}) {
      internal::mongo::Evaluation run(mongo::Options{});
      const std::optional<internal::Node> quick =
          compose_quickly(kind, children, run);
      if (!quick) {
        children.pop_back();
        break;
      }
      const internal::Node plain =
          run.composer.compose_plainly(kind, Format::kBson, children);
      FUZZ_CHECK(run.ok() && plain.kind() == kind);
      FUZZ_CHECK(std::string_view(quick->start(), quick->end + 1) ==
                 std::string_view(plain.start(), plain.end + 1));
    }
    constexpr size_t kMaxFuzzedChildren = 16;
    if (children.size() == kMaxFuzzedChildren) break;
  }
}

// The first line is a pattern, and the rest is text. An empty group in front
// changes no match, but leaves the pattern no literal start.
void check_pattern(std::string_view bytes) {
  using internal::mongo::RegexPattern;
  constexpr size_t kLongest = 64;
  if (bytes.size() > kLongest) return;
  const std::string pattern(bytes.substr(0, bytes.find('\n')));
  const internal::Node text = internal::Node::of(
      internal::Kind::kText,
      bytes.substr(std::min(pattern.size() + 1, bytes.size())));
  const auto quick = RegexPattern::compile(pattern, "m");
  const auto plain = RegexPattern::compile("(?:)" + pattern, "m");
  if (!quick.ok() || !plain.ok()) return;
  internal::mongo::Evaluation run(mongo::Options{});
  const bool expected = plain->matches(text, run.regex_scratch, run);
  FUZZ_CHECK(!run.ok() ||
             quick->matches(text, run.regex_scratch, run) == expected);
}

void run(std::string_view bytes) {
  check_pattern(bytes);
  check_arithmetic_and_dates(bytes);
  check_containers(bytes);
}

Seeds seeds() {
  const auto operand = [](char choice, auto value) {
    return choice + std::string(internal::to_bytes(value).data(), 8);
  };
  const std::vector<std::string> operands = {
      operand(0, int64_t{3}),
      operand(0, int64_t{INT32_MAX}),
      operand(0, int64_t{-46341}),
      operand(1, -0.0),
      operand(1, 0.1),
      operand(2, int64_t{951'782'400'000})};
  Seeds all = documents(Format::kBson);
  for (const char* const pattern :
       {"ab", "^ab", "ab+c", "ab*", "ab?c", "ab{0}", "ab+?", "ab|c", R"(ab\E*)",
        "ab(?#)?", "a[bc]", "a.", "ab$", "a(?i)B"}) {
    for (const char* const text : {"a", "ac", "xab", "x\nabbc", "c"}) {
      all.push_back(std::string(pattern) + '\n' + text);
    }
  }
  for (const std::string& a : operands) {
    for (const std::string& b : operands) {
      all.push_back(a + b + operands[all.size() * 5 / 7 % operands.size()]);
    }
  }
  return all;
}

const Register mongo_twins("mongo_twins", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::mongo_twins_target
