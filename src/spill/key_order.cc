#include "src/spill/key_order.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"

namespace docpeek::internal {
namespace {

// A word has the next seven bytes of a key, filled up with zeros. Its lowest
// byte says how many of those the key has, or is kKeyGoesOn.
constexpr size_t kKeyBytesPerWord = 7;
constexpr uint8_t kKeyGoesOn = kKeyBytesPerWord + 1;

constexpr std::ptrdiff_t kItemsAhead = 12;

uint64_t word_of(std::string_view rest) {
  std::array<char, sizeof(uint64_t)> bytes{};
  if (rest.size() < bytes.size()) rest.copy(bytes.data(), rest.size());
  const uint64_t word = byteswap(
      load<uint64_t>(rest.size() < bytes.size() ? bytes.data() : rest.data()));
  return word >> 8 << 8 | std::min<size_t>(rest.size(), kKeyGoesOn);
}

void sort_few_by_word(std::span<SortEntry> entries) {
  for (size_t i = 1; i < entries.size(); ++i) {
    const SortEntry entry = entries[i];
    size_t place = i;
    for (; place > 0 && entries[place - 1].word > entry.word; --place) {
      entries[place] = entries[place - 1];
    }
    entries[place] = entry;
  }
}

// Deals the entries out by the highest eight bits in which their words differ,
// and then sorts each pile. `spare` is at least as long as `entries`.
// NOLINTNEXTLINE(misc-no-recursion): once for each byte of a word at most.
void sort_by_word(std::span<SortEntry> entries, std::span<SortEntry> spare) {
  constexpr size_t kFew = 40;
  if (entries.size() <= kFew) {
    sort_few_by_word(entries);
    return;
  }
  uint64_t differing = 0;
  for (const SortEntry& entry : entries) {
    differing |= entry.word ^ entries[0].word;
  }
  if (differing == 0) return;
  const int shift = std::max(0, 56 - std::countl_zero(differing));
  const auto pile_of = [shift](const SortEntry& entry) {
    return static_cast<uint8_t>(entry.word >> shift);
  };
  std::array<size_t, 256> next{};
  for (const SortEntry& entry : entries) ++next[pile_of(entry)];
  for (size_t start = 0; size_t& place : next) {
    start += std::exchange(place, start);
  }
  for (const SortEntry& entry : entries) spare[next[pile_of(entry)]++] = entry;
  std::ranges::copy(spare.first(entries.size()), entries.begin());
  for (size_t start = 0; const size_t end : next) {
    if (end - start > 1) {
      sort_by_word(entries.subspan(start, end - start), spare);
    }
    start = end;
  }
}

}  // namespace

void sort_by_key(std::span<SortEntry> entries,
                 absl::FunctionRef<std::string_view(const void* item)> key_of) {
  // Entries that are in order as far as their keys' first `depth` bytes go, and
  // among which ties are still to be looked for.
  struct Stretch {
    std::span<SortEntry> entries;
    size_t depth;
  };
  std::vector<Stretch> stack;
  std::vector<SortEntry> spare(entries.size());
  const auto sort_tie = [&](std::span<SortEntry> tie, size_t depth) {
    for (size_t i = 0; i < tie.size(); ++i) {
      // Looking past the tie's end serves the next ties.
      if (const SortEntry* const entry = &tie[i];
          entries.data() + entries.size() - entry > kItemsAhead) {
        DOCPEEK_PREFETCH(entry[kItemsAhead].item);
      }
      tie[i].word = word_of(key_of(tie[i].item).substr(depth));
    }
    sort_by_word(tie, spare);
    stack.push_back({tie, depth + kKeyBytesPerWord});
  };
  if (!entries.empty()) sort_tie(entries, 0);
  while (!stack.empty()) {
    const auto [rest, depth] = stack.back();
    const uint64_t word = rest[0].word;
    size_t count = 1;
    while (count < rest.size() && rest[count].word == word) ++count;
    stack.back().entries = rest.subspan(count);
    if (count == rest.size()) stack.pop_back();
    if (count > 1 && static_cast<uint8_t>(word) == kKeyGoesOn) {
      sort_tie(rest.first(count), depth);
    }
  }
}

}  // namespace docpeek::internal
