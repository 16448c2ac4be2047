#include "src/query/mongo/windows/window_function.h"

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/time_unit.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/windows/partition.h"

namespace docpeek::internal::mongo {
namespace {

// Runs an accumulator of $group, for a window that only grows.
class GrowingState final : public WindowState {
 public:
  explicit GrowingState(const AccumulatorCall& call) : call_(call) {}

  void add(const WindowItem& item, Evaluation& run) override {
    call_.accumulator->add(state_, item.input, /*is_first=*/true, run);
    result_.clear();
  }
  void remove(const WindowItem& /*item*/, Evaluation& /*run*/) override {}

  Node value(const WindowItem* /*first*/, const WindowItem& /*current*/,
             Evaluation& run) override {
    if (result_.empty()) {
      AccumulatorState copy = state_;
      const Node result = call_.result(copy, run);
      if (!run.ok()) return missing();
      save(result, result_);
    }
    return restore(result_);
  }

 private:
  const AccumulatorCall& call_;
  AccumulatorState state_;
  std::string result_;  // As save() writes it, or empty if it is out of date.
};

std::unique_ptr<WindowState> make_window_state(const WindowSpec& spec) {
  // A percentile would take linear time for each document.
  const bool only_grows =
      !spec.bounds.lower && spec.call.accumulator != nullptr &&
      (spec.call.percentiles == nullptr || !spec.bounds.upper);
  if (only_grows) return std::make_unique<GrowingState>(spec.call);
  std::unique_ptr<WindowState> state = make_numeric_state(spec);
  return state ? std::move(state) : make_holding_state(spec);
}

// Moves a window along the partition. Each document enters and leaves it once.
class SlidingWindow final : public WindowFunction {
 public:
  SlidingWindow(const WindowSpec& spec, const Partition& partition,
                size_t number, StageContext& run)
      : bounds_(spec.bounds),
        state_(make_window_state(spec)),
        first_(partition, number, run),
        end_(partition, number, run) {}

  Node next(const WindowItem& current, StageContext& run) override {
    const std::optional<Number> lower = edge(current, bounds_.lower, run);
    const std::optional<Number> upper = edge(current, bounds_.upper, run);
    const auto is_before = [&](const WindowItem& item) {
      return lower && std::is_lt(order(place_of(item, run), *lower));
    };
    const auto remove_those_before = [&] {
      for (; !is_empty() && run.spend(1) && is_before(first_.item());
           first_.advance()) {
        state_->remove(first_.item(), run);
      }
    };
    const Arena::Mark mark = run.arena().mark();
    for (; end_.has_item() && run.spend(1) &&
           (!upper || std::is_lteq(order(place_of(end_.item(), run), *upper)));
         end_.advance()) {
      if (is_before(end_.item())) {
        remove_those_before();
        first_.advance();
      } else {
        state_->add(end_.item(), run);
      }
      run.arena().rewind(mark);
    }
    remove_those_before();
    return run.has_failed()
               ? missing()
               : state_->value(is_empty() ? nullptr : &first_.item(), current,
                               run);
  }

 private:
  // NaN comes first, as in a sort.
  static std::partial_ordering order(const Number& a, const Number& b) {
    return a.is_nan() || b.is_nan()
               ? std::partial_ordering(b.is_nan() <=> a.is_nan())
               : compare(a, b);
  }

  bool is_empty() const {
    return !first_.has_item() || first_.item().index == end_.item().index;
  }

  Number place_of(const WindowItem& item, StageContext& run) const {
    if (!bounds_.is_range) return Number::whole(item.index);
    const std::optional<Number> place = number_or_date(item.position);
    if (!place || (item.position.kind() == Kind::kDateTime) !=
                      (bounds_.unit != nullptr)) {
      run.refuse_type(
          "a range needs sortBy to give numbers, or with a unit dates",
          item.position);
    }
    return place.value_or(Number());
  }

  std::optional<Number> edge(const WindowItem& current,
                             const std::optional<Number>& offset,
                             StageContext& run) const {
    const Number place = place_of(current, run);
    if (!offset || bounds_.unit == nullptr) {
      return offset ? std::optional(add(place, *offset)) : std::nullopt;
    }
    return number_or_date(date_at(
        bounds_.unit->added_to(place.integer, offset->integer, Zone()), run));
  }

