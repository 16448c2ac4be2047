// MongoDB's types, for the nodes that Context::load() returns.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_TYPES_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_TYPES_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::mongo {

// The value of a field that is not there. Unlike other errors it has a size, 0,
// so that code which goes on after a failure reads nothing.
DOCPEEK_INLINE Node missing() {
  return Node::of_fault(
      Origin(nullptr, 0), Format::kBson,
      {&kNoSuchKey, reinterpret_cast<const char*>(&kNoSuchKey)});
}
DOCPEEK_INLINE bool is_missing(const Node& value) { return !value.ok(); }

inline Node null_value() { return Node::of(Kind::kNull, ""); }
inline Node empty_object() { return Node::of(Kind::kObject, ""); }
inline Node bool_value(bool truth) {
  return Node::of(truth ? Kind::kTrue : Kind::kFalse, "");
}

inline Node or_null(const Node& value) {
  return is_missing(value) ? null_value() : value;
}

// Whether the value is null, undefined or missing.
DOCPEEK_INLINE bool is_nullish(const Node& value) {
  return value.kind() <= Kind::kNull || value.kind() == Kind::kUndefined;
}

// Whether the value counts as true: all do but false, zero and the nullish.
bool is_truthy(const Node& value);
bool is_not_a_number(const Node& value);

// Returns the bytes of binary as MongoDB sees them. The old subtype 2 begins
// with an inner length, and is put together in `scratch`.
std::string_view stored_bytes(const Node& binary, std::string& scratch);

// A set of types, with one bit for each.
using TypeSet = uint32_t;

// The value's type, which is the empty set for a missing one.
TypeSet type_bit(const Node& value);
// The name that $type gives the value's type.
std::string_view type_name(const Node& value);
// The types that a filter's $type means by a name or a number, or none.
TypeSet types_named(std::string_view name);
TypeSet types_numbered(int64_t number);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_TYPES_H_
