#include "docpeek/type.h"

#include <ostream>
#include <string_view>

namespace docpeek {

std::string_view to_string(Type type) {
  switch (type) {
      // clang-format off
    case Type::kNone:          return "none";
    case Type::kNull:          return "null";
    case Type::kBool:          return "bool";
    case Type::kInteger:       return "integer";
    case Type::kFloat:         return "float";
    case Type::kString:        return "string";
    case Type::kArray:         return "array";
    case Type::kObject:        return "object";
    case Type::kDecimal128:    return "decimal128";
    case Type::kBinary:        return "binary";
    case Type::kObjectId:      return "object_id";
    case Type::kDateTime:      return "datetime";
    case Type::kTimestamp:     return "timestamp";
    case Type::kRegex:         return "regex";
    case Type::kCode:          return "code";
    case Type::kCodeWithScope: return "code_with_scope";
    case Type::kSymbol:        return "symbol";
    case Type::kDbPointer:     return "db_pointer";
    case Type::kUndefined:     return "undefined";
    case Type::kMinKey:        return "min_key";
    case Type::kMaxKey:        return "max_key";
      // clang-format on
  }
  return "unknown";
}

std::ostream& operator<<(std::ostream& out, Type type) {
  return out << to_string(type);
}

}  // namespace docpeek
