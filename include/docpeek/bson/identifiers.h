// ObjectId and Uuid, with their text forms. Both own their bytes, are ordered
// by them, and work as keys of Abseil's hash containers.
//
//   auto id = doc["_id"].get<docpeek::ObjectId>();
//   if (id) std::cout << id->to_string();

#ifndef DOCPEEK_BSON_IDENTIFIERS_H_
#define DOCPEEK_BSON_IDENTIFIERS_H_

#include <array>
#include <compare>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace docpeek {

struct ObjectId {
  std::array<uint8_t, 12> bytes{};

  // From 24 hexadecimal digits, in either case.
  static absl::StatusOr<ObjectId> parse(std::string_view text);
  // In lower case.
  std::string to_string() const;

  // When the id was made, to the second.
  absl::Time time() const;

  friend std::strong_ordering operator<=>(const ObjectId&,
                                          const ObjectId&) = default;
  template <class H>
  friend H AbslHashValue(H hash, const ObjectId& id) {  // NOLINT(*-naming)
    return H::combine(std::move(hash), id.bytes);
  }
};

// Binary of subtype 4. Subtype 3 has a byte order that depends on the driver
// that wrote it, so it reads only as Binary.
struct Uuid {
  std::array<uint8_t, 16> bytes{};

  // From 8-4-4-4-12 hexadecimal digits, in either case.
  static absl::StatusOr<Uuid> parse(std::string_view text);
  // In lower case.
  std::string to_string() const;

  friend std::strong_ordering operator<=>(const Uuid&, const Uuid&) = default;
  template <class H>
  friend H AbslHashValue(H hash, const Uuid& id) {  // NOLINT(*-naming)
    return H::combine(std::move(hash), id.bytes);
  }
};

std::ostream& operator<<(std::ostream& out, const ObjectId& id);
std::ostream& operator<<(std::ostream& out, const Uuid& id);

}  // namespace docpeek

#endif  // DOCPEEK_BSON_IDENTIFIERS_H_
