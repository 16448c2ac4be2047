// ObjectId and Uuid: BSON's identifiers, with their text forms.
//
//   auto id = doc["_id"].get<docpeek::ObjectId>();
//   if (id) std::cout << id->to_string();

#ifndef DOCPEEK_BSON_IDENTIFIERS_H_
#define DOCPEEK_BSON_IDENTIFIERS_H_

#include <array>
#include <compare>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "docpeek/internal/base/hash_of_bytes.h"
#include "docpeek/internal/base/stringify.h"

namespace docpeek {

// MongoDB's 12-byte document id. An ObjectId owns its bytes, is ordered by
// them, and works as a key of hash containers.
struct ObjectId {
  std::array<uint8_t, 12> bytes{};

  // Parses 24 hexadecimal digits, in either case.
  static absl::StatusOr<ObjectId> parse(std::string_view text);
  // Returns the 24 hexadecimal digits, in lower case.
  std::string to_string() const;

  // When the id was made, to the second.
  absl::Time time() const;

  friend std::strong_ordering operator<=>(const ObjectId&,
                                          const ObjectId&) = default;
  template <class H>
  friend H AbslHashValue(H hash, const ObjectId& id) {  // NOLINT(*-naming)
    return H::combine(std::move(hash), id.bytes);
  }

  DOCPEEK_STRINGIFY(ObjectId)
};

// The order in which a driver has stored the bytes of a legacy UUID, which is
// binary of subtype 3. Nothing in the data tells which it was.
enum class UuidOrder : uint8_t {
  kCsharp,  // .NET reverses each of the first three groups.
  kJava,    // Java reverses each half.
  kPython,  // Python keeps the order of the digits.
};

// A UUID, which BSON stores as binary of subtype 4. A Uuid owns its bytes, is
// ordered by them, and works as a key of hash containers. A legacy UUID reads
// only as Binary, which from_legacy() takes.
struct Uuid {
  std::array<uint8_t, 16> bytes{};

  // Parses hexadecimal digits in groups of 8-4-4-4-12, in either case.
  static absl::StatusOr<Uuid> parse(std::string_view text);
  // Returns the digits in groups of 8-4-4-4-12, in lower case.
  std::string to_string() const;

  // Returns the UUID that a legacy one stands for, or nullopt unless `stored`
  // has 16 bytes.
  static std::optional<Uuid> from_legacy(std::string_view stored,
                                         UuidOrder order);

  // Returns the bytes that stand for this UUID in binary of subtype 3.
  std::string to_legacy(UuidOrder order) const;

  friend std::strong_ordering operator<=>(const Uuid&, const Uuid&) = default;
  template <class H>
  friend H AbslHashValue(H hash, const Uuid& id) {  // NOLINT(*-naming)
    return H::combine(std::move(hash), id.bytes);
  }

  DOCPEEK_STRINGIFY(Uuid)
};

std::ostream& operator<<(std::ostream& out, const ObjectId& id);
std::ostream& operator<<(std::ostream& out, const Uuid& id);

}  // namespace docpeek

template <>
struct std::hash<docpeek::ObjectId>
    : docpeek::internal::HashOfBytes<docpeek::ObjectId> {};
template <>
struct std::hash<docpeek::Uuid>
    : docpeek::internal::HashOfBytes<docpeek::Uuid> {};

#endif  // DOCPEEK_BSON_IDENTIFIERS_H_
