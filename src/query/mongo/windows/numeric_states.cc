// The window functions that compute a number, in constant time for each
// document.

#include <cmath>
#include <cstdint>
#include <deque>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/sum.h"
#include "src/query/mongo/values/time_unit.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/windows/partition.h"
#include "src/query/mongo/windows/removable_sum.h"
#include "src/query/mongo/windows/window_function.h"

namespace docpeek::internal::mongo {
namespace {

class SumState final : public WindowState {
 public:
  explicit SumState(bool is_mean) : is_mean_(is_mean) {}

  void add(const WindowItem& item, Evaluation& run) override {
    if (const std::optional<Number> term = run.term_of_sum(item.input)) {
      sum_.add(*term);
    }
  }
  void remove(const WindowItem& item, Evaluation& run) override {
    if (const std::optional<Number> term = run.term_of_sum(item.input)) {
      sum_.remove(*term);
    }
  }
  Node value(const WindowItem* /*first*/, const WindowItem& /*current*/,
             Evaluation& run) override {
    if (!is_mean_) return run.make(sum_.total());
    return sum_.count() == 0 ? null_value() : run.make(sum_.mean());
  }

 private:
  bool is_mean_;
  RemovableSum sum_;
};

// Keeps the sum and the squared distances from the mean, by the method of
// Youngs and Cramer, which can be run backwards.
class DeviationState final : public WindowState {
 public:
  explicit DeviationState(bool is_sample) : is_sample_(is_sample) {}

  void add(const WindowItem& item, Evaluation& run) override {
    change(item, 1, run);
  }
  void remove(const WindowItem& item, Evaluation& run) override {
    change(item, -1, run);
  }
  Node value(const WindowItem* /*first*/, const WindowItem& /*current*/,
             Evaluation& run) override {
    const double degrees = is_sample_ ? count_ - 1 : count_;
    if (not_finite_ > 0 || degrees <= 0) return null_value();
    const double squares = squares_.total().to_double();
    if (squares < 0 || count_ == 1) {
      squares_ = {};
      return run.make_int32(0);
    }
    return run.make(Kind::kFloat64, std::sqrt(squares / degrees));
  }

 private:
  void change(const WindowItem& item, int sign, Evaluation& run) {
    const std::optional<Number> term = run.term_of_sum(item.input);
    if (!term) return;
    if (!term->is_finite()) {
      not_finite_ += sign;
      return;
    }
    const double before = std::exchange(count_, count_ + sign);
    const double distance =
        before * term->to_double() - sum_.total().to_double();
    sum_.add(Number::of(term->to_double() * sign));
    if (count_ == 0) {
      sum_ = squares_ = {};
    } else if (before > 0) {
      squares_.add(Number::of(distance * distance * sign / (count_ * before)));
    }
  }

  bool is_sample_;
  double count_ = 0;
  int64_t not_finite_ = 0;
  Sum sum_;
  Sum squares_;
};

// Welford's method for two series, which can be run backwards.
class CovarianceState final : public WindowState {
 public:
  explicit CovarianceState(bool is_sample) : is_sample_(is_sample) {}

  void add(const WindowItem& item, Evaluation& run) override {
    const auto pair = pair_in(item.input, run);
    if (!pair) return;
    const auto& [x, y] = *pair;
    if (!x.is_finite() || !y.is_finite()) {
      return products_.add(product_beyond_numbers(x, y));
    }
    const std::optional<Number> distance =
        xs_.count() > 0 ? std::optional(subtract(x, xs_.mean())) : std::nullopt;
    xs_.add(x);
    ys_.add(y);
    if (distance) products_.add(multiply(*distance, subtract(y, ys_.mean())));
  }

  void remove(const WindowItem& item, Evaluation& run) override {
    const auto pair = pair_in(item.input, run);
    if (!pair) return;
    const auto& [x, y] = *pair;
    if (!x.is_finite() || !y.is_finite()) {
      return products_.remove(product_beyond_numbers(x, y));
    }
    if (xs_.count() <= 1) {
      xs_ = ys_ = products_ = {};
      return;
    }
    xs_.remove(x);
    products_.remove(
        multiply(subtract(x, xs_.mean()), subtract(y, ys_.mean())));
    ys_.remove(y);
  }

  Node value(const WindowItem* /*first*/, const WindowItem& /*current*/,
             Evaluation& run) override {
    const int64_t degrees = is_sample_ ? xs_.count() - 1 : xs_.count();
    if (degrees <= 0) return null_value();
    return run.make(xs_.count() == 1
                        ? Number::of(0.0)
                        : divide(products_.total(),
                                 Number::of(static_cast<double>(degrees))));
  }

 private:
  static std::optional<std::pair<Number, Number>> pair_in(const Node& input,
                                                          Evaluation& run) {
    if (!is_array(input.kind()) || size_of(input, run) != 2) {
      return std::nullopt;
    }
    const std::optional<Number> x = run.term_of_sum(element_of(input, 0, run));
    const std::optional<Number> y = run.term_of_sum(element_of(input, 1, run));
    return x && y ? std::optional(std::pair(*x, *y)) : std::nullopt;
  }

  // For MongoDB, a finite number beside an infinity does not change its sign.
  static Number product_beyond_numbers(const Number& x, const Number& y) {
    return mongo::add(x, y);
  }

