#include "docpeek/internal/value/check.h"

#include "docpeek/bson/identifiers.h"
#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal {
namespace {

Fault check_hex(const Node& value) {
  const Result<Integer> integer = to_integer(value);
  if (integer.ok()) return {};
  const bool too_large = integer.error().code == ErrorCode::kOutOfRange;
  return {too_large ? &kHexTooLarge : &kBadNumber, value.start()};
}

Fault check_binary(const Node& value) {
  if (value.detail() == bson::kUuid && value.size() != sizeof(Uuid::bytes)) {
    return {&bson::kBadUuid, value.start()};
  }
  if (value.detail() != bson::kVector) return {};
  const Node vector = bson::as_vector(value);
  return vector.ok() ? Fault() : vector.fault();
}

}  // namespace

Fault check_scalar(Node value) {
  if (is_string(value.kind())) return check_text(value.bytes(), value.kind());
  switch (value.kind()) {
    case Kind::kIntegerText:
    case Kind::kFloatText:
    case Kind::kFloat5Text:
      if (parse_decimal(value.bytes(), value.kind())) return {};
      return {&kBadNumber, value.start()};
    case Kind::kHexText:
      return check_hex(value);
    case Kind::kBinary:
      return check_binary(value);
    case Kind::kRegex:
    case Kind::kCode:
    case Kind::kSymbol:
      return check_text(value.bytes());
    case Kind::kDbPointer:
    case Kind::kCodeWithScope: {
      const Node text = bson::leading_string(value);
      return text.ok() ? check_text(text.bytes()) : text.fault();
    }
    default:
      return {};
  }
}

}  // namespace docpeek::internal
