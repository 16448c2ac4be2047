#include "src/query/jsonpath/compare.h"

#include <array>
#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/order.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/core/value/exact_number.h"
#include "src/query/jsonpath/float_literal.h"

namespace docpeek::internal::query {
namespace {

bool is_text(Kind kind) { return is_string(kind) || kind == Kind::kSymbol; }

Outcomes outcome_of(std::partial_ordering order) {
  if (std::is_eq(order)) return kEqual;
  if (std::is_lt(order)) return kLess;
  return std::is_gt(order) ? kGreater : kUnordered;
}

// Returns what `value` is, and charges the reading of a wrapper to the budget.
Node resolve(const Node& value, WrapperReader& reader, BudgetMeter& meter) {
  const Node resolved = reader.resolve(value);
  if (reader.bytes_read() > 0) meter.spend_bytes(reader.bytes_read());
  return resolved;
}

Outcomes compare_as_numbers(const Node& a, const Node& b, BudgetMeter& meter) {
  for (const Node& number : {a, b}) {
    if (const Fault fault = check_scalar(number)) {
      meter.fail(number.origin.error(fault));
      return kUnordered;
    }
  }
  uint64_t work = 0;
  const std::partial_ordering order =
      b.kind() == Kind::kFloatText && b.detail() == kExactDigits
          ? compare_with_float_literal(a, b, work)
          : compare_numbers(a, b, work);
  meter.spend(work);
  return outcome_of(order);
}

Outcomes compare_text(const Node& a, const Node& b, BudgetMeter& meter) {
  std::array<std::string, 2> scratch;
  const std::optional<std::string_view> first = text_of(a, scratch[0], meter);
  const std::optional<std::string_view> second = text_of(b, scratch[1], meter);
  // UTF-8 sorts by bytes as it does by code points, so bytes can be compared.
  return first && second ? outcome_of(*first <=> *second) : kUnordered;
}

// Compares two values of one kind that is neither a number nor text. Of those,
// only ids, dates and timestamps have an order in a filter.
Outcomes compare_same_kind(Kind kind, const Node& a, const Node& b,
                           BudgetMeter& meter) {
  if (kind <= Kind::kTrue) return kEqual;
  const Order outcome = compare_values(a, b);
  if (!outcome.error.ok()) meter.fail(outcome.error);
  meter.spend(outcome.work);
  const bool has_order = is_between(kind, Kind::kObjectId, Kind::kTimestamp);
  return has_order || std::is_eq(outcome.order) ? outcome_of(outcome.order)
                                                : kUnordered;
}

}  // namespace

Literal make_literal(Kind kind, std::string_view bytes, uint8_t detail) {
  Literal literal;
  literal.bytes = std::make_unique<std::string>(bytes);
  literal.node = Node::of(kind, *literal.bytes,
                          kind == Kind::kFloatText ? kExactDigits : detail);
  return literal;
}

QuickComparison quick_comparison(const Literal& literal, uint8_t true_if) {
  const Node& value = literal.node;
  // Ordering text is left to compare_scalars(), which charges for its bytes.
  if (value.kind() == Kind::kText && !QuickComparison::needs_order(true_if)) {
    return QuickComparison::with_text(value.bytes(), true_if);
  }
  if (int64_t integer = 0; read_small_integer(value, integer)) {
    return QuickComparison::with_integer(integer, true_if);
  }
  if (value.kind() != Kind::kFloatText) return {};
  const Result<double> rounded = to_floating<double>(value);
  return rounded ? QuickComparison::with_rounded(*rounded, true_if)
                 : QuickComparison();
}

std::optional<std::string_view> text_of(const Node& value, std::string& scratch,
                                        BudgetMeter& meter) {
  if (WrapperReader reader;
      !is_text(resolve(value, reader, meter).kind()) ||
      !meter.spend_bytes(value.open_ended() ? 0 : value.size())) {
    return std::nullopt;
  }
  const Result<std::string_view> text = decode_text(value, scratch);
  if (text) return *text;
  if (text.error().code != ErrorCode::kInvalidUtf8) meter.fail(text.error());
  return std::nullopt;
}

bool is_real_container(const Node& value, BudgetMeter& meter) {
  WrapperReader reader;
  return is_container(resolve(value, reader, meter).kind());
}

std::optional<Outcomes> compare_scalars(const Node& stored_a,
                                        const Node& stored_b,
                                        BudgetMeter& meter) {
  std::array<WrapperReader, 2> readers;
  const Node a = resolve(stored_a, readers[0], meter);
  const Node b = resolve(stored_b, readers[1], meter);
  if (is_number(a.kind()) && is_number(b.kind())) {
    return compare_as_numbers(a, b, meter);
  }
  if (is_text(a.kind()) && is_text(b.kind())) return compare_text(a, b, meter);
  if (is_container(a.kind()) && type_of(a.kind()) == type_of(b.kind())) {
    return std::nullopt;
  }
  if (a.kind() != b.kind()) return kUnordered;
  // A scope can be reached only from the stored value.
  return a.kind() == Kind::kCodeWithScope
             ? compare_same_kind(a.kind(), stored_a, stored_b, meter)
             : compare_same_kind(a.kind(), a, b, meter);
}

}  // namespace docpeek::internal::query
