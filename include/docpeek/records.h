// Records: documents back to back, as in a mongodump file.
//
//   for (docpeek::BsonView record : docpeek::Records<docpeek::Bson>(bytes)) {
//     if (!record.ok()) return record.error().status();
//     ...
//   }

#ifndef DOCPEEK_RECORDS_H_
#define DOCPEEK_RECORDS_H_

#include <cstddef>
#include <ranges>

#include "docpeek/bytes.h"
#include "docpeek/format.h"
#include "docpeek/internal/lookup/range.h"
#include "docpeek/internal/lookup/range_sources.h"
#include "docpeek/view.h"

namespace docpeek {

// A forward range of views of the documents that lie back to back in a buffer.
// It points into the buffer and allocates nothing. An empty buffer has no
// records. BEVE delimiters may stand anywhere between, before and after
// records, or nowhere. For a file, use MappedRecords, which keeps it open.
//
// A record that is ok() lies wholly in the buffer. Knowing that costs O(1) in
// BSON and JSONB, and a walk of the record's headers in BEVE. Broken framing
// yields one view with the error, which is kTruncated if more bytes might mend
// it, and then the range ends.
template <class F>
class Records : public internal::Range<internal::RecordSource<F>> {
 public:
  // The records in `bytes`. Where `bytes` are a window into a longer stream,
  // `first_offset` is where they begin in it, so that views and errors give
  // offsets in the stream.
  explicit Records(Bytes bytes DOCPEEK_LIFETIME_BOUND, size_t first_offset = 0)
    requires internal::WireFormat<F>
      : Records::Range(source(F::kFormat, bytes, first_offset)) {}
  // The records in `bytes`, in a format chosen at run time.
  Records(Format format, Bytes bytes DOCPEEK_LIFETIME_BOUND,
          size_t first_offset = 0)
    requires internal::RunTimeFormat<F>
      : Records::Range(source(format, bytes, first_offset)) {}

 private:
  static internal::RecordSource<F> source(Format format, Bytes bytes,
                                          size_t first_offset) {
    const internal::Reader in(bytes.chars());
    const internal::Origin origin(in.pos(), first_offset);
    return {
        internal::Position::before(internal::Cursor::over(in, origin, format))};
  }
};

// Records whose format is chosen at run time.
using AnyRecords = Records<AnyFormat>;

}  // namespace docpeek

template <class F>
inline constexpr bool std::ranges::enable_borrowed_range<docpeek::Records<F>> =
    true;

#endif  // DOCPEEK_RECORDS_H_
