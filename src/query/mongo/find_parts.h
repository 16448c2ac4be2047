// Compiles the parts of a find and of `distinct`, for the classes of mongo.h.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FIND_PARTS_H_
#define DOCPEEK_SRC_QUERY_MONGO_FIND_PARTS_H_

#include <concepts>
#include <utility>

#include "docpeek/mongo.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"

namespace docpeek::internal::mongo {

// Compiles a Projection or a Sort. An empty object asks for nothing.
template <class Part>
Part parse_part(const Term& spec, Compiler& compiler) {
  Part part;
  if (!compiler.ok() || (spec.is_object() && spec.children.empty())) {
    return part;
  }
  if constexpr (std::same_as<Part, docpeek::mongo::Sort>) {
    if (const Term* const natural = spec.member("$natural")) {
      compiler.fail_at_key(*natural, "a sort by $natural is not supported");
    }
    Access::stage_of(part) =
        complete_plan(plan_sort(spec, compiler), "the sort", compiler);
  } else {
    Reshaping how = parse_find_projection(spec, compiler);
    if (how.positional) compiler.note_read_of_whole_document();
    Access::stage_of(part) =
        complete_plan(how.positional ? plan_positional(std::move(how))
                                     : plan_reshape(std::move(how)),
                      "the projection", compiler);
  }
  return part;
}

// Appends the stages that give {_id: VALUE} for each distinct value of a field.
inline void append_distinct(const Term& field, Compiler& compiler,
                            StagePlans& stages) {
  stages.push_back(
      complete_plan(plan_values_at(field, compiler), "distinct", compiler));
  const Term group = field.container(
      "$group", Kind::kObject, {compiler.text_term("_id", "$_id", field)});
  stages.push_back(
      complete_plan(plan_group(group, compiler), "distinct", compiler));
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FIND_PARTS_H_
