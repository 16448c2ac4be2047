#include "src/file_index/tree.h"

#include <algorithm>
#include <atomic>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/load.h"

namespace docpeek::internal::file_index {
namespace {

// clang-format off
constexpr Cause kBadChecksum = malformed("a page of the index file fails its checksum");
constexpr Cause kBadPage = malformed("a page of the index file does not fit its place");
constexpr Cause kLostRoot{ErrorCode::kTruncated, "the index file has lost its last pages"};
// clang-format on

// A page ends in its checksum, so a word can be loaded from any of its content.
uint64_t take_number(const char*& at, size_t width) {
  const auto word = load<uint64_t>(at);
  at += width;
  return word & (~uint64_t{0} >> (64 - 8 * width));
}

const char* entry_of(const TreePage& page, size_t slot) {
  ABSL_ASSERT(slot < page.count);
  return page.prefix + page.prefix_size + slot * page.stride;
}

RecordPlace place_of(const TreePage& page, size_t slot) {
  const char* at = entry_of(page, slot) + page.suffix_size;
  RecordPlace place;
  place.offset = take_number(at, page.widths[0]);
  place.size = take_number(at, page.widths[1]);
  place.number = take_number(at, page.widths[2]);
  return place;
}

std::strong_ordering compare_prefix(const TreePage& page,
                                    const StoredKey& key) {
  return std::memcmp(page.prefix, key.bytes.data(), page.prefix_size) <=> 0;
}

// Orders an entry and a key that has the page's prefix.
std::strong_ordering compare_suffix(const TreePage& page, size_t slot,
                                    const StoredKey& key) {
  const int order =
      std::memcmp(entry_of(page, slot), key.bytes.data() + page.prefix_size,
                  page.suffix_size);
  if (order != 0) return order <=> 0;
  return key.size > size_t{page.prefix_size} + page.suffix_size
             ? std::strong_ordering::less
             : std::strong_ordering::equal;
}

// Returns the first slot whose key is not below `key`, or the page's count.
size_t search_page(const TreePage& page, const StoredKey& key,
                   Tree::IsBelow is_below) {
  if (const auto order = compare_prefix(page, key); std::is_neq(order)) {
    return std::is_lt(order) ? page.count : 0;
  }
  size_t begin = 0;
  for (size_t end = page.count; begin < end;) {
    const size_t middle = begin + (end - begin) / 2;
    const std::strong_ordering order = compare_suffix(page, middle, key);
    if (std::is_lt(order) ||
        (std::is_eq(order) && key.is_cut && is_below(place_of(page, middle)))) {
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  return begin;
}

}  // namespace

RecordPlace place_at(const TreeCursor& cursor) {
  return place_of(cursor.page, cursor.slot);
}

std::strong_ordering compare_at(const TreeCursor& cursor,
                                const StoredKey& key) {
  const std::strong_ordering order = compare_prefix(cursor.page, key);
  return std::is_neq(order) ? order
                            : compare_suffix(cursor.page, cursor.slot, key);
}

Tree::Tree(std::string_view file)
    : file_(file),
      seed_(stored_checksum(file)),
      verified_(file.size() / kPageSize / 64 + 1) {
  ABSL_ASSERT(file.size() >= 2 * kPageSize);
}

Failure Tree::open_page(uint64_t number, TreePage& page) const {
  ABSL_ASSERT(number > 0 && number <= root());
  const auto offset = static_cast<size_t>(number * kPageSize);
  const std::string_view bytes = file_.substr(offset, kPageSize);
  std::atomic<uint64_t>& bits = verified_[static_cast<size_t>(number / 64)];
  const uint64_t bit = uint64_t{1} << number % 64;
  if ((bits.load(std::memory_order_relaxed) & bit) == 0) [[unlikely]] {
    if (checksum_of(bytes, seed_ + number) != stored_checksum(bytes)) {
      return {&kBadChecksum, offset};
    }
    bits.fetch_or(bit, std::memory_order_relaxed);
  }
  const auto byte = [bytes](size_t at) { return load<uint8_t>(&bytes[at]); };
  page = {
      .number = number,
      .prefix = &bytes[kPrefixAt],
      .count = load<uint16_t>(&bytes[kCountAt]),
      .level = byte(kLevelAt),
      .prefix_size = byte(kPrefixSizeAt),
      .suffix_size = byte(kSuffixSizeAt),
      .widths = {byte(kWidthsAt), byte(kWidthsAt + 1), byte(kWidthsAt + 2)}};
  page.stride = page.suffix_size;
  for (const size_t width : page.widths) {
    if (width == 0 || width > sizeof(uint64_t)) return {&kBadPage, offset};
    page.stride += width;
  }
  if (size_t{page.prefix_size} + page.suffix_size > kStoredKeySize ||
      size_t{kPrefixAt} + page.prefix_size + page.count * page.stride >
          kPageContentSize) {
    return {&kBadPage, offset};
  }
  if ((byte(kIsRootAt) != 0) == (number == root())) return {};
  if (number == root()) return {&kLostRoot, file_.size()};
  return {&kBadPage, offset};
}

// The level falls with each step, so no file can make this go round.
Failure Tree::seek(const StoredKey& key, IsBelow is_below,
                   TreeCursor& cursor) const {
  cursor = {};
  TreePage page;
  if (const Failure failure = open_page(root(), page)) return failure;
  while (true) {
    const size_t slot = search_page(page, key, is_below);
    const Failure misplaced{&kBadPage,
                            static_cast<size_t>(page.number * kPageSize)};
    // A parent has promised that the page's last key is not below this one.
    if (slot == page.count) {
      return page.number == root() ? Failure() : misplaced;
    }
    if (page.level == 0) {
      cursor = {page, slot};
      return {};
    }
    const uint64_t child = place_of(page, slot).number;
    const int level = page.level;
    if (child == 0 || child >= page.number) return misplaced;
    if (const Failure failure = open_page(child, page)) return failure;
    if (page.level != level - 1) return misplaced;
  }
}

// The leaves lie in the order of their keys, with inner pages between them.
Failure Tree::advance(TreeCursor& cursor) const {
  ABSL_ASSERT(!cursor.at_end());
  if (++cursor.slot < cursor.page.count) return {};
  TreePage page = cursor.page;
  cursor = {};
  while (page.number < root()) {
    if (const Failure failure = open_page(page.number + 1, page)) {
      return failure;
    }
    if (page.level == 0 && page.count > 0) {
      cursor.page = page;
      break;
    }
  }
  return {};
}

Failure Tree::check_root() const {
  TreePage page;
  return open_page(root(), page);
}

Failure Tree::check_all() const {
  TreePage page;
  for (uint64_t number = 1; number <= root(); ++number) {
    if (const Failure failure = open_page(number, page)) return failure;
  }
  return {};
}

}  // namespace docpeek::internal::file_index