  bool is_sample_;
  RemovableSum xs_;
  RemovableSum ys_;
  RemovableSum products_;
};

// Returns the position of an item of $derivative or $integral.
Number position_on_axis(const WindowItem& item, const TimeUnit* unit,
                        Evaluation& run) {
  const std::optional<Number> x = number_or_date(item.position);
  if (!x || (item.position.kind() == Kind::kDateTime) != (unit != nullptr)) {
    run.refuse_type(
        "$derivative and $integral need sortBy to give numbers, or with a unit "
        "dates",
        item.position);
  }
  return x.value_or(Number());
}

Number milliseconds_in(const TimeUnit& unit) {
  constexpr int64_t kDay = 86'400'000;
  return Number::whole(unit.milliseconds + unit.days * kDay);
}

class DerivativeState final : public WindowState {
 public:
  explicit DerivativeState(const TimeUnit* unit) : unit_(unit) {}

  void add(const WindowItem& item, Evaluation& run) override {
    if (is_nullish(item.input)) {
      run.refuse("the input of $derivative cannot be null or missing");
    }
    last_.clear();
    save(or_null(item.position), last_);
    save(or_null(item.input), last_);
  }
  void remove(const WindowItem& /*item*/, Evaluation& /*run*/) override {}
  Node value(const WindowItem* first, const WindowItem& /*current*/,
             Evaluation& run) override {
    if (first == nullptr) return null_value();
    std::string_view rest = last_;
    const Node position = restore_next(rest);
    const WindowItem last{0, {}, position, restore_next(rest)};
    const Number width = subtract(position_on_axis(last, unit_, run),
                                  position_on_axis(*first, unit_, run));

    const std::optional<Number> from = number_or_date(first->input);
    const std::optional<Number> to = number_or_date(last.input);
    if (!from || !to ||
        (first->input.kind() == Kind::kDateTime) !=
            (last.input.kind() == Kind::kDateTime)) {
      return run.refuse("$derivative takes either numbers or dates");
    }
    if (width.is_zero()) return null_value();
    const Number slope = divide(subtract(*to, *from), width);
    return run.make(
        unit_ == nullptr ? slope : multiply(slope, milliseconds_in(*unit_)));
  }

 private:
  const TimeUnit* unit_;
  std::string last_;  // Its position and its input, as save() writes them.
};

// Adds up the trapezoids between neighbours.
class IntegralState final : public WindowState {
 public:
  explicit IntegralState(const WindowSpec& spec)
      : unit_(spec.unit), removes_(spec.bounds.lower.has_value()) {}

  void add(const WindowItem& item, Evaluation& run) override {
    const Number x = position_on_axis(item, unit_, run);
    const std::optional<Number> y = Number::of(item.input);
    if (!y) {
      run.refuse_type("$integral takes numbers", item.input);
      return;
    }
    not_numbers_ += is_not_a_point(item) ? 1 : 0;
    if (count_++ > 0) {
      const Number area =
          x.is_nan() || y->is_nan() || last_x_.is_nan() || last_y_.is_nan()
              ? Number()
              : divide(multiply(mongo::add(last_y_, *y), subtract(x, last_x_)),
                       Number::of(2.0));
      sum_.add(area);
      if (removes_ && run.may_hold(areas_.size() * sizeof(area))) {
        areas_.push_back(area);
      }
    }
    last_x_ = x;
    last_y_ = *y;
  }

  void remove(const WindowItem& item, Evaluation& /*run*/) override {
    not_numbers_ -= is_not_a_point(item) ? 1 : 0;
    if (--count_ <= 0 || areas_.empty()) return;
    sum_.remove(areas_.front());
    areas_.pop_front();
  }

  Node value(const WindowItem* first, const WindowItem& /*current*/,
             Evaluation& run) override {
    if (first == nullptr) return null_value();
    if (not_numbers_ > 0) {
      return run.make(Number::of(std::numeric_limits<double>::quiet_NaN()));
    }
    return run.make(unit_ == nullptr
                        ? sum_.total()
                        : divide(sum_.total(), milliseconds_in(*unit_)));
  }

 private:
  static bool is_not_a_point(const WindowItem& item) {
    return is_not_a_number(item.position) || is_not_a_number(item.input);
  }

  const TimeUnit* unit_;
  bool removes_;
  int64_t count_ = 0;
  int64_t not_numbers_ = 0;
  Number last_x_;
  Number last_y_;
  std::deque<Number> areas_;
  RemovableSum sum_;
};

}  // namespace

std::unique_ptr<WindowState> make_numeric_state(const WindowSpec& spec) {
  const std::string& name = spec.name;
  if (name == "$sum" || name == "$count" || name == "$avg") {
    return std::make_unique<SumState>(name == "$avg");
  }
  if (name.starts_with("$stdDev")) {
    return std::make_unique<DeviationState>(name.ends_with("Samp"));
  }
  if (name.starts_with("$covariance")) {
    return std::make_unique<CovarianceState>(name.ends_with("Samp"));
  }
  if (name == "$derivative") {
    return std::make_unique<DerivativeState>(spec.unit);
  }
  if (name == "$integral") return std::make_unique<IntegralState>(spec);
  return nullptr;
}

}  // namespace docpeek::internal::mongo
