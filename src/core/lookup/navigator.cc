#include "docpeek/internal/lookup/navigator.h"

#include <optional>
#include <string_view>

#include "docpeek/internal/lookup/any_format.h"

namespace docpeek::internal {

template <class F>
Node Navigator<F>::rare_member(Node object, std::string_view key) {
  if (!is_object(object.kind())) {
    return object.fail(object.mismatch(kNotObject));
  }
  if (object.kind() == Kind::kIntegerKeyedObject) {
    const std::optional<Integer> number = Integer::parse(key);
    if (!number) return object.fail({&kNoSuchKey, object.start()});
    return child(object, *number);
  }
  Cursor cursor = F::enter(object);
  return scan_members<F>(cursor, object.start(), TextMatcher{key});
}

#define DOCPEEK_INSTANTIATE(F) \
  template Node Navigator<F>::rare_member(Node, std::string_view);
DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_INSTANTIATE)
#undef DOCPEEK_INSTANTIATE

}  // namespace docpeek::internal
