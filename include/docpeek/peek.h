// peek() and open_at(): read a header or a value at an offset in a buffer.
//
//   auto header = docpeek::peek<docpeek::Beve>(bytes);
//
//   auto first = docpeek::open_at<docpeek::Bson>(frame, kFrameHeaderSize);
//   if (first) use(first->view, /*next=*/kFrameHeaderSize + first->byte_size);
//
// In BSON the offset must be a document's, since other values keep their type
// in front of their key. Offsets in errors count from the start of `bytes`. An
// offset at or past the end gives kTruncated.

#ifndef DOCPEEK_PEEK_H_
#define DOCPEEK_PEEK_H_

#include <cstddef>

#include "docpeek/bytes.h"
#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// What open_at() returns: a view of a value, and how far the value reaches.
template <class F>
struct Located {
  View<F> view;
  // The bytes from the offset to the end of the value, BEVE delimiters in front
  // of it included.
  size_t byte_size = 0;
};

namespace internal {

// Implements open_at(): reads the record at the cursor, and measures it.
template <class F>
Result<Located<F>> locate(Cursor cursor) {
  const char* const start = cursor.in.pos();
  Node value{};
  if (!Navigator<F>::next_record(cursor, value)) {
    return cursor.origin.error({&kNoValue, cursor.in.pos()});
  }
  if (!value.ok()) return value.error();
  return Located<F>{NodeAccess::wrap<View<F>>(value),
                    static_cast<size_t>(cursor.in.pos() - start)};
}

}  // namespace internal

// Returns what the header at `offset` says, in O(1). Only the header has to be
// there, so a network reader can learn how much more to wait for.
template <internal::WireFormat F>
Result<Header> peek(Bytes bytes, size_t offset = 0) {
  return internal::Navigator<F>::peek(
      internal::cursor_at(bytes.chars(), offset, F::kFormat));
}
// Returns what the header at `offset` says, in a format chosen at run time.
Result<Header> peek(Format format, Bytes bytes, size_t offset = 0);

// Opens the value at `offset`, whatever follows it. This is O(1), except that a
// BEVE container is walked to find its end.
template <internal::WireFormat F>
Result<Located<F>> open_at(Bytes bytes, size_t offset) {
  return internal::locate<F>(
      internal::cursor_at(bytes.chars(), offset, F::kFormat));
}
// Opens the value at `offset`, in a format chosen at run time.
Result<Located<AnyFormat>> open_at(Format format, Bytes bytes, size_t offset);

}  // namespace docpeek

#endif  // DOCPEEK_PEEK_H_
