// The types of value, across all formats.

#ifndef DOCPEEK_TYPE_H_
#define DOCPEEK_TYPE_H_

#include <cstdint>
#include <iosfwd>
#include <string_view>

#include "docpeek/internal/base/stringify.h"

namespace docpeek {

// The type of a value, as View::type() gives it, whatever its format and
// however wide it is stored.
enum class Type : uint8_t {
  kNone,  // No value: a view that holds an error, or a BEVE delimiter.

  kNull,
  kBool,
  kInteger,
  kFloat,
  kString,
  kArray,
  kObject,

  // Only in BSON.
  kDecimal128,
  kBinary,
  kObjectId,
  kDateTime,
  kTimestamp,
  kRegex,
  kCode,
  kCodeWithScope,
  kSymbol,
  kDbPointer,
  kUndefined,
  kMinKey,
  kMaxKey,
};

// Returns the type's name: "integer", "object_id" and so on.
std::string_view to_string(Type type);
std::ostream& operator<<(std::ostream& out, Type type);
template <>
inline constexpr bool internal::kIsFormatted<Type> = true;

}  // namespace docpeek

#endif  // DOCPEEK_TYPE_H_
