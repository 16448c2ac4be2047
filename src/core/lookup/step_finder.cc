#include "docpeek/internal/lookup/step_finder.h"

#include <utility>

#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/follow.h"
#include "docpeek/internal/wire/children.h"

namespace docpeek::internal {

StepFinder::StepFinder(Path::Step wanted)
    : wanted_(std::move(wanted)),
      layout_({&wanted_.key, wanted_.index_only ? 0U : 1U}) {}

Node StepFinder::scan_from(const Node& object, const char* at,
                           uint64_t left) const {
  if (wanted_.index_only) return follow(object, {&wanted_, 1});
  return dispatch(object.format(), [&]<class F>(F) {
    Cursor cursor = F::enter(object);
    cursor.kind = Kind::kObject;
    cursor.in.resume_at(at);
    cursor.left = left;
    return scan_members<F>(cursor, object.start(), TextMatcher{wanted_.key});
  });
}

}  // namespace docpeek::internal
