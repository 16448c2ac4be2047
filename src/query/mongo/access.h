// Lets this layer's own files reach inside its public classes.

#ifndef DOCPEEK_SRC_QUERY_MONGO_ACCESS_H_
#define DOCPEEK_SRC_QUERY_MONGO_ACCESS_H_

#include <memory>
#include <utility>

#include "docpeek/mongo.h"
#include "src/query/mongo/filter/matcher.h"
#include "src/query/mongo/stages/parse_pipeline.h"

namespace docpeek::internal::mongo {

struct Access {
  using Filter = docpeek::mongo::Filter;
  using Pipeline = docpeek::mongo::Pipeline;
  using Options = docpeek::mongo::Options;

  static Filter make_filter(std::shared_ptr<const FilterPlan> plan,
                            const Options& options) {
    return {std::move(plan), options};
  }
  static const std::shared_ptr<const FilterPlan>& plan_of(
      const Filter& filter) {
    return filter.matcher_->plan();
  }

  static Pipeline make_pipeline(StagePlans stages, const Options& options) {
    Pipeline pipeline;
    pipeline.stages_ = std::move(stages);
    pipeline.options_ = options;
    return pipeline;
  }
  static const StagePlans& stages_of(const Pipeline& pipeline) {
    return pipeline.stages_;
  }
  static const Options& options_of(const Pipeline& pipeline) {
    return pipeline.options_;
  }

  // The stage of a Projection or a Sort, which may be null.
  template <class Part>
  static auto& stage_of(Part& part) {
    return part.stage_;
  }
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_ACCESS_H_
