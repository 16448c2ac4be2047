#include "src/file_index/tree_writer.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"

namespace docpeek::internal::file_index {
namespace {

std::array<uint64_t, 3> numbers_of(const RecordPlace& place) {
  return {place.offset, place.size, place.number};
}

}  // namespace

// The keys are in order, so all share what the first and the last do.
TreeWriter::Shape TreeWriter::Shape::with(const Entry& first,
                                          const Entry& last) const {
  Shape shape = *this;
  shape.key_size = std::max(key_size, last.key.size);
  const char* const begin = first.key.bytes.data();
  shape.prefix_size = static_cast<size_t>(
      std::mismatch(begin, begin + shape.key_size, last.key.bytes.data())
          .first -
      begin);
  const std::array<uint64_t, 3> numbers = numbers_of(last.place);
  for (size_t i = 0; i < numbers.size(); ++i) {
    const auto bits = static_cast<size_t>(std::bit_width(numbers[i]));
    shape.widths[i] = std::max(widths[i], (bits + 7) / 8);
  }
  return shape;
}

size_t TreeWriter::Shape::page_size(size_t count) const {
  return kPrefixAt + prefix_size +
         count * (key_size - prefix_size + widths[0] + widths[1] + widths[2]);
}

TreeWriter::TreeWriter(std::string header_page, WritePages write)
    : seed_(stored_checksum(header_page)),
      unwritten_(std::move(header_page)),
      write_(write) {}

void TreeWriter::add(std::string_view key, const RecordPlace& place) {
  add_at(0, {StoredKey(key), place});
}

// A full page is closed, which adds an entry to the level above it.
void TreeWriter::add_at(size_t level, Entry entry) {
  for (;; ++level) {
    if (level == levels_.size()) levels_.emplace_back();
    OpenPage& page = levels_[level];
    const Shape shape =
        page.shape.with(page.entries.empty() ? entry : page.entries[0], entry);
    if (shape.page_size(page.entries.size() + 1) <= kPageContentSize) {
      page.shape = shape;
      page.entries.push_back(entry);
      return;
    }
    const Entry above = close_page(level, /*is_root=*/false);
    page.shape = Shape().with(entry, entry);
    page.entries.push_back(std::exchange(entry, above));
  }
}

// Writes and empties the level's page, and returns the entry that leads to it.
TreeWriter::Entry TreeWriter::close_page(size_t level, bool is_root) {
  auto& [entries, shape] = levels_[level];
  Entry last = entries.empty() ? Entry{StoredKey(""), {}} : entries.back();
  const size_t suffix_size = shape.key_size - shape.prefix_size;
  std::string page;
  page.reserve(kPageSize);
  append_number(level, 1, page);
  append_number(is_root ? 1 : 0, 1, page);
  append_number(entries.size(), 2, page);
  append_number(shape.prefix_size, 1, page);
  append_number(suffix_size, 1, page);
  for (const size_t width : shape.widths) append_number(width, 1, page);
  page.append(last.key.bytes.data(), shape.prefix_size);
  for (const Entry& entry : entries) {
    page.append(entry.key.bytes.data() + shape.prefix_size, suffix_size);
    const std::array<uint64_t, 3> numbers = numbers_of(entry.place);
    for (size_t i = 0; i < numbers.size(); ++i) {
      append_number(numbers[i], shape.widths[i], page);
    }
  }
  entries.clear();
  last.place.number = pages_++;
  seal_page(page, seed_ + last.place.number);
  unwritten_ += page;
  constexpr size_t kWrittenAtOnce = size_t{256} << 10;
  if (unwritten_.size() >= kWrittenAtOnce) flush();
  return last;
}

void TreeWriter::flush() {
  if (status_.ok()) status_ = write_(unwritten_);
  unwritten_.clear();
}

absl::Status TreeWriter::finish() {
  size_t level = 0;
  for (; level + 1 < levels_.size(); ++level) {
    add_at(level + 1, close_page(level, /*is_root=*/false));
  }
  close_page(level, /*is_root=*/true);
  flush();
  return status_;
}

}  // namespace docpeek::internal::file_index
