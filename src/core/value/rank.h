// Rank: the order of types. Values of one rank compare with each other.

#ifndef DOCPEEK_SRC_CORE_VALUE_RANK_H_
#define DOCPEEK_SRC_CORE_VALUE_RANK_H_

#include <cstdint>

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// The classes that the items of an ItemStream fall into, lowest first. From
// kMinKey on, it is the order in which MongoDB sorts BSON's types. Index files
// store the numbers.
enum class Rank : uint8_t {
  kClose,
  kDamage,
  kAbsent,
  kMinKey,
  kUndefined,
  kNull,
  kNumber,
  kText,
  kObject,
  kArray,
  kBinary,
  kObjectId,
  kBool,
  kDateTime,
  kTimestamp,
  kRegex,
  kDbPointer,
  kCode,
  kCodeWithScope,
  kMaxKey,
};

// Returns the rank of a node that is no wrapper.
inline Rank rank_of(const Node& value) {
  switch (type_of(value.kind())) {
      // clang-format off
    case Type::kMinKey:        return Rank::kMinKey;
    case Type::kUndefined:     return Rank::kUndefined;
    case Type::kNull:          return Rank::kNull;
    case Type::kInteger:
    case Type::kFloat:
    case Type::kDecimal128:    return Rank::kNumber;
    case Type::kString:
    case Type::kSymbol:        return Rank::kText;
    case Type::kObject:        return Rank::kObject;
    case Type::kArray:         return Rank::kArray;
    case Type::kBinary:        return Rank::kBinary;
    case Type::kObjectId:      return Rank::kObjectId;
    case Type::kBool:          return Rank::kBool;
    case Type::kDateTime:      return Rank::kDateTime;
    case Type::kTimestamp:     return Rank::kTimestamp;
    case Type::kRegex:         return Rank::kRegex;
    case Type::kDbPointer:     return Rank::kDbPointer;
    case Type::kCode:          return Rank::kCode;
    case Type::kCodeWithScope: return Rank::kCodeWithScope;
    case Type::kMaxKey:        return Rank::kMaxKey;
    case Type::kNone:          break;
      // clang-format on
  }
  return value.error().is_absent() ? Rank::kAbsent : Rank::kDamage;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_RANK_H_
