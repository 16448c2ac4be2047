#include "docpeek/view.h"

#include <compare>

#include "src/core/value/item_stream.h"
#include "src/core/value/stored_items.h"

namespace docpeek {

Result<std::weak_ordering> try_compare(const AnyView& a, const AnyView& b) {
  const internal::Order outcome = internal::compare_values(
      internal::NodeAccess::node(a), internal::NodeAccess::node(b));
  if (!outcome.error.ok()) return outcome.error;
  return outcome.order;
}

bool equivalent(const AnyView& a, const AnyView& b) {
  if (a == b) return true;
  internal::StoredItems first(internal::NodeAccess::node(a));
  internal::StoredItems second(internal::NodeAccess::node(b));
  return internal::equivalent_streams(first, second);
}

}  // namespace docpeek
