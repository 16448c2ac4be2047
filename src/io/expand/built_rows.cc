#include "src/io/expand/built_rows.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {
namespace {

// These stand in a view. The whole error is in its status.
constexpr Cause kDamagedRow{ErrorCode::kMalformed, "the record is damaged"};
constexpr Cause kOversizeRow{ErrorCode::kTooLarge,
                             "the record is past a limit"};

}  // namespace

void BuiltRows::add_error(size_t index, const Error& error,
                          absl::Status described) {
  truncate(size());
  failures_[size()] = {
      failed_record(
          error.code == ErrorCode::kTooLarge ? kOversizeRow : kDamagedRow,
          error.offset),
      std::move(described)};
  add(Format(), index, 0);
}

void BuiltRows::truncate(size_t size) {
  ABSL_ASSERT(size <= entries_.size());
  entries_.resize(size);
  bytes_.resize(entries_.empty() ? 0 : entries_.back().end);
  failures_.erase(failures_.lower_bound(size), failures_.end());
}

absl::Status BuiltRows::describe(size_t i, const Error& error) const {
  const auto failed = failures_.find(first_ + i);
  if (failed != failures_.end()) return failed->second.status;
  const Entry& entry = entries_[first_ + i];
  return describe_(views[i], entry.index, entry.row, error);
}

absl::Status BuiltRows::flush(const Rows& input, UseRows use,
                              bool more_follow) {
  constexpr size_t kMaxKeptBytes = size_t{16} << 20;
  absl::Status status;
  size_t next = 0;
  size_t start = 0;
  do {
    first_ = next;
    views_.clear();
    origins_.clear();
    for (; next < entries_.size() && views_.size() < max_rows_; ++next) {
      const Entry& entry = entries_[next];
      views_.push_back(
          entry.end > start
              ? AnyView(entry.format, std::string_view(bytes_).substr(
                                          start, entry.end - start))
              : failures_.at(next).view);
      origins_.push_back({input.origin(entry.index).record, entry.row});
      start = entry.end;
    }
    views = views_;
    origins = origins_;
    has_more = more_follow || next < entries_.size();
    status = use(*this);
  } while (status.ok() && next < entries_.size());
  truncate(0);
  if (bytes_.capacity() > kMaxKeptBytes) std::string().swap(bytes_);
  return status;
}

}  // namespace docpeek::internal::io
