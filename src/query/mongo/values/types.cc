#include "src/query/mongo/values/types.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/internal/formats/bson/wire.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/order.h"

namespace docpeek::internal::mongo {
namespace {

struct TypeRow {
  std::string_view name;
  int number;
  Kind kind;
};

constexpr std::array<TypeRow, 21> kTypeRows = {{
    {"double", 1, Kind::kFloat64},
    {"string", 2, Kind::kText},
    {"object", 3, Kind::kObject},
    {"array", 4, Kind::kArray},
    {"binData", 5, Kind::kBinary},
    {"undefined", 6, Kind::kUndefined},
    {"objectId", 7, Kind::kObjectId},
    {"bool", 8, Kind::kFalse},
    {"date", 9, Kind::kDateTime},
    {"null", 10, Kind::kNull},
    {"regex", 11, Kind::kRegex},
    {"dbPointer", 12, Kind::kDbPointer},
    {"javascript", 13, Kind::kCode},
    {"symbol", 14, Kind::kSymbol},
    {"javascriptWithScope", 15, Kind::kCodeWithScope},
    {"int", 16, Kind::kInt32},
    {"timestamp", 17, Kind::kTimestamp},
    {"long", 18, Kind::kInt64},
    {"decimal", 19, Kind::kDecimal128},
    {"minKey", -1, Kind::kMinKey},
    {"maxKey", 127, Kind::kMaxKey},
}};

// Returns the kind that stands for `kind` in kTypeRows.
Kind listed_kind(Kind kind) {
  if (is_bool(kind)) return Kind::kFalse;
  if (is_object(kind)) return Kind::kObject;
  if (is_array(kind)) return Kind::kArray;
  if (is_float(kind)) return Kind::kFloat64;
  const bool is_beyond_int64 =
      is_integer(kind) && kind != Kind::kInt32 && kind != Kind::kInt64;
  return is_beyond_int64 ? Kind::kDecimal128 : kind;
}

template <class T, class Field>
TypeSet types_where(Field field, T value) {
  const auto* const row = std::ranges::find(kTypeRows, value, field);
  return row == kTypeRows.end() ? 0 : TypeSet{1} << (row - kTypeRows.begin());
}

}  // namespace

bool is_truthy(const Node& value) {
  if (is_number(value.kind())) {
    return !equals_fixed(value, Kind::kInt32, int32_t{0});
  }
  return !is_nullish(value) && value.kind() != Kind::kFalse;
}

bool is_not_a_number(const Node& value) {
  return is_number(value.kind()) && !is_integer(value.kind()) &&
         std::isnan(to_floating<double>(value).value_or(0));
}

std::string_view stored_bytes(const Node& binary, std::string& scratch) {
  if (binary.detail() != bson::kOldBinary) return binary.bytes();
  scratch.assign(to_bytes(static_cast<uint32_t>(binary.size())).data(),
                 bson::kLengthSize);
  return scratch.append(binary.bytes());
}

TypeSet type_bit(const Node& value) {
  return types_where(&TypeRow::kind, listed_kind(value.kind()));
}

std::string_view type_name(const Node& value) {
  const auto* const row =
      std::ranges::find(kTypeRows, listed_kind(value.kind()), &TypeRow::kind);
  return row == kTypeRows.end() ? "missing" : row->name;
}

TypeSet types_named(std::string_view name) {
  if (name != "number") return types_where(&TypeRow::name, name);
  TypeSet numbers = 0;
  for (const TypeRow& row : kTypeRows) {
    if (is_number(row.kind)) numbers |= types_where(&TypeRow::kind, row.kind);
  }
  return numbers;
}

TypeSet types_numbered(int64_t number) {
  return types_where(&TypeRow::number, number);
}

}  // namespace docpeek::internal::mongo