  const WindowBounds& bounds_;
  std::unique_ptr<WindowState> state_;
  Partition::Cursor first_;
  Partition::Cursor end_;  // At the first that has not entered.
};

class Numbering final : public WindowFunction {
 public:
  explicit Numbering(const WindowSpec& spec)
      : counts_ties_(spec.name == "$documentNumber"),
        is_dense_(spec.name == "$denseRank") {}

  Node next(const WindowItem& current, StageContext& run) override {
    if (counts_ties_ || current.index == 0 || current.sort_key != last_key_) {
      number_ = is_dense_ ? number_ + 1 : current.index + 1;
      last_key_ = current.sort_key;
    }
    return run.make_int32(number_);
  }

 private:
  bool counts_ties_;
  bool is_dense_;
  int64_t number_ = 0;
  std::string last_key_;
};

class LastObservation final : public WindowFunction {
 public:
  Node next(const WindowItem& current, StageContext& /*run*/) override {
    if (!is_nullish(current.input)) {
      last_.clear();
      save(current.input, last_);
    }
    return last_.empty() ? null_value() : restore(last_);
  }

 private:
  std::string last_;
};

// It works in decimals, as MongoDB does.
class MovingAverage final : public WindowFunction {
 public:
  explicit MovingAverage(const WindowSpec& spec)
      : weight_(Number::of(spec.constants[0]).value_or(Number())) {}

  Node next(const WindowItem& current, StageContext& run) override {
    if (const std::optional<Number> number = run.term_of_sum(current.input)) {
      has_decimals_ = has_decimals_ || number->type == Number::Type::kDecimal;
      const Number term = Number::of(number->to_decimal());
      mean_ = mean_ ? add(multiply(term, weight_),
                          multiply(*mean_, subtract(Number::whole(1), weight_)))
                    : term;
    }
    if (!mean_) return null_value();
    return run.make(has_decimals_ ? *mean_ : Number::of(mean_->to_double()));
  }

 private:
  Number weight_;
  std::optional<Number> mean_;
  bool has_decimals_ = false;
};

class LinearFill final : public WindowFunction {
 public:
  LinearFill(const Partition& partition, size_t number, StageContext& run)
      : ahead_(partition, number, run) {}

  Node next(const WindowItem& current, StageContext& run) override {
    const std::optional<Number> x = number_or_date(current.position);
    const bool is_date = current.position.kind() == Kind::kDateTime;
    if (!x || (current.index > 0 &&
               (is_date != was_date_ || current.sort_key == last_key_))) {
      return run.refuse(
          "a linear fill needs sortBy to give either numbers or dates, and "
          "none twice");
    }
    was_date_ = is_date;
    last_key_ = current.sort_key;
    if (!is_nullish(current.input)) {
      before_ = point_of(current, run);
      return current.input;
    }
    while (ahead_.has_item() && (ahead_.item().index <= current.index ||
                                 is_nullish(ahead_.item().input))) {
      ahead_.advance();
    }
    if (!before_ || !ahead_.has_item()) return null_value();
    const Point after = point_of(ahead_.item(), run);
    const Number slope =
        divide(subtract(after.y, before_->y), subtract(after.x, before_->x));
    return run.make(add(multiply(slope, subtract(*x, before_->x)), before_->y));
  }

 private:
  struct Point {
    Number x;
    Number y;
  };

  static Point point_of(const WindowItem& item, StageContext& run) {
    const std::optional<Number> y = Number::of(item.input);
    if (!y) run.refuse_type("a linear fill takes numbers and null", item.input);
    return {number_or_date(item.position).value_or(Number()),
            y.value_or(Number())};
  }

  Partition::Cursor ahead_;
  std::optional<Point> before_;
  bool was_date_ = false;
  std::string last_key_;
};

}  // namespace

std::unique_ptr<WindowFunction> make_window_function(const WindowSpec& spec,
                                                     const Partition& partition,
                                                     size_t number,
                                                     StageContext& run) {
  const std::string& name = spec.name;
  if (name == "$rank" || name == "$denseRank" || name == "$documentNumber") {
    return std::make_unique<Numbering>(spec);
  }
  if (name == "$locf") return std::make_unique<LastObservation>();
  if (name == "$expMovingAvg") return std::make_unique<MovingAverage>(spec);
  if (name == "$linearFill") {
    return std::make_unique<LinearFill>(partition, number, run);
  }
  return std::make_unique<SlidingWindow>(spec, partition, number, run);
}

}  // namespace docpeek::internal::mongo
