#include "src/query/mongo/filter/match.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/filter/json_schema.h"
#include "src/query/mongo/filter/test_value.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

// NOLINTBEGIN(misc-no-recursion): kMaxNesting and Nesting bound it.
namespace {

bool holds_in(const Condition& condition, const Node* subject, Evaluation& run);

// Whether `test` is a $elemMatch that the element satisfies.
bool is_sought_element(const Condition& test, const Node& element,
                       Evaluation& run) {
  const auto* const match = std::get_if<ElementTest>(&test.test);
  return match != nullptr &&
         (!match->is_about_fields || is_container(element.kind())) &&
         holds_in(test.parts[0], &element, run);
}

// Follows one test's path, which forks at each array.
class PathMatcher {
 public:
  // With `other_test`, the condition gives only the path.
  PathMatcher(const Condition& condition, Evaluation& run,
              const ValueTest* other_test = nullptr)
      : condition_(condition),
        comparison_(std::get_if<CompareTest>(&condition.test)),
        other_test_(other_test),
        run_(run) {}

  // Follows `rest` from a loaded value.
  bool from(Node value, Steps rest) const {
    for (; !rest.empty() && !is_array(value.kind()); rest = rest.subspan(1)) {
      value = is_object(value.kind())
                  ? run_.load(member_of(value, rest[0].key, run_))
                  : missing();
    }
    if (!rest.empty()) return through_array(value, rest);
    return (is_array(value.kind()) && looks_into_arrays() &&
            test_elements(value)) ||
           test(value);
  }

  bool test(const Node& value) const {
    if (bool holds = false; decide_quickly(value, holds)) return holds;
    if (other_test_ != nullptr) return (*other_test_)(value);
    if (!std::holds_alternative<ElementTest>(condition_.test)) {
      return passes(condition_, value, run_);
    }
    return is_array(value.kind()) &&
           !is_missing(first_match(condition_, value, run_));
  }

  // Returns the index of the element by which from() holds, in the first array
  // on the way.
  std::optional<int64_t> position_from(Node value, Steps rest) const {
    for (; !rest.empty() && is_object(value.kind()); rest = rest.subspan(1)) {
      value = run_.load(member_of(value, rest[0].key, run_));
    }
    if (!is_array(value.kind())) return std::nullopt;
    int64_t position = 0;
    for (Children each(value, run_); each.next(); ++position) {
      const Node element = each.load();
      if (!rest.empty() ? is_object(element.kind()) && from(element, rest)
          : looks_into_arrays()
              ? test(element)
              : is_sought_element(condition_, element, run_)) {
        return position;
      }
    }
    return std::nullopt;
  }

 private:
  DOCPEEK_INLINE bool decide_quickly(const Node& stored, bool& holds) const {
    return comparison_ != nullptr && comparison_->quick.decide(stored, holds);
  }

  // What a fast loop leaves to a call, so that the loop stays small.
  using Plainly = absl::FunctionRef<bool(const Node& stored, Steps rest)>;

  bool test_elements(const Node& array) const {
    const auto test_stored = [this](const Node& stored, Steps /*rest*/) {
      return test(run_.load(stored));
    };
    return any_element(array, run_,
                       [this, plainly = Plainly(test_stored)](
                           auto, const Node& element) DOCPEEK_INLINE_LAMBDA {
                         bool holds = false;
                         return decide_quickly(element, holds)
                                    ? holds
                                    : plainly(element.copy(), {});
                       });
  }

  // The step applies to each object in the array, and to the array itself if it
  // is an index.
  bool through_array(const Node& array, Steps rest) const {
    const Nesting nesting(run_);
    // A key with a $ might be found inside a wrapper, which has no fields.
    if (!rest[0].index && !rest[0].key.starts_with('$')) {
      return through_objects(array, rest);
    }
    uint64_t position = 0;
    for (Children each(array, run_); each.next(); ++position) {
      const Node element = each.load();
      if (is_object(element.kind()) && from(element, rest)) return true;
      if (rest[0].index == position && at_index(element, rest.subspan(1))) {
        return true;
      }
    }
    return false;
  }

  // The fast path of through_array(), for a step that is a plain key.
  bool through_objects(const Node& array, Steps rest) const {
    const auto from_stored = [&](const Node& stored, Steps left) {
      const Node value = run_.load(stored);
      const bool is_element = left.size() == rest.size();
      return (!is_element || is_object(value.kind())) && from(value, left);
    };
    const Plainly plainly = from_stored;
    const std::string_view key = rest[0].key;
    return any_element(
        array, run_,
        [&]<class F>(F, const Node& element) DOCPEEK_INLINE_LAMBDA {
          if (element.kind() == Kind::kObject) [[likely]] {
            const Node member = member_in<F>(element, key, run_);
            if (bool holds = false;
                rest.size() == 1 && decide_quickly(member, holds)) {
              return holds;
            }
            if (member.ok()) return plainly(member.copy(), rest.subspan(1));
          }
          return plainly(element.copy(), rest);
        });
  }

