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

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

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

// Returns an argument as text, for the operators that take any value
// that has a usual spelling.
Node spelled_argument(const Expression& call, size_t index, Evaluation& run) {
  const Node value = argument(call, index, run);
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
  const Node text = spelled_argument(call, 0, run);
  if (!text.ok() || !run.charge_for_value(text.size())) return missing();
  char* const changed = run.arena().allocate(text.size());
  std::ranges::transform(text.bytes(), changed, [](unsigned char c) {
    return ToUpper ? absl::ascii_toupper(c) : absl::ascii_tolower(c);
  });
  return Node::of(Kind::kText, {changed, text.size()});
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
  const Node text = spelled_argument(call, 0, run);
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

Node length_in_bytes(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (value.kind() != Kind::kText) return misuse(call, value, run);
  const Node text = run.valid_utf8(value);
  return run.make_int32(static_cast<int64_t>(text.size()));
}

Node size_of_binary(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (is_nullish(value)) return null_value();
  if (value.kind() != Kind::kText && value.kind() != Kind::kBinary) {
    return misuse(call, value, run);
  }
  const size_t size = value.kind() == Kind::kText
                          ? run.valid_utf8(value).size()
                          : stored_bytes(value, run.scratch()).size();
  return run.make_int32(static_cast<int64_t>(size));
}

Node substring_by_bytes(const Expression& call, Evaluation& run) {
  const Node text = spelled_argument(call, 0, run);
  const int64_t position = coerced_int64(argument(call, 1, run)).value_or(-1);
  const Node length = argument(call, 2, run);
  std::optional<int64_t> count = coerced_int64(length);
  // For MongoDB, a decimal that is no int64 is the lowest one.
  if (!count && length.kind() == Kind::kDecimal128) count = INT64_MIN;
  if (!text.ok() || position < 0 || !count) return misuse(call, run);
  const std::string_view rest = text.bytes().substr(
      std::min<uint64_t>(static_cast<uint64_t>(position), text.size()));
  const std::string_view part =
      rest.substr(0, *count < 0 ? rest.size() : static_cast<size_t>(*count));
  const auto begins_inside_character = [](std::string_view bytes) {
    return !bytes.empty() && (bytes[0] & 0xC0) == 0x80;
  };
  if (begins_inside_character(rest) ||
      begins_inside_character(rest.substr(part.size()))) {
    return misuse(call, run);
  }
  return Node::of(Kind::kText, part);
}

Node compare_without_case(const Expression& call, Evaluation& run) {
  const std::string a =
      absl::AsciiStrToUpper(as_absl(spelled_argument(call, 0, run).bytes()));
  const int order = a.compare(
      absl::AsciiStrToUpper(as_absl(spelled_argument(call, 1, run).bytes())));
  return run.make_int32(int{order > 0} - int{order < 0});
}

// What $trim takes away unless it is told otherwise.
bool is_blank(char32_t c) {
  return c == 0 || (c >= '\t' && c <= '\r') || c == ' ' || c == 0xA0 ||
         c == 0x1680 || (c >= 0x2000 && c <= 0x200A);
}

template <bool AtStart, bool AtEnd>
Node trim_text(const Expression& call, Evaluation& run) {
  const Node input = argument(call, 0, run);
  if (is_nullish(input)) return null_value();
  if (input.kind() != Kind::kText) return misuse(call, input, run);
  absl::flat_hash_set<char32_t> chosen;
  if (has_argument(call, 1)) {
    const Node characters = argument(call, 1, run);
    if (is_nullish(characters)) return null_value();
    if (characters.kind() != Kind::kText) return misuse(call, characters, run);
    run.spend(characters.size() / 4);
    for (Reader in = run.valid_utf8(characters).reader(); !in.empty();) {
      chosen.insert(read_utf8(in));
    }
  }
  const Node text = run.valid_utf8(input);
  if (!run.spend(text.size() / 4)) return missing();
  // The first character that stays, and the end of the last.
  const char* first = nullptr;
  const char* last = text.begin;
  for (Reader in = text.reader(); !in.empty();) {
    const char* const at = in.pos();
    const char32_t c = read_utf8(in);
    if (has_argument(call, 1) ? chosen.contains(c) : is_blank(c)) continue;
    if (first == nullptr) first = at;
    last = in.pos();
  }
  if (first == nullptr) return Node::of(Kind::kText, "");
  return Node::of(Kind::kText,
                  {AtStart ? first : text.begin, AtEnd ? last : text.end});
}

// clang-format off
constexpr auto kTextOperators = std::to_array<Operator>({
    {"$concat", concatenate, "$concat takes text; $toString makes that", kAnyArguments},
    {"$toLower", change_case<false>, "$toLower takes one text, number or date"},
    {"$toUpper", change_case<true>, "$toUpper takes one text, number or date"},
    {"$strcasecmp", compare_without_case, "$strcasecmp takes two texts, numbers or dates", kTwoArguments},
    {"$trim", trim_text<true, true>, "$trim takes {input: text, chars: text}", by_name("input chars", 1)},
    {"$ltrim", trim_text<true, false>, "$ltrim takes {input: text, chars: text}", by_name("input chars", 1)},
    {"$rtrim", trim_text<false, true>, "$rtrim takes {input: text, chars: text}", by_name("input chars", 1)},
    {"$strLenBytes", length_in_bytes, "$strLenBytes takes one text"},
    {"$binarySize", size_of_binary, "$binarySize takes one text or binary"},
    {"$substrBytes", substring_by_bytes, "$substrBytes takes text, a position from 0 and a count, which cut no character in two", {3, 3}},
    {"$substr", substring_by_bytes, "$substr takes text, a position from 0 and a count of bytes, which cut no character in two", {3, 3}},
    {"$strLenCP", length_in_characters, "$strLenCP takes one text"},
    {"$substrCP", substring, "$substrCP takes text, a position and a count, both 32-bit integers from 0", {3, 3}},
});
// clang-format on

}  // namespace

std::span<const Operator> text_operators() { return kTextOperators; }

}  // namespace docpeek::internal::mongo
