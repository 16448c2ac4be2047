#include "docpeek/bson/values.h"

#include <cstdint>
#include <string_view>

#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/formats/bson/wire.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kNotObjectId{ErrorCode::kWrongType, "expected an ObjectId"};
constexpr Cause kNotUuid{ErrorCode::kWrongType, "expected a UUID (binary subtype 4)"};
constexpr Cause kNotDecimal128{ErrorCode::kWrongType, "expected a decimal128"};
constexpr Cause kNotDateTime{ErrorCode::kWrongType, "expected a datetime"};
constexpr Cause kNotTimestamp{ErrorCode::kWrongType, "expected a timestamp"};
constexpr Cause kNotBinary{ErrorCode::kWrongType, "expected binary"};
constexpr Cause kNotRegex{ErrorCode::kWrongType, "expected a regular expression"};
constexpr Cause kNotCode{ErrorCode::kWrongType, "expected code without a scope"};
constexpr Cause kNotDbPointer{ErrorCode::kWrongType, "expected a DBPointer"};
// clang-format on

template <class Id>
Id copy_id(std::string_view bytes) {
  Id id;
  bytes.copy(reinterpret_cast<char*>(id.bytes.data()), id.bytes.size());
  return id;
}

std::string_view take_c_string(Reader& in) {
  const std::string_view text = in.take_while([](char c) { return c != 0; });
  in.skip_if('\0');
  return text;
}

}  // namespace

Result<ObjectId> Getter<ObjectId>::get(Node node) {
  if (node.kind() != Kind::kObjectId) return node.mismatch_error(kNotObjectId);
  return copy_id<ObjectId>(node.bytes());
}

Result<Uuid> Getter<Uuid>::get(Node node) {
  if (node.kind() != Kind::kBinary || node.detail() != bson::kUuid) {
    return node.mismatch_error(kNotUuid);
  }
  if (node.size() != sizeof(Uuid::bytes)) return node.error(bson::kBadUuid);
  return copy_id<Uuid>(node.bytes());
}

Result<Decimal128> Getter<Decimal128>::get(Node node) {
  if (node.kind() != Kind::kDecimal128) {
    return node.mismatch_error(kNotDecimal128);
  }
  return Decimal128{node.load<absl::uint128>()};
}

Result<DateTime> Getter<DateTime>::get(Node node) {
  if (node.kind() != Kind::kDateTime) return node.mismatch_error(kNotDateTime);
  return DateTime{node.load<int64_t>()};
}

Result<absl::Time> Getter<absl::Time>::get(Node node) {
  const Result<DateTime> time = Getter<DateTime>::get(node);
  if (!time.ok()) return time.error();
  return absl::FromUnixMillis(time->milliseconds);
}

Result<Timestamp> Getter<Timestamp>::get(Node node) {
  if (node.kind() != Kind::kTimestamp) {
    return node.mismatch_error(kNotTimestamp);
  }
  const auto both = node.load<uint64_t>();
  return Timestamp{.seconds = static_cast<uint32_t>(both >> 32),
                   .increment = static_cast<uint32_t>(both)};
}

Result<Binary> Getter<Binary>::get(Node node) {
  if (node.kind() != Kind::kBinary) return node.mismatch_error(kNotBinary);
  return Binary{node.detail(), node.bytes()};
}

Result<Regex> Getter<Regex>::get(Node node) {
  if (node.kind() != Kind::kRegex) return node.mismatch_error(kNotRegex);
  Reader in = node.reader();
  const std::string_view pattern = take_c_string(in);
  return Regex{pattern, take_c_string(in)};
}

Result<Code> Getter<Code>::get(Node node) {
  if (node.kind() != Kind::kCode) return node.mismatch_error(kNotCode);
  return Code{node.bytes()};
}

Result<CodeWithScope> Getter<CodeWithScope>::get(Node node) {
  const Node scope = bson::scope_of(node);
  if (!scope.ok()) return scope.error();
  const Node source = bson::leading_string(node);
  if (!source.ok()) return source.error();
  return CodeWithScope{source.bytes(), NodeAccess::wrap<BsonView>(scope)};
}

Result<DbPointer> Getter<DbPointer>::get(Node node) {
  if (node.kind() != Kind::kDbPointer) {
    return node.mismatch_error(kNotDbPointer);
  }
  const Node collection = bson::leading_string(node);
  if (!collection.ok()) return collection.error();
  return DbPointer{collection.bytes(), copy_id<ObjectId>(node.bytes().substr(
                                           node.size() - bson::kObjectIdSize))};
}

}  // namespace docpeek::internal
