#include "src/query/mongo/values/quick_bson.h"

#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/validate.h"
#include "src/core/value/text_words.h"

namespace docpeek::internal::mongo {
namespace {

// An index has up to three digits.
constexpr size_t kMostElements = 1000;
// A level of nesting takes seven bytes at least, so a container of this size
// cannot be too deep for its new place.
constexpr size_t kLargestInnerContainer = 6 * kMaxDepth;

// BSON's type for each kind that is written here, and 0 for the others.
constexpr std::array<uint8_t, 256> kQuickTypes = [] {
  std::array<uint8_t, 256> types{};
  for (const Kind kind :
       {Kind::kFloat64, Kind::kText, Kind::kObject, Kind::kArray,
        Kind::kObjectId, Kind::kDateTime, Kind::kNull, Kind::kInt32,
        Kind::kTimestamp, Kind::kInt64, Kind::kDecimal128, Kind::kFalse}) {
    types[static_cast<uint8_t>(kind)] = bson::type_for(kind);
  }
  types[static_cast<uint8_t>(Kind::kTrue)] = bson::kBool;
  return types;
}();

DOCPEEK_INLINE uint8_t quick_type_of(const Node& value) {
  return kQuickTypes[static_cast<uint8_t>(value.kind())];
}

DOCPEEK_INLINE bool is_utf8(std::string_view text) {
  return is_all_ascii(text) || !check_text(text);
}

// Returns how many bytes a value takes, or nullopt if it is not written here.
DOCPEEK_INLINE std::optional<size_t> quick_size_of(const Node& value) {
  const uint8_t type = quick_type_of(value);
  if (!(type == bson::kString ? is_utf8(value.bytes())
                              : type != 0 && value.format() == Format::kBson)) {
    return std::nullopt;
  }
  if (type == bson::kBool) return 1;
  if (is_container(value.kind()) &&
      (value.size() > kLargestInnerContainer ||
       !validate(NodeAccess::wrap<AnyView>(value)).ok())) {
    return std::nullopt;
  }
  return bson::kShapes[type].head + value.size() + bson::kShapes[type].tail;
}

DOCPEEK_INLINE char* put_bytes(char* out, std::string_view bytes) {
  copy_bytes(out, bytes);
  return out + bytes.size();
}

DOCPEEK_INLINE char* put_length(char* out, size_t length) {
  const auto bytes = to_bytes(static_cast<int32_t>(length));
  return put_bytes(out, {bytes.data(), bytes.size()});
}

DOCPEEK_INLINE char* put_value(char* out, const Node& value) {
  const uint8_t type = quick_type_of(value);
  if (type == bson::kBool) {
    *out = value.kind() == Kind::kTrue ? '\1' : '\0';
    return out + 1;
  }
  if (bson::kShapes[type].fixed_size >= 0) return put_bytes(out, value.bytes());
  const size_t framing = type == bson::kString ? 1 : bson::kEmptyDocumentSize;
  out = put_bytes(put_length(out, value.size() + framing), value.bytes());
  *out = '\0';
  return out + 1;
}

size_t digits_of(size_t index) {
  return size_t{1} + (index >= 10 ? 1 : 0) + (index >= 100 ? 1 : 0);
}

}  // namespace

std::optional<Node> compose_quickly(Kind kind, std::span<const Child> children,
                                    Context& context) {
  const bool has_keys = kind == Kind::kObject;
  if (!has_keys && children.size() > kMostElements) return std::nullopt;
  size_t size = bson::kEmptyDocumentSize;
  for (size_t i = 0; i < children.size(); ++i) {
    const auto& [key, value] = children[i];
    const std::optional<size_t> value_size = quick_size_of(value);
    if (!value_size || has_nul_byte(key) || !is_utf8(key)) return std::nullopt;
    // The type and the key's NUL take a byte each.
    size += 2 + (has_keys ? key.size() : digits_of(i)) + *value_size;
  }
  if (!context.has_room_for(size)) return missing();

  char* const start = context.arena().allocate(size);
  char* out = put_length(start, size);
  for (size_t i = 0; i < children.size(); ++i) {
    *out++ = static_cast<char>(quick_type_of(children[i].value));
    out = has_keys ? put_bytes(out, children[i].key)
                   : std::to_chars(out, out + digits_of(i), i).ptr;
    *out++ = '\0';
    out = put_value(out, children[i].value);
  }
  ABSL_ASSERT(out + 1 == start + size);
  *out = '\0';
  const uint8_t type = has_keys ? bson::kDocument : bson::kArray;
  return Node{{kind, Format::kBson, Framing::kWhole, type, bson::kLengthSize},
              start + bson::kLengthSize,
              out,
              Origin(start, 0)};
}

}  // namespace docpeek::internal::mongo
