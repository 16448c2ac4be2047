// Reads the children of stored and computed containers, within the budget.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_CHILDREN_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_CHILDREN_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/internal/wire/wire_format.h"
#include "src/query/mongo/filter/match.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

// Steps through an object's members or an array's elements. Damage and a spent
// budget end the steps, and are the context's error. After an error,
// `container` may be missing().
//
//   for (Children each(array, context); each.next();) use(each.load());
class Children {
 public:
  Children(const Node& container, Context& context);

  bool next();

  // A member's decoded key, which lasts as long as the context's values.
  std::string_view key() const { return key_; }
  // The value as it is stored, and as Context::load() gives it.
  const Node& stored() const { return value_; }
  Node load() const { return context_.load(value_); }

 private:
  template <WireFormat F>
  bool next_as();
  bool decode_key(const Node& key);

  Context& context_;
  Cursor cursor_;
  std::string_view key_;
  Node value_;
};

// Returns whether a child that `cursor` has read since `before` is sound and
// within the budget.
template <WireFormat F>
DOCPEEK_INLINE bool charge_for_child(const Cursor& cursor, const char* before,
                                     const Node& child, Context& context) {
  if (!child.ok()) {
    context.fail(child.error());
    return false;
  }
  // Charge for the bytes that were scanned: the key and, in a format that
  // stores no sizes of containers, the previous value.
  const char* const reached = F::kCounted ? cursor.in.pos() : child.start();
  return context.spend_bytes(
      is_packed(cursor.kind) ? 0 : static_cast<size_t>(reached - before));
}

// Returns whether `holds(F{}, element)` for some element of `array` as it is
// stored, where F is the array's format. It steps as Children does, but is for
// hot loops, into which it is inlined once for each format.
template <class Holds>
DOCPEEK_INLINE bool any_element(const Node& array, Context& context,
                                const Holds& holds) {
  return dispatch(array.format(), [&]<class F>(F) DOCPEEK_INLINE_LAMBDA {
    Cursor cursor = Navigator<F>::begin(array);
    for (Node element = null_value();;) {
      const char* const before = cursor.in.pos();
      if (!Navigator<F>::next_element(cursor, element) ||
          !charge_for_child<F>(cursor, before, element, context)) {
        return false;
      }
      if (holds(F{}, element)) return true;
    }
  });
}

// Returns the first member of `object` with this key as it is stored, or
// missing().
Node member_of(const Node& object, std::string_view key, Context& context);

// As member_of(), for an object of Kind::kObject and of the format F.
template <WireFormat F>
DOCPEEK_INLINE Node member_in(const Node& object, std::string_view key,
                              Context& context) {
  Cursor cursor = F::enter(object);
  uint64_t steps = 0;
  const Node found = scan_members<F>(
      cursor, object.start(), [&](const Node& stored) DOCPEEK_INLINE_LAMBDA {
        steps += StepMeter::steps_to_read(stored.size());
        return TextMatcher{key}(stored);
      });
  if (!found.ok() && !found.error().is_absent()) context.fail(found.error());
  if (F::kCounted) {
    steps += StepMeter::steps_to_read(
        static_cast<size_t>(cursor.in.pos() - object.begin));
  }
  return context.spend(steps) && found.ok() ? found.copy() : missing();
}

// Returns the number of an array's elements.
int64_t size_of(const Node& array, Context& context);

// Returns the loaded element at `index`, or missing(). A negative index counts
// from the end.
Node element_of(const Node& array, int64_t index, Context& context);
// Returns the loaded elements of an array.
std::vector<Node> elements_of(const Node& array, Context& context);
// Returns the loaded value at the end of `steps`, or missing(). A step leads
// into an array only if it is an index.
Node value_at(Node value, Steps steps, Context& context);
// Calls `use` for each loaded value at the end of `steps`, and there for each
// element in place of an array. A step that is no index leads into each object
// of an array. That is how a join's localField and `distinct` read a path.
void for_each_value_at(const Node& value, Steps steps, Context& context,
                       absl::FunctionRef<void(const Node&)> use);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_CHILDREN_H_
