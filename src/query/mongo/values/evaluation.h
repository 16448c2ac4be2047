// Evaluation: all the state with which one thread evaluates compiled queries.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_EVALUATION_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_EVALUATION_H_

#include <cstddef>
#include <string>
#include <vector>

#include "src/query/mongo/values/composer.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {

// At most this many objects get a Layout in one filter or one lane.
inline constexpr size_t kMaxLayouts = 64;

struct Evaluation : Context {
  using Context::Context;

  // Makes `document` the one that `paths` are looked up in.
  DOCPEEK_INLINE void enter(Fields& paths, const Node& document) {
    fields = &paths;
    paths.set_document(document);
  }
  // Returns false if `paths` need the row to be built.
  DOCPEEK_INLINE bool enter(Fields& paths, const UnwoundRow& row) {
    fields = &paths;
    return paths.set_row(row);
  }

  // Loads the value that `path` has reached. The document itself is no wrapper.
  DOCPEEK_INLINE Node load_reached(const FieldPath& path, const Reach& reach) {
    return reach.rest.size() == path.steps.size() ? reach.value
                                                  : load(reach.value);
  }

  Fields* fields = nullptr;
  Composer composer{*this};
  // The values of the variables in scope, from the outermost.
  std::vector<Node> variables;

  RegexPattern::Scratch regex_scratch;
  OrderKey in_key;  // The value that is looked for in a $in.
  // The time zone that was last named.
  std::string zone_name = "UTC";
  Zone zone;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_EVALUATION_H_
