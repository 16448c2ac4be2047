#include "src/patch/alignment.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "absl/hash/hash.h"
#include "src/core/value/stored_items.h"

namespace docpeek::internal {
namespace {

// The search of Myers, "An O(ND) Difference Algorithm". A path with `edits`
// edits, of which `removals` are removals and the others insertions, ends at a
// known difference between its places in the two lists. So it is enough to keep
// how far in `before` the best such path gets.
class EditSearch {
 public:
  EditSearch(std::span<const size_t> before, std::span<const size_t> after)
      : before_(before), after_(after) {}

  // Returns the runs from last to first, or none if it has given up.
  std::vector<CommonRun> run() {
    constexpr size_t kMaxEdits = 1024;
    constexpr size_t kStepsPerElement = 256;
    const size_t budget = kStepsPerElement * (before_.size() + after_.size());
    size_t steps = 0;
    for (size_t edits = 0; edits <= kMaxEdits; ++edits) {
      reach_.emplace_back(edits + 1);
      for (size_t removals = 0; removals <= edits; ++removals) {
        size_t x = start(edits, removals);
        size_t y = x + edits - 2 * removals;
        for (;
             x < before_.size() && y < after_.size() && before_[x] == after_[y];
             ++x, ++y) {
          ++steps;
        }
        reach_[edits][removals] = x;
        if (x >= before_.size() && y >= after_.size()) {
          return trace(edits, removals);
        }
        if (++steps > budget) return {};
      }
    }
    return {};
  }

 private:
  bool ends_in_removal(size_t edits, size_t removals) const {
    return removals == edits ||
           (removals > 0 &&
            reach_[edits - 1][removals - 1] >= reach_[edits - 1][removals]);
  }

  // Where in `before` the best path is just after its last edit.
  size_t start(size_t edits, size_t removals) const {
    if (edits == 0) return 0;
    return ends_in_removal(edits, removals)
               ? reach_[edits - 1][removals - 1] + 1
               : reach_[edits - 1][removals];
  }

  std::vector<CommonRun> trace(size_t edits, size_t removals) const {
    std::vector<CommonRun> runs;
    for (;; --edits) {
      const size_t x = start(edits, removals);
      if (const size_t size = reach_[edits][removals] - x; size > 0) {
        runs.push_back({x, x + edits - 2 * removals, size});
      }
      if (edits == 0) return runs;
      if (ends_in_removal(edits, removals)) --removals;
    }
  }

  std::span<const size_t> before_;
  std::span<const size_t> after_;
  std::vector<std::vector<size_t>> reach_;  // By edits, and then by removals.
};

}  // namespace

size_t fingerprint(const AnyView& value) {
  struct Open {
    bool is_ordered;
    size_t own;
    size_t children = 0;
  };
  std::vector<Open> open = {{true, 0}};
  std::string identity;
  StoredItems item(NodeAccess::node(value));
  do {
    size_t hash = 0;
    if (item.at_close()) {
      hash = absl::HashOf(open.back().own, open.back().children);
      open.pop_back();
    } else {
      identity.clear();
      append_identity(item, identity);
      hash = absl::HashOf(item.key(), identity);
      const Kind kind = item.value().kind();
      if (is_container(kind) || kind == Kind::kCodeWithScope) {
        open.push_back({is_array(kind), hash});
        continue;
      }
    }
    size_t& sum = open.back().children;
    sum = open.back().is_ordered ? absl::HashOf(sum, hash) : sum + hash;
  } while (item.next());
  return open[0].children;
}

std::vector<CommonRun> align(std::span<const size_t> before,
                             std::span<const size_t> after) {
  const size_t shorter = std::min(before.size(), after.size());
  size_t head = 0;
  while (head < shorter && before[head] == after[head]) ++head;
  size_t tail = 0;
  while (head + tail < shorter &&
         before[before.size() - 1 - tail] == after[after.size() - 1 - tail]) {
    ++tail;
  }
  std::vector<CommonRun> runs;
  if (head + tail < shorter) {
    runs = EditSearch(before.subspan(head, before.size() - head - tail),
                      after.subspan(head, after.size() - head - tail))
               .run();
  }
  for (CommonRun& run : runs) {
    run = {head + run.before, head + run.after, run.size};
  }
  runs.push_back({0, 0, head});
  std::ranges::reverse(runs);
  runs.push_back({before.size() - tail, after.size() - tail, tail});
  return runs;
}

}  // namespace docpeek::internal
