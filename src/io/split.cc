// Implements split() of docpeek/io.h, which cuts a file between records into
// ranges of about equal size.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/numeric/int128.h"
#include "absl/strings/str_cat.h"
#include "docpeek/io.h"
#include "src/io/sources/source.h"

namespace docpeek {
namespace internal::io {
namespace {

absl::StatusOr<std::vector<FileRange>> split_file(const std::string& path,
                                                  size_t parts,
                                                  const InputOptions& options) {
  if (parts == 0 || parts > kMaxParts) {
    return absl::FailedPreconditionError(
        absl::StrCat("expected 1 to ", kMaxParts, " parts"));
  }
  Signals signals;
  signals.should_stop = options.should_stop;
  const SourceOr source = open_source(path, options, signals);
  if (!source.ok()) {
    return absl::IsFailedPrecondition(source.status()) && !options.range
               ? unsuited(OptionId::kRange)
               : source.status();
  }
  if (!(*source)->is_plain_file()) {
    return unsuited(OptionId::kRange);
  }

  const FileRange whole =
      options.range.value_or(FileRange{0, signals.bytes_in_all});
  std::vector<FileRange> ranges = {whole};
  // Begins a new part at `offset`, a boundary between records, for each equal
  // share of the file that ends at or before it.
  const auto cut_at = [&](uint64_t offset) {
    while (ranges.size() < parts &&
           absl::uint128(offset - whole.begin) * parts >=
               absl::uint128(whole.end - whole.begin) * ranges.size()) {
      ranges.back().end = offset;
      ranges.push_back({offset, whole.end});
    }
  };
  for (BatchData batch;; batch.clear()) {
    if (absl::Status stop = signals.stop(); !stop.ok()) return stop;
    const absl::StatusOr<bool> has_batch = (*source)->next(batch);
    if (batch.watch && !batch.watch().ok()) return batch.watch();
    if (!has_batch.ok()) return has_batch.status();
    if (!*has_batch) break;
    if (batch.notice && options.on_notice) {
      batch.notice->message.insert(0, path + ": ");
      options.on_notice(*batch.notice);
    }
    for (const AnyView record : batch.records) cut_at(record.offset());
  }
  cut_at(whole.end);
  return ranges;
}

}  // namespace
}  // namespace internal::io

absl::StatusOr<std::vector<FileRange>> split(std::string_view path,
                                             size_t parts,
                                             const InputOptions& options) {
  auto ranges = internal::io::split_file(std::string(path), parts, options);
  if (!ranges.ok()) return internal::with_prefix(path, ranges.status());
  return ranges;
}

}  // namespace docpeek
