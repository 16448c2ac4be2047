// Shape: what a projection, $project, $addFields or $unset makes of a document.

#ifndef DOCPEEK_SRC_QUERY_MONGO_SHAPE_SHAPE_H_
#define DOCPEEK_SRC_QUERY_MONGO_SHAPE_SHAPE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/slice.h"

namespace docpeek::internal::mongo {

// What becomes of one field. The paths of a projection make a tree of these.
// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds a copy.
struct Shape {
  enum class Action : uint8_t {
    kDescend,  // Into `children`.
    kInclude,
    kExclude,
    kCompute,     // `expression`.
    kSlice,       // A find's $slice.
    kFirstMatch,  // A find's $elemMatch.
  };

  Action action = Action::kDescend;
  // The children in the order of the query, and their keys.
  std::vector<Shape> children = {};
  KeyIndex keys = {};
  // Whether this field or one inside it is computed, and so is there afterwards
  // even if it was not before.
  bool makes_fields = false;

  Expression expression = {};
  Slice slice = {};
  Condition element_match = {};  // With the path to its array.
};

struct Reshaping {
  Shape root;
  // Whether the fields that are not named stay.
  bool keeps_others = false;
  // The path that ends in the positional $, without that. It is included.
  std::optional<FieldPath> positional = std::nullopt;
};

// Each compiles the object or the names that its stage takes.
Reshaping parse_find_projection(const Term& spec, Compiler& compiler);
Reshaping parse_project(const Term& spec, Compiler& compiler);
Reshaping parse_add_fields(const Term& spec, Compiler& compiler);
Reshaping parse_unset(const Term& spec, Compiler& compiler);

// Returns the new form of the document that `run` has entered. It may lack
// the top-level fields that are not `needed`, unless that is null.
Node reshape(const Reshaping& how, const KeyIndex* needed, Evaluation& run);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_SHAPE_SHAPE_H_
