// Reads the children of stored and computed containers, within the budget.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_CHILDREN_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_CHILDREN_H_

#include <cstdint>
#include <string_view>

#include "docpeek/internal/wire/wire_format.h"
#include "src/query/mongo/values/context.h"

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

// Returns the first member of `object` with this key as it is stored, or
// missing().
Node member_of(const Node& object, std::string_view key, Context& context);

// Returns the number of an array's elements.
int64_t size_of(const Node& array, Context& context);

// Returns the loaded element at `index`, or missing(). A negative index counts
// from the end.
Node element_of(const Node& array, int64_t index, Context& context);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_CHILDREN_H_
