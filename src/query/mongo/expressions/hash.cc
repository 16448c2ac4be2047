// $toHashedIndexKey: the number by which a hashed index knows a value.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/wire/node.h"
#include "docpeek/view.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/md5.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// The number of a value's type in MongoDB's order. Types that compare with each
// other have the same.
int32_t order_of_type(Kind kind) {
  if (is_number(kind)) return 10;
  if (is_object(kind)) return 20;
  if (is_array(kind)) return 25;
  if (is_bool(kind)) return 40;
  switch (kind) {
      // clang-format off
    case Kind::kMinKey:        return -1;
    case Kind::kNull:          return 5;
    case Kind::kText:
    case Kind::kSymbol:        return 15;
    case Kind::kBinary:        return 30;
    case Kind::kObjectId:      return 35;
    case Kind::kDateTime:      return 45;
    case Kind::kTimestamp:     return 47;
    case Kind::kRegex:         return 50;
    case Kind::kDbPointer:     return 55;
    case Kind::kCode:          return 60;
    case Kind::kCodeWithScope: return 65;
    case Kind::kMaxKey:        return 127;
    default:                   return 0;
      // clang-format on
  }
}

template <class T>
void append_bits(T number, std::string& out) {
  out.append(to_bytes(number).data(), sizeof(number));
}

// A number counts by its whole part, within the range of int64.
int64_t whole_to_hash(const Number& number) {
  if (number.is_nan()) return 0;
  const bool is_decimal = number.type == Number::Type::kDecimal;
  if (!is_decimal && number.real == 0x1p63) return INT64_MIN;
  return number
      .to_int64(is_decimal ? decimal::Rounding::kNearest
                           : decimal::Rounding::kTowardZero)
      .value_or(number.to_double() < 0 ? INT64_MIN : INT64_MAX);
}

// Appends what is hashed of a value: its type, its key inside a container, and
// its bytes in BSON.
// NOLINTNEXTLINE(misc-no-recursion): Nesting bounds it.
void append_hashed(const Node& value, std::optional<std::string_view> key,
                   std::string& out, Evaluation& run) {
  append_bits(order_of_type(value.kind()), out);
  if (key) out.append(*key).push_back('\0');
  if (const std::optional<Number> number = run.term_of_sum(value)) {
    append_bits(whole_to_hash(*number), out);
  } else if (is_container(value.kind())) {
    const Nesting nesting(run);
    size_t index = 0;
    for (Children each(value, run); each.next() && run.may_hold(out.size());
         ++index) {
      append_hashed(each.load(),
                    is_array(value.kind()) ? std::to_string(index)
                                           : std::string(each.key()),
                    out, run);
    }
    // The end of a container counts as a member with no type and no key.
    append_bits(int32_t{0}, out);
  } else {
    const size_t start = run.composer.begin();
    run.composer.add("", value);
    const Node holder = run.composer.make_object(start);
    // The member's type and its empty key take a byte each.
    if (holder.ok()) out += holder.bytes().substr(2);
  }
}

Node hashed_index_key(const Expression& call, Evaluation& run) {
  std::string hashed;
  append_bits(int32_t{0}, hashed);  // The seed.
  append_hashed(or_null(argument(call, 0, run)), std::nullopt, hashed, run);
  return run.spend(hashed.size() / 8)
             ? run.make(Kind::kInt64, start_of_md5(std::move(hashed)))
             : missing();
}

constexpr auto kHashOperators = std::to_array<Operator>({
    {"$toHashedIndexKey",
     hashed_index_key,
     "$toHashedIndexKey takes one value",
     {.parse = parse_sole_argument}},
});

}  // namespace

std::span<const Operator> hash_operators() { return kHashOperators; }

}  // namespace docpeek::internal::mongo
