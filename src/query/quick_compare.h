// The fast path of comparing a stored value with a literal of a query.
// fuzz/query.cc and fuzz/mongo_filter.cc hold it equal to the plain
// comparisons.

#ifndef DOCPEEK_SRC_QUERY_QUICK_COMPARE_H_
#define DOCPEEK_SRC_QUERY_QUICK_COMPARE_H_

#include <cmath>
#include <compare>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// The outcomes of a comparison. Each is one bit, so that they combine into
// sets.
enum Outcomes : uint8_t { kLess = 1, kEqual = 2, kGreater = 4, kUnordered = 8 };

constexpr bool is_date_or_id(Kind kind) {
  return kind == Kind::kDateTime || kind == Kind::kObjectId;
}

// Orders two values of one such kind, given their bytes.
DOCPEEK_INLINE std::strong_ordering order_dates_or_ids(Kind kind,
                                                       std::string_view a,
                                                       std::string_view b) {
  if (kind == Kind::kObjectId) return a <=> b;
  return Node::of(kind, a).load<int64_t>() <=>
         Node::of(kind, b).load<int64_t>();
}

// A comparison with a literal, prepared for the commonest stored values: text
// without escapes, integers that fit an int64, doubles, dates and ObjectIds. In
// each factory, `true_if` is the set of Outcomes for which the comparison
// holds.
class QuickComparison {
 public:
  // A double holds every integer up to this exactly.
  static constexpr int64_t kMaxExactInteger = int64_t{1} << 53;

  // Whether a set of Outcomes tells kLess from kGreater.
  static constexpr bool needs_order(uint8_t true_if) {
    return ((true_if & kLess) != 0) != ((true_if & kGreater) != 0);
  }

  // Decides nothing.
  QuickComparison() = default;

  // `text` must outlive the comparison.
  static QuickComparison with_text(std::string_view text, uint8_t true_if) {
    QuickComparison quick(true_if);
    quick.takes_text_ = true;
    quick.is_text_equality_ = true_if == kEqual;
    quick.text_ = text;
    return quick;
  }

  static QuickComparison with_integer(int64_t integer, uint8_t true_if) {
    QuickComparison quick(true_if);
    quick.takes_integers_ = quick.is_integer_ = true;
    quick.takes_floats_ =
        integer >= -kMaxExactInteger && integer <= kMaxExactInteger;
    quick.integer_ = integer;
    quick.real_ = static_cast<double>(integer);
    return quick;
  }

  // For a literal that is exactly `real`. Its magnitude must be below
  // kMaxExactInteger, so that rounding a stored integer keeps the order.
  static QuickComparison with_double(double real, uint8_t true_if) {
    ABSL_ASSERT(std::fabs(real) < static_cast<double>(kMaxExactInteger));
    if (std::trunc(real) == real) {
      return with_integer(static_cast<int64_t>(real), true_if);
    }
    QuickComparison quick = with_rounded(real, true_if);
    quick.takes_integers_ = true;
    return quick;
  }

  // For a literal that means `real` only when it is compared with a float.
  static QuickComparison with_rounded(double real, uint8_t true_if) {
    QuickComparison quick(true_if);
    quick.takes_floats_ = true;
    quick.real_ = real;
    return quick;
  }

  // `literal` is a date or an ObjectId, and must outlive the comparison.
  static QuickComparison with_date_or_id(const Node& literal, uint8_t true_if) {
    ABSL_ASSERT(is_date_or_id(literal.kind()));
    QuickComparison quick(true_if);
    quick.date_or_id_ = literal.kind();
    quick.text_ = literal.bytes();
    return quick;
  }

  // Whether decide() can succeed for any value.
  bool is_usable() const {
    return takes_text_ || takes_integers_ || takes_floats_ ||
           date_or_id_.has_value();
  }

  // Sets `holds` and returns true, or returns false if the plain comparison
  // must decide. `stored` may be any node.
  DOCPEEK_INLINE bool decide(const Node& stored, bool& holds) const {
    if (is_text_equality_) {
      if (!is_literal_text(stored.kind())) return false;
      holds = equals_text(stored);
      return true;
    }
    if (takes_text_) {
      if (!is_literal_text(stored.kind())) return false;
      holds = needs_order(true_if_)
                  ? holds_for(stored.bytes().compare(text_), 0)
                  : (true_if_ & (equals_text(stored) ? kEqual : kLess)) != 0;
      return true;
    }
    if (int64_t integer = 0;
        takes_integers_ && read_small_integer(stored, integer)) {
      holds = is_integer_ ? holds_for(integer, integer_)
                          : holds_for(static_cast<double>(integer), real_);
      return true;
    }
    double real = 0;
    if (!takes_floats_ || !read_double(stored, real)) {
      if (stored.kind() != date_or_id_) return false;
      const std::strong_ordering order =
          order_dates_or_ids(stored.kind(), stored.bytes(), text_);
      holds = holds_for(int{std::is_gt(order)}, int{std::is_lt(order)});
      return true;
    }
    holds = std::isunordered(real, real_) ? (true_if_ & kUnordered) != 0
                                          : holds_for(real, real_);
    return true;
  }

 private:
  explicit QuickComparison(uint8_t true_if) : true_if_(true_if) {}

  DOCPEEK_INLINE bool equals_text(const Node& stored) const {
    return stored.size() == text_.size() &&
           equal_bytes(stored.begin, text_.data(), text_.size());
  }

  DOCPEEK_INLINE static bool read_double(const Node& stored, double& real) {
    if (stored.kind() == Kind::kFloat64) {
      real = stored.load<double>();
      return true;
    }
    return stored.kind() == Kind::kFloatText &&
           stored.detail() != kExactDigits && read_short_float(stored, real);
  }

  // Uses arithmetic and no branches, because the outcome depends on the data
  // and the CPU cannot predict it.
  template <class T>
  DOCPEEK_INLINE bool holds_for(T stored, T literal) const {
    return (true_if_ &
            (int{stored < literal} * kLess | int{stored == literal} * kEqual |
             int{stored > literal} * kGreater)) != 0;
  }

  uint8_t true_if_ = 0;
  // The stored values that it decides.
  bool takes_text_ = false;
  bool takes_integers_ = false;
  bool takes_floats_ = false;
  std::optional<Kind> date_or_id_;
  bool is_text_equality_ = false;  // The commonest case, which is tried first.
  // The literal. A number is `real_`, and also `integer_` if `is_integer_`.
  bool is_integer_ = false;
  std::string_view text_;  // Or the bytes of a date or an ObjectId.
  int64_t integer_ = 0;
  double real_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_QUERY_QUICK_COMPARE_H_
