#include "docpeek/pattern.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "docpeek/internal/lookup/follow.h"
#include "src/core/lookup/pattern_steps.h"

namespace docpeek {
namespace internal {

std::optional<uint64_t> index_in(const Path::Step& step, uint64_t size) {
  if (!is_pattern_step(step)) return step.index;
  const std::optional<Integer> from_end = Integer::parse(step.key);
  if (!from_end || from_end->magnitude > size) return std::nullopt;
  return size - absl::Uint128Low64(from_end->magnitude);
}

AnyView child_at(const AnyView& parent, const Path::Step& step) {
  const Node& node = NodeAccess::node(parent);
  if (!is_pattern_step(step) || !parent.is_array()) {
    return NodeAccess::wrap<AnyView>(follow(node, {&step, 1}));
  }
  // Damage that hides the size lies before any index that large.
  const Result<size_t> size = parent.size();
  return parent[size ? index_in(step, *size).value_or(*size) : UINT64_MAX];
}

namespace {

// Clears `continues` once `use` has returned false.
// NOLINTNEXTLINE(misc-no-recursion): once for each [*], of which there are few.
Error visit_matches(AnyView value, std::span<const Path::Step> steps,
                    absl::FunctionRef<bool(AnyView)> use, bool& continues) {
  for (; !steps.empty() && !is_each_element(steps[0]);
       steps = steps.subspan(1)) {
    value = child_at(value, steps[0]);
  }
  if (!value.ok()) return value.error().is_absent() ? Error() : value.error();
  if (steps.empty()) {
    continues = use(value);
    return {};
  }
  if (!value.is_array()) return {};
  for (const AnyView element : value.elements()) {
    const Error error =
        visit_matches(element, steps.subspan(1), use, continues);
    if (!error.ok() || !continues) return error;
  }
  return {};
}

}  // namespace
}  // namespace internal

bool is_pattern(const Path& path) {
  return std::ranges::any_of(path.steps(), internal::is_pattern_step);
}

Result<void> for_each_at(const AnyView& root, const Path& path,
                         absl::FunctionRef<bool(AnyView)> use) {
  bool continues = true;
  return internal::visit_matches(root, path.steps(), use, continues);
}

}  // namespace docpeek
