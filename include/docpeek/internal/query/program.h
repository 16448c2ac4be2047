// What Query and Filter hold, and the two ways to run it.

#ifndef DOCPEEK_INTERNAL_QUERY_PROGRAM_H_
#define DOCPEEK_INTERNAL_QUERY_PROGRAM_H_

#include <memory>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/lookup/step_finder.h"
#include "docpeek/result.h"

namespace docpeek::internal::query {

struct Plan;

// A compiled query, and what one thread remembers while it runs it.
struct Program {
  std::shared_ptr<const Plan> plan;
  std::vector<StepFinder> layouts;
};

using MatchSink = absl::FunctionRef<bool(const Node&, std::string_view path)>;

Error select(Program& program, const Node& root, bool with_paths,
             MatchSink sink);
// F is a WireFormat, but the declaration must not say so: GCC 12 and Clang 19
// give a constrained template different symbols, and a program built with one
// would not link to a library built with the other.
template <class F>
Result<bool> test(Program& program, const Node& root);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_INTERNAL_QUERY_PROGRAM_H_
