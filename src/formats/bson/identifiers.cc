#include "docpeek/bson/identifiers.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/value/text.h"

namespace docpeek {
namespace {

// The text forms of the identifiers, where each x is a hexadecimal digit.
constexpr std::string_view kObjectIdPattern = "xxxxxxxxxxxxxxxxxxxxxxxx";
constexpr std::string_view kUuidPattern =
    "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";

std::string spell(std::span<const uint8_t> bytes, std::string_view pattern) {
  std::string text(pattern);
  size_t nibble = 0;
  for (char& c : text) {
    if (c != 'x') continue;
    const uint8_t byte = bytes[nibble / 2];
    c = internal::kHexDigits[nibble++ % 2 == 0 ? byte / 16U : byte % 16U];
  }
  return text;
}

bool read(std::string_view text, std::string_view pattern,
          std::span<uint8_t> bytes) {
  if (text.size() != pattern.size()) return false;
  std::string digits;
  for (size_t i = 0; i < text.size(); ++i) {
    if (pattern[i] == 'x') {
      digits += text[i];
    } else if (text[i] != pattern[i]) {
      return false;
    }
  }
  return internal::read_hex_bytes(digits, bytes);
}

// Moves the bytes from the order of the digits to a driver's, or back.
void reorder(std::span<uint8_t, 16> bytes, UuidOrder order) {
  if (order == UuidOrder::kCsharp) {
    std::ranges::reverse(bytes.first<4>());
    std::ranges::reverse(bytes.subspan<4, 2>());
    std::ranges::reverse(bytes.subspan<6, 2>());
  } else if (order == UuidOrder::kJava) {
    std::ranges::reverse(bytes.first<8>());
    std::ranges::reverse(bytes.last<8>());
  }
}

}  // namespace

absl::StatusOr<ObjectId> ObjectId::parse(std::string_view text) {
  if (ObjectId id; internal::read_hex_bytes(text, id.bytes)) return id;
  return absl::InvalidArgumentError("an ObjectId is 24 hexadecimal digits");
}

std::string ObjectId::to_string() const {
  return spell(bytes, kObjectIdPattern);
}

absl::Time ObjectId::time() const {
  int64_t seconds = 0;
  for (const uint8_t byte : std::span(bytes).first<4>()) {
    seconds = seconds << 8 | byte;  // Big-endian, unlike the rest of BSON.
  }
  return absl::FromUnixSeconds(seconds);
}

absl::StatusOr<Uuid> Uuid::parse(std::string_view text) {
  if (Uuid id; read(text, kUuidPattern, id.bytes)) return id;
  return absl::InvalidArgumentError(
      "a UUID is hexadecimal digits in groups of 8-4-4-4-12");
}

std::string Uuid::to_string() const { return spell(bytes, kUuidPattern); }

std::optional<Uuid> Uuid::from_legacy(std::string_view stored,
                                      UuidOrder order) {
  Uuid id;
  if (stored.size() != id.bytes.size()) return std::nullopt;
  std::memcpy(id.bytes.data(), stored.data(), stored.size());
  reorder(id.bytes, order);
  return id;
}

std::string Uuid::to_legacy(UuidOrder order) const {
  auto stored = bytes;
  reorder(stored, order);
  return {stored.begin(), stored.end()};
}

std::ostream& operator<<(std::ostream& out, const ObjectId& id) {
  return out << id.to_string();
}

std::ostream& operator<<(std::ostream& out, const Uuid& id) {
  return out << id.to_string();
}

}  // namespace docpeek
