// Whether two arrays or two objects are equal, without recursion.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_EQUALITY_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_EQUALITY_H_

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_map.h"
#include "src/query/jsonpath/compare.h"
#include "src/query/jsonpath/stepper.h"

namespace docpeek::internal::query {

// Tests two arrays or two objects for deep equality. Members may be in any
// order, and if a key comes twice, only its first value counts.
template <WireFormat F>
class Equality {
 public:
  Equality(Stepper<F>& stepper, BudgetMeter& meter)
      : stepper_(stepper), meter_(meter) {}

  bool test(const Node& a, const Node& b) {
    ABSL_ASSERT(is_container(a.kind()) && is_container(b.kind()));
    stepper_.prepare_to_descend(a);
    stepper_.prepare_to_descend(b);
    bool equal = compare(a, b);
    while (equal && !levels_.empty()) equal = step(levels_.back());
    return equal && meter_.ok();
  }

 private:
  struct Level {
    Child a;
    Child b;
    // In objects, the pairs of values with equal keys that are not yet
    // compared.
    std::vector<std::pair<Node, Node>> members;
  };
  using Members = absl::flat_hash_map<std::string, Node>;

  bool step(Level& level) {
    if (is_array(level.a.cursor.kind)) {
      const bool has_more = stepper_.next(level.a);
      if (has_more != stepper_.next(level.b)) return false;
      if (has_more) return compare(level.a.value, level.b.value);
    } else if (!level.members.empty()) {
      const auto [a, b] = level.members.back();
      level.members.pop_back();
      return compare(a, b);
    }
    levels_.pop_back();
    return meter_.ok();
  }

  // Compares two scalars at once. For two arrays or two objects, pushes a level
  // for step() to work through. Returns false if the two are known to differ.
  bool compare(Node a, Node b) {
    if (const std::optional<Outcomes> outcome = compare_scalars(a, b, meter_)) {
      return outcome == kEqual;
    }
    if (levels_.size() == kMaxDepth) return meter_.fail(a.error(kTooDeep));
    Level& level = levels_.emplace_back(
        Level{Stepper<F>::before_first(a), Stepper<F>::before_first(b), {}});
    if (is_array(a.kind())) return true;
    const Members first = gather(level.a);
    const Members second = gather(level.b);
    for (const auto& [key, value] : first) {
      const auto other = second.find(key);
      if (other == second.end()) return false;
      level.members.emplace_back(value, other->second);
    }
    // Compare the members in document order. Otherwise the hash table's order
    // would decide whether damage or a difference is met first.
    std::ranges::sort(level.members, std::greater(), [](const auto& pair) {
      return pair.first.origin.offset_of(pair.first.begin);
    });
    return first.size() == second.size();
  }

  Members gather(Child& child) {
    Members members;
    std::string scratch;
    while (stepper_.next(child) && meter_.spend(8 + child.key.size() / 8)) {
      const Result<std::string_view> key =
          NodeAccess::wrap<Key>(child.key).text(scratch);
      if (key.error().code == ErrorCode::kMalformed) meter_.fail(key.error());
      members.try_emplace(std::string(key.value_or(child.key.bytes())),
                          child.value);
    }
    return members;
  }

  Stepper<F>& stepper_;
  BudgetMeter& meter_;
  std::vector<Level> levels_;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_EQUALITY_H_
