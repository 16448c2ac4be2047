// The one order, equality and hash of values, across formats. view.h states the
// rules, at compare().

#ifndef DOCPEEK_INTERNAL_VALUE_ORDER_H_
#define DOCPEEK_INTERNAL_VALUE_ORDER_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/error.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// The outcome of comparing two values.
struct Order {
  std::weak_ordering order = std::weak_ordering::equivalent;
  // The error that either value holds, or the damage that ended the comparison.
  Error error = {};
  // What the comparison cost, in the steps of a query's budget.
  uint64_t work = 0;
};

// Compares any two nodes, of any formats, in time linear in the smaller.
Order compare_values(const Node& a, const Node& b);

// Returns a hash that is the same for nodes that compare equal.
size_t hash_value(const Node& node);

// Returns the type of the value that `node` is, or stands for if it is a
// wrapper.
Type logical_type(Node node);

// Whether `node` is the value of this kind whose contents are `bytes`.
bool equals_scalar(Node node, Kind kind, std::string_view bytes = "",
                   uint8_t detail = 0);

template <class T>
bool equals_fixed(const Node& node, Kind kind, T bits) {
  return equals_scalar(node, kind, {to_bytes(bits).data(), sizeof(T)});
}

// Equal<T>::test(node, value) is what `view == value` calls. The scalars are
// here; other types specialize it beside their definitions.
template <class T>
struct Equal {};

template <>
struct Equal<std::nullptr_t> {
  static bool test(const Node& node, std::nullptr_t) {
    return node.kind() == Kind::kNull;
  }
};

template <>
struct Equal<bool> {
  static bool test(const Node& node, bool truth) {
    return node.kind() == (truth ? Kind::kTrue : Kind::kFalse);
  }
};

template <AnyInteger T>
struct Equal<T> {
  static bool test(const Node& node, T number) {
    const Result<Integer> stored = to_integer(node);
    return stored.ok() && *stored == Integer::of(number);
  }
};

template <OneOf<float, double> T>
struct Equal<T> {
  static bool test(const Node& node, double number) {
    return equals_fixed(node, Kind::kFloat64, number);
  }
};

template <class S>
  requires StringLike<S> && (!std::same_as<S, std::nullptr_t>)
struct Equal<S> {
  static bool test(const Node& node, const S& text) {
    if (is_literal_text(node.kind())) return node.bytes() == as_std(text);
    return equals_scalar(node, Kind::kText, as_std(text));
  }
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_ORDER_H_
