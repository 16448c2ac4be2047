// The operators on text.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/expressions/expression.h"

namespace docpeek::internal::mongo {
namespace {

Node concatenate(const Expression& call, Evaluation& run) {
  absl::InlinedVector<std::string_view, 8> pieces;
  size_t size = 0;
  for (const Expression& operand : call.arguments) {
    const Node value = evaluate(operand, run);
    if (is_nullish(value)) return null_value();
    if (value.kind() != Kind::kText) return misuse(call, value, run);
    pieces.push_back(value.bytes());
    size += value.size();
  }
  if (!run.charge_for_value(size)) return missing();
  char* const joined = run.arena().allocate(size);
  char* out = joined;
  for (const std::string_view piece : pieces) {
    out += piece.copy(out, piece.size());
  }
  return Node::of(Kind::kText, {joined, size});
}

// Returns the first argument as text, for the operators that take any value
// that has a usual spelling.
Node spelled_argument(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  const Kind kind = value.kind();
  if (is_nullish(value)) return Node::of(Kind::kText, "");
  if (kind == Kind::kText || kind == Kind::kSymbol || kind == Kind::kCode) {
    return run.valid_utf8(value);
  }
  if (kind == Kind::kDateTime) return iso_date(value.load<int64_t>(), run);
  if (kind == Kind::kTimestamp) return timestamp_text(value, run);
  const std::optional<Number> number = Number::of(value);
  if (!number) return misuse(call, value, run);
  if (number->is_integer()) {
    return run.make_text(std::to_string(number->integer));
  }
  if (number->type == Number::Type::kDecimal) {
    return run.make_text(number->decimal.to_string());
  }
  constexpr int kDigits = 6;
  std::array<char, 32> text{};
  const char* const end =
      std::to_chars(text.data(), text.data() + text.size(),
                    std::isnan(number->real) ? NAN : number->real,
                    std::chars_format::general, kDigits)
          .ptr;
  return run.make_text({text.data(), end});
}

// Only ASCII letters change, as in MongoDB.
template <bool ToUpper>
Node change_case(const Expression& call, Evaluation& run) {
  const Node text = spelled_argument(call, run);
  if (!text.ok() || !run.charge_for_value(text.size())) return missing();
  char* const changed = run.arena().allocate(text.size());
  std::ranges::transform(text.bytes(), changed, [](unsigned char c) {
    return ToUpper ? absl::ascii_toupper(c) : absl::ascii_tolower(c);
  });
  return Node::of(Kind::kText, {changed, text.size()});
}

Node split_text(const Expression& call, Evaluation& run) {
  const Node text = argument(call, 0, run);
  const Node separator = argument(call, 1, run);
  if (is_nullish(text) || is_nullish(separator)) return null_value();
  if (text.kind() != Kind::kText) return misuse(call, text, run);
  if (separator.kind() != Kind::kText) return misuse(call, separator, run);
  if (separator.size() == 0) return misuse(call, run);
  const size_t start = run.composer.begin();
  // memmem() takes linear time whatever the separator is.
  for (Node piece = text; run.spend(1);) {
    const auto* const found = static_cast<const char*>(
        memmem(piece.begin, static_cast<size_t>(text.end - piece.begin),
               separator.begin, separator.size()));
    piece.end = found != nullptr ? found : text.end;
    Node part = Node::of(Kind::kText, piece.bytes());
    part.origin = text.origin;
    run.composer.add(part);
    if (found == nullptr) break;
    piece.begin = found + separator.size();
  }
  return run.composer.make_array(start);
}

Node length_in_characters(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (value.kind() != Kind::kText) return misuse(call, value, run);
  const Node text = run.valid_utf8(value);
  return text.ok() ? run.make_int32(
                         static_cast<int64_t>(count_characters(text.bytes())))
                   : text;
}

Node substring(const Expression& call, Evaluation& run) {
  const Node text = spelled_argument(call, run);
  const int32_t position = exact_int32(argument(call, 1, run)).value_or(-1);
  const int32_t count = exact_int32(argument(call, 2, run)).value_or(-1);
  if (!text.ok() || position < 0 || count < 0) return misuse(call, run);
  Reader in = text.reader();
  const auto skip = [&](int32_t characters) {
    for (; characters > 0 && !in.empty(); --characters) read_utf8(in);
    return in.pos();
  };
  const char* const begin = skip(position);
  return Node::of(Kind::kText, {begin, skip(count)});
}

// clang-format off
constexpr auto kTextOperators = std::to_array<Operator>({
    {"$concat", concatenate, "$concat takes text; $toString makes that", kAnyArguments},
    {"$toLower", change_case<false>, "$toLower takes one text, number or date"},
    {"$toUpper", change_case<true>, "$toUpper takes one text, number or date"},
    {"$split", split_text, "$split takes text, and a separator that is not empty", kTwoArguments},
    {"$strLenCP", length_in_characters, "$strLenCP takes one text"},
    {"$substrCP", substring, "$substrCP takes text, a position and a count, both 32-bit integers from 0", {3, 3}},
});
// clang-format on

}  // namespace

std::span<const Operator> text_operators() { return kTextOperators; }

}  // namespace docpeek::internal::mongo
