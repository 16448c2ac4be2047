#include "src/query/mongo/filter/test_value.h"

#include <algorithm>
#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "src/query/mongo/values/children.h"

namespace docpeek::internal::mongo {
namespace {

// A method for each sort of test.
struct ValueTester {
  bool operator()(const ExistsTest& /*test*/) const {
    return !is_missing(value);
  }

  bool operator()(const CompareTest& test) const {
    const Kind literal = test.literal.kind();
    if (rank_of(value) != rank_of(test.literal)) {
      // Values of different types do not compare, except that null equals a
      // missing value, and MinKey and MaxKey compare with everything.
      uint8_t outcome =
          literal == Kind::kNull && is_missing(value) ? kEqual : 0;
      if (literal == Kind::kMaxKey) outcome = kLess;
      if (literal == Kind::kMinKey) outcome = kGreater;
      return (test.true_if & outcome) != 0;
    }
    const std::weak_ordering order = run.compare(value, test.literal);
    if (std::is_eq(order)) return (test.true_if & kEqual) != 0;
    return (test.true_if & (std::is_lt(order) ? kLess : kGreater)) != 0 &&
           !is_not_a_number(value) && !is_not_a_number(test.literal);
  }

  bool operator()(const std::shared_ptr<const InTest>& test) const {
    const Node wanted = is_missing(value) ? null_value() : value;
    if ((test->ranks >> static_cast<int>(rank_of(wanted)) & 1) != 0) {
      run.in_key.clear();
      run.append_key(wanted, run.in_key);
      if (test->keys.contains(as_absl(run.in_key.bytes()))) return true;
    }
    return run.spend(test->patterns.size()) &&
           std::ranges::any_of(test->patterns, *this);
  }

  bool operator()(const RegexPattern& pattern) const {
    return pattern.matches(value, run.regex_scratch, run);
  }

  bool operator()(const TypeTest& test) const {
    return (type_bit(value) & test.types) != 0;
  }

  bool operator()(const ModTest& test) const {
    const std::optional<int64_t> whole = truncated_int64(value);
    return whole &&
           remainder(Number::whole(*whole), Number::whole(test.divisor))
                   .integer == test.remainder;
  }

  bool operator()(const BitsTest& test) const {
    const std::optional<int64_t> whole = exact_int64(value);
    if ((!whole && value.kind() != Kind::kBinary) ||
        !run.spend_bytes(4 * test.positions.size() + value.size())) {
      return false;
    }
    const std::string_view bytes =
        whole ? "" : stored_bytes(value, run.scratch());
    const auto is_as_wanted = [&](uint32_t bit) {
      // Past its last bit, a number is extended by its sign and binary by
      // zeros.
      const bool is_set = whole ? (*whole >> std::min(bit, 63U) & 1) != 0
                                : bit / 8 < bytes.size() &&
                                      (bytes[bit / 8] >> bit % 8 & 1) != 0;
      return is_set == test.wants_set;
    };
    return test.wants_all ? std::ranges::all_of(test.positions, is_as_wanted)
                          : std::ranges::any_of(test.positions, is_as_wanted);
  }

  bool operator()(const SizeTest& test) const {
    return is_array(value.kind()) && size_of(value, run) == test.size;
  }

  bool operator()(const ElementTest& /*test*/) const { return false; }

  const Node& value;
  Evaluation& run;
};

}  // namespace

bool passes(const Condition& condition, const Node& value, Evaluation& run) {
  ABSL_ASSERT(!std::holds_alternative<ElementTest>(condition.test));
  return std::visit(ValueTester{value, run}, condition.test);
}

}  // namespace docpeek::internal::mongo
