#include "src/arrow/column_data.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/base/load.h"
#include "src/arrow/exported.h"
#include "src/arrow/types.h"

namespace docpeek::internal::arrow {

namespace {

using docpeek::arrow::Column;
using docpeek::arrow::ColumnType;

// Returns a bit for each byte of 0 or 1. The result is too long to lie inside
// the string, so it is aligned and does not move with it.
std::string packed_bits(std::string flags) {
  constexpr size_t kPadding = 64;
  // The product has bit 0 of each byte in its top byte.
  constexpr uint64_t kGather = 0x0102040810204080;
  const size_t bytes = (flags.size() + 7) / 8;
  flags.resize(8 * bytes);
  std::string bits(bytes + kPadding, '\0');
  for (size_t i = 0; i < bytes; ++i) {
    bits[i] = static_cast<char>(load<uint64_t>(&flags[8 * i]) * kGather >> 56);
  }
  return bits;
}

struct ArrayContents : Exported<ArrowArray> {
  std::string validity;
  std::string bytes;
  std::vector<int32_t> ends;
  std::vector<const void*> buffers;
};

}  // namespace

ColumnData::ColumnData(const Column& column)
    : width_(traits_of(column.type).width), row_cost_(1 + width_) {
  switch (column.type) {
      // clang-format off
    case ColumnType::kNull:   storage_ = Storage::kNothing; break;
    case ColumnType::kBool:   storage_ = Storage::kFlags;   break;
    case ColumnType::kList:   storage_ = Storage::kList;    break;
    case ColumnType::kStruct: storage_ = Storage::kStruct;  break;
    // clang-format on
    default:
      storage_ = width_ > 0 ? Storage::kFixed : Storage::kBytes;
  }
  if (has_ends()) {
    ends_.push_back(0);
    row_cost_ += sizeof(int32_t);
  }
  for (const Column& child : column.children) {
    children_.emplace_back(child);
    if (storage_ == Storage::kStruct) row_cost_ += children_.back().row_cost_;
  }
}

void ColumnData::resize(size_t rows) {
  is_valid_.resize(rows);
  if (has_ends()) ends_.resize(rows + 1, ends_.back());
  bytes_.resize(storage_ == Storage::kBytes ? elements() : rows * width_);
}

void ColumnData::cut_to(size_t rows) {
  resize(std::min(rows, size()));
  for (ColumnData& child : children_) child.cut_to(rows_of_children());
}

void ColumnData::take_rows_of(ColumnData& later) {
  ABSL_ASSERT(storage_ == later.storage_ && width_ == later.width_ &&
              children_.size() == later.children_.size());
  if (later.size() == 0) return;
  for (size_t i = 0; i < children_.size(); ++i) {
    if (later.children_[i].size() == 0) continue;
    children_[i].pad_to(rows_of_children());
    children_[i].take_rows_of(later.children_[i]);
  }
  if (has_ends()) {
    const int32_t base = ends_.back();
    ends_.resize(ends_.size() + later.size());
    std::ranges::transform(std::span(later.ends_).subspan(1),
                           std::span(ends_).last(later.size()).begin(),
                           [base](int32_t end) { return base + end; });
  }
  is_valid_ += later.is_valid_;
  bytes_ += later.bytes_;
  later.resize(0);
}

void ColumnData::flatten() {
  for (ColumnData& child : std::exchange(children_, {})) {
    if (child.storage_ != Storage::kStruct || child.children_.empty()) {
      children_.push_back(std::move(child));
      continue;
    }
    // Where a struct is null, so are its fields.
    child.flatten();
    std::ranges::move(child.children_, std::back_inserter(children_));
  }
}

void ColumnData::export_to(ArrowArray& out) && {
  auto contents = std::make_unique<ArrayContents>();
  contents->make_children(children_.size());
  for (size_t i = 0; i < children_.size(); ++i) {
    children_[i].pad_to(rows_of_children());
    std::move(children_[i]).export_to(*contents->pointers[i]);
  }
  out = {};
  out.length = static_cast<int64_t>(size());
  out.null_count = std::ranges::count(is_valid_, '\0');
  if (out.null_count > 0) {
    contents->validity = packed_bits(std::move(is_valid_));
  }
  contents->ends = std::move(ends_);
  contents->bytes = storage_ == Storage::kFlags ? packed_bits(std::move(bytes_))
                                                : std::move(bytes_);
  // A short string would lie inside `contents`, and might not be aligned.
  contents->bytes.reserve(sizeof(std::string));

  std::vector<const void*>& buffers = contents->buffers;
  if (storage_ != Storage::kNothing) {
    buffers.push_back(out.null_count > 0 ? contents->validity.data() : nullptr);
  }
  if (has_ends()) buffers.push_back(contents->ends.data());
  if (width_ > 0 || storage_ == Storage::kBytes) {
    buffers.push_back(contents->bytes.data());
  }
  out.n_buffers = static_cast<int64_t>(buffers.size());
  out.buffers = buffers.data();
  transfer_ownership(std::move(contents), out);
}

}  // namespace docpeek::internal::arrow
