// JsonFramer: finds the records in JSON text, sound or damaged.

#ifndef DOCPEEK_SRC_IO_SOURCES_JSON_FRAMER_H_
#define DOCPEEK_SRC_IO_SOURCES_JSON_FRAMER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/json_mode.h"
#include "src/io/sources/json_extent.h"

namespace docpeek::internal::io {

// Takes the text piece by piece. What it finds does not depend on where the
// pieces end, and for strict text it takes linear time.
class JsonFramer {
 public:
  // Which top-level arrays have a record made of each element.
  enum class Unwraps : uint8_t { kNone, kTables, kAll };

  struct Record {
    std::string_view text;
    // Set if the fault is in an array's punctuation, which no parser will see.
    const Cause* fault = nullptr;
  };

  JsonFramer(bool is_lenient, InvalidUtf8 invalid_utf8, Unwraps unwraps)
      : is_lenient_(is_lenient),
        invalid_utf8_(invalid_utf8),
        unwraps_(unwraps) {}

  // Changes what the constructor was given, before any text is taken.
  void set_unwraps(Unwraps unwraps) {
    ABSL_ASSERT(offset_ == 0);
    unwraps_ = unwraps;
  }
  bool is_in_array() const { return place_ != Place::kOutside; }
  bool has_unwrapped() const { return has_unwrapped_; }

  // Returns the next record, and moves `in` past it. Returns nullopt at the
  // end, or if more text is needed; `in` may then have moved past what lies
  // between records, and the next call must go on from there. `is_all` says
  // that no more text will come.
  std::optional<Record> next(Reader& in, bool is_all);
  // Whether an ObjectLine that begins where the last call has left `in` is the
  // next record. If so, pass_line() may take its size in place of next().
  bool trusts_lines() const {
    return !is_lenient_ && !is_in_array() && is_past_damage();
  }
  void pass_line(Reader& in, size_t size) {
    ABSL_ASSERT(trusts_lines() && size <= in.remaining());
    in.resume_at(in.pos() + size);
    offset_ += size;
    indent_ = 0;
    is_line_blank_ = true;
  }
  // Moves `in` past spaces and comments. Returns false if it has to stop,
  // because more text may continue a comment.
  bool skip_space(Reader& in, bool is_all);

 private:
  // Where the reader stands in a top-level array that is being unwrapped.
  enum class Place : uint8_t {
    kOutside,
    kAfterBracket,
    kAfterComma,
    kAfterElement,
    kAfterDamage,  // A damaged element may have taken its comma with it.
  };
  // What came of a look at the text.
  enum class Step : uint8_t { kGoOn, kNeedMore, kFound };

  bool is_past_damage() const {
    return offset_ >= damage_end_ && offset_ >= block_end_;
  }
  Step step_outside(Reader& in, bool is_all, Record& record);
  Step step_in_array(Reader& in, bool is_all, Record& record);
  Step pass_missing_comma(Reader& in, bool is_all, Record& record);
  Step take_value(Reader& in, bool is_all, Record& record);
  Step take_line(Reader& in, bool is_all, Record& record, size_t from = 0);
  std::optional<JsonExtent> measure(std::string_view text, JsonContext context);
  std::optional<bool> begins_table(Reader in, bool is_all) const;
  bool skip_filler(Reader& in, bool is_all, bool may_have_fence) const;
  std::string_view take(Reader& in, size_t size);

  bool is_lenient_;
  InvalidUtf8 invalid_utf8_;
  Unwraps unwraps_;
  bool has_unwrapped_ = false;
  Place place_ = Place::kOutside;
  // Whether no element of the open array has begun a line.
  bool is_array_in_one_line_ = false;

  uint64_t offset_ = 0;        // How much has been taken.
  size_t indent_ = 0;          // Of the line at hand.
  bool is_line_blank_ = true;  // Up to here.
  // How far the last damaged value was read. Up to there its brackets mislead,
  // and reading them again for each line would take quadratic time. So values
  // are sought only inside blocks: the lines that look like one record.
  uint64_t damage_end_ = 0;
  uint64_t block_end_ = 0;  // Where the block at hand ends.
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_JSON_FRAMER_H_
