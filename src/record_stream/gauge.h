// Gauge: says how many bytes a record needs, when only its start has come.
//
// A gauge reads headers with the format's peek(), and reports no errors. It
// only says when there are enough bytes for Records to give the record or its
// error, so that the two cannot disagree. fuzz/record_stream.cc checks that.

#ifndef DOCPEEK_SRC_RECORD_STREAM_GAUGE_H_
#define DOCPEEK_SRC_RECORD_STREAM_GAUGE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "docpeek/view.h"

namespace docpeek::internal {

// The gauge for a format whose header states the size of the record.
template <WireFormat F>
class Gauge {
 public:
  explicit Gauge(uint64_t /*limit*/) {}

  // Begins another record.
  void reset() {}

  // Returns the least size that a sound record which begins with `start` can
  // have, which is more than start.size(). Returns nullopt if `start` is the
  // whole record, or shows that it is damaged. Until reset(), each `start` must
  // continue the last, up to no more than the size that was returned.
  std::optional<uint64_t> least_size(std::string_view start) const {
    Cursor cursor = cursor_at(start, 0, F::kFormat);
    const Result<Header> header = Navigator<F>::peek(cursor);
    if (header.ok()) {
      return *header->byte_size > start.size() ? header->byte_size
                                               : std::nullopt;
    }
    if (header.error().code == ErrorCode::kTruncated) return start.size() + 1;
    // To peek(), a size beyond 64 bits is damage. To Records it is only more
    // than there is.
    if (F::read_root(cursor).error().code == ErrorCode::kTruncated) {
      return UINT64_MAX;
    }
    return std::nullopt;
  }
};

// The gauge for BEVE, whose containers state only a count. It walks the record,
// and each call goes on from the child at which the last one stopped.
template <>
class Gauge<Beve> {
 public:
  // The walk stops once the size must exceed `limit`. Damage past that point is
  // never seen, so it does not depend on the pieces which of the two is found.
  explicit Gauge(uint64_t limit) : limit_(limit) { reset(); }

  void reset();
  std::optional<uint64_t> least_size(std::string_view start);

 private:
  // An open container. The first is an imaginary array that holds the record.
  struct Level {
    uint8_t header;
    uint64_t left;  // The children that have not been passed.
  };

  uint64_t limit_;
  std::vector<Level> levels_;
  size_t passed_ = 0;  // Where the next child begins.
  uint64_t owed_ = 0;  // The fewest bytes of all the children that are left.
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_RECORD_STREAM_GAUGE_H_
