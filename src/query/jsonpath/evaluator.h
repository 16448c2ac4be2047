// Evaluator: runs a plan on one value. Its selectors are here, and its filter
// expressions in evaluator_filter.h.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_EVALUATOR_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_EVALUATOR_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "docpeek/query.h"
#include "src/query/jsonpath/budget_meter.h"
#include "src/query/jsonpath/path_tracker.h"
#include "src/query/jsonpath/plan.h"
#include "src/query/jsonpath/stepper.h"

namespace docpeek::internal::query {

// NOLINTBEGIN(misc-no-recursion): kMaxQueryNesting bounds it.

// Evaluates a Program on one value of format F, within the plan's budget. The
// methods that select return whether to go on: false after an error, or once
// the sink has returned false.
template <WireFormat F>
class Evaluator {
 public:
  // `root` must be ok(), and must outlive the run.
  Evaluator(Program& program, const Node& root)
      : program_(program),
        root_(root),
        meter_(program.plan->budget, root),
        stepper_(meter_),
        memos_(program.plan->memos) {
    ABSL_ASSERT(root.ok());
  }

  Error select_all(bool with_paths, MatchSink sink) {
    PathTracker path(with_paths, meter_);
    const auto deliver = [&](const Node& match) {
      // The caller will probably read the match, so its size counts.
      return meter_.spend_bytes(stepper_.known_size(match) + path.mark()) &&
             sink(match, path.text());
    };
    select(root_, {program_.plan->route.segments, path, deliver});
    return meter_.error();
  }

  Result<bool> test_root() {
    const bool truth = test(program_.plan->condition, root_);
    if (!meter_.ok()) return meter_.error();
    return truth;
  }

 private:
  // What is left to do with a value: the segments still to apply, the path so
  // far, and the sink that takes the matches.
  struct Task {
    std::span<const Segment> segments;
    PathTracker& path;
    absl::FunctionRef<bool(const Node&)> sink;
  };

  // Holds the bytes of a number that length() or count() returns in a filter,
  // since a Node only points to its bytes.
  using Cell = std::array<char, sizeof(uint64_t)>;
  struct Memo {
    std::optional<Node> value;
    Cell cell;
  };

  // The Visitor that applies a segment to each container in a value.
  class Descent;

  bool select(Node value, Task task) {
    const size_t mark = task.path.mark();
    for (;
         value.ok() && !task.segments.empty() && task.segments[0].is_singular();
         task.segments = task.segments.subspan(1)) {
      value = child(value, task.segments[0].selectors[0], task.path);
    }
    bool go_on = meter_.ok();
    if (go_on && value.ok()) {
      if (task.segments.empty()) {
        go_on = task.sink(value);
      } else if (is_container(value.kind())) {
        go_on = task.segments[0].descends ? descend(value, task)
                                          : apply(value, task);
      }
    }
    task.path.return_to(mark);
    return go_on;
  }

  // Returns the child of `parent` that a name or an index selects, or a node
  // that is not ok() if there is none. Adds the step to `path`.
  Node child(const Node& parent, const Selector& selector, PathTracker& path) {
    ABSL_ASSERT(selector.type <= Selector::Type::kIndex);
    if (selector.type == Selector::Type::kName) {
      path.add_name(selector.name);
      if (selector.finder == kNoSlot) {
        return stepper_.member(parent, selector.name);
      }
      const Node found = program_.finders[selector.finder].find<F>(parent);
      if (!found.ok() && !found.error().is_absent()) meter_.fail(found.error());
      return found;
    }
    if (!is_array(parent.kind())) return stepper_.nothing();
    // A negative index counts from the end. If it lies before the first
    // element, it wraps around to a huge index that no array has.
    const uint64_t index = static_cast<uint64_t>(*selector.start) +
                           (*selector.start < 0 ? stepper_.count(parent) : 0);
    path.add_index(index);
    return stepper_.element(parent, index);
  }

  // Applies each selector of the task's first segment to `container`, and the
  // remaining segments to what they select.
  bool apply(const Node& container, const Task& task) {
    const Task rest{task.segments.subspan(1), task.path, task.sink};
    const size_t mark = task.path.mark();
    for (const Selector& selector : task.segments[0].selectors) {
      bool go_on = meter_.spend(1);
      if (selector.type <= Selector::Type::kIndex) {
        go_on = select(child(container, selector, task.path), rest);
        task.path.return_to(mark);
      } else if (selector.type != Selector::Type::kSlice) {
        go_on = each_child(container, selector.filter.get(), rest);
      } else if (is_array(container.kind()) && selector.step != 0) {
        go_on = slice(container, selector, rest);
      }
      if (!go_on) return false;
    }
    return true;
  }

  bool each_child(const Node& container, const Expression* filter,
                  const Task& rest) {
    const size_t mark = rest.path.mark();
    for (Child child = stepper_.before_first(container);
         stepper_.next(child);) {
      if (filter != nullptr && !test(*filter, child.value)) continue;
      if (is_array(container.kind())) {
        rest.path.add_index(child.count - 1);
      } else {
        rest.path.add_key(child.key);
      }
      if (!select(child.value, rest)) return false;
      rest.path.return_to(mark);
    }
    return meter_.ok();
  }

  bool select_element(const Node& element, int64_t index, const Task& rest) {
    const size_t mark = rest.path.mark();
    rest.path.add_index(static_cast<uint64_t>(index));
    const bool go_on = meter_.spend(1) && select(element, rest);
    rest.path.return_to(mark);
    return go_on;
  }

