// Program, the compiled form that Query and Filter hold, and the functions that
// run it: select() for a Query and test() for a Filter.

#ifndef DOCPEEK_INTERNAL_QUERY_PROGRAM_H_
#define DOCPEEK_INTERNAL_QUERY_PROGRAM_H_

#include <memory>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/lookup/step_finder.h"
#include "docpeek/result.h"

namespace docpeek::internal::query {

struct FilterAccess;
struct JsonPathPlan;

// A compiled query: the plan, which copies share, and the layouts that one
// thread remembers from run to run.
struct Program {
  std::shared_ptr<const JsonPathPlan> plan;
  std::vector<StepFinder> finders;
};

// Receives each match of a query, and returns false to end the run.
using MatchSink = absl::FunctionRef<bool(const Node&, std::string_view path)>;

// Runs a Query's program on `root`, and passes each match to `sink`. The path
// of a match is empty unless `with_paths` is set.
Error select(Program& program, const Node& root, bool with_paths,
             MatchSink sink);
// Returns whether `root` passes a Filter's program.
//
// F is a WireFormat, but the declaration must not say so: GCC 12 and Clang 19
// give a constrained template different symbols, and a program built with one
// would not link to a library built with the other.
template <class F>
Result<bool> test(Program& program, const Node& root);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_INTERNAL_QUERY_PROGRAM_H_
