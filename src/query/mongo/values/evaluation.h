// Evaluation: all the state with which one thread evaluates compiled queries.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_EVALUATION_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_EVALUATION_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/values/composer.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/random.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {

class Reduction;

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

  // Returns the order key of a loaded value, which lasts until the next call.
  std::string_view key_of(const Node& value) {
    in_key.clear();
    append_key(is_missing(value) ? Node::of(Kind::kUndefined, "") : value,
               in_key);
    return in_key.bytes();
  }

  Fields* fields = nullptr;
  Composer composer{*this};
  // The values of the variables in scope, from the outermost.
  std::vector<Node> variables;

  // For the variable $$value of a $reduce, at the same place: what it stands
  // for.
  std::vector<Reduction*> reductions;
  // The threads of a pipeline share one, which only the shared stages use.
  std::shared_ptr<RandomDraws> draws = std::make_shared<RandomDraws>();
  // The last pattern that an expression has computed.
  std::optional<RegexPattern> computed_regex;
  RegexPattern::Scratch regex_scratch;
  OrderKey in_key;  // For key_of(), and a filter's $in.
  // The time zone that was last named.
  std::string zone_name = "UTC";
  Zone zone;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_EVALUATION_H_
