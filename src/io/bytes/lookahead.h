// Prefetching for a loop that finds one record after another.

#ifndef DOCPEEK_SRC_IO_BYTES_LOOKAHEAD_H_
#define DOCPEEK_SRC_IO_BYTES_LOOKAHEAD_H_

#include <cstddef>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal::io {

// Prefetches the bytes that follow the last record found. Without it, hopping
// from length to length would wait for memory at each small record, and a
// lookup would wait again inside it.
class Lookahead {
 public:
  explicit Lookahead(const Reader& in) : ahead_(in) {}

  // `end_of_record` must lie in the bytes of `in`.
  DOCPEEK_INLINE void pass(const char* end_of_record) {
    if (end_of_record > ahead_.pos()) {
      // The record reaches past what was prefetched; its rest is not fetched.
      ahead_.resume_at(end_of_record);
    }
    while (ahead_.pos() - end_of_record < kDistance &&
           ahead_.skip(kCacheLine)) {
      DOCPEEK_PREFETCH(ahead_.pos(), 0, 2);
    }
  }

 private:
  static constexpr std::ptrdiff_t kDistance = 4096;
  Reader ahead_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_LOOKAHEAD_H_