  bool looks_into_arrays() const {
    return !std::holds_alternative<SizeTest>(condition_.test) &&
           !std::holds_alternative<ElementTest>(condition_.test);
  }

  bool at_index(const Node& element, Steps rest) const {
    if (rest.empty()) return test(element);
    return is_container(element.kind()) && from(element, rest);
  }

  const Condition& condition_;
  const CompareTest* comparison_;  // Null for any other test.
  const ValueTest* other_test_;
  Evaluation& run_;
};

// Tests a path that starts at an element. One that is an array counts as an
// object with the keys "0", "1" and so on.
bool holds_in_element(const Condition& condition, const Node& element,
                      Evaluation& run) {
  const PathMatcher matcher(condition, run);
  const Steps steps = condition.path.steps;
  if (steps.empty()) return matcher.test(element);
  if (!is_array(element.kind())) return matcher.from(element, steps);
  const uint64_t index =
      std::min<uint64_t>(steps[0].index.value_or(INT64_MAX), INT64_MAX);
  return matcher.from(element_of(element, static_cast<int64_t>(index), run),
                      steps.subspan(1));
}

DOCPEEK_INLINE bool holds_in_document(const Condition& condition,
                                      Evaluation& run) {
  const auto [stored, rest] = run.fields->find(condition.path);
  const auto* const comparison = std::get_if<CompareTest>(&condition.test);
  if (bool holds = false; comparison != nullptr && rest.empty() &&
                          comparison->quick.decide(stored, holds)) {
    return holds;
  }
  return holds_from(condition, stored, rest, run);
}

// Returns whether some part has the answer `wanted`.
bool any_part_is(bool wanted, const Condition& condition, const Node* subject,
                 Evaluation& run) {
  for (const Condition& part : condition.parts) {
    if (!run.spend(1)) break;
    const bool answer = subject == nullptr && part.op == Condition::Op::kTest
                            ? holds_in_document(part, run)
                            : holds_in(part, subject, run);
    if (answer == wanted) return true;
  }
  return false;
}

// `subject` is an element of an array, or null for the document.
bool holds_in(const Condition& condition, const Node* subject,
              Evaluation& run) {
  switch (condition.op) {
    case Condition::Op::kAnd:
      return !any_part_is(false, condition, subject, run);
    case Condition::Op::kOr:
      return any_part_is(true, condition, subject, run);
    case Condition::Op::kNor:
      return !any_part_is(true, condition, subject, run);
    case Condition::Op::kExpression:
      return is_truthy(evaluate(*condition.expression, run));
    case Condition::Op::kSchema:
      return conforms(run.fields->document(), *condition.schema, run);
    case Condition::Op::kTest:
      break;
  }
  return subject == nullptr ? holds_in_document(condition, run)
                            : holds_in_element(condition, *subject, run);
}

}  // namespace

bool holds(const Condition& condition, Evaluation& run) {
  return holds_in(condition, nullptr, run);
}

bool holds_from(const Condition& condition, const Node& stored, Steps rest,
                Evaluation& run) {
  const Arena::Mark mark = run.arena().mark();
  const bool answer =
      PathMatcher(condition, run)
          .from(run.load_reached(condition.path, {stored, rest}), rest);
  run.arena().rewind(mark);
  return answer;
}

Node first_match(const Condition& element_match, const Node& array,
                 Evaluation& run) {
  ABSL_ASSERT(is_array(array.kind()) && element_match.parts.size() == 1);
  for (Children each(array, run); each.next();) {
    if (is_sought_element(element_match, each.load(), run)) {
      return each.stored();
    }
  }
  return missing();
}

bool any_value_at(const Condition& path, Evaluation& run, ValueTest test) {
  const Reach reach = run.fields->find(path.path);
  return PathMatcher(path, run, &test)
      .from(run.load_reached(path.path, reach), reach.rest);
}

std::optional<int64_t> position_in_array(const Condition& test,
                                         Evaluation& run) {
  const Reach reach = run.fields->find(test.path);
  return PathMatcher(test, run).position_from(
      run.load_reached(test.path, reach), reach.rest);
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::mongo
