#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "src/query/mongo/filter/match.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/values/children.h"

namespace docpeek::internal::mongo {
namespace {

// NOLINTBEGIN(misc-no-recursion): kMaxNesting and Nesting bound it.

// Applies a Reshaping to one document.
class Reshaper {
 public:
  Reshaper(bool keeps_others, Evaluation& run)
      : keeps_others_(keeps_others), run_(run) {}

  // Old fields keep their places, and new ones follow in the order of the
  // query. Where other fields are dropped, a computed field counts as new. Of
  // the other fields only those that are `needed` stay, unless that is null.
  Node of_object(const Shape& shape, const Node& object,
                 const KeyIndex* needed = nullptr) {
    const size_t start = run_.composer.begin();
    absl::InlinedVector<bool, 64> is_done(shape.children.size());
    size_t left = keeps_others_ ? SIZE_MAX : old_fields_in(shape);
    for (Children each(object, run_); left > 0 && each.next();) {
      const uint32_t index = shape.keys.find(each.key());
      if (index == KeyIndex::kAbsent) {
        if (keeps_others_ &&
            (needed == nullptr || needed->contains(each.key()))) {
          run_.composer.add(each.key(), each.stored());
        }
      } else if (stays_in_place(shape.children[index]) &&
                 !std::exchange(is_done[index], true)) {
        run_.composer.add(each.key(),
                          of_field(shape.children[index], each.stored()));
        --left;
      }
    }
    for (size_t i = 0; i < shape.children.size() && shape.makes_fields; ++i) {
      if (!is_done[i] && shape.children[i].makes_fields) {
        run_.composer.add(shape.keys[i],
                          of_field(shape.children[i], missing()));
      }
    }
    run_.spend(shape.children.size());
    return run_.composer.make_object(start);
  }

 private:
  bool stays_in_place(const Shape& field) const {
    return keeps_others_ || field.action == Shape::Action::kDescend ||
           (!field.makes_fields && field.action != Shape::Action::kExclude);
  }

  size_t old_fields_in(const Shape& shape) const {
    return static_cast<size_t>(std::ranges::count_if(
        shape.children,
        [this](const Shape& field) { return stays_in_place(field); }));
  }

  Node of_field(const Shape& field, const Node& stored) {
    switch (field.action) {
      case Shape::Action::kInclude:
        return stored;
      case Shape::Action::kExclude:
        return missing();
      case Shape::Action::kCompute:
        return evaluate(field.expression, run_);
      case Shape::Action::kSlice:
        return is_array(stored.kind()) ? slice_of(stored, field.slice, run_)
                                       : stored;
      case Shape::Action::kFirstMatch:
        return matching_element(field.element_match);
      case Shape::Action::kDescend:
        break;
    }
    return inside(field, stored);
  }

  Node matching_element(const Condition& condition) {
    const auto [stored, rest] = run_.fields->find(condition.path);
    const Node array =
        run_.load(rest.empty() ? stored : member_of(stored, rest[0].key, run_));
    const Node element = is_array(array.kind())
                             ? first_match(condition, array, run_)
                             : missing();
    if (is_missing(element)) return element;
    const size_t start = run_.composer.begin();
    run_.composer.add(element);
    return run_.composer.make_array(start);
  }

  // Applies the children of `shape` inside a value, and inside each element of
  // an array.
  Node inside(const Shape& shape, const Node& stored) {
    const Node value =
        stored.kind() == Kind::kObject ? run_.load(stored) : stored;
    if (is_object(value.kind())) return of_object(shape, value);
    if (is_array(value.kind())) {
      const Nesting nesting(run_);
      const size_t start = run_.composer.begin();
      for (Children each(value, run_); each.next();) {
        run_.composer.add(inside(shape, each.stored()));
      }
      return run_.composer.make_array(start);
    }
    if (shape.makes_fields) return of_object(shape, empty_object());
    return keeps_others_ ? stored : missing();
  }

  bool keeps_others_;
  Evaluation& run_;
};

// NOLINTEND(misc-no-recursion)

}  // namespace

Node reshape(const Reshaping& how, const KeyIndex* needed, Evaluation& run) {
  return Reshaper(how.keeps_others, run)
      .of_object(how.root, run.fields->document(), needed);
}

}  // namespace docpeek::internal::mongo
