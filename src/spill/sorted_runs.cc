#include "src/spill/sorted_runs.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/load.h"
#include "src/write/write_all.h"

namespace docpeek::internal {
namespace {

constexpr size_t kSpillBlock = size_t{64} << 10;
// A row is stored as the sizes of its key and its payload, and then the two.
constexpr size_t kRowHeader = 2 * sizeof(uint64_t);

std::string temporary_directory(const std::string& chosen) {
  if (!chosen.empty()) return chosen;
  const char* const named = std::getenv("TMPDIR");
  return named != nullptr && *named != '\0' ? named : "/tmp";
}

}  // namespace

// Reads the rows of one run.
class SortedRuns::RunReader {
 public:
  RunReader(int descriptor, RunExtent run)
      : descriptor_(descriptor), unread_(run) {}

  const Row& row() const { return row_; }
  bool has_failed() const { return has_failed_; }

  // Returns false after the last row, or an error.
  bool next() {
    if (used_ == buffer_.size() && unread_.begin == unread_.end) return false;
    if (!fill(kRowHeader)) return false;
    const auto key_size = static_cast<size_t>(load<uint64_t>(&buffer_[used_]));
    const auto size =
        key_size +
        static_cast<size_t>(load<uint64_t>(&buffer_[used_ + sizeof(uint64_t)]));
    if (!fill(kRowHeader + size)) return false;
    const auto bytes =
        std::string_view(buffer_).substr(used_ + kRowHeader, size);
    row_ = {bytes.substr(0, key_size), bytes.substr(key_size)};
    used_ += kRowHeader + size;
    return true;
  }

 private:
  // Reads until the buffer has `wanted` unused bytes. Returns false if it
  // cannot.
  bool fill(size_t wanted) {
    if (buffer_.size() - used_ >= wanted) return true;
    buffer_.erase(0, std::exchange(used_, 0));
    size_t filled = buffer_.size();
    buffer_.resize(static_cast<size_t>(
        std::min<uint64_t>(std::max(wanted, kSpillBlock),
                           filled + (unread_.end - unread_.begin))));
    while (filled < buffer_.size()) {
      const ssize_t got =
          pread(descriptor_, &buffer_[filled], buffer_.size() - filled,
                static_cast<off_t>(unread_.begin));
      if (got < 0 && errno == EINTR) continue;
      if (got <= 0) break;
      filled += static_cast<size_t>(got);
      unread_.begin += static_cast<uint64_t>(got);
    }
    has_failed_ = filled < std::max(wanted, buffer_.size());
    return !has_failed_;
  }

  int descriptor_;
  RunExtent unread_;
  std::string buffer_;
  size_t used_ = 0;
  Row row_;
  bool has_failed_ = false;
};

void SortedRuns::append(const Row& row) {
  for (const uint64_t size : {row.key.size(), row.payload.size()}) {
    buffer_.append(to_bytes(size).data(), sizeof(size));
  }
  buffer_.append(row.key).append(row.payload);
  largest_row_ = std::max(largest_row_, row.key.size() + row.payload.size());
  if (buffer_.size() >= kSpillBlock) write_buffer();
}

void SortedRuns::end_run() {
  write_buffer();
  runs_.push_back({std::exchange(run_begin_, written_), written_});
}

void SortedRuns::write_buffer() {
  if (status_.ok()) {
    const std::string directory = temporary_directory(directory_);
    const std::string name = "a temporary file in " + directory;
    if (!file_) {
      file_ = TemporaryFile::create(directory + "/docpeek-",
                                    TemporaryFile::Named::kNever);
    }
    status_ = file_ ? write_all(file_->descriptor(), buffer_, name)
                    : cannot_write(name);
  }
  written_ += buffer_.size();
  buffer_.clear();
}

size_t SortedRuns::memory_to_merge() const {
  return runs_.size() * (kSpillBlock + largest_row_);
}

absl::Status SortedRuns::merge(TakeRow take) {
  ABSL_ASSERT(buffer_.empty() && run_begin_ == written_);
  const size_t max_at_once =
      std::max<size_t>(2, memory_ / 2 / (kSpillBlock + largest_row_));
  while (runs_.size() > max_at_once && status_.ok()) {
    const std::vector<RunExtent> shorter = std::exchange(runs_, {});
    for (std::span<const RunExtent> rest = shorter; !rest.empty();) {
      const size_t count = std::min(max_at_once, rest.size());
      merge_runs(rest.first(count), [this](const Row& row) {
        append(row);
        return status_.ok();
      });
      end_run();
      rest = rest.subspan(count);
    }
  }
  merge_runs(runs_, take);
  return status_;
}

void SortedRuns::merge_runs(std::span<const RunExtent> runs, TakeRow take) {
  if (!status_.ok() || runs.empty()) return;
  std::vector<RunReader> readers;
  readers.reserve(runs.size());
  std::vector<RunReader*> heap;
  // Among equal keys, the reader of the earlier run comes first.
  const auto is_later = [](const RunReader* a, const RunReader* b) {
    const int order = a->row().key.compare(b->row().key);
    return order != 0 ? order > 0 : a > b;
  };
  const auto advance = [&](RunReader& reader) {
    if (reader.next()) {
      heap.push_back(&reader);
      std::ranges::push_heap(heap, is_later);
    } else if (reader.has_failed()) {
      status_ = absl::UnavailableError("cannot read a temporary file back");
    }
  };
  for (const RunExtent& run : runs) {
    advance(readers.emplace_back(file_->descriptor(), run));
  }
  while (!heap.empty() && status_.ok() && take(heap.front()->row())) {
    std::ranges::pop_heap(heap, is_later);
    RunReader& reader = *heap.back();
    heap.pop_back();
    advance(reader);
  }
}

}  // namespace docpeek::internal
