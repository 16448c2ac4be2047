#include "src/query/jsonpath/compare.h"

#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/value/text.h"
#include "src/query/jsonpath/compare_numbers.h"

namespace docpeek::internal::query {
namespace {

bool is_text(Kind kind) { return is_string(kind) || kind == Kind::kSymbol; }

// Whether a value of this kind may be stored, in JSONB or BEVE, as an Extended
// JSON wrapper such as {"$oid": "..."}. An object that is compared with such a
// value is unwrapped first.
bool is_compared_unwrapped(Kind kind) {
  return kind == Kind::kObjectId || kind == Kind::kDateTime || is_number(kind);
}

Outcomes compare_text(const Node& a, const Node& b, BudgetMeter& meter) {
  std::array<std::string, 2> scratch;
  const std::optional<std::string_view> first = text_of(a, scratch[0], meter);
  const std::optional<std::string_view> second = text_of(b, scratch[1], meter);
  // UTF-8 sorts by bytes as it does by code points, so bytes can be compared.
  return first && second ? outcome_of(first->compare(*second), 0) : kUnordered;
}

Outcomes compare_same_kind(const Node& a, const Node& b, BudgetMeter& meter) {
  switch (a.kind()) {
    case Kind::kError:
    case Kind::kNull:
    case Kind::kFalse:
    case Kind::kTrue:
      return kEqual;
    case Kind::kObjectId:
      return outcome_of(a.bytes(), b.bytes());
    case Kind::kDateTime:
      return outcome_of(a.load<int64_t>(), b.load<int64_t>());
    case Kind::kTimestamp:
      return outcome_of(a.load<uint64_t>(), b.load<uint64_t>());
    default:
      return meter.spend_bytes(a.size()) && a.detail() == b.detail() &&
                     a.bytes() == b.bytes()
                 ? kEqual
                 : kUnordered;
  }
}

}  // namespace

Literal make_literal(Kind kind, std::string_view bytes) {
  Literal literal;
  literal.bytes = std::make_unique<std::string>(bytes);
  literal.node = Node::of(kind, *literal.bytes,
                          kind == Kind::kFloatText ? kRoundsToFloats : 0);
  if (int64_t integer = 0; read_small_integer(literal.node, integer)) {
    literal.as_integer = integer;
    constexpr int64_t kExactInDouble = int64_t{1} << 53;
    if (std::abs(integer) <= kExactInDouble) {
      literal.as_double = static_cast<double>(integer);
    }
  } else if (const Result<double> rounded = to_floating<double>(literal.node);
             kind == Kind::kFloatText && rounded) {
    literal.as_double = *rounded;
  }
  return literal;
}

std::optional<std::string_view> text_of(const Node& value, std::string& scratch,
                                        BudgetMeter& meter) {
  if (!is_text(value.kind()) || !meter.spend_bytes(value.size())) {
    return std::nullopt;
  }
  const Result<std::string_view> text = decode_text(value, scratch);
  if (text) return *text;
  if (text.error().code != ErrorCode::kInvalidUtf8) meter.fail(text.error());
  return std::nullopt;
}

Outcomes compare_scalars(Node a, Node b, BudgetMeter& meter) {
  WrapperReader wrapper_reader;
  if (Node& other = is_compared_unwrapped(a.kind()) ? b : a;
      other.kind() == Kind::kObject &&
      (is_compared_unwrapped(a.kind()) || is_compared_unwrapped(b.kind())) &&
      is_small(other)) {
    other = wrapper_reader.unwrap_if_scalar(other);
  }
  if (is_number(a.kind()) && is_number(b.kind())) {
    return compare_numbers(a, b, meter);
  }
  if (is_text(a.kind()) && is_text(b.kind())) return compare_text(a, b, meter);
  return a.kind() == b.kind() ? compare_same_kind(a, b, meter) : kUnordered;
}

}  // namespace docpeek::internal::query
