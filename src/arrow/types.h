// What each ColumnType is called and how it is stored.

#ifndef DOCPEEK_SRC_ARROW_TYPES_H_
#define DOCPEEK_SRC_ARROW_TYPES_H_

#include <array>
#include <cstddef>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/arrow.h"

namespace docpeek::internal::arrow {

struct TypeTraits {
  docpeek::arrow::ColumnType type;
  std::string_view name;
  // Arrow's format string, or its start if it has parameters.
  std::string_view format;
  size_t width;  // The bytes of a value, or 0 if it has none or they vary.
};

// In the order of the enumerators.
inline constexpr std::array kTypes = [] {
  using enum docpeek::arrow::ColumnType;
  return std::to_array<TypeTraits>({
      {kNull, "null", "n", 0},
      {kBool, "bool", "b", 1},
      {kInt8, "int8", "c", 1},
      {kInt16, "int16", "s", 2},
      {kInt32, "int32", "i", 4},
      {kInt64, "int64", "l", 8},
      {kUint8, "uint8", "C", 1},
      {kUint16, "uint16", "S", 2},
      {kUint32, "uint32", "I", 4},
      {kUint64, "uint64", "L", 8},
      {kFloat32, "float32", "f", 4},
      {kFloat64, "float64", "g", 8},
      {kDecimal128, "decimal128", "d:", 16},
      {kString, "string", "u", 0},
      {kBinary, "binary", "z", 0},
      {kObjectId, "object_id", "u", 0},
      {kUuid, "uuid", "w:16", 16},
      {kTimestamp, "timestamp", "ts", 8},
      {kJson, "json", "u", 0},
      {kStruct, "struct", "+s", 0},
      {kList, "list", "+l", 0},
  });
}();

inline const TypeTraits& traits_of(docpeek::arrow::ColumnType type) {
  return kTypes[static_cast<size_t>(type)];
}

// Returns an error if the table cannot be made.
absl::Status check_table(const docpeek::arrow::Table& table);

// Returns the dataset whose values are the rows of a table.
Dataset as_rows(const Dataset& dataset);

// Returns the table as one struct column.
inline docpeek::arrow::Column as_struct(const docpeek::arrow::Table& table) {
  return {.type = docpeek::arrow::ColumnType::kStruct,
          .children = table.columns,
          .is_nullable = false,
          .is_closed = table.is_closed};
}

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_TYPES_H_
