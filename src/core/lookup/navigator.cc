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

template Node Navigator<Bson>::rare_member(Node, std::string_view);
template Node Navigator<Jsonb>::rare_member(Node, std::string_view);
template Node Navigator<Beve>::rare_member(Node, std::string_view);

}  // namespace docpeek::internal
