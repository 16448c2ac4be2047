#include "src/core/value/order_key.h"

#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "absl/base/macros.h"
#include "docpeek/internal/value/number.h"
#include "src/core/value/exact_number.h"

namespace docpeek::internal {

bool OrderKey::append_if_common(Node value) {
  constexpr int64_t kMaxExact = int64_t{1} << 53;  // Of a double's integers.
  if (value.kind() == Kind::kFloat64 && !std::isnan(value.load<double>())) {
    put_rank(Rank::kNumber);
    put_double(value.load<double>(), kExact);
  } else if (value.kind() == Kind::kDateTime) {
    put_rank(Rank::kDateTime);
    put_word(value.load<uint64_t>() ^ kSignBit);
    put_text("");
  } else if (value.kind() == Kind::kObjectId) {
    put_rank(Rank::kObjectId);
    put_word(0);
    put_text(value.bytes());
  } else if (int64_t whole = 0; read_small_integer(value, whole) &&
                                whole >= -kMaxExact && whole <= kMaxExact) {
    put_rank(Rank::kNumber);
    put_double(static_cast<double>(whole), kExact);
  } else {
    return false;
  }
  return true;
}

Error OrderKey::append_exact(const Node& value, size_t max_size) {
  if (is_literal_text(value.kind())) {
    put_rank(Rank::kText);
    put_text(value.bytes().substr(0, max_size));
  } else if (!append_if_common(value)) {
    return append_any_order_key(value.copy(), *this, FloatText::kExact,
                                max_size);
  }
  return {};
}

void OrderKey::put_number(const Node& number) {
  ABSL_ASSERT(is_number(number.kind()));
  uint64_t work = 0;
  const Result<double> nearest = to_floating<double>(number);
  const double rounded = nearest ? *nearest
                                 : ExactNumber::of(number, work).sign *
                                       std::numeric_limits<double>::infinity();
  if (std::isnan(rounded)) {
    put_word(0);
    return;
  }
  const auto bytes = to_bytes(rounded);
  const std::partial_ordering side = compare_numbers(
      number, Node::of(Kind::kFloat64, {bytes.data(), bytes.size()}), work);
  if (std::is_eq(side)) {
    put_double(rounded, kExact);
    return;
  }
  put_double(rounded, std::is_lt(side) ? kBelow : kAbove);
  // Numbers on one side of one double have the same sign.
  const ExactNumber exact = ExactNumber::of(number, work);
  const size_t magnitude = size_;
  put_word(static_cast<uint64_t>(exact.exponent) ^ kSignBit);
  put_text(exact.digits);
  if (exact.sign < 0) invert_from(magnitude);
}

}  // namespace docpeek::internal
