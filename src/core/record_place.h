// RecordPlace: where a record lies in a file of records.

#ifndef DOCPEEK_SRC_CORE_RECORD_PLACE_H_
#define DOCPEEK_SRC_CORE_RECORD_PLACE_H_

#include <compare>
#include <cstdint>

namespace docpeek::internal {

// A place that comes from an index is not to be trusted: test is_within().
struct RecordPlace {
  uint64_t offset = 0;
  uint64_t size = 0;
  uint64_t number = 0;  // Among the file's records, from 1.

  uint64_t end() const { return offset + size; }
  bool is_within(uint64_t file_size) const {
    return offset < file_size && size <= file_size - offset;
  }

  friend std::strong_ordering operator<=>(const RecordPlace&,
                                          const RecordPlace&) = default;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_RECORD_PLACE_H_
