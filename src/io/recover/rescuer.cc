#include "src/io/recover/rescuer.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/peek.h"
#include "src/io/detect/intruder.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {

Notice skipped_notice(FileRange range, std::string_view what) {
  const uint64_t size = range.end - range.begin;
  return {absl::StrCat("skipped ", size, size == 1 ? " byte" : " bytes",
                       ", from byte ", range.begin, " to ", range.end,
                       ", beginning with ", as_absl(what)),
          /*is_damage=*/true, range};
}

size_t Rescuer::size_at(size_t at) {
  if (judged_at_ != at) judged_size_ = trusted_size(at);
  judged_at_ = at;
  return judged_size_;
}

bool Rescuer::at_end() {
  while (is_delimiter(look(window_.offset(), 1))) window_.discard(1);
  return window_.bytes().empty();
}

std::string_view Rescuer::first_record() {
  return look(window_.offset(), size_at(window_.offset()));
}

size_t Rescuer::count_records() {
  const size_t start = window_.offset();
  size_t count = 0;
  for (size_t at = start;
       at - start < BatchData::kMaxBytes && count < BatchData::kMaxRecords;
       ++count) {
    const size_t size = size_at(at);
    if (size == 0 || !admit(look(at, size))) break;
    at += size;
    if (is_delimiter(look(at, 1))) ++at;
  }
  return count;
}

Gap Rescuer::skip_damage() {
  constexpr size_t kMaxHeld = size_t{1} << 20;
  const size_t start = window_.offset();
  const std::string_view what = intruder_at(look(start, kIntruderSample));
  size_t at = start + 1;
  while (!look(at, 1).empty()) {
    const size_t next = search(at, start);
    if (next == at && size_at(at) > 0) break;
    at = std::max(next, at + 1);
    if (at - window_.offset() > kMaxHeld) {
      window_.discard(at - window_.offset() - kLookBack);
    }
  }
  const bool is_last = look(at, 1).empty();
  const bool was_local =
      window_.offset() == start && is_local(look(start, at - start));
  window_.discard(at - window_.offset());
  Notice notice =
      skipped_notice({start, at}, what.empty() ? "a broken record" : what);
  if (is_last) notice.message += limitation();
  return {std::move(notice), was_local};
}

bool Rescuer::is_local(std::string_view gap) const {
  // Whether the gap is the record with this header, and at most a line besides.
  const auto is_record = [&](std::string_view header) {
    const uint64_t size =
        peek(format_, header).value_or(Header()).byte_size.value_or(0);
    return size == gap.size() ||
           (size < gap.size() && has_line_of(gap.size() - size, gap));
  };
  if (has_line_of(gap.size(), gap) || is_record(gap)) return true;
  // The line may have come in the middle of the length.
  constexpr size_t kLengthSize = 4;
  for (size_t split = 1; split < std::min(kLengthSize, gap.size()); ++split) {
    std::string header(gap.substr(0, split));
    header += gap.substr(gap.find('\n', split) + 1, kLengthSize);
    if (is_record(header)) return true;
  }
  return false;
}

}  // namespace docpeek::internal::io
