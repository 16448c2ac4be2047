// What inferring a column and filling it both need to know of a value.

#ifndef DOCPEEK_SRC_ARROW_SCALARS_H_
#define DOCPEEK_SRC_ARROW_SCALARS_H_

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/view.h"

namespace docpeek::internal::arrow {

inline AnyView view_of(const Node& node) {
  return NodeAccess::wrap<AnyView>(node.copy());
}

inline bool is_utf8(std::string_view text) {
  constexpr size_t kShort = 16;
  const auto is_ascii = [](char c) { return (c & 0x80) == 0; };
  return (text.size() < kShort && std::ranges::all_of(text, is_ascii)) ||
         !check_scalar(Node::of(Kind::kText, text));
}

// Returns what `value` stands for. The result lasts until the reader's next
// call.
template <WireFormat F>
DOCPEEK_INLINE Node unwrapped(const Node& value, WrapperReader& reader) {
  return may_be_wrapper<F>(value) ? reader.resolve(value) : value;
}

// Returns a key's text if it can name a column, or an error. Arrow's names are
// UTF-8, and end at a NUL; other keys give kWrongType.
Result<std::string_view> name_of(const Node& key, std::string& scratch);

// Returns the double that an integer or a float is exactly, or kOutOfRange.
Result<double> exact_double(const Node& number);

int count_digits(absl::uint128 number);

// The digits that a decimal needs before and after the point, as it is spelled.
struct DigitCounts {
  int whole = 0;
  int fraction = 0;
};
// Returns nullopt for NaN, the infinities and -0, which Arrow's decimals lack.
std::optional<DigitCounts> digits_of(const Decimal128& number);

// Returns an integer or a decimal times 10^scale, if that is a whole number of
// at most `precision` digits. Otherwise it gives kOutOfRange.
Result<absl::int128> scaled(const Node& number, int precision, int scale);

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_SCALARS_H_
