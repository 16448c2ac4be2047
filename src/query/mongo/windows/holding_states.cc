// The window functions that give some of the values in their window, and so
// hold those. Each document takes logarithmic time at most, besides its result.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/statistics.h"
#include "src/query/mongo/stages/choosing_accumulators.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/ranked.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/windows/partition.h"
#include "src/query/mongo/windows/window_function.h"

namespace docpeek::internal::mongo {
namespace {

// Counts the memory of a state's values, and fails once it is too much.
class HeldBytes {
 public:
  void add(size_t size, Evaluation& run) {
    run.may_hold(bytes_ += size + kOverhead);
  }
  void remove(size_t size) { bytes_ -= size + kOverhead; }

 private:
  static constexpr size_t kOverhead = 96;
  size_t bytes_ = 0;
};

std::string saved_copy(const Node& value) {
  std::string saved;
  save(value, saved);
  return saved;
}

// $first, $last and $shift.
class EndState final : public WindowState {
 public:
  explicit EndState(const WindowSpec& spec)
      : wants_last_(spec.name == "$last"),
        otherwise_(spec.name == "$shift" ? spec.constants[0] : null_value()) {}

  void add(const WindowItem& item, Evaluation& /*run*/) override {
    if (wants_last_) last_ = saved_copy(or_null(item.input));
  }
  void remove(const WindowItem& /*item*/, Evaluation& /*run*/) override {}
  Node value(const WindowItem* first, const WindowItem& /*current*/,
             Evaluation& /*run*/) override {
    if (first == nullptr) return otherwise_;
    if (wants_last_) return restore(last_);
    return is_missing(first->input) ? otherwise_ : first->input;
  }

 private:
  bool wants_last_;
  Node otherwise_;
  std::string last_;
};

// $push, $concatArrays, $addToSet and $setUnion. A set comes sorted.
class CollectionState final : public WindowState {
 public:
  explicit CollectionState(const std::string& name)
      : is_set_(name == "$addToSet" || name == "$setUnion"),
        takes_arrays_(name == "$concatArrays" || name == "$setUnion") {}

  void add(const WindowItem& item, Evaluation& run) override {
    for_each_value(item.input, run, [&](const Node& value) {
      std::string saved = saved_copy(value);
      held_.add(saved.size(), run);
      if (is_set_) {
        set_[std::string(run.key_of(value))].push_back(std::move(saved));
      } else {
        queue_.push_back(std::move(saved));
      }
    });
  }

  void remove(const WindowItem& item, Evaluation& run) override {
    for_each_value(item.input, run, [&](const Node& value) {
      const auto equals = is_set_ ? set_.find(run.key_of(value)) : set_.end();
      if (!run.ok()) return;
      std::list<std::string>& values = is_set_ ? equals->second : queue_;
      held_.remove(values.front().size());
      values.pop_front();
      if (is_set_ && values.empty()) set_.erase(equals);
    });
  }

  Node value(const WindowItem* /*first*/, const WindowItem& /*current*/,
             Evaluation& run) override {
    const size_t start = run.composer.begin();
    for (const std::string& saved : queue_) run.composer.add(restore(saved));
    for (const auto& [key, equals] : set_) {
      run.composer.add(restore(equals.front()));
    }
    return run.composer.make_array(start);
  }

 private:
  void for_each_value(const Node& input, Evaluation& run,
                      absl::FunctionRef<void(const Node&)> use) const {
    if (is_missing(input)) return;
    if (!takes_arrays_) {
      use(input);
    } else if (!is_array(input.kind())) {
      run.refuse_type(kTakesArrays, input);
    } else {
      for (Children each(input, run); each.next();) {
        if (const Node element = run.with_known_end(each.load());
            element.ok()) {
          use(element);
        }
      }
    }
  }

  bool is_set_;
  bool takes_arrays_;
  std::list<std::string> queue_;
  std::map<std::string, std::list<std::string>, std::less<>> set_;
  HeldBytes held_;
};

// $min, $max, $topN and their kin: the values in the order of their keys, and
// among equal keys in that of the partition.
class OrderedState : public WindowState {
 public:
  explicit OrderedState(const std::string& name)
      : name_(name),
        has_candidates_(name != "$min" && name != "$max" &&
                        name != "$minMaxScaler") {}

  void add(const WindowItem& item, Evaluation& run) override {
    if (is_nullish(item.input)) return;
    const Ranked ranked = ranked_of(item, run);
    const std::string& saved = values_[{std::string(ranked.key), item.index}] =
        saved_copy(ranked.value);
    held_.add(ranked.key.size() + saved.size(), run);
  }

  void remove(const WindowItem& item, Evaluation& run) override {
    if (is_nullish(item.input)) return;
    const auto entry =
        values_.extract({std::string(ranked_of(item, run).key), item.index});
    if (entry) held_.remove(entry.key().first.size() + entry.mapped().size());
  }

