// Sorts many items by keys that lie scattered in memory.

#ifndef DOCPEEK_SRC_SPILL_KEY_ORDER_H_
#define DOCPEEK_SRC_SPILL_KEY_ORDER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "absl/functional/function_ref.h"

namespace docpeek::internal {

// An item, and a few bytes of its key, so that sorting seldom visits the item.
struct SortEntry {
  const void* item;
  uint64_t word = 0;
};

// How much memory sort_by_key() takes for each item, with its entry.
inline constexpr size_t kSortBytesPerItem = 2 * sizeof(SortEntry);

// Orders the entries by the bytes of their items' keys, and keeps the order of
// equal ones. It is a radix sort, so its time is linear in the keys' bytes.
// fuzz/sort_by_key.cc holds it equal to a sort by comparisons.
void sort_by_key(std::span<SortEntry> entries,
                 absl::FunctionRef<std::string_view(const void* item)> key_of);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_KEY_ORDER_H_
