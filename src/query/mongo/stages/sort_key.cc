#include "src/query/mongo/stages/sort_key.h"

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

DOCPEEK_INLINE void append_field(const SortField& field, const Node& value,
                                 OrderKey& key, Evaluation& run) {
  const size_t start = key.size();
  run.append_key(is_missing(value) ? null_value() : value.copy(), key);
  if (field.descends) key.invert_from(start);
}

// MongoDB's own limit.
constexpr size_t kMaxSortFields = 32;

}  // namespace

std::vector<SortField> parse_sort_fields(const Term& spec, Compiler& compiler) {
  if (!spec.is_object() || spec.children.empty() ||
      spec.children.size() > kMaxSortFields) {
    compiler.fail(spec,
                  "a sort is an object of 1 to 32 fields, such as {pop: -1}");
    return {};
  }
  std::vector<SortField> fields;
  for (const Term& member : spec.children) {
    if (member.member("$meta") != nullptr) {
      compiler.fail_at_key(member, "a sort by $meta is not supported");
    }
    if (spec.member(member.key) != &member) {
      compiler.fail_at_key(member, member.key + " is given twice");
    }
    const int64_t direction = coerced_int64(member.value).value_or(0);
    compiler.expect(direction == 1 || direction == -1, member,
                    "1 to ascend, or -1 to descend");
    fields.push_back(
        {compiler.strict_path(member.key, member.key_offset), direction < 0});
    compiler.note_read(fields.back().path);
  }
  compiler.note_comparison_of_text();
  return fields;
}

std::string_view SortKeyMaker::key_of_document(Evaluation& run) {
  best_.clear();
  for (const SortField& field : fields_) {
    const Reach reach = run.fields->find(field.path);
    if (!reach.rest.empty() || is_array(reach.value.kind())) {
      return key_through_arrays(run);
    }
    append_field(field, run.load(reach.value), best_, run);
  }
  return best_.bytes();
}

std::string_view SortKeyMaker::key_by_expressions(Evaluation& run) {
  stack_.clear();
  best_.clear();
  for (const SortField& field : fields_) {
    const Reach reach = run.fields->find(field.path);
    stack_.push_back(
        {follow_path(run.load_reached(field.path, reach), reach.rest, run),
         {},
         false});
  }
  expand(0, run);
  return best_.bytes();
}

std::string_view SortKeyMaker::key_through_arrays(Evaluation& run) {
  stack_.clear();
  best_.clear();
  for (const SortField& field : fields_) {
    const Reach reach = run.fields->find(field.path);
    stack_.push_back({run.load_reached(field.path, reach), reach.rest, false});
  }
  expand(0, run);
  return best_.bytes();
}

// NOLINTBEGIN(misc-no-recursion): Nesting bounds it.

// Follows each field from stack_[first] on to its end or to an array, and then
// tries each element of that array.
void SortKeyMaker::expand(size_t first, Evaluation& run) {
  Node array = missing();
  for (auto& [value, rest, is_final] : std::span(stack_).subspan(first)) {
    if (is_final) continue;
    for (; !rest.empty() && !is_array(value.kind()); rest = rest.subspan(1)) {
      value = is_object(value.kind())
                  ? run.load(member_of(value, rest[0].key, run))
                  : missing();
    }
    is_final = !is_array(value.kind());
    if (is_final) continue;
    if (!is_missing(array) && array.start() != value.start()) {
      run.refuse("cannot sort by two fields that lie in different arrays");
    }
    array = value;
  }
  if (is_missing(array)) {
    keep_least_key(std::span(stack_).subspan(first), run);
    return;
  }
  const Nesting nesting(run);
  bool is_empty = true;
  for (Children each(array, run); each.next(); is_empty = false) {
    expand_element(first, array, each.load(), run);
  }
  if (is_empty && run.ok()) {
    expand_element(first, array, Node::of(Kind::kUndefined, ""), run);
  }
}

void SortKeyMaker::expand_element(size_t first, const Node& array,
                                  const Node& element, Evaluation& run) {
  const size_t inner = stack_.size();
  for (size_t i = first; i < inner; ++i) {
    Progress field = stack_[i];
    if (!field.is_final) take_step(field, array, element, run);
    stack_.push_back(field);
  }
  expand(inner, run);
  stack_.erase(stack_.begin() + static_cast<std::ptrdiff_t>(inner),
               stack_.end());
}

// NOLINTEND(misc-no-recursion)

// Moves a field that has come to `array` on to `element`, or to the element
// that its path names by index.
void SortKeyMaker::take_step(Progress& field, const Node& array,
                             const Node& element, Evaluation& run) {
  if (field.rest.empty()) {
    field = {element, {}, true};
    return;
  }
  const Path::Step& step = field.rest[0];
  const Node indexed =
      step.index && *step.index <= INT32_MAX
          ? element_of(array, static_cast<int64_t>(*step.index), run)
          : missing();
  if (is_missing(indexed)) {
    field.value = is_object(element.kind()) ? element : missing();
    return;
  }
  if (is_object(element.kind()) &&
      !is_missing(member_of(element, step.key, run))) {
    run.refuse("a number in the path to sort by is both an index and a key");
  }
  // An array at the end of the path stays whole, unless it is empty.
  const bool is_final = field.rest.size() == 1 && (!is_array(indexed.kind()) ||
                                                   size_of(indexed, run) > 0);
  field = {indexed, field.rest.subspan(1), is_final};
}

void SortKeyMaker::keep_least_key(std::span<const Progress> values,
                                  Evaluation& run) {
  candidate_.clear();
  for (size_t i = 0; i < values.size(); ++i) {
    append_field(fields_[i], values[i].value, candidate_, run);
  }
  if (best_.size() == 0 || candidate_.bytes() < best_.bytes()) {
    std::swap(best_, candidate_);
  }
}

}  // namespace docpeek::internal::mongo