  bool slice(const Node& array, const Selector& selector, const Task& rest) {
    ABSL_ASSERT(is_array(array.kind()) && selector.step != 0);
    const int64_t step = selector.step;
    const bool needs_size = step < 0 || selector.start.value_or(0) < 0 ||
                            selector.end.value_or(0) < 0 ||
                            is_packed(array.kind());
    const int64_t size =
        needs_size ? static_cast<int64_t>(stepper_.count(array)) : INT64_MAX;
    const int64_t lowest = step < 0 ? -1 : 0;
    const auto bound = [&](std::optional<int64_t> given, bool is_upper) {
      if (!given) return is_upper ? size + lowest : lowest;
      return std::clamp(*given < 0 ? *given + size : *given, lowest,
                        size + lowest);
    };
    const int64_t start = bound(selector.start, step < 0);
    const int64_t end = bound(selector.end, step > 0);

    Child child = stepper_.before_first(array);
    if (is_packed(array.kind())) {
      for (int64_t i = start; step > 0 ? i < end : i > end; i += step) {
        if (!select_element(
                packed_element(child.cursor, static_cast<uint64_t>(i)), i,
                rest)) {
          return false;
        }
      }
      return meter_.ok();
    }
    return step > 0 ? slice_forward(child, start, end, step, rest)
                    : slice_backward(child, start, end, step, rest);
  }

  bool slice_forward(Child& child, int64_t start, int64_t end, int64_t step,
                     const Task& rest) {
    for (int64_t i = 0; i < end && stepper_.next(child); ++i) {
      if (i >= start && (i - start) % step == 0 &&
          !select_element(child.value, i, rest)) {
        return false;
      }
    }
    return meter_.ok();
  }

  // Applies a slice with a negative step. Elements can only be read forward, so
  // those selected are gathered first.
  bool slice_backward(Child& child, int64_t start, int64_t end, int64_t step,
                      const Task& rest) {
    ABSL_ASSERT(step < 0);
    std::vector<Node> selected;
    for (int64_t i = 0; i <= start && stepper_.next(child); ++i) {
      if (i > end && (i - start) % step == 0) selected.push_back(child.value);
    }
    for (int64_t i = start; !selected.empty(); i += step, selected.pop_back()) {
      if (!select_element(selected.back(), i, rest)) return false;
    }
    return meter_.ok();
  }

  bool descend(const Node& container, const Task& task) {
    stepper_.prepare_to_descend(container);
    Descent descent(*this, task);
    // A Walker takes 32 KiB and descents can nest, so it goes on the heap.
    const Error error =
        std::make_unique<Walker<F, Descent>>(descent)->walk(container);
    return error.ok() || (!error.is_absent() && meter_.fail(error));
  }

  // The methods that evaluate filter expressions are defined in
  // evaluator_filter.h.
  bool test(const Expression& expression, const Node& current);
  bool compute_truth(const Expression& expression, const Node& current);
  bool compare(const Expression& expression, const Node& current);
  bool match(const Expression& expression, const Node& current);
  Node value(const Expression& expression, const Node& current, Cell& cell);
  Node compute_value(const Expression& expression, const Node& current,
                     Cell& cell);
  Node length(const Node& of, Cell& cell);
  uint64_t count(const Route& route, const Node& current, uint64_t most,
                 Node& last);

  Program& program_;
  const Node& root_;
  BudgetMeter meter_;
  Stepper<F> stepper_;
  std::vector<Memo> memos_;
  // The last pattern that was read from the document, and its compiled form.
  // They are kept so that a pattern which repeats is not compiled again.
  std::string pattern_;
  std::optional<IRegexp> regexp_;
};

template <WireFormat F>
class Evaluator<F>::Descent {
 public:
  Descent(Evaluator& evaluator, const Task& task)
      : evaluator_(evaluator), task_(task) {}

  Fault scalar(const Node& value) {
    if (!levels_.empty()) ++levels_.back().children;
    return stop_unless(evaluator_.meter_.spend(1), value);
  }

  Fault open(const Node& container) {
    if (!levels_.empty()) {
      Level& parent = levels_.back();
      task_.path.return_to(parent.mark);
      if (parent.is_array) {
        task_.path.add_index(parent.children++);
      } else {
        task_.path.add_key(key_);
      }
    }
    // The walker enters the scope of BSON code with a scope, but a view sees
    // that value as a scalar, so nothing in the scope may be selected.
    const bool is_hidden = !is_container(container.kind()) ||
                           (!levels_.empty() && levels_.back().is_hidden);
    levels_.push_back(
        {task_.path.mark(), 0, is_array(container.kind()), is_hidden});
    return stop_unless(is_hidden ? evaluator_.meter_.spend(1)
                                 : evaluator_.apply(container, task_),
                       container);
  }

  Fault key(const Node& key) {
    key_ = key;
    return {};
  }

  void close(Kind /*container*/) { levels_.pop_back(); }

  static bool skips_elements(const Node& array) {
    return array.kind() != Kind::kComplexArray;
  }

 private:
  struct Level {
    size_t mark;
    uint64_t children;
    bool is_array;
    bool is_hidden;
  };

  static Fault stop_unless(bool go_on, const Node& at) {
    return {go_on ? nullptr : &kStopped, at.begin};
  }

  Evaluator& evaluator_;
  const Task& task_;
  Node key_{};
  std::vector<Level> levels_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_EVALUATOR_H_
