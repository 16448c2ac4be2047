// In JSONB and BEVE a zero byte is a sound null record, so padding and a wiped
// sector raise no error. ZeroRuns finds them, for a note.

#ifndef DOCPEEK_SRC_IO_SOURCES_ZERO_RUNS_H_
#define DOCPEEK_SRC_IO_SOURCES_ZERO_RUNS_H_

#include <cstdint>
#include <span>
#include <string>

#include "absl/strings/str_cat.h"
#include "docpeek/view.h"

namespace docpeek::internal::io {

class ZeroRuns {
 public:
  // Takes the next records of the input.
  void add(std::span<const AnyView> records) {
    for (const AnyView& record : records) {
      if (record.is_null() && record.offset() == last_.start + last_.size) {
        ++last_.size;
      } else if (record.is_null() || last_.size > 0) {
        if (last_.size > longest_.size) longest_ = last_;
        last_ = {record.offset(), record.is_null() ? 1U : 0U};
      }
    }
  }

  // Returns the note for an input that has ended, or nothing.
  std::string describe() const {
    std::string note;
    if (longest_.size >= kFewestInside) {
      note = absl::StrCat(longest_.size, " nulls from byte ", longest_.start,
                          " on are zero bytes, and look like damage, after "
                          "which parts of a record can pass for records");
    }
    if (last_.size >= kFewestAtEnd) {
      absl::StrAppend(&note, note.empty() ? "" : "; ", "the last ", last_.size,
                      " nulls are zero bytes, and look like padding");
    }
    return note;
  }

 private:
  struct Stretch {
    uint64_t start = 0;
    uint64_t size = 0;
  };

  static constexpr uint64_t kFewestAtEnd = 8;
  static constexpr uint64_t kFewestInside = 64;

  Stretch last_;     // The zeros that the last record is in.
  Stretch longest_;  // Of the stretches before those.
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_ZERO_RUNS_H_
