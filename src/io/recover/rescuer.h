// Rescuer: tells the records of a damaged input from the damage between them.

#ifndef DOCPEEK_SRC_IO_RECOVER_RESCUER_H_
#define DOCPEEK_SRC_IO_RECOVER_RESCUER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/format.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// The largest record that is looked for after damage: a little more than
// MongoDB allows. It bounds how far a stream is read ahead.
inline constexpr size_t kLargestSought = size_t{17} << 20;

// The notice for bytes that were skipped, and that begin with `what`.
Notice skipped_notice(FileRange range, std::string_view what);

// Bytes that were skipped.
struct Gap {
  Notice notice;
  // Whether the bytes are known to be only text, or one record and the text in
  // it, so that nothing else was lost with them.
  bool is_local = false;
};

// Works at the start of a window that a Source frames. Its verdicts depend on
// the input alone, and not on how the bytes arrive.
//
// The time is linear whatever the input. Candidates may overlap, so checking
// them all would not be. Each byte that is passed therefore earns some credit,
// each check spends what it cost, and a candidate that cannot be paid for is
// skipped. Only input that was made for it runs out.
class Rescuer {
 public:
  Rescuer(const Rescuer&) = delete;
  Rescuer& operator=(const Rescuer&) = delete;
  virtual ~Rescuer() = default;

  // Consumes any delimiters, and returns whether the input has ended. Call it
  // before each of the methods below.
  bool at_end();

  // Returns the record at the window's start, or nothing if damage or the end
  // stands there.
  std::string_view first_record();

  // Returns how many records begin the window, up to a batch's limits. The
  // caller must then consume them.
  size_t count_records();

  // Consumes the damage at the window's start, up to the next record or the
  // end.
  Gap skip_damage();

 protected:
  Rescuer(Window& window, Format format, size_t size_limit)
      : window_(window), format_(format), size_limit_(size_limit) {}

  // In all that follows, a position counts from the start of the input.

  // Returns the size of the record at `at`, where the one before it ended, or 0
  // if it cannot be trusted.
  virtual size_t trusted_size(size_t at) = 0;
  // Takes a trusted record as an example. Returns false if it is not data, and
  // so must not be counted.
  virtual bool admit(std::string_view record) = 0;
  // Returns `at` if a record begins there in spite of the damage at `broken`,
  // and otherwise the next position to try.
  virtual size_t search(size_t at, size_t broken) = 0;
  // Whether a byte may stand between records.
  virtual bool is_delimiter(std::string_view /*byte*/) const { return false; }
  // What a gap's notice adds if the gap reaches the end of the input.
  virtual std::string_view limitation() const { return ""; }

  // Returns up to `size` bytes from `at`, which are fewer only at the end of
  // the input. They last until the next call.
  std::string_view look(size_t at, size_t size) {
    ABSL_ASSERT(at >= window_.offset());
    at -= window_.offset();
    if (window_.bytes().size() < at + size) window_.fill(at + size);
    return window_.bytes().substr(std::min(at, window_.bytes().size()), size);
  }
  // Returns some bytes before `at`, as far back as a long key reaches.
  std::string_view look_back(size_t at) {
    ABSL_ASSERT(at >= window_.offset());
    const size_t size = std::min(at - window_.offset(), kLookBack);
    return look(at - size, size);
  }

  bool can_afford(size_t at, size_t size) const {
    return spent_ + std::min(size, kLargestSought) <=
           kFirstCredit + kCreditPerByte * at;
  }
  void spend(size_t cost) { spent_ += cost; }

  // The most bytes that a record may have where one is expected. The caller
  // reports a sound record that is past the limit, if it can be had for free.
  size_t largest_record() const {
    return std::min(window_.is_streamed() ? size_limit_ : SIZE_MAX,
                    SIZE_MAX / 4);
  }

 private:
  static constexpr size_t kLookBack = 256;
  static constexpr uint64_t kFirstCredit = uint64_t{4} * kLargestSought;
  static constexpr uint64_t kCreditPerByte = 16;

  size_t size_at(size_t at);
  bool is_local(std::string_view gap) const;

  Window& window_;
  Format format_;
  size_t size_limit_;
  uint64_t spent_ = 0;
  // The last verdict of trusted_size().
  std::optional<size_t> judged_at_;
  size_t judged_size_ = 0;
};

// `is_archive` says that the documents lie in the blocks of a mongodump
// archive. A block's header is then a record, but count_records() stops before
// it.
std::unique_ptr<Rescuer> bson_rescuer(Window& window, size_t size_limit,
                                      bool is_archive);
// For the formats whose nested values look just like records.
std::unique_ptr<Rescuer> delimiter_rescuer(Window& window, Format format,
                                           size_t size_limit);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_RECOVER_RESCUER_H_
