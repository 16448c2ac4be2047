// Decimal128: an IEEE 754 decimal float with 34 digits.
//
//   std::string price = doc["price"].get<docpeek::Decimal128>()->to_string();

#ifndef DOCPEEK_BSON_DECIMAL128_H_
#define DOCPEEK_BSON_DECIMAL128_H_

#include <iosfwd>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/hash_of_bytes.h"
#include "docpeek/internal/base/stringify.h"

namespace docpeek {

// BSON's decimal128: an IEEE 754 decimal float with 34 digits, held by value.
// It does no arithmetic. View::get<T>() also reads a decimal128 as a double, or
// as an integer if it is whole.
struct Decimal128 {
  absl::uint128 bits = 0;  // In IEEE 754's binary integer encoding.

  // Parses decimal text, "NaN", "Inf" or "Infinity". An exponent out of range
  // is clamped where the value stays exact; text that would be rounded is an
  // error.
  static absl::StatusOr<Decimal128> parse(std::string_view text);

  bool is_negative() const;
  bool is_nan() const;
  bool is_infinite() const;

  // A finite value is coefficient() * 10^exponent(). A coefficient past 34
  // digits counts as zero, as the standard demands.
  absl::uint128 coefficient() const;
  int exponent() const;

  // The exact text, as MongoDB spells it: "1.50", "1E+3", "-0", "NaN",
  // "Infinity".
  std::string to_string() const;

  // Compares bits, so 1.0 is not 1.00.
  friend bool operator==(const Decimal128&, const Decimal128&) = default;

  DOCPEEK_STRINGIFY(Decimal128)
};

std::ostream& operator<<(std::ostream& out, const Decimal128& value);

}  // namespace docpeek

template <>
struct std::hash<docpeek::Decimal128>
    : docpeek::internal::HashOfBytes<docpeek::Decimal128> {};

#endif  // DOCPEEK_BSON_DECIMAL128_H_
