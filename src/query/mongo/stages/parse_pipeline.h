// Compiles a pipeline into the plans of its stages.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_PARSE_PIPELINE_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_PARSE_PIPELINE_H_

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "src/query/mongo/stages/stage.h"

namespace docpeek::internal::mongo {

using StagePlans = std::vector<std::shared_ptr<const StagePlan>>;

StagePlans parse_pipeline(Compiler& compiler);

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
