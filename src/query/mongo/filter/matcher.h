// Matcher: one thread's state for a filter, behind mongo::Filter and $match.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCHER_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCHER_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "docpeek/internal/lookup/step_finder.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

// Tests documents against a filter. A filter that is one comparison looks its
// path up as a Finder does, and needs the Evaluation only for unusual values.
class DocumentTester {
 public:
  DocumentTester(std::shared_ptr<const FilterPlan> plan, size_t& layouts);

  const std::shared_ptr<const FilterPlan>& plan() const { return plan_; }

  // Tests an object. `is_new_record` says that run.begin() has not been called
  // for it. It is then called only if `run` is needed, which spares the fast
  // path.
  Verdict test(const Node& document, Evaluation& run, bool is_new_record);
  // Returns nullopt if the filter needs the row to be built.
  std::optional<Verdict> test(const UnwoundRow& row, Evaluation& run);

 private:
  template <WireFormat F>
  Verdict compare(const Node& document, Evaluation& run, bool is_new_record);
  Verdict finish_comparison(const Node& document, Node stored,
                            size_t steps_taken, Evaluation& run,
                            bool is_new_record);

  std::shared_ptr<const FilterPlan> plan_;
  // Set, with `steps_`, if the filter is one comparison. Otherwise, and for
  // unwound rows, `fields_` is.
  const CompareTest* comparison_ = nullptr;
  std::vector<StepFinder> steps_;
  std::optional<Fields> fields_;
};

class Matcher {
 public:
  Matcher(std::shared_ptr<const FilterPlan> plan,
          const docpeek::mongo::Options& options)
      : run_(options), tester_(std::move(plan), layouts_) {}

  const std::shared_ptr<const FilterPlan>& plan() const {
    return tester_.plan();
  }
  const docpeek::mongo::Options& options() const { return run_.options(); }
  // Why the last test failed.
  const Error& error() const { return run_.error(); }

  Verdict test(const Node& record) {
    if (!is_object(record.kind())) [[unlikely]] {
      return test_other(record);
    }
    return tester_.test(record, run_, /*is_new_record=*/true);
  }

 private:
  Verdict test_other(const Node& record);

  size_t layouts_ = kMaxLayouts;
  Evaluation run_;
  DocumentTester tester_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCHER_H_
