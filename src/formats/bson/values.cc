#include "docpeek/bson/values.h"

#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/formats/bson/wire.h"
#include "docpeek/internal/value/wrapper_reader.h"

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
constexpr Cause kInBase64{ErrorCode::kNeedsDecoding, "the bytes are in base64; read them as a Blob"};
constexpr Cause kScopeNotBson{ErrorCode::kNeedsDecoding, "the scope is not BSON; read the members $code and $scope"};
// clang-format on

// Returns `read(value)` if `node` is a value of this kind or its wrapper, and
// otherwise the error that `expected` describes.
template <class T, class Read>
Result<T> read_as(const Node& node, Kind kind, const Cause& expected,
                  const Read& read) {
  if (node.kind() == kind) return read(node);
  WrapperReader reader;
  const Node value = reader.resolve(node, kind, kind);
  if (value.kind() != kind) return node.mismatch_error(expected);
  return read(value);
}

// Points `text` at the string in a wrapper's `member`. The text that a
// WrapperReader gives would not outlive it.
Error borrow(AnyView member, std::string_view& text) {
  const Result<std::string_view> in_place = member.get<std::string_view>();
  text = in_place.value_or("");
  return in_place.error();
}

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
  return read_as<ObjectId>(
      node, Kind::kObjectId, kNotObjectId,
      [](const Node& value) { return copy_id<ObjectId>(value.bytes()); });
}

Result<Uuid> Getter<Uuid>::get(Node node) {
  return read_as<Uuid>(node, Kind::kBinary, kNotUuid,
                       [](const Node& value) -> Result<Uuid> {
                         if (value.detail() != bson::kUuid) {
                           return value.error(kNotUuid);
                         }
                         if (value.size() != sizeof(Uuid::bytes)) {
                           return value.error(bson::kBadUuid);
                         }
                         return copy_id<Uuid>(value.bytes());
                       });
}

Result<Decimal128> Getter<Decimal128>::get(Node node) {
  return read_as<Decimal128>(node, Kind::kDecimal128, kNotDecimal128,
                             [](const Node& value) {
                               return Decimal128{value.load<absl::uint128>()};
                             });
}

Result<DateTime> Getter<DateTime>::get(Node node) {
  return read_as<DateTime>(
      node, Kind::kDateTime, kNotDateTime,
      [](const Node& value) { return DateTime{value.load<int64_t>()}; });
}

Result<absl::Time> Getter<absl::Time>::get(Node node) {
  const Result<DateTime> time = Getter<DateTime>::get(node);
  if (!time.ok()) return time.error();
  return absl::FromUnixMillis(time->milliseconds);
}

Result<Timestamp> Getter<Timestamp>::get(Node node) {
  return read_as<Timestamp>(
      node, Kind::kTimestamp, kNotTimestamp, [](const Node& value) {
        const auto both = value.load<uint64_t>();
        return Timestamp{.seconds = static_cast<uint32_t>(both >> 32),
                         .increment = static_cast<uint32_t>(both)};
      });
}

Result<Binary> Getter<Binary>::get(Node node) {
  if (node.kind() == Kind::kBinary) return Binary{node.detail(), node.bytes()};
  return no_bytes_in_place(node, kNotBinary);
}

Error no_bytes_in_place(Node node, const Cause& expected) {
  const bool is_wrapped =
      node.kind() == Kind::kObject &&
      WrapperReader().resolve(node, Kind::kBinary, Kind::kBinary).kind() ==
          Kind::kBinary;
  return node.mismatch_error(is_wrapped ? kInBase64 : expected);
}

Result<Blob> Getter<Blob>::get(Node node) {
  return read_as<Blob>(node, Kind::kBinary, kNotBinary, [](const Node& value) {
    return Blob{value.detail(), std::string(value.bytes())};
  });
}

Result<Regex> Getter<Regex>::get(Node node) {
  return read_as<Regex>(
      node, Kind::kRegex, kNotRegex, [&](const Node& value) -> Result<Regex> {
        if (node.kind() == Kind::kRegex) {
          Reader in = value.reader();
          const std::string_view pattern = take_c_string(in);
          return Regex{pattern, take_c_string(in)};
        }
        const AnyView parts =
            NodeAccess::wrap<AnyView>(node)["$regularExpression"];
        Regex regex;
        Error error = borrow(parts["pattern"], regex.pattern);
        if (error.ok()) error = borrow(parts["options"], regex.options);
        return error.ok() ? Result<Regex>(regex) : error;
      });
}

Result<Code> Getter<Code>::get(Node node) {
  return read_as<Code>(
      node, Kind::kCode, kNotCode, [&](const Node& value) -> Result<Code> {
        Code code{value.bytes()};
        if (node.kind() == Kind::kCode) return code;
        const Error error =
            borrow(NodeAccess::wrap<AnyView>(node)["$code"], code.source);
        return error.ok() ? Result<Code>(code) : error;
      });
}

Result<CodeWithScope> Getter<CodeWithScope>::get(Node node) {
  if (node.kind() == Kind::kObject &&
      WrapperReader().resolve(node).kind() == Kind::kCodeWithScope) {
    return node.error(kScopeNotBson);
  }
  const Node scope = bson::scope_of(node);
  if (!scope.ok()) return scope.error();
  const Node source = bson::leading_string(node);
  if (!source.ok()) return source.error();
  return CodeWithScope{source.bytes(), NodeAccess::wrap<BsonView>(scope)};
}

Result<DbPointer> Getter<DbPointer>::get(Node node) {
  return read_as<DbPointer>(
      node, Kind::kDbPointer, kNotDbPointer,
      [&](const Node& value) -> Result<DbPointer> {
        const Node collection = bson::leading_string(value);
        if (!collection.ok()) return collection.error();
        DbPointer pointer{collection.bytes(),
                          copy_id<ObjectId>(value.bytes().substr(
                              value.size() - bson::kObjectIdSize))};
        if (node.kind() == Kind::kDbPointer) return pointer;
        const Error error =
            borrow(NodeAccess::wrap<AnyView>(node)["$dbPointer"]["$ref"],
                   pointer.collection);
        return error.ok() ? Result<DbPointer>(pointer) : error;
      });
}

}  // namespace docpeek::internal
