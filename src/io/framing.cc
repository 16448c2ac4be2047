#include "src/io/framing.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/check.h"
#include "docpeek/peek.h"
#include "docpeek/validate.h"
#include "src/io/source.h"

namespace docpeek::internal::io {
namespace {

Cursor cursor_on(const Window& window, Format format) {
  const Reader in(window.bytes());
  return Cursor::over(in, Origin(in.pos(), window.offset()), format);
}

// Returns the error that ended the records, if one did.
template <class F>
Error frame_as(Window& window, size_t size_limit, Load& load,
               size_t most_records) {
  Cursor cursor = cursor_on(window, F::kFormat);
  const char* const begin = cursor.in.pos();
  const char* end = begin;
  Node record = Node::of(Kind::kNull, "");
  while (static_cast<size_t>(end - begin) < Load::kMostBytes &&
         load.records.size() < most_records &&
         Navigator<F>::next_record(cursor, record) && record.ok()) {
    end = cursor.in.pos();
    const bool fits = static_cast<size_t>(end - record.start()) <= size_limit;
    load.records.push_back(NodeAccess::wrap<AnyView>(
        fits ? record : record.fail({&kRecordTooLarge, record.start()})));
  }
  Reader rest(end, cursor.in.end());
  F::skip_separators(rest);
  load.take(window, static_cast<size_t>(rest.pos() - begin));
  return record.ok() ? Error() : record.error();
}

// By the header at that offset in the window, if it tells.
std::optional<uint64_t> stated_size(const Window& window, Format format,
                                    size_t offset) {
  return peek(format, window.bytes(), offset).value_or(Header()).byte_size;
}

// "; the input ends at byte 200, and 57 bytes are missing".
std::string describe_cut(const Window& window, Format format,
                         const Error& error) {
  const size_t at_hand = window.bytes().size();
  const size_t inner = error.offset - window.offset();
  const std::optional<uint64_t> whole = stated_size(window, format, 0);
  // In BEVE the fault may lie in a key, which has no header to ask.
  const uint64_t missing = whole && inner == 0 ? *whole - at_hand : 1;
  return absl::StrCat("; the input ends at byte ", window.offset() + at_hand,
                      ", and ", whole ? "" : "at least ", missing,
                      missing == 1 ? " byte is missing" : " bytes are missing");
}

absl::Status describe(const Window& window, Format format, const Error& error) {
  const Node opened =
      Navigator<AnyFormat>::open_document(cursor_on(window, format));
  absl::Status status =
      status_with_path(NodeAccess::wrap<AnyView>(opened), error);
  if (error.code != ErrorCode::kTruncated) return status;
  if (!window.end_status().ok()) return window.end_status();
  return {status.code(),
          absl::StrCat(status.message(), describe_cut(window, format, error))};
}

}  // namespace

std::string past_size_limit(size_t limit) {
  return absl::StrCat("the record exceeds max_record_size, which is ", limit,
                      " bytes; --max-record-size raises it");
}

absl::Status frame_records(Window& window, Format format, size_t size_limit,
                           Load& load, size_t most_records) {
  while (true) {
    const Error error = dispatch(format, [&]<class F>(F) {
      return frame_as<F>(window, size_limit, load, most_records);
    });
    if (!load.records.empty()) return absl::OkStatus();
    load.keeper = nullptr;
    if (error.ok() && window.is_complete()) return window.end_status();
    if (!error.ok() &&
        (error.code != ErrorCode::kTruncated || window.is_complete())) {
      return describe(window, format, error);
    }
    // A false length may claim much more than will come. That is a cut, so a
    // little is read before the claim is believed.
    const uint64_t claim = window.bytes().size() >= Load::kMostBytes / 4
                               ? stated_size(window, format, 0).value_or(0)
                               : 0;
    if (!error.ok() &&
        std::max<uint64_t>(claim, window.bytes().size() + 1) > size_limit) {
      return absl::ResourceExhaustedError(
          absl::StrCat("too large at byte ", window.offset(), ": ",
                       past_size_limit(size_limit)));
    }
    window.extend(size_limit);
  }
}

}  // namespace docpeek::internal::io