  Node value(const WindowItem* /*first*/, const WindowItem& /*current*/,
             Evaluation& run) override {
    const bool wants_highest = name_.starts_with("$max") ||
                               name_.starts_with("$bottom") ||
                               name_ == "$lastN";
    if (!name_.ends_with('N')) return wants_highest ? highest() : lowest();
    std::vector<Ranked> chosen;
    const auto take_from = [&](auto entry) {
      for (; chosen.size() < std::min<uint64_t>(count_, values_.size());
           ++entry) {
        chosen.push_back({{}, restore(entry->second)});
      }
    };
    if (wants_highest) {
      take_from(values_.rbegin());
    } else {
      take_from(values_.begin());
    }
    if (wants_highest && name_ != "$maxN") std::ranges::reverse(chosen);
    return array_of(chosen, run);
  }

 protected:
  Node lowest() const {
    return values_.empty() ? null_value() : restore(values_.begin()->second);
  }
  Node highest() const {
    return values_.empty() ? null_value() : restore(values_.rbegin()->second);
  }

 private:
  Ranked ranked_of(const WindowItem& item, Evaluation& run) {
    if (!has_candidates_) return {run.key_of(item.input), item.input};
    std::string_view packed = item.input.bytes();
    const Candidate candidate = Candidate::read(packed);
    count_ = candidate.count;
    return candidate.ranked;
  }

  const std::string& name_;
  bool has_candidates_;
  uint64_t count_ = 1;
  std::map<std::pair<std::string, int64_t>, std::string> values_;
  HeldBytes held_;
};

class ScalerState final : public OrderedState {
 public:
  explicit ScalerState(const WindowSpec& spec)
      : OrderedState(spec.name), ends_(spec.constants) {}

  Node value(const WindowItem* /*first*/, const WindowItem& current,
             Evaluation& run) override {
    const std::array nodes = {current.input, lowest(), highest(), ends_[0],
                              ends_[1]};
    std::array<Number, nodes.size()> numbers;
    for (size_t i = 0; i < nodes.size(); ++i) {
      const std::optional<Number> number = Number::of(nodes[i]);
      if (!number) {
        return run.refuse_type("$minMaxScaler takes numbers", nodes[i]);
      }
      numbers[i] = *number;
    }
    const auto& [x, low, high, from, to] = numbers;
    const Number width = subtract(high, low);
    return width.is_zero()
               ? ends_[0]
               : run.make(mongo::add(multiply(divide(subtract(x, low), width),
                                              subtract(to, from)),
                                     from));
  }

 private:
  const std::array<Node, 2>& ends_;
};

// Keeps a finger on each percentile, which one change moves by one place at
// most.
class PercentileState final : public WindowState {
 public:
  explicit PercentileState(const Percentiles& wanted)
      : wanted_(wanted),
        fingers_(wanted.fractions.size(), {numbers_.end(), 0}) {}

  void add(const WindowItem& item, Evaluation& run) override {
    const std::optional<double> number = number_to_rank(item.input, run);
    if (!number || !run.spend(fingers_.size())) return;
    const auto entry = numbers_.emplace(*number, item.index).first;
    held_.add(0, run);
    for (Finger& finger : fingers_) {
      finger.rank +=
          finger.at == numbers_.end() || *entry < *finger.at ? 1U : 0U;
    }
  }

  void remove(const WindowItem& item, Evaluation& run) override {
    const std::optional<double> number = number_to_rank(item.input, run);
    if (!number || !run.spend(fingers_.size())) return;
    const auto entry = numbers_.find({*number, item.index});
    for (Finger& finger : fingers_) {
      if (finger.at == entry) {
        ++finger.at;
      } else if (finger.at == numbers_.end() || *entry < *finger.at) {
        --finger.rank;
      }
    }
    numbers_.erase(entry);
    held_.remove(0);
  }

  Node value(const WindowItem* /*first*/, const WindowItem& /*current*/,
             Evaluation& run) override {
    return wanted_.result(
        [this](size_t i) -> std::optional<double> {
          if (numbers_.empty()) return std::nullopt;
          Finger& finger = fingers_[i];
          const size_t rank =
              Percentiles::rank_of(wanted_.fractions[i], numbers_.size());
          for (; finger.rank < rank; ++finger.rank) ++finger.at;
          for (; finger.rank > rank; --finger.rank) --finger.at;
          return finger.at->first;
        },
        run);
  }

 private:
  using Numbers = std::set<std::pair<double, int64_t>>;
  struct Finger {
    Numbers::const_iterator at;
    size_t rank;  // How many come before it.
  };

  const Percentiles& wanted_;
  Numbers numbers_;
  std::vector<Finger> fingers_;
  HeldBytes held_;
};

}  // namespace

std::unique_ptr<WindowState> make_holding_state(const WindowSpec& spec) {
  const std::string& name = spec.name;
  if (name == "$first" || name == "$last" || name == "$shift") {
    return std::make_unique<EndState>(spec);
  }
  if (name == "$push" || name == "$concatArrays" || name == "$addToSet" ||
      name == "$setUnion") {
    return std::make_unique<CollectionState>(name);
  }
  if (name == "$minMaxScaler") return std::make_unique<ScalerState>(spec);
  if (spec.call.percentiles != nullptr) {
    return std::make_unique<PercentileState>(*spec.call.percentiles);
  }
  return std::make_unique<OrderedState>(name);
}

}  // namespace docpeek::internal::mongo
