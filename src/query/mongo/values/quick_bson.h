// The Composer's fast path: writes a container whose children are BSON already.
// fuzz/mongo_twins.cc holds it equal to a Builder.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_QUICK_BSON_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_QUICK_BSON_H_

#include <optional>
#include <span>
#include <string_view>

#include "src/query/mongo/values/context.h"

namespace docpeek::internal::mongo {

// A member of an object to be, or with no key an element of an array.
struct Child {
  std::string_view key;
  Node value;
};

// Returns an object or an array in the context's arena, or missing() if there
// is no room for it. It gives up, with nullopt, on damage and on what is rare.
// No child may be missing or open-ended.
std::optional<Node> compose_quickly(Kind kind, std::span<const Child> children,
                                    Context& context);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_QUICK_BSON_H_
