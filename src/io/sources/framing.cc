#include "src/io/sources/framing.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/peek.h"
#include "docpeek/validate.h"
#include "src/io/bytes/lookahead.h"
#include "src/io/detect/intruder.h"
#include "src/io/recover/bson_signs.h"
#include "src/io/recover/rescuer.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

Cursor cursor_on(const Window& window, Format format) {
  const Reader in(window.bytes());
  return Cursor::over(in, Origin(in.pos(), window.offset()), format);
}

// Adds the whole records that begin within `span` bytes of the cursor, up to
// `max_records` in the batch, and leaves the cursor where the next begins.
// Returns the error that ended the records, if one did. `on_record` is told
// where each ends.
template <class F, class OnRecord>
[[gnu::flatten]] Error add_records(Cursor& start, size_t span,
                                   size_t size_limit, size_t max_records,
                                   std::vector<AnyView>& records,
                                   OnRecord on_record) {
  Cursor cursor = start.copy();
  const char* const begin = cursor.in.pos();
  Reader rest = cursor.in.copy();
  Error error;
  size_t room = max_records - records.size();
  for (Node record{}; static_cast<size_t>(rest.pos() - begin) < span &&
                      room > 0 && Navigator<F>::next_record(cursor, record);
       --room) {
    if (!record.ok()) {
      error = record.error();
      break;
    }
    on_record(cursor.in.pos());
    if (static_cast<size_t>(cursor.in.pos() - record.start()) > size_limit)
        [[unlikely]] {
      record = record.fail({&kPastMaxRecordSize, record.start()});
    }
    NodeAccess::node_to_set(records.emplace_back()).assign(record);
    F::skip_separators(cursor.in);
    rest = cursor.in.copy();
  }
  F::skip_separators(rest);
  start.in = rest;
  return error;
}

// Adds the whole records at the start of the window to the batch, without
// reading more. Returns the error that ended the records, if one did.
template <class F>
Error frame_as(Window& window, size_t size_limit, BatchData& batch,
               size_t max_records) {
  Cursor cursor = cursor_on(window, F::kFormat);
  const Error error = add_records<F>(
      cursor, BatchData::kMaxBytes, size_limit, max_records, batch.records,
      [lookahead = Lookahead(cursor.in)](const char* end) mutable {
        lookahead.pass(end);
      });
  batch.take(window, window.bytes().size() - cursor.in.remaining());
  return error;
}

template <class F>
bool frame_block_as(Window& window, size_t size_limit, BatchData& batch) {
  const FileBlock& block = batch.block;
  size_t offset = window.offset();
  if (offset < block.begin() || window.bytes().empty()) return false;
  const auto add_from = [&](std::string_view bytes) {
    const Reader in(bytes);
    Cursor cursor = Cursor::over(in, Origin(in.pos(), offset), F::kFormat);
    add_records<F>(cursor, block.end() - std::min(offset, block.end()),
                   size_limit, SIZE_MAX, batch.records,
                   [](const char* /*end*/) {});
    offset += bytes.size() - cursor.in.remaining();
  };
  add_from(block.bytes_from(offset));
  // What reaches past the copy is taken from the mapping.
  add_from(window.bytes().substr(offset - window.offset()));
  if (batch.records.empty() && offset < block.end()) return false;
  batch.take(window, offset - window.offset());
  return true;
}

// The size of the window's first record, if its header states it.
std::optional<uint64_t> stated_size(const Window& window, Format format) {
  return peek(format, window.bytes()).value_or(Header()).byte_size;
}

// Returns the suffix for the error of a truncated record, such as "; the input
// ends at byte 200, and 57 bytes are missing".
std::string describe_cut(const Window& window, Format format) {
  const size_t at_hand = window.bytes().size();
  const uint64_t whole = stated_size(window, format).value_or(0);
  if (format == Format::kBson && at_hand >= kIntruderSample &&
      (whole > kLargestSought || !may_be_cut_document(window.bytes()))) {
    return absl::StrCat("; the input ends at byte ", window.offset() + at_hand,
                        ", but it may be the length that is wrong");
  }
  const bool is_known = whole > at_hand;
  const uint64_t missing = is_known ? whole - at_hand : 1;
  return absl::StrCat("; the input ends at byte ", window.offset() + at_hand,
                      ", and ", is_known ? "" : "at least ", missing,
                      missing == 1 ? " byte is missing" : " bytes are missing");
}

// Names what stands in a record's place, or returns OK. Only BSON's header is
// too long to pass for a short text.
absl::Status check_intruder(Window& window, Format format) {
  return format == Format::kBson || window.bytes().size() >= kIntruderSample
             ? describe_intruder(window)
             : absl::OkStatus();
}

absl::Status describe(Window& window, Format format, const Error& error) {
  const bool is_cut = error.code == ErrorCode::kTruncated;
  if (is_cut && !window.end_status().ok()) return window.end_status();
  absl::Status status = check_intruder(window, format);
  if (!status.ok()) return status;
  const Node opened =
      Navigator<AnyFormat>::open_document(cursor_on(window, format));
  status = status_with_path(NodeAccess::wrap<AnyView>(opened), error);
  if (is_cut) return with_suffix(status, describe_cut(window, format));
  const uint64_t stated = stated_size(window, format).value_or(0);
  return with_suffix(
      status,
      describe_intruder_inside(window.bytes(), static_cast<size_t>(stated - 1),
                               window.offset()));
}

}  // namespace

absl::Status past_size_limit(size_t limit) {
  return with_hint(
      absl::ResourceExhaustedError(absl::StrCat(
          "the record exceeds max_record_size, which is ", limit, " bytes")),
      {OptionId::kMaxRecordSize});
}

absl::Status offer_recovery(const absl::Status& error) {
  return absl::IsDataLoss(error) && hints_of(error).empty()
             ? with_hint(error, {OptionId::kRecover})
             : error;
}

bool frame_block(Window& window, Format format, size_t size_limit,
                 BatchData& batch) {
  ABSL_ASSERT(batch.records.empty());
  return dispatch(format, [&]<class F>(F) {
    return frame_block_as<F>(window, size_limit, batch);
  });
}

absl::Status frame_records(Window& window, Format format, size_t size_limit,
                           BatchData& batch, size_t max_records) {
  ABSL_ASSERT(batch.records.empty());
  max_records = std::min(max_records, batch.max_records);
  while (true) {
    const Error error = dispatch(format, [&]<class F>(F) {
      return frame_as<F>(window, size_limit, batch, max_records);
    });
    if (!batch.records.empty()) return absl::OkStatus();
    batch.keep_alive = nullptr;
    if (error.ok() && window.is_complete()) return window.end_status();
    if (!error.ok() &&
        (error.code != ErrorCode::kTruncated || window.is_complete())) {
      return describe(window, format, error);
    }
    // A damaged length may claim much more than will come, and should be
    // reported as truncation, not as too large. So the stated size is held
    // against the limit only once a fair number of bytes has arrived.
    const uint64_t claim = window.bytes().size() >= BatchData::kMaxBytes / 4
                               ? stated_size(window, format).value_or(0)
                               : 0;
    if (!error.ok() &&
        std::max<uint64_t>(claim, window.bytes().size() + 1) > size_limit) {
      absl::Status status = check_intruder(window, format);
      status.Update(with_prefix(
          absl::StrCat("too large at byte ", window.offset()),
          with_offset(past_size_limit(size_limit), window.offset())));
      return status;
    }
    window.extend(size_limit);
  }
}

}  // namespace docpeek::internal::io
