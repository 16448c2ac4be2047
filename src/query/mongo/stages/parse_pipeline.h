// Compiles a pipeline into the plans of its stages.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_PARSE_PIPELINE_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_PARSE_PIPELINE_H_

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/stage.h"

namespace docpeek::internal::mongo {

// Compiles an array of stages, or one by itself.
StagePlans parse_pipeline(const Term& stages, Compiler& compiler);
// Compiles a pipeline inside the stage `outer`, which takes on its tables and
// all that it depends on, apart from the fields that it reads.
StagePlans parse_inner_pipeline(const Term& stages, Compiler& compiler,
                                StagePlan& outer);

// The name of each stage, for the fuzzers' grammar.
std::vector<std::string_view> stage_names();

// Completes a plan with its label and with what the compiler has noted for it.
std::shared_ptr<const StagePlan> complete_plan(StagePlan plan,
                                               std::string label,
                                               Compiler& compiler);

// Compiles a filter with what the compiler has noted for it.
std::shared_ptr<const FilterPlan> plan_filter(const Term& filter,
                                              Compiler& compiler);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_PARSE_PIPELINE_H_
